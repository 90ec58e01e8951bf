import type { Hono } from 'hono';
import { seededAddress } from '../seed.ts';
import type { SuiNode } from '../sui/index.ts';
import { createAggregator } from './aggregator.ts';
import { NODES } from './committee.ts';
import { createRelay } from './relay.ts';
import { StorageNodes } from './storage-nodes.ts';
import { WalrusSystem, type SystemOptions } from './system.ts';

export interface Walrus {
  system: WalrusSystem;
  storage: StorageNodes;
  stakingId: string;
  relay: Hono;
  aggregator: Hono;
}

export function checkShards(shards: number): void {
  if (!Number.isInteger(shards) || shards < NODES || shards > 1000) {
    throw new RangeError(`Shards must be a whole number from ${NODES} to 1000, not ${shards}`);
  }
}

/** `directory` is where blobs are kept. */
export function createWalrus(
  node: SuiNode,
  options: SystemOptions & { directory: string },
): Walrus {
  const system = new WalrusSystem(node, options);
  const storage = new StorageNodes(node, system, options.directory);
  return {
    system,
    storage,
    stakingId: system.stakingId,
    relay: createRelay(node, storage, seededAddress(options.seed, 'walrus/relay')),
    aggregator: createAggregator(storage),
  };
}

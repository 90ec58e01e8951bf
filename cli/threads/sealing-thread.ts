// One thread of the pool. It seals, and computes blob IDs; it never sees a signing key.
import { workerData } from 'node:worker_threads';
import type { NetworkConfig } from '../../src/base/network.ts';
import { createContext } from '../../src/context.ts';
import { localPool, type SealingJob } from '../../src/office/pipeline/pool.ts';
import { connect } from '../connect.ts';
import { serve } from './channel.ts';

export type Task = { seal: SealingJob } | { identify: Uint8Array; shards: number };

const pool = localPool(createContext(...connect(workerData as NetworkConfig)));

serve((task: Task) =>
  'seal' in task ? pool.seal(task.seal) : pool.identify(task.identify, task.shards),
);

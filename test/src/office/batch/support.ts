// Classes for tests, and clients that die or are lied to on the way.
import type { Signer } from '@mysten/sui/cryptography';
import { SuiGrpcClient } from '@mysten/sui/grpc';
import { expect } from 'vitest';
import {
  SheepskinClient,
  type Journal,
  type NetworkConfig,
  type PlanOptions,
  type SheepskinOptions,
} from '../../../../src/index.ts';
import type { World } from '../../../support/world.ts';

const utf8 = (text: string) => new TextEncoder().encode(text);
let classes = 0;

export function source(path: string, contents: string | Uint8Array = `Diploma in ${path}`) {
  const bytes = typeof contents === 'string' ? utf8(contents) : contents;
  return { path, size: bytes.length, read: () => Promise.resolve(bytes) };
}

export function rosterOf(...lines: string[]) {
  return utf8(lines.join('\n'));
}

/** New serials each time. Every student is Alice, unless `address` is empty. */
export function classOf(world: World, count: number, address = world.alice.toSuiAddress()) {
  const prefix = `C${++classes}`;
  const serials = Array.from({ length: count }, (_, index) => `${prefix}-${index}`);
  return {
    signer: world.registrar,
    roster: rosterOf('serial,address', ...serials.map((serial) => `${serial},${address}`)),
    documents: serials.map((serial) => source(`${serial}.txt`)),
  } satisfies PlanOptions;
}

export async function issueClass(client: SheepskinClient, options: PlanOptions) {
  return client.batch.run({ plan: await client.batch.plan(options) });
}

export function mapJournal(entries = new Map<string, Uint8Array>()) {
  const journal: Journal = {
    get: async (key) => entries.get(key),
    set: async (key, value) => void entries.set(key, value),
    delete: async (key) => void entries.delete(key),
  };
  return { ...journal, entries };
}

/** A client whose every lasting effect, on the journal or on the chain, passes through `around`. */
export function intercepted(
  world: World,
  journal: Journal,
  around: (what: string, effect: () => Promise<unknown>) => Promise<unknown>,
  changes: Partial<SheepskinOptions & NetworkConfig> = {},
) {
  const sui = new SuiGrpcClient({ network: 'localnet', baseUrl: world.config.suiUrl });
  const execute = sui.core.executeTransaction.bind(sui.core);
  sui.core.executeTransaction = (options) => around('execute', () => execute(options)) as never;
  return new SheepskinClient(sui, {
    ...world.config,
    cache: mapJournal(),
    ...changes,
    journal: {
      get: journal.get,
      set: (key, value) => around('set', () => journal.set(key, value)) as Promise<void>,
      delete: (key) => around('delete', () => journal.delete(key)) as Promise<void>,
    },
  });
}

/** The WAL that was paid during `work`. */
export async function walSpent(
  world: World,
  work: () => Promise<unknown>,
  payer: Signer = world.registrar,
) {
  const before = await world.balances(payer);
  await work();
  return before.wal - (await world.balances(payer)).wal;
}

/** The price of exactly the blobs that hold these credentials: anything more was bought twice. */
export async function priceOf(
  world: World,
  ids: string[],
  prices = [100_000, 20_000],
  epochs = 53,
) {
  const { blobs } = await world.client.storage.status({ ids });
  const units = blobs.reduce((sum, { encodedSize }) => sum + Math.ceil(encodedSize / 2 ** 20), 0);
  return BigInt(units * (prices[0]! * epochs + prices[1]!));
}

export async function expectToOpen(world: World, row: { id: string; file: string }) {
  const { bytes } = await world.client.open({ signer: world.alice, id: row.id });
  expect(new TextDecoder().decode(bytes)).toBe(`Diploma in ${row.file}`);
}

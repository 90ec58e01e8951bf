// The node as the other services see it, and its state on disk.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { bcs } from '@mysten/sui/bcs';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { Transaction } from '@mysten/sui/transactions';
import { normalizeSuiAddress } from '@mysten/sui/utils';
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest';
import { SuiNode } from '../../sandbox/sui/index.ts';
import { startChain, SUI, type Build } from './sui-harness.ts';

const chain = await startChain();
const { client, alice, packageId, shop, run, call, directory, packages } = chain;
const me = alice.toSuiAddress();
const journal = join(directory, 'journal');
afterAll(() => chain.stop());
afterEach(() => void vi.useRealTimers());

const u64 = (n: number) => bcs.u64().serialize(n).toBytes();

function timeInMove(): number {
  const target = `${packageId}::shop::now`;
  const { returnValues } = chain.node.call({ target, arguments: [{ object: '0x6' }] });
  return Number(bcs.u64().parse(returnValues[0]!));
}

describe('the clock', () => {
  it('freezes at a millisecond, advances, and stays so across a restart', async () => {
    const at = chain.node.clock.now() + 60_000;
    chain.node.clock.freeze(at);
    expect(timeInMove()).toBe(at);
    chain.node.clock.advance(1);
    await chain.reopen();
    expect(timeInMove()).toBe(at + 1);
    expect(chain.node.clock.resume()).toBeGreaterThanOrEqual(at + 1);
  });

  it('follows wall time forward, and never goes back', () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const start = timeInMove();
    vi.setSystemTime(Date.now() + 500);
    expect(timeInMove()).toBe(start + 500);
    vi.setSystemTime(Date.now() - 9000);
    expect(timeInMove()).toBe(start + 500);
    expect(() => chain.node.clock.advance(-1)).toThrow(RangeError);
    expect(() => chain.node.clock.freeze(start)).toThrow(RangeError);
  });
});

describe('control', () => {
  it('writes objects and fields that Move can then use', async () => {
    const id = normalizeSuiAddress('0x5409');
    const type = `${packageId}::shop::Shop`;
    const contents = bcs.tuple([bcs.Address, bcs.u64()]).serialize([id, 3]).toBytes();
    chain.node.writeObject({ type, contents, owner: 'shared' });
    const name = { type: 'u64', bcs: u64(8) };
    chain.node.writeField(id, name, { type: 'u32', bcs: Uint8Array.of(1, 0, 0, 0) });

    await run((tx) => call(tx, 'set_stock', tx.object(id), tx.pure.u64(8), tx.pure.u32(2)));
    expect(chain.node.readField(id, name)).toEqual(Uint8Array.of(2, 0, 0, 0));
    expect(chain.node.objectsOfType(type).map((o) => o.id)).toEqual([shop, id]);
    expect(() => chain.node.writeObject({ type, contents: contents.slice(1) })).toThrow('too soon');
  });

  it('calls a function that no transaction could, and keeps the result', () => {
    const target = `${packageId}::shop::reset`;
    const reset = (to: number) =>
      chain.node.call({ target, arguments: [{ object: shop }, u64(to)] });
    reset(5);
    expect(reset(0).returnValues).toEqual([u64(5)]);
    expect(() => chain.node.call({ target: `${packageId}::shop::close` })).toThrow('MoveAbort');
  });

  it('tells apart the ways in which a policy can refuse', async () => {
    const item = await chain.newItem();
    const program = async (build: Build) => {
      const tx = new Transaction();
      build(tx);
      const kind = await tx.build({ client, onlyTransactionKind: true });
      return bcs.ProgrammableTransaction.parse(kind.slice(1));
    };
    const admit = (n: number) =>
      program((tx) => call(tx, 'admit', tx.pure.u64(n), tx.object(shop)));
    const show = await program((tx) => call(tx, 'show', tx.object(item)));
    await run((tx) => call(tx, 'relabel', tx.object(item), tx.pure.string('a newer version')));

    const penniless = new Ed25519Keypair().toSuiAddress();
    const outcomes = [
      chain.node.simulate(await admit(0), penniless),
      chain.node.simulate(await admit(1), penniless),
      chain.node.simulate(show, me),
      chain.node.simulate(show, penniless),
      chain.node.simulate(await program((tx) => call(tx, 'absent')), me),
    ].map(({ outcome }) => outcome);
    expect(outcomes).toEqual(['success', 'failed', 'success', 'invalid-input', 'missing-function']);
  });
});

describe('state on disk', () => {
  it('survives a restart, and writes nothing when nothing changed', async () => {
    const { digest } = await run((tx) => call(tx, 'visit', tx.object(shop)));
    const include = { effects: true, events: true, transaction: true } as const;
    const read = async () => [
      await client.getTransaction({ digest, include }),
      await client.getObject({ objectId: shop, include: { json: true } }),
      chain.node.chainId,
      fs.statSync(journal).size,
    ];
    const before = await read();
    await chain.reopen();
    expect(await read()).toEqual(before);
    expect((await run((tx) => call(tx, 'visit', tx.object(shop)))).status.success).toBe(true);
  });

  it('drops a torn last entry, wherever it was cut', async () => {
    const kept = chain.node.fund(me, SUI, 1n).id;
    const size = fs.statSync(journal).size;
    for (const written of [3, 12, 100]) {
      const torn = chain.node.fund(me, SUI, 2n).id;
      await chain.reopen(() => fs.truncateSync(journal, size + written));
      expect([kept, torn].map((id) => chain.node.getObject(id)?.id)).toEqual([kept, undefined]);
    }
  });

  it.each([
    ['is damaged at byte', 200],
    ['is not in format 1', 28],
  ])('says when the journal %s', async (message, offset) => {
    await chain.reopen(async () => {
      const intact = fs.readFileSync(journal);
      fs.writeFileSync(journal, intact.with(offset, intact[offset]! ^ 3));
      await expect(SuiNode.open({ directory, packages })).rejects.toThrow(message);
      fs.writeFileSync(journal, intact);
    });
  });

  it('admits one node at a time, and keeps what a killed one had reported', async () => {
    const script = `
      const { SuiNode } = await import(process.argv[1]);
      const node = await SuiNode.open({ directory: process.argv[2], packages: [] });
      for (;;) {
        console.log(node.fund('0xa', '${SUI}', 1n).id);
        await new Promise(setImmediate);
      }`;
    const entry = new URL('../../sandbox/sui/index.ts', import.meta.url).href;
    let output = '';
    await chain.reopen(async () => {
      const child = spawn(process.execPath, [
        '--input-type=module',
        '-e',
        script,
        entry,
        directory,
      ]);
      child.stdout.on('data', (data: Buffer) => (output += data.toString()));
      try {
        await vi.waitUntil(() => output.length > 2000, { timeout: 60_000 });
        await expect(SuiNode.open({ directory, packages })).rejects.toThrow('is already running');
      } finally {
        child.kill('SIGKILL');
        await once(child, 'close');
      }
    });
    const reported = output.split('\n').slice(0, -1);
    expect(reported.filter((id) => !chain.node.getObject(id))).toEqual([]);
  });
});

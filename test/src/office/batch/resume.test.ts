import { bcs } from '@mysten/sui/bcs';
import { coinWithBalance, Transaction } from '@mysten/sui/transactions';
import { toHex } from '@mysten/sui/utils';
import { afterEach, describe, expect, it } from 'vitest';
import { createContext } from '../../../../src/context.ts';
import { UnfinishedUploads } from '../../../../src/office/pipeline/unfinished.ts';
import { SheepskinError, type BatchResult, type Step } from '../../../../src/index.ts';
import { COIN, DAY, failure, useWorld } from '../../../support/world.ts';
import {
  classOf,
  expectToOpen,
  intercepted,
  issueClass,
  mapJournal,
  priceOf,
  source,
  walSpent,
} from './support.ts';

// Eleven shards make quilts of at most seven documents.
const world = useWorld({ oneKeyServer: true, shards: 11 });
const idsOf = ({ rows }: BatchResult) => rows.map(({ id }) => id);

afterEach(() => world.control.setPrices({ storage: 100_000, write: 20_000 }));

describe('a run that dies', () => {
  it('after each write and each transaction in turn, still pays once', async () => {
    await issueClass(world.client, classOf(world, 1));
    const journal = mapJournal();
    const deaths: string[] = [];
    let fuse = 0;
    const client = intercepted(world, journal, async (what, effect) => {
      const result = await effect();
      if (--fuse > 0) return result;
      deaths.push(what);
      // Nothing retries an error of this kind.
      throw new SheepskinError('invalid_input', 'killed');
    });

    for (let effects = 1; deaths.length === effects - 1; effects++) {
      const plan = await client.batch.plan(classOf(world, 1));
      let result!: BatchResult;
      const spent = await walSpent(world, async () => {
        fuse = effects;
        await client.batch.run({ plan }).catch((error) => expect(error.message).toBe('killed'));
        fuse = Infinity;
        result = await client.batch.run({ plan });
      });
      expect(spent, `effect ${effects}`).toBe(await priceOf(world, idsOf(result)));
      expect([...journal.entries.keys()], `effect ${effects}`).toEqual([]);
      if (deaths.at(-1) === 'execute') await expectToOpen(world, result.rows[0]!);
    }
    expect(deaths.join(' ')).toBe(
      'set set set execute set execute set execute delete delete delete',
    );
  });

  it('uses the paid quilt for unchanged rows, and seals a corrected document afresh', async () => {
    const [options, journal] = [classOf(world, 3), mapJournal()];
    const client = world.clientWith({ journal, cache: mapJournal() });
    const stop = new AbortController();
    const onProgress = ({ step }: { step: Step }) => step === 'attesting' && stop.abort();
    const plan = await client.batch.plan(options);
    await expect(client.batch.run({ plan, onProgress, signal: stop.signal })).rejects.toThrow();
    expect((await client.batch.plan(options)).cost.wal).toBe(0n);

    const corrected = source(options.documents[0]!.path, 'Corrected');
    const { rows } = await issueClass(client, {
      ...options,
      documents: options.documents.with(0, corrected),
    });
    const { blobs } = await client.storage.status({ ids: rows.map(({ id }) => id) });
    expect(blobs.map(({ credentials }) => credentials.length).sort()).toEqual([1, 2]);
    const opened = await client.open({ signer: world.alice, id: rows[0]!.id });
    expect(new TextDecoder().decode(opened.bytes)).toBe('Corrected');
    expect(journal.entries.size).toBe(0);
  });

  it.each([1, 2])(
    'takes up the %d that a release left unfinished, in its own layout',
    async (count) => {
      const [options, journal] = [classOf(world, count), mapJournal()];
      const client = world.clientWith({ journal, cache: mapJournal() });
      const serial = options.documents[0]!.path.replace('.txt', '');
      const document = { name: `${serial}.txt`, bytes: await options.documents[0]!.read() };
      const alone = { signer: world.registrar, to: world.alice.toSuiAddress(), serial, document };
      const plan = () => (count === 1 ? client.planIssue(alone) : client.batch.plan(options));
      const stop = new AbortController();
      const onProgress = ({ step }: { step: Step }) => step === 'attesting' && stop.abort();
      await expect(
        client.batch.run({ plan: await plan(), onProgress, signal: stop.signal }),
      ).rejects.toThrow();

      const key = [...journal.entries.keys()].find((it) => it.startsWith('quilts-'))!;
      const context = createContext(world.sui, { ...world.config, journal });
      const [{ digest, size, patches }] = await new UnfinishedUploads(context, key.slice(7)).list();
      if (count === 1) {
        const bytes = journal.entries.get(`quilt-${toHex(digest)}`)!;
        await journal.set(
          `sealed-${patches[0].fingerprint}`,
          Buffer.concat([Buffer.of(1), patches[0].commitment, bytes]),
        );
        await Promise.all([key, `quilt-${toHex(digest)}`].map(journal.delete));
      } else {
        const [hash, short] = [bcs.bytes(32), bcs.u16()];
        const patch = bcs.tuple([bcs.Address, bcs.string(), hash, hash, short, short]);
        const index = bcs.tuple([
          bcs.u8(),
          bcs.vector(bcs.tuple([hash, bcs.u32(), bcs.vector(patch)])),
        ]);
        const old = patches.map((it) => [
          it.id,
          it.fingerprint,
          it.commitment,
          it.digest,
          it.columns.start,
          it.columns.end,
        ]);
        await journal.set(key, index.serialize([1, [[digest, size, old]]]).toBytes());
      }
      let result!: BatchResult;
      expect(
        await walSpent(
          world,
          async () => (result = await client.batch.run({ plan: await plan() })),
        ),
      ).toBe(0n);
      await expectToOpen(world, result.rows[0]!);
      expect(journal.entries.size).toBe(0);
    },
  );

  it('does not attest to storage that ran out before it was taken up again', async () => {
    const client = world.clientWith({ journal: mapJournal() });
    const plan = await client.batch.plan({ ...classOf(world, 1), epochs: 1 });
    const stop = new AbortController();
    const onProgress = ({ step }: { step: Step }) => step === 'attesting' && stop.abort();
    await expect(client.batch.run({ plan, onProgress, signal: stop.signal })).rejects.toThrow();
    await world.control.advanceClock(15 * DAY);
    await expectToOpen(world, (await client.batch.run({ plan })).rows[0]!);
  });
});

describe('a run goes through', () => {
  /** Does `upset` just before the transaction with that number is sent. */
  async function runUpset(number: number, upset: () => Promise<unknown>) {
    let sent = 0;
    const client = intercepted(world, mapJournal(), async (what, effect) => {
      if (what === 'execute' && ++sent === number) await upset();
      return effect();
    });
    let result!: BatchResult;
    const spent = await walSpent(
      world,
      async () => (result = await issueClass(client, classOf(world, 2))),
    );
    await expectToOpen(world, result.rows[0]!);
    return { spent, ids: idsOf(result) };
  }

  it('when the first answer to every transaction is lost', async () => {
    let sent = 0;
    const client = intercepted(world, mapJournal(), async (what, effect) => {
      const result = await effect();
      if (what === 'execute' && ++sent % 2 === 1) throw new Error('connection reset');
      return result;
    });
    let result!: BatchResult;
    const spent = await walSpent(
      world,
      async () => (result = await issueClass(client, classOf(world, 2))),
    );
    expect(sent).toBe(6);
    expect(spent).toBe(await priceOf(world, idsOf(result)));
  });

  it('when the price moves as it buys', async () => {
    const { spent, ids } = await runUpset(1, () =>
      world.control.setPrices({ storage: 150_000, write: 30_000 }),
    );
    expect(spent).toBe(await priceOf(world, ids, [150_000, 30_000]));
  });

  it('when the epoch changes between the upload and its certification', async () => {
    const { spent, ids } = await runUpset(2, () => world.control.advanceClock(14 * DAY));
    expect(spent).toBe(await priceOf(world, ids));
  });

  it('when the relay stumbles', async () => {
    const fault = { kind: 'status', status: 503, times: 1 } as const;
    const { spent, ids } = await runUpset(1, () => world.control.setFault('relay', fault));
    expect(spent).toBe(await priceOf(world, ids));
  });
});

describe('a run stops, and the next finishes it,', () => {
  it('when the relay dies after storage was bought, even if its tip has lapsed since', async () => {
    let isBroken = true;
    const client = intercepted(world, mapJournal(), async (what, effect) => {
      if (what === 'execute' && isBroken) await world.control.setFault('relay', { kind: 'dead' });
      return effect();
    });
    const plan = await client.batch.plan(classOf(world, 2));
    let result!: BatchResult;
    const spent = await walSpent(world, async () => {
      await expect(client.batch.run({ plan })).rejects.toMatchObject(
        failure('storage_unavailable'),
      );
      isBroken = false;
      await world.control.clearFaults();
      await world.control.advanceClock(DAY);
      result = await client.batch.run({ plan });
    });
    expect(spent).toBe(await priceOf(world, idsOf(result)));
  });

  it.each(['wal', 'sui'] as const)('when %s runs out midway', async (coin) => {
    const { registrar: signer, bob } = world;
    const journal = mapJournal();
    let [isDrained, drained] = [false, 0n];
    const client = intercepted(world, journal, async (what, effect) => {
      // The first deletion follows the first quilt's attestation.
      if (what === 'delete' && !isDrained) {
        isDrained = true;
        const held = await world.balances(signer);
        const transaction = new Transaction();
        const type = coin === 'wal' ? world.config.walrus.walType : undefined;
        const balance = coin === 'wal' ? (drained = held.wal) : held.sui - 6_000_000n;
        transaction.transferObjects([coinWithBalance({ type, balance })], bob.toSuiAddress());
        await world.sui.core.signAndExecuteTransaction({ transaction, signer });
      }
      return effect();
    });
    const options = classOf(world, 8);
    const first = await walSpent(world, () =>
      expect(issueClass(client, options)).rejects.toMatchObject(failure('insufficient_funds')),
    );
    const plan = await client.batch.plan(options);
    expect(plan.toIssue).toBeGreaterThan(0);
    expect(plan.toIssue).toBeLessThan(8);
    expect(plan.shortfall).toContain(coin.toUpperCase());

    await world.control.fund(signer.toSuiAddress(), { [coin]: 100n * COIN });
    let result!: BatchResult;
    const second = await walSpent(world, async () => (result = await client.batch.run({ plan })));
    expect(new Set(idsOf(result)).size).toBe(8);
    expect(first - drained + second).toBe(await priceOf(world, idsOf(result)));
  });
});

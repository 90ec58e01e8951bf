// A renewal run, job by job as its alarms would do it, and what the SDK's own run costs beside it.
import { SUI_TYPE_ARG } from '@mysten/sui/utils';
import { beforeAll, expect, test, vi } from 'vitest';
import { addCredentials, addMembers } from '../../bench/crowd.ts';
import { createContext } from '../../src/context.ts';
import { execute } from '../../src/sui/execute.ts';
import { healthOf } from '../../worker/renewal/health.ts';
import { advance, startRun } from '../../worker/renewal/run.ts';
import { payerOf } from '../../worker/renewal/settings.ts';
import { RenewalBook } from '../../worker/state/renewal-book.ts';
import { COIN, DAY, failure, textDocument, useWorld } from '../support/world.ts';
import { newDatabase } from './database.ts';

const EPOCH = 14 * DAY;
const world = useWorld({ oneKeyServer: true });
const contextOf = () => createContext(world.sui, world.config);
const endOf = async (id) => (await world.client.verify({ id })).credential.storedUntil;
const keyOf = (signer) => ({ RENEWAL_KEY: signer.getSecretKey() });

beforeAll(() => {
  for (const level of ['log', 'error']) vi.spyOn(console, level).mockReturnValue(undefined);
});

/** Each job gets a new book and client, as after an eviction. `around` may interfere with it. */
async function run(
  settings,
  around: (job, database) => Promise<unknown> = (job) => job(),
  { database = newDatabase(), context = contextOf } = {},
) {
  const open = () => new RenewalBook(database, Date.now());
  startRun(open(), world.config.federations, Date.now());
  const job = () => advance({ context: context(), book: open(), payer: () => payerOf(settings) });
  while ((await around(job, database)) !== null);
  return healthOf(open(), settings, Date.now());
}

const nextKind = (database) =>
  JSON.parse(database.sql.exec('SELECT job FROM jobs ORDER BY id DESC').toArray()[0]?.job ?? '{}')
    .kind;

async function requests(action) {
  const before = (await world.control.requestCounts()).sui;
  await action();
  return (await world.control.requestCounts()).sui - before;
}

let crowd: string[];

test('with nothing due, more members and credentials add no request', async () => {
  const signer = world.registrar;
  const renew = async (selection) =>
    expect(
      await world.clientWith().storage.renew({ ...selection, signer, within: '60d' }),
    ).toMatchObject({ renewed: [] });
  const countAll = async () => [
    await requests(() => renew({})),
    await requests(() => renew({ account: signer.toSuiAddress() })),
    await requests(async () => expect((await run(keyOf(signer))).state).toBe('ok')),
  ];
  await world.issue();
  const small = await countAll();
  await addMembers(contextOf(), world.faculty, 0, 60);
  crowd = await addCredentials(contextOf(), signer, 0, 120);
  expect(await countAll()).toEqual(small);
  expect(Math.max(...small)).toBeLessThanOrEqual(25);
});

test('with 90% of the WAL, everything gets most of its time, and the run says what it lacked', async () => {
  const ids = [(await world.issue({ epochs: 1 })).id, (await world.issue({ epochs: 3 })).id];
  const options = { ids, signer: world.bob, epochs: 4 };
  const { cost } = await world.client.storage.renew({ ...options, dryRun: true });
  const signer = await world.funded(undefined, { sui: COIN, wal: (cost * 9n) / 10n });
  expect(await world.client.storage.renew({ ...options, signer })).toMatchObject({
    renewed: [{ credentials: [ids[0]], epochs: 3 }],
    unfunded: [{ credentials: [ids[1]] }],
    shortfall: expect.stringContaining('too little WAL'),
  });
  await expect(world.client.storage.renew({ ...options, signer })).rejects.toMatchObject(
    failure('insufficient_funds', 'too little WAL'),
  );

  const end = await endOf(ids[1]);
  await world.control.fund(signer.toSuiAddress(), { wal: cost });
  expect(await run(keyOf(signer))).toMatchObject({
    state: 'failed',
    problems: [expect.stringContaining('too little WAL')],
    earliestEnd: end + 2 * EPOCH,
    lastRun: { renewed: 2, unfunded: 0, frost: String(cost) },
  });
});

test('with too little SUI, what is left is reported', async () => {
  const ids = [];
  for (const epochs of [4, 3, 1, 2]) ids.push((await world.issue({ epochs })).id);
  const ends = await Promise.all(ids.map(endOf));
  const signer = await world.funded(undefined, { sui: 100n, wal: COIN });
  const health = await run(keyOf(signer));
  expect(health).toMatchObject({ state: 'failed', earliestEnd: ends[2], lastRun: { renewed: 0 } });
  expect(health.problems).toEqual([
    expect.stringContaining('too little SUI'),
    expect.stringContaining(`not renewed: ${health.lastRun.unfunded}`),
  ]);
});

test('a job whose outcome was lost is done again, and pays nothing twice', async () => {
  const signer = await world.funded();
  // Nor do a stranger's party coins get in its way.
  for (const coinType of [SUI_TYPE_ARG, world.config.walrus.walType]) {
    await world.control.mint({ address: signer.toSuiAddress(), coinType, amount: 0n, party: true });
  }
  const settings = { ...keyOf(signer), RENEWAL_BUDGET: '0.02' };
  let losses = 0;
  const { lastRun } = await run(settings, async (job, database) => {
    if (nextKind(database) !== 'pay' || losses++ > 0) return job();
    database.sql.exec('SAVEPOINT lost');
    const { transactionSync } = database;
    database.transactionSync = (work) => work();
    await job();
    database.transactionSync = transactionSync;
    database.sql.exec('ROLLBACK');
    return 0;
  });
  expect([losses, lastRun.renewed]).toEqual([2, 5]);
  expect(100n * COIN - (await world.balances(signer)).wal).toBe(BigInt(lastRun.frost));
  expect(BigInt(lastRun.frost)).toBeLessThanOrEqual(COIN / 50n);
});

test('a job outlasts a short outage, and one that cannot be done fails the run', async () => {
  const during = (tries) =>
    run(keyOf(world.bob), async (job, database) => {
      if (nextKind(database) === 'blobs' && tries-- > 0)
        await world.control.setFault('sui', { kind: 'status', status: 503 });
      return job().finally(() => world.control.clearFaults());
    });
  expect((await during(1)).state).toBe('ok');
  expect(await during(Infinity)).toMatchObject({
    state: 'failed',
    problems: ['Part of the search failed (sui_unavailable).'],
    earliestEnd: null,
  });
});

test('no key, a wrong key and a run that is overdue all show', async () => {
  expect(await run({})).toMatchObject({ state: 'no_key', earliestEnd: expect.any(Number) });
  const book = new RenewalBook(newDatabase(), 0);
  expect(healthOf(book, { RENEWAL_KEY: 'hunter2' }, 0)).toMatchObject({
    state: 'failed',
    problems: ['RENEWAL_KEY must be an Ed25519 suiprivkey.'],
  });
  const states = [DAY, 2 * DAY].map((now) => healthOf(book, keyOf(world.bob), now).state);
  expect(states).toEqual(['pending', 'overdue']);
});

test('a blob that is due is read only until a credential needs it', async () => {
  const { client, registrar: signer } = world;
  const [unwanted, end] = [await world.issue(), await endOf(crowd[0])];
  const [federation, to] = [world.config.federations[0], world.alice.toSuiAddress()];
  const claims = crowd.slice(0, 3).map((id) => client.call.claim({ id, federation, to }));
  await execute(contextOf(), signer, (tx) => claims.forEach((it) => tx.add(it)));
  for (const id of [unwanted.id, ...crowd.slice(0, 3)])
    await client.erase({ signer: world.alice, id });
  await world.control.advanceClock(49 * EPOCH);
  const { renewed } = await client.storage.renew({ signer, within: '60d', dryRun: true });
  expect(renewed.find(({ credentials }) => credentials.length > 1).credentials).toEqual(
    crowd.slice(3),
  );

  const getObjects = vi.spyOn(world.sui.core, 'getObjects');
  expect(await run({})).toMatchObject({ state: 'failed', lastRun: { unfunded: renewed.length } });
  const read = getObjects.mock.calls.flatMap(([{ objectIds }]) => objectIds);
  expect(crowd.filter((id) => read.includes(id))).toEqual(crowd.slice(0, 11));
  expect(await run(keyOf(world.bob))).toMatchObject({ lastRun: { renewed: renewed.length } });
  expect([await endOf(crowd[3]), await endOf(unwanted.id)]).toEqual([end + 49 * EPOCH, end]);
});

test('a copy that a program of the first release stored, with no note, is renewed', async () => {
  const [{ id }, client, database] = [await world.issue(), world.clientWith(), newDatabase()];
  vi.spyOn(client.call, 'noteStorage').mockReturnValue(
    client.call.verdict({ id, federation: world.config.federations[0] }),
  );
  await client.amend({ signer: world.registrar, id, document: textDocument('New'), epochs: 6 });
  const end = await endOf(id);
  const daily = (settings = keyOf(world.bob)) => run(settings, undefined, { database });
  await daily();
  await world.control.advanceClock(2 * EPOCH);
  // It stays in sight until it has been paid for.
  expect(await daily({})).toMatchObject({ state: 'failed', earliestEnd: end });
  expect((await daily()).lastRun.unfunded).toBe(0);
  expect(await endOf(id)).toBe(end + 49 * EPOCH);
  expect(await requests(daily)).toBe(await requests(() => run(keyOf(world.bob))));
});

test('storage is renewed however few epochs the configuration buys', async () => {
  const { id } = await world.issue({ epochs: 1 });
  const end = await endOf(id);
  const config = { ...world.config, walrus: { ...world.config.walrus, epochs: 1 } };
  await run(keyOf(world.bob), undefined, { context: () => createContext(world.sui, config) });
  expect(await endOf(id)).toBe(end + 5 * EPOCH);
});

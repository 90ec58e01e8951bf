import type { Signer } from '@mysten/sui/cryptography';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { Transaction, type TransactionArgument } from '@mysten/sui/transactions';
import { fromBase64, SUI_TYPE_ARG, toBase64 } from '@mysten/sui/utils';
import { beforeAll, describe, expect, test } from 'vitest';
import { checkWorker } from '../../cli/deployment/checks.ts';
import { createContext } from '../../src/context.ts';
import type { GasOffer } from '../../src/worker-api/sponsorship.ts';
import { coinsOf, isUsable, offerGas, tendPool, type Sponsor } from '../../worker/sponsor/pool.ts';
import { GasBook } from '../../worker/state/gas-book.ts';
import { newFederation } from '../support/federation.ts';
import { COIN, DAY, failure, useWorld } from '../support/world.ts';
import { newDatabase } from './database.ts';
import { testRequests } from './requests.ts';
import { useWorker } from './support.ts';

const world = useWorld({ orders: true });
const worker = useWorker(world, () => ({
  SPONSOR_CAPS: '{"transactionsPerCredentialPerDay":3,"mistPerDayWithoutCredential":50000000}',
}));
const students: { signer: Signer; id: string }[] = [];

beforeAll(async () => {
  const signers = Array.from({ length: 6 }, () => Ed25519Keypair.generate());
  const rows = signers.map((signer, index) => `s${index},${signer.toSuiAddress()}`);
  const plan = await world.client.batch.plan({
    signer: world.registrar,
    roster: Buffer.from(['serial,address', ...rows].join('\n')),
    documents: signers.map((_, n) => ({
      path: `s${n}.txt`,
      size: 2,
      read: async () => Buffer.from(`s${n}`),
    })),
  });
  const issued = (await world.client.batch.run({ plan })).rows;
  students.push(...signers.map((signer, index) => ({ signer, id: issued[index]!.id })));
});

const sponsored = () => world.clientWith({ sponsored: true });
const health = async () => (await (await worker.get('/health')).json()).sponsor;
const offer = async (): Promise<GasOffer> => (await worker.post('/v1/gas-offers', {})).json();

function grantOn(id: string, durationMs = DAY) {
  const [terms, note, grantee] = [
    new Uint8Array(),
    new Uint8Array(),
    world.employer.toSuiAddress(),
  ];
  return world.client.call.grant({ id, grantee, durationMs, terms, note, bookmark: false });
}

/** A request made by hand, as any client could. */
async function request(signer: Signer, gas: GasOffer, fill: (tx: Transaction) => unknown) {
  const tx = new Transaction();
  tx.setSender(signer.toSuiAddress());
  tx.setGasOwner(gas.owner);
  tx.setGasPayment([gas.coin]);
  tx.setGasPrice(BigInt(gas.price));
  tx.setGasBudget(20_000_000);
  fill(tx);
  const resolved = Transaction.fromKind(
    await tx.build({ client: world.sui, onlyTransactionKind: true }),
  );
  const { sender, gasData } = tx.getData();
  const bytes = await Transaction.from(
    JSON.stringify({ ...resolved.getData(), sender, gasData }),
  ).build();
  return {
    transaction: toBase64(bytes),
    signature: (await signer.signTransaction(bytes)).signature,
  };
}

async function submit(body: unknown) {
  const answer = await (await worker.post('/v1/sponsored-transactions', body)).json();
  return answer.outcome ?? `${answer.error.code}: ${answer.error.message}`;
}

test('the cron trigger splits what the sponsor was sent into a pool', async () => {
  expect((await health()).usableCoins).toBe(1);
  const before = await health();
  await world.control.deposit(before.address, { sui: COIN });
  expect(BigInt((await health()).mist)).toBe(BigInt(before.mist) + COIN);
  await worker.runCron();
  expect((await health()).usableCoins).toBe(40);
});

describe('the pool', () => {
  /** One of its own, outside the worker, so that the test can write in its book. */
  function newSponsor() {
    const [keypair, book] = [Ed25519Keypair.generate(), new GasBook(newDatabase())];
    const caps = {
      transactionsPerCredentialPerDay: 1,
      mistPerCredential: 1,
      mistPerDay: 1,
      mistPerDayWithoutCredential: 1,
    };
    const state: Sponsor['state'] = {
      free: async (coins, now) => book.free(coins, now).map(({ objectId }) => objectId),
      offer: async (coins, now) => book.offer(coins, now)?.objectId,
      lease: async (lease) => book.lease(lease, caps),
      knows: () => expect.unreachable(),
      settle: () => expect.unreachable(),
    };
    const sponsor = { context: createContext(world.sui, world.config), keypair, state, caps };
    return { sponsor, address: keypair.toSuiAddress() };
  }

  test('is made from an address balance, however many students ask at once', async () => {
    const { sponsor, address } = newSponsor();
    await expect(offerGas(sponsor)).rejects.toThrow('run out of SUI');
    await world.control.deposit(address, { sui: 30n * COIN });
    const answers = await Promise.allSettled([1, 2, 3].map(() => offerGas(sponsor)));
    expect(answers.some(({ status }) => status === 'fulfilled')).toBe(true);
    for (const answer of answers) {
      if (answer.status === 'rejected')
        expect(answer.reason).toMatchObject(failure('rate_limited'));
    }
    expect(await coinsOf(sponsor)).toHaveLength(40);
  });

  test('is refilled once fewer than half its coins are both free and large enough', async () => {
    const { sponsor, address } = newSponsor();
    const amounts = [100n * COIN, ...Array<bigint>(20).fill(COIN), COIN / 10n];
    for (const sui of amounts) await world.control.fund(address, { sui });
    const [, first, second] = await coinsOf(sponsor);
    const countAfterLeasing = async ({ objectId, version }: typeof first) => {
      const [coins, now] = [[{ objectId, version }], await world.control.now()];
      const lease = { digest: objectId, coins, credentials: [], budget: 0, isVital: false, now };
      await sponsor.state.lease(lease, sponsor.caps);
      await offerGas(sponsor);
      return (await coinsOf(sponsor)).length;
    };
    expect(await countAfterLeasing(first)).toBe(amounts.length);
    // Forty that are free, and the two that are leased. The worn one is merged away.
    expect(await countAfterLeasing(second)).toBe(42);
  });

  // Its own two coins make three. Party coins that are worth it are merged in, 200 at a time.
  test.each([
    ['an empty party coin', { amount: 0n, party: true }, 3],
    ['a party coin larger than its own', { amount: 100n * COIN, party: true }, 40],
    [
      'pages of party coins that are listed first',
      { amount: 2n * COIN, count: 450, party: true },
      40,
    ],
    ['dust', { amount: 1n, count: 600 }, 3],
    ['empty coins', { amount: 0n, count: 600 }, 3],
  ])('is filled after a stranger sends %s', async (_, gift, usable) => {
    const { sponsor, address } = newSponsor();
    await world.control.mint({ address, coinType: SUI_TYPE_ARG, amount: COIN, count: 2 });
    await world.control.mint({ address, coinType: SUI_TYPE_ARG, ...gift });
    const { object } = await world.sui.core.getObject((await offerGas(sponsor)).coin);
    expect(object.owner.$kind).toBe('AddressOwner');
    expect((await coinsOf(sponsor)).filter(isUsable)).toHaveLength(usable);
  });

  test('takes in a party coin when it is full, and ties up nothing while it cannot pay to', async () => {
    const { sponsor, address } = newSponsor();
    const coins = { address, coinType: SUI_TYPE_ARG };
    await world.control.mint({ ...coins, amount: 5n * COIN, party: true });
    await world.control.mint({ ...coins, amount: 1n });
    await expect(offerGas(sponsor)).rejects.toThrow('run out of SUI');
    await world.control.mint({ ...coins, amount: COIN, count: 40 });
    expect([await tendPool(sponsor), await tendPool(sponsor)]).toEqual([true, false]);
    expect(BigInt((await coinsOf(sponsor))[0].balance)).toBeGreaterThan(5n * COIN);
  });
});

test('students with no coins all share at once, and each signs once', async () => {
  const signatures: string[] = [];
  const links = await Promise.all(
    students.map(({ signer, id }) => {
      const counting: Signer = Object.assign(Object.create(signer), {
        signTransaction: (bytes: Uint8Array) => (
          signatures.push(id),
          signer.signTransaction(bytes)
        ),
      });
      return sponsored().share({ signer: counting, id, duration: '1d' });
    }),
  );
  expect(links.map(({ grant }) => grant)).toEqual(students.map(() => '1'));
  expect(signatures.toSorted()).toEqual(students.map(({ id }) => id).toSorted());
  await expect(world.client.erase(students[0]!)).rejects.toMatchObject(
    failure('insufficient_funds'),
  );
});

describe('the sponsor spends nothing on', () => {
  test('anything but listed calls, built on its offer and signed by their sender', async () => {
    const { signer, id } = students[0]!;
    const { packageId, versionId } = world.config;
    const me = signer.toSuiAddress();
    const [gas, other, before] = [await offer(), await offer(), await health()];
    await world.control.deposit(me, { sui: 1n });
    const [bookmark] = (await world.sui.core.listOwnedObjects({ owner: me })).objects;
    const { owner } = (await world.sui.core.getObject({ objectId: versionId })).object;
    const erase = `${packageId}::sharing::erase`;
    const also = (more: (tx: Transaction) => unknown) => (tx: Transaction) => [
      tx.add(grantOn(id)),
      more(tx),
    ];
    const { office } = await world.client.view.credential(id);
    const { orders } = world.config;
    const [counter] = await world.client.orders.counters();
    const ask = world.client.call.askForRecovery({ office, sealed: new Uint8Array(1) });
    const copyOf = (id: string) =>
      world.client.call.askForCopy({ id, office, revision: 0, digest: new Uint8Array(32) });
    const begin = (office: string) =>
      world.client.call.beginEpoch({ office, federation: world.config.federations[0]! });
    const noteOn = (id: string) => world.client.call.noteChange({ id, office });
    const enrol = (tx: Transaction) =>
      tx.moveCall({
        target: `${orders!.packageId}::counter::enrol`,
        arguments: [tx.object(counter!.id), tx.object(orders!.versionId), tx.pure.string('key')],
      });
    const consent = (tx: Transaction) =>
      tx.moveCall({
        target: `${packageId}::sharing::consent`,
        arguments: [tx.pure.address(me), tx.pure.u64(1), tx.pure.string(''), tx.pure.string('')],
      });
    const leave = (tx: Transaction, what: TransactionArgument) =>
      tx.moveCall({
        target: `${orders!.packageId}::order::leave_consent`,
        arguments: [
          tx.object(counter!.id),
          tx.object(orders!.versionId),
          tx.pure.string('key'),
          what,
          tx.object.clock(),
        ],
      });
    const credential = (await world.sui.core.getObject({ objectId: id })).object.owner.Shared!;
    const cases: [RegExp, (tx: Transaction) => unknown][] = [
      [/not one that is paid for/, also((tx) => tx.transferObjects([tx.gas], me))],
      [/not one that is paid for/, also((tx) => tx.splitCoins(tx.gas, [1]))],
      [
        /not one that is paid for/,
        (tx) => tx.add(world.client.call.checkKind({ kind: 'diploma' })),
      ],
      [
        /must be an input/,
        (tx) => tx.moveCall({ target: erase, arguments: [tx.object(id), tx.gas] }),
      ],
      [/only shared objects/, also((tx) => tx.objectRef(bookmark!))],
      [/only shared objects/, also((tx) => tx.withdrawal({ amount: 1 }))],
      [/no call uses/, also((tx) => tx.object(students[1]!.id))],
      [
        /may be mutable/,
        (tx) => [
          tx.sharedObjectRef({ objectId: versionId, ...owner.Shared!, mutable: true }),
          tx.add(grantOn(id)),
        ],
      ],
      [/must come alone/, also(ask)],
      [/must come alone/, (tx) => [ask(tx), ask(tx)]],
      [/must come alone/, enrol],
      [/must come alone/, begin(office)],
      [/must come alone/, (tx) => leave(tx, consent(tx))],
      [/must be an input/, (tx) => [consent(tx), leave(tx, tx.gas), ask(tx)]],
      [/must be an input/, (tx) => [enrol(tx), consent(tx), leave(tx, { Result: 0 }), ask(tx)]],
      [/office which is asked/, (tx) => [begin(id)(tx), ask(tx)]],
      [/go with its order/, (tx) => [enrol(tx), ask(tx)]],
      [
        /may be mutable/,
        (tx) => [
          tx.sharedObjectRef({ objectId: id, ...credential, mutable: true }),
          copyOf(id)(tx),
        ],
      ],
      [/^not_authorized/, copyOf(students[1]!.id)],
      [/note must follow/, noteOn(id)],
      [/note must follow/, also(noteOn(students[1]!.id))],
      [/note must follow/, also((tx) => [noteOn(id)(tx), noteOn(id)(tx)])],
      [/one call for each/, also((tx) => tx.add(grantOn(id)))],
      [
        /not from a federation/,
        (tx) => tx.moveCall({ target: erase, arguments: [tx.object(versionId), tx.object(id)] }),
      ],
      [/budget is over/, also((tx) => tx.setGasBudget(COIN))],
      [/reference price/, also((tx) => tx.setGasPrice(2n * BigInt(gas.price)))],
      [/the one coin/, also((tx) => tx.setGasPayment([gas.coin, other.coin]))],
      [/must be the student/, also((tx) => tx.setSender(gas.owner))],
      [/has not signed/, also((tx) => tx.setSender(world.bob.toSuiAddress()))],
      [/^not_authorized/, (tx) => tx.add(grantOn(students[1]!.id))],
      [/^insufficient_funds/, also((tx) => tx.setGasBudget(1000n * BigInt(gas.price)))],
    ];
    for (const [refusal, fill] of cases)
      expect.soft(await submit(await request(signer, gas, fill))).toMatch(refusal);
    const good = await request(signer, gas, (tx) => tx.add(grantOn(id)));
    const padded = toBase64(Uint8Array.of(...fromBase64(good.signature), 0));
    expect(await submit({ ...good, signature: padded })).toMatch(/signature is malformed/);
    expect(await submit({ transaction: 'AAAA', signature: 'AAAA' })).toMatch(/^invalid_input/);
    expect(await health()).toEqual(before);
    // None of it has tied the coin up.
    expect(await submit(await request(signer, gas, (tx) => tx.add(grantOn(id))))).toBe('executed');
  });

  test("an outsider's federation, whose students pay their own way if they can", async () => {
    const { id } = await (await newFederation(world)).issue();
    const [before, own] = [await health(), await world.balances(world.alice)];
    await sponsored().share({ signer: world.alice, id, duration: '1d' });
    expect(await health()).toEqual(before);
    expect((await world.balances(world.alice)).sui).toBeLessThan(own.sui);
  });
});

test('one coin is signed for once, and the same bytes sent again run once', async () => {
  const gas = await offer();
  const rivals = students.slice(1, 4);
  const bodies = await Promise.all(
    rivals.map(({ signer, id }) => request(signer, gas, (tx) => tx.add(grantOn(id)))),
  );
  const outcomes = await Promise.all(bodies.map(submit));
  expect(outcomes.toSorted()).toEqual(['coin_taken', 'coin_taken', 'executed']);

  const winner = outcomes.indexOf('executed');
  expect(await submit(bodies[winner])).toBe('executed');
  expect((await world.client.view.credential(rivals[winner]!.id)).grants).toHaveLength(2);
});

test('a claim, and one link to two documents, need no coins', async () => {
  const signer = Ed25519Keypair.generate();
  const plan = await world.client.batch.plan({
    signer: world.registrar,
    roster: Buffer.from('serial\nu1\nu2'),
    documents: ['u1', 'u2'].map((name) => ({
      path: `${name}.txt`,
      size: 2,
      read: async () => Buffer.from(name),
    })),
  });
  const { rows } = await world.client.batch.run({ plan });
  for (const { link } of rows) await sponsored().claim({ link: link!, to: signer.toSuiAddress() });
  await sponsored().share({ signer, id: rows.map(({ id }) => id), duration: '1d' });
  expect((await world.client.view.credential(rows[1]!.id)).grants).toHaveLength(1);
});

test('a student with coins pays their own way when no offer comes', async () => {
  const { id } = await world.issue();
  const elsewhere = { ...world.config.worker!, url: `${new URL(world.config.suiUrl).origin}/none` };
  await world.clientWith({ sponsored: true, worker: elsewhere }).erase({ signer: world.alice, id });
  expect(await world.client.view.verdict(id)).toBe('erased');
});

test('offers that nobody takes up lock no student out', async () => {
  await Promise.all(Array.from({ length: 45 }, offer));
  await sponsored().erase(students[4]!);
  expect((await world.client.view.credential(students[4]!.id)).erased).toBe(true);
});

test("a credential's daily cap stops new shares until tomorrow, and not the ending of one", async () => {
  const share = () => sponsored().share({ ...students[5]!, duration: '7d' });
  await world.control.freezeClock(Math.ceil((await world.control.now()) / DAY) * DAY);
  for (let count = 0; count < 3; count++) await share();
  await expect(share()).rejects.toMatchObject({
    ...failure('sponsorship_refused', /today's share.* Try again on .*00:00 UTC/),
    details: { time: (await world.control.now()) + DAY },
  });
  await sponsored().unshare({ ...students[5]!, grant: 2 });
  await sponsored().unshare({ ...students[5]!, grant: 3, keepLog: true });
  expect((await world.client.shares(students[5]!)).at(-2)).toMatchObject({
    grant: '3',
    expired: true,
  });
  await world.control.advanceClock(DAY);
  expect((await share()).grant).toBe('5');
  const { expiresAt } = await sponsored().extend({ ...students[5]!, grant: 4, duration: '30d' });
  expect(expiresAt).toBe((await world.control.now()) + 30 * DAY);
});

describe('a graduate with no coins', () => testRequests(world, worker));

test('a sponsor that was only ever sent an address balance pays, and doctor knows it', async () => {
  const key = Ed25519Keypair.generate();
  await worker.restart({ SPONSOR_KEY: key.getSecretKey() });
  const check = () => checkWorker(createContext(world.sui, world.config), world.config);
  expect((await check()).mend).toContain(key.toSuiAddress());
  await world.control.deposit(key.toSuiAddress(), { sui: 2n * COIN });
  expect(await check()).toEqual({ detail: expect.stringContaining('with 2 SUI') });
  await sponsored().erase(students[3]!);
  expect(await world.client.view.verdict(students[3]!.id)).toBe('erased');
});

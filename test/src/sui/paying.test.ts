// Money as wallets really hold it, quotes against bills, and transactions that Sui will not run.
import type { Signer } from '@mysten/sui/cryptography';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import type { Transaction } from '@mysten/sui/transactions';
import { SUI_TYPE_ARG } from '@mysten/sui/utils';
import { describe, expect, test } from 'vitest';
import { topUp } from '../../../src/administration/budget.ts';
import { createContext } from '../../../src/context.ts';
import {
  SheepskinClient,
  SheepskinError,
  suiClientFor,
  type PlanOptions,
  type PropertyInput,
} from '../../../src/index.ts';
import { execute, type Commands } from '../../../src/sui/execute.ts';
import { lacksFunction } from '../../../src/sui/refusals.ts';
import { COIN_STORAGE } from '../../../src/sui/fees.ts';
import { countChanges } from '../../../src/sui/office-log.ts';
import { inSeries } from '../../../src/sui/series.ts';
import { parseCoins, type Cost } from '../../../src/walrus/funds.ts';
import { COIN, failure, textDocument, useWorld } from '../../support/world.ts';
import { classOf, intercepted, issueClass, mapJournal, rosterOf } from '../office/batch/support.ts';

const world = useWorld({ oneKeyServer: true, orders: true });

const HOLDINGS = {
  coins: (address: string, cost: Cost) => world.control.fund(address, cost),
  'address balances': (address: string, cost: Cost) => world.control.deposit(address, cost),
  // Neither half is enough alone.
  both: async (address: string, { sui, wal }: Cost) => {
    await world.control.fund(address, { sui: sui / 2n, wal: wal / 2n });
    await world.control.deposit(address, { sui: sui - sui / 2n, wal: wal - wal / 2n });
  },
};

/** With no money and no office yet. */
async function newRegistrar(client = world.client, parent: Signer = world.faculty) {
  const signer = Ed25519Keypair.generate();
  const holder = signer.toSuiAddress();
  await client.accredit({ signer: parent, holder, name: 'Registrar', right: 'attest' });
  return signer;
}

/** Gives an empty account exactly the quote, which must be enough and not a fifth too much. */
async function expectToCost(
  quote: Cost,
  signer: Signer,
  work: () => Promise<unknown>,
  give: (address: string, cost: Cost) => Promise<void> = HOLDINGS.coins,
) {
  await give(signer.toSuiAddress(), quote);
  await work();
  const left = await world.balances(signer);
  // Joining the two halves deletes two coins, and refunds what their sender paid to store them.
  if (give === HOLDINGS.both) left.sui -= 2n * COIN_STORAGE;
  for (const coin of ['sui', 'wal'] as const) {
    expect(Number(quote[coin]) / Number(quote[coin] - left[coin]), coin).toBeLessThanOrEqual(1.2);
  }
}

/** What a refusal for want of money says is needed. */
async function quoteIn(refused: Promise<unknown>): Promise<Cost> {
  const { message } = await refused.then(
    () => expect.unreachable(),
    (error: Error) => error,
  );
  const needed = (coin: string) =>
    parseCoins(coin, new RegExp(`${coin} \\(0, and about ([\\d.]+)`).exec(message)?.[1] ?? message);
  return { sui: needed('SUI'), wal: needed('WAL') };
}

describe.each(Object.entries(HOLDINGS))('with just enough in %s', (_, give) => {
  test('a first credential is issued, and its student pays for a copy', async () => {
    const [signer, student] = [await newRegistrar(), Ed25519Keypair.generate()];
    let id = '';
    const issue = async () => ({ id } = await world.issue({ signer, to: student.toSuiAddress() }));
    await expectToCost(await quoteIn(issue()), signer, issue, give);
    const reseal = () => world.client.reseal({ signer: student, id, force: true });
    await give(student.toSuiAddress(), await quoteIn(reseal()));
    expect((await reseal()).unchanged).toBe(false);
  });

  test('a class is issued, and then renewed by a stranger', async () => {
    const signer = await newRegistrar();
    const plan = await world.client.batch.plan({ ...classOf(world, 2), signer, epochs: 2 });
    let ids: string[] = [];
    const run = async () => (ids = (await world.client.batch.run({ plan })).rows.map((r) => r.id));
    await expectToCost(plan.cost, signer, run, give);

    const renewal = { signer: Ed25519Keypair.generate(), ids, epochs: 5 };
    const quoting = { ...renewal, dryRun: true, withGas: true };
    const { cost, gas } = await world.client.storage.renew(quoting);
    expect(gas).toBeLessThan(4_000_000n);
    await give(renewal.signer.toSuiAddress(), { sui: gas!, wal: cost });
    expect((await world.client.storage.renew(renewal)).renewed).toMatchObject([{ epochs: 3 }]);
  });

  test('a transcript is ordered', async () => {
    const signer = Ed25519Keypair.generate();
    await give(signer.toSuiAddress(), { sui: (9n * COIN) / 100n, wal: 0n });
    const from = world.registrar.toSuiAddress();
    const order = await world.client.orders.place({ signer, from, reference: 'R' });
    expect(order.receipt).toBeTruthy();
  });
});

describe('among coins that a stranger has sent', () => {
  /** Worthless ones of both kinds, and party coins that a node lists before the account's own. */
  async function littered(signer: Signer) {
    const address = signer.toSuiAddress();
    await world.control.fund(address, { sui: COIN, wal: COIN });
    for (const coinType of [SUI_TYPE_ARG, world.config.walrus.walType]) {
      await world.control.mint({ address, coinType, amount: 0n, count: 150 });
      await world.control.mint({ address, coinType, amount: 1n, count: 150 });
      await world.control.mint({ address, coinType, amount: 0n, party: true });
      await world.control.mint({ address, coinType, amount: 2n * COIN, count: 2, party: true });
    }
    return signer;
  }

  test('a class is issued and renewed', async () => {
    const signer = await newRegistrar();
    await littered(signer);
    const plan = await world.client.batch.plan({ ...classOf(world, 3), signer, epochs: 2 });
    const ids = (await world.client.batch.run({ plan })).rows.map(({ id }) => id);
    const renewal = { signer: await littered(Ed25519Keypair.generate()), ids, epochs: 5 };
    expect((await world.client.storage.renew(renewal)).renewed).toMatchObject([{ epochs: 3 }]);
  });

  test('a series of transactions is paid for', async () => {
    const [signer, to] = [await littered(Ed25519Keypair.generate()), Ed25519Keypair.generate()];
    const pay: Commands = (tx) =>
      void tx.transferObjects([tx.splitCoins(tx.gas, [1])], to.toSuiAddress());
    await inSeries(createContext(world.sui, world.config), signer, async (send) => {
      for (let turn = 0; turn < 3; turn++) await send(pay);
    });
    expect((await world.balances(to)).sui).toBe(3n);
  });

  test('WAL that is in party coins is spent, as the balance promises', async () => {
    const signer = await littered(Ed25519Keypair.generate());
    const to = Ed25519Keypair.generate();
    const amount = { sui: COIN / 2n, wal: 5n * COIN };
    await topUp(createContext(world.sui, world.config), { signer, to: to.toSuiAddress(), amount });
    expect(await world.balances(to)).toEqual(amount);
  });
});

describe('a federation of 150 properties', () => {
  const values = ['pass', 'merit', 'distinction'];
  const properties: PropertyInput[] = Array.from({ length: 150 }, (_, index) => ({
    name: `course.number_${index}`,
    rule: { kind: 'oneOf', values },
  }));
  const create = (more: PropertyInput[] = [], signer: Signer = world.consortium) =>
    world.client.createFederation({ signer, name: 'Large', properties: [...properties, ...more] });

  test('is created, and issues a class too costly for one transaction at its quote', async () => {
    const { id } = await create();
    const client = world.clientWith({ federations: [id] });
    const names = properties.map(({ name }) => name);
    expect((await client.view.federation()).properties.map(({ name }) => name)).toEqual(names);
    const [root, holder] = [await world.funded(), { right: 'accredit', name: 'Root' } as const];
    await client.accredit({ ...holder, signer: world.consortium, holder: root.toSuiAddress() });
    const signer = await newRegistrar(client, root);

    // Enough students and claims to pass Sui's limit on computation, though not that on size.
    // No two have the same claims, since those would be checked only once.
    const claimed = names.slice(-64);
    const { documents } = classOf(world, 20);
    const rows = documents.map(({ path }, row) => [
      path.slice(0, -4),
      ...claimed.map((_, column) => (column === row ? 'merit' : 'pass')),
    ]);
    const roster = rosterOf(...[['serial', ...claimed], ...rows].map((row) => row.join()));
    const plan = await client.batch.plan({ signer, roster, documents });
    const count = async () => (await world.sui.ledgerService.getServiceInfo({})).response;
    const before = (await count()).checkpointHeight!;
    await expectToCost(plan.cost, signer, () => client.batch.run({ plan }));
    expect(Number((await count()).checkpointHeight! - before)).toBe(plan.transactions);
    // One opens the office, one adds the secret of its links and two store the quilt, so the attesting was split.
    expect([plan.quilts, plan.transactions]).toEqual([1, 6]);
  });

  const long = (name: string, bytes: number): PropertyInput => ({
    name,
    rule: { kind: 'contains', text: 'x'.repeat(bytes) },
  });
  test.each([
    [[properties[0]!], 'wrong_state', /course.number_0.* twice/],
    [[{ name: 'Not a name' }], 'invalid_input', /name/],
    [[long('long', 17_000)], 'transaction_too_large', /larger than Sui allows/],
    [[...'abcdefghijklmnopq'].map((it) => long(it, 15_000)), 'invalid_input', /limit is 250,000/],
  ])('is refused whole, for nothing, if its last are bad (%#)', async (more, code, message) => {
    const before = await world.balances(world.consortium);
    await expect(create(more)).rejects.toMatchObject(failure(code, message));
    expect(await world.balances(world.consortium)).toEqual(before);
  });

  test('is named, with how far it got, if it is cut off, and finished by a retry', async () => {
    let sent = 0;
    const journal = mapJournal();
    const client = intercepted(world, journal, async (what, effect) => {
      if (what === 'execute' && ++sent > 1) throw new SheepskinError('sui_unavailable', 'Cut off.');
      return effect();
    });
    const options = { signer: world.consortium, name: 'Large', properties };
    const error = await client.createFederation(options).catch((it) => it);
    expect(error).toMatchObject(failure('sui_unavailable', /0x\w{64} exists, with its first 75/));

    const { id } = await world.clientWith({ journal }).createFederation(options);
    expect(error.message).toContain(id);
    const finished = await world.client.view.federation({ federation: id });
    expect(finished.properties).toHaveLength(properties.length);
  });

  test('is not begun by an account that could not finish it', async () => {
    const signer = await world.funded(undefined, { sui: COIN / 10n });
    await expect(create([], signer)).rejects.toMatchObject(failure('insufficient_funds'));
    expect((await world.balances(signer)).sui).toBe(COIN / 10n);
  });
});

test.each(['INVALID_ARGUMENT', 'UNIMPLEMENTED'])(
  'a node that will not rehearse (%s) gives a rough quote, and does not stop the class',
  async (code) => {
    const sui = suiClientFor(world.config);
    const simulate = sui.core.simulateTransaction.bind(sui.core);
    const refusal = Object.assign(new Error('checks may not be disabled'), { code });
    sui.core.simulateTransaction = (options) =>
      options.checksEnabled === false ? Promise.reject(refusal) : simulate(options);
    const [client, signer] = [new SheepskinClient(sui, world.config), await newRegistrar()];
    const plan = await client.batch.plan({ ...classOf(world, 1), signer });
    await HOLDINGS.coins(signer.toSuiAddress(), plan.cost);
    expect((await client.batch.run({ plan })).issued).toBe(1);
  },
);

test('changes of status are split where a node takes fewer commands', async () => {
  const id = (await issueClass(world.client, classOf(world, 3))).rows.map((row) => row.id);
  const sui = suiClientFor(world.config);
  const simulate = sui.core.simulateTransaction.bind(sui.core);
  sui.core.simulateTransaction = async (options) => {
    const tx = options.transaction as Transaction;
    if (tx.getData().commands.length > 5) throw new Error('Size limit exceeded: commands');
    return simulate(options);
  };
  const [client, counts] = [new SheepskinClient(sui, world.config), [] as number[]];
  await client.suspend({ signer: world.registrar, id, onProgress: (done) => counts.push(done) });
  expect(counts).toEqual([2, 3]);
});

test("the node's refusal is told apart from a gateway's", async () => {
  const context = createContext(world.sui, world.config);
  const run = (target: string) => execute(context, world.bob, (tx) => void tx.moveCall({ target }));
  for (const target of ['0x2::coin::absent', '0x404::coin::zero']) {
    const refusal = await run(target).catch((error: unknown) => error);
    expect(refusal).toMatchObject(failure('sui_refused', /node refused/));
    // Only the first shows that a package is outdated.
    expect(lacksFunction(refusal)).toBe(target.endsWith('absent'));
  }
  await world.control.setFault('sui', { kind: 'status', status: 400, times: 1 });
  expect(await world.client.view.now()).toBeGreaterThan(0);
});

describe('an office', () => {
  const officeOf = async () =>
    (await world.client.view.credential((await world.issue()).id)).office;

  test('sends again what was cancelled for congestion', async () => {
    const office = await officeOf();
    await world.control.congest(office, 1);
    await world.issue({ document: textDocument('Again') });
    await world.control.congest(office, 3);
    const said: string[] = [];
    const client = world.clientWith({ onWait: (message) => said.push(message) });
    expect((await issueClass(client, classOf(world, 1))).issued).toBe(1);
    expect(said).toEqual([expect.stringContaining('Sui cancelled')]);
  });

  test('does not pay twice when its own transaction turns out to have taken its coins', async () => {
    let sent = 0;
    const client = intercepted(world, mapJournal(), async (what, effect) => {
      const result = await effect();
      if (what === 'execute' && ++sent === 1) throw new Error('not available for consumption');
      return result;
    });
    await issueClass(client, classOf(world, 1));
    expect(sent).toBe(3);
  });

  test('goes on when Walrus is upgraded after each of its transactions', async () => {
    const client = intercepted(world, mapJournal(), async (what, effect) => {
      const result = await effect();
      if (what === 'execute') await world.control.upgradeWalrus();
      return result;
    });
    const { rows } = await issueClass(client, { ...classOf(world, 1), epochs: 2 });
    const renewal = { signer: world.registrar, ids: [rows[0].id], epochs: 5 };
    expect((await client.storage.renew(renewal)).renewed).toMatchObject([{ epochs: 3 }]);
  });

  test('builds again what another run made stale while it was being built', async () => {
    // The other run merges its two coins.
    const signer = await world.funded(await world.funded());
    const coinType = world.config.walrus.walType;
    const sui = suiClientFor(world.config);
    const listCoins = sui.core.listCoins.bind(sui.core);
    const pay: Commands = (tx) =>
      void tx.transferObjects([tx.coin({ type: coinType, balance: 1n })], world.bob.toSuiAddress());
    let looks = 0;
    sui.core.listCoins = async (options) => {
      const coins = await listCoins(options);
      if (++looks === 1) await execute(createContext(world.sui, world.config), signer, pay);
      return coins;
    };
    const { wal } = await world.balances(signer);
    await execute(createContext(sui, world.config), signer, pay);
    expect([looks, (await world.balances(signer)).wal]).toEqual([2, wal - 2n]);
  });

  test('builds again what outgrew its budget, as another filled the last page of the log', async () => {
    const { id } = await world.issue();
    const credential = await world.client.view.credential(id);
    const context = createContext(world.sui, world.config);
    const note = (count: number) =>
      execute(context, world.bob, (tx) => {
        for (let done = 0; done < count; done++) context.call.noteChange(credential)(tx);
      });
    await note(99 - ((await countChanges(context, credential.office)) % 50));
    let sent = 0;
    const client = intercepted(world, mapJournal(), async (what, effect) => {
      if (what === 'execute' && ++sent === 1) await note(1);
      return effect();
    });
    await client.suspend({ signer: world.registrar, id });
    expect([sent, await world.client.view.verdict(id)]).toEqual([2, 'suspended']);
  });

  /** The second run does all its work just before the first sends that transaction. */
  function overtaken(transaction: number, first: PlanOptions, second: PlanOptions) {
    let sent = 0;
    const client = intercepted(world, mapJournal(), async (what, effect) => {
      if (what === 'execute' && ++sent === transaction)
        await issueClass(world.clientWith(), second);
      return effect();
    });
    return issueClass(client, first);
  }

  test.each([1, 3])('finishes a run whose coins another used before step %i', async (step) => {
    expect((await overtaken(step, classOf(world, 1), classOf(world, 1))).issued).toBe(1);
  });

  test('tells a run that another has issued its class', async () => {
    const options = classOf(world, 1);
    await expect(overtaken(3, options, options)).rejects.toMatchObject(
      failure('already_issued', /Another run/),
    );
    expect((await issueClass(world.client, options)).rows).toMatchObject([{ alreadyIssued: true }]);
  });
});

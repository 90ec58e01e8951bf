import { Secp256r1Keypair } from '@mysten/sui/keypairs/secp256r1';
import { beforeAll, describe, expect, test } from 'vitest';
import { createContext } from '../../../src/context.ts';
import { CounterCalls } from '../../../src/orders/calls.ts';
import { findCounters, findOrders } from '../../../src/orders/chain.ts';
import { SUI } from '../../../src/orders/money.ts';
import { findOrderKey } from '../../../src/orders/secrets.ts';
import { execute } from '../../../src/sui/execute.ts';
import { COIN, DAY, failure, useWorld } from '../../support/world.ts';
import { DOLLAR, newShop, publishDollar } from './shop.ts';

const world = useWorld({ oneKeyServer: true, orders: true });
let usd: string;
beforeAll(async () => void (usd = await publishDollar(world)));

describe('ordering', () => {
  test('takes the fee and gas in one transaction, and hides the reference', async () => {
    const student = await world.funded(Secp256r1Keypair.generate());
    const from = world.registrar.toSuiAddress();
    const order = await world.client.orders.place({ signer: student, from, reference: 'S-4711' });
    expect(order).toMatchObject({
      status: 'paid',
      fee: { display: '0.05 SUI' },
      alreadyOrdered: false,
    });

    const { Transaction: paid } = await world.sui.core.getTransaction({
      digest: order.receipt!.transaction!,
      include: { effects: true, events: true, bcs: true },
    });
    const { computationCost, storageCost, storageRebate } = paid!.effects.gasUsed;
    const gas = BigInt(computationCost) + BigInt(storageCost) - BigInt(storageRebate);
    expect((await world.balances(student)).sui).toBe(100n * COIN - COIN / 20n - gas);
    expect(paid!.events.map(({ eventType }) => eventType.split('::').at(-1))).toEqual([
      'PaymentReceipt',
      'OrderPlaced',
    ]);
    expect(order.receipt!.nonce).toBe(order.id.slice(2, 34));
    expect(Buffer.from(paid!.bcs).includes('S-4711')).toBe(false);
  });

  test('charges once: on a double click, from two devices, and after the record is gone', async () => {
    const shop = await newShop(world, usd);
    const { student: signer, registrar } = shop;
    const device = () => world.clientWith({ federations: [shop.id] }).orders;
    const request = { signer, from: shop.counter.office, reference: 'Zoë 17' };

    // First with no order key on chain yet, then with one.
    for (const reference of ['Zoë 17', 'second copy']) {
      const clicks = await Promise.all([shop.order(reference), shop.order(reference)]);
      expect(clicks[0].id).toBe(clicks[1].id);
      expect(clicks.map((it) => it.alreadyOrdered).sort()).toEqual([false, true]);
    }
    const [first] = await shop.orders.list({ address: signer.toSuiAddress() });
    const retyped = await device().place({ ...request, reference: ' Zoë 17 '.normalize('NFD') });
    expect(retyped).toMatchObject({ id: first!.id, alreadyOrdered: true });

    expect(await shop.orders.clearExpired({ signer: registrar })).toBe(0);
    await shop.orders.setUp({ signer: registrar, recordEpochs: 2 });
    await world.control.advanceClock(2 * DAY);
    expect(await shop.orders.clearExpired({ signer: registrar })).toBe(2);
    expect(await shop.orders.clearExpired({ signer: registrar })).toBe(0);
    expect(await device().place(request)).toMatchObject({ id: first!.id, alreadyOrdered: true });
    expect(await shop.dollars(signer)).toBe(75);
  });

  test('charges once however the reference is spelled, also after an earlier release', async () => {
    const shop = await newShop(world, usd);
    const { student: signer } = shop;
    const placed = await Promise.all(['S-1001', 's-1001', 'Ｓ1001'].map((it) => shop.order(it)));
    expect(new Set(placed.map(({ id }) => id)).size).toBe(1);

    // That release hashed the reference as it was typed.
    const context = createContext(world.sui, world.config);
    const [counter] = await findCounters(context, [shop.counter.id]);
    const servers = await shop.client.view.federation();
    const orderKey = await findOrderKey(context, signer, counter!, servers);
    const [key] = orderKey!.knownHashes('AB-2002', null);
    expect(key).not.toEqual(orderKey!.hash('AB-2002', null));
    await execute(context, signer, (tx) => {
      const calls = new CounterCalls(context, tx, counter!);
      calls.place(calls.site(counter!), { key: key!, reference: key!, price: counter!.fee! });
    });
    for (const reference of ['AB-2002', 'ab2002', 'Ab 2002'])
      expect((await shop.order(reference)).alreadyOrdered).toBe(true);
    expect(await shop.dollars(signer)).toBe(75);
    expect((await shop.order('S-1002')).alreadyOrdered).toBe(false);
  });

  test('never takes a fee other than the one shown, nor counts a wrong payment', async () => {
    const shop = await newShop(world, usd);
    const { student: signer, counter } = shop;
    await shop.orders.setUp({ signer: shop.registrar, fee: '20' });
    await expect(
      shop.orders.place({ signer, from: counter.office, reference: 'R', fee: counter.fee! }),
    ).rejects.toMatchObject(failure('wrong_state', /20 USD now, not 12.5 USD/));

    // As a client would that skips every check of the SDK's.
    const context = createContext(world.sui, world.config);
    const [stored] = await findCounters(context, [counter.id]);
    const [{ registry: foreign }] = await world.client.orders.counters();
    const pay = (
      coinType: string,
      amount: bigint,
      registry = counter.registry,
      reference: Uint8Array = new Uint8Array(9),
    ) =>
      execute(context, signer, (tx) => {
        const calls = new CounterCalls(context, tx, stored);
        const site = { ...calls.site(stored), registry: tx.object(registry) };
        calls.place(site, {
          key: reference.subarray(0, 32),
          reference,
          price: { coinType, amount },
        });
      });
    const fee = 20n * DOLLAR;
    await expect(pay(usd, fee - 1n)).rejects.toMatchObject({ abort: 'EWrongAmount' });
    await expect(pay(SUI, fee)).rejects.toMatchObject({ abort: 'EWrongCoin' });
    await expect(pay(usd, fee, foreign)).rejects.toMatchObject({ abort: 'EWrongRegistry' });
    await expect(shop.order('R', await world.funded())).rejects.toMatchObject(
      failure('insufficient_funds', /20 USD/),
    );
    expect(await shop.orders.queue({ signer: shop.registrar })).toEqual([]);
    expect(await shop.dollars(signer)).toBe(100);

    // The right payment counts. A reference that is nonsense, or copied, holds up nothing.
    const [honest] = await findOrders(context, [(await shop.order('R')).id]);
    await pay(usd, fee);
    await pay(usd, fee, counter.registry, honest.reference);
    expect(await shop.orders.queue({ signer: shop.registrar })).toMatchObject([
      { status: 'paid', reference: 'R' },
      { status: 'paid', reference: null },
      { status: 'paid', reference: null },
    ]);
  });

  test.each([
    [{ fee: '0.0000000001' }, /only 9 decimals/],
    [{ fee: '-1' }, /not an amount/],
    [{ fee: '99999999999999999999' }, /out of range/],
    [{ fee: '1', coin: 'dollars' }, /not a coin/],
    [{ coin: 'WAL' }, /fee together with its coin/],
    [{ recordEpochs: 40_000 }, /36,500/],
  ])('refuses the settings %o', async (settings, message) => {
    await expect(
      world.client.orders.setUp({ signer: world.registrar, ...settings }),
    ).rejects.toMatchObject(failure('invalid_input', message));
  });
});

describe('the money', () => {
  test('is refunded or withdrawn exactly, and an open order stays covered', async () => {
    const shop = await newShop(world, usd);
    const { orders, registrar: signer, student } = shop;
    await expect(orders.withdraw({ signer })).rejects.toMatchObject(
      failure('wrong_state', /nothing to withdraw/),
    );
    const [kept, declined] = [await shop.order('one'), await shop.order('two')];
    await expect(orders.withdraw({ signer })).rejects.toMatchObject(failure('wrong_state'));

    await shop.fulfil(kept.id);
    expect(await orders.withdraw({ signer })).toMatchObject({ display: '12.5 USD' });
    await orders.setUp({ signer, fee: '3' });
    await expect(orders.decline({ signer, id: kept.id })).rejects.toMatchObject(
      failure('wrong_state'),
    );
    for (let time = 0; time < 2; time++) {
      await orders.decline({ signer, id: declined.id, reason: 'account_hold' });
    }
    expect([await shop.dollars(student), await shop.dollars(signer)]).toEqual([87.5, 12.5]);
    await expect(shop.fulfil(declined.id)).rejects.toMatchObject(
      failure('wrong_state', /declined/),
    );

    // The reference still means the declined order. One more after it is charged once, too.
    expect(await shop.order('two')).toMatchObject({ status: 'declined', reason: 'account_hold' });
    const again = {
      signer: student,
      from: shop.counter.office,
      reference: 'two',
      after: declined.id,
    };
    expect((await orders.place(again)).id).toBe((await orders.place(again)).id);
    expect(await shop.dollars(student)).toBe(84.5);
    const listed = await orders.list({ address: student.toSuiAddress() });
    expect(listed.map(({ status }) => status)).toEqual(['fulfilled', 'declined', 'paid']);
  });

  test('can go straight to a payee, be waived, or be turned away', async () => {
    const shop = await newShop(world, usd);
    const { orders, registrar: signer, student, faculty: bursar } = shop;
    await orders.setUp({ signer, payee: bursar.toSuiAddress() });
    const { id } = await shop.order('direct');
    expect(await shop.dollars(bursar)).toBe(12.5);
    await expect(orders.decline({ signer, id })).rejects.toMatchObject(
      failure('insufficient_funds'),
    );
    await shop.give(signer, 20n * DOLLAR);
    await orders.decline({ signer, id });
    expect([await shop.dollars(student), await shop.dollars(signer)]).toEqual([100, 7.5]);

    await orders.setUp({ signer, fee: '0' });
    const free = await shop.order('free');
    expect(free).toMatchObject({ status: 'paid', fee: null, receipt: null });
    expect(await orders.setUp({ signer, fee: null })).toMatchObject({ takingOrders: false });
    await expect(shop.order('late')).rejects.toMatchObject(failure('wrong_state', /not taking/));
    expect(await orders.decline({ signer, id: free.id })).toMatchObject({ status: 'declined' });
  });

  test('goes back to the student from a retired office, or on to its successor', async () => {
    const shop = await newShop(world, usd);
    const { orders, client, student, faculty, deputy } = shop;
    const [first, second] = [await shop.order('one'), await shop.order('two')];
    const reclaim = (id: string) => orders.reclaim({ signer: student, id });
    await expect(reclaim(first.id)).rejects.toMatchObject(failure('wrong_state', /has a keeper/));

    await client.revokeAccreditation({ signer: faculty, accreditation: 2 });
    await expect(shop.order('three')).rejects.toMatchObject(failure('wrong_state', /not taking/));
    const retired = async () => (await client.admin.usage({ under: [2] })).retired;
    expect(await retired()).toMatchObject([{ till: [{ display: '25 USD' }] }]);
    expect(await reclaim(first.id)).toMatchObject({ status: 'declined', reason: 'office_closed' });
    expect(await retired()).toMatchObject([{ till: [{ display: '12.5 USD' }], keeper: null }]);

    await client.appointSuccessor({ signer: faculty, accreditation: 2, successor: 3 });
    expect(await orders.queue({ signer: deputy })).toMatchObject([{ reference: 'two' }]);
    await shop.fulfil(second.id, deputy);
    await expect(orders.withdraw({ signer: shop.registrar })).rejects.toMatchObject(
      failure('not_authorized'),
    );
    await orders.withdraw({ signer: deputy, coin: usd });
    expect([await shop.dollars(student), await shop.dollars(deputy)]).toEqual([87.5, 12.5]);
    expect(await retired()).toMatchObject([{ till: [], keeper: { name: 'Deputy' } }]);
  });
});

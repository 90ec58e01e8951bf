// A student's side: finding an office, ordering, and following the order.
import type { Signer } from '@mysten/sui/cryptography';
import { hasCode, SheepskinError } from '../base/errors.ts';
import { parseAddress, parseId, parseLabel } from '../base/input.ts';
import type { Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { officesIn } from '../institution/offices.ts';
import { hasLeftFirstEpoch, ownEpoch } from '../seal/epochs.ts';
import { sealToOffice } from '../seal/to-office.ts';
import { ExecutionFailure } from '../sui/aborts.ts';
import { execute } from '../sui/execute.ts';
import { readMembers } from '../sui/members.ts';
import { readFederation } from '../sui/objects.ts';
import { followUpgrades, needUpgrade, readGate } from '../sui/upgrades.ts';
import type { StoredCounter } from './bcs.ts';
import { CounterCalls } from './calls.ts';
import {
  counterId,
  findCounters,
  findOrders,
  orderId,
  ordersConfig,
  readOrder,
  receiptsOf,
} from './chain.ts';
import { describeCounter, describeOrders, oldestFirst } from './describe.ts';
import { ORDERED_KIND, type Counter, type Order } from './model.ts';
import { explainShortfall, samePrice, toMoney, type Price } from './money.ts';
import { findRepeats } from './repeats.ts';
import { MAX_REFERENCE_LENGTH, orderKeyOf } from './secrets.ts';
import type { Warning } from '../base/options.ts';
import { type Answering, prepareAnswer, checkFits } from '../student/answer.ts';
import { type InboxRequest, deliverAnswer } from '../student/delivery.ts';
import { consentFor, redeliver } from './consent.ts';

export interface PlaceOptions {
  signer: Signer;
  /** The registrar's address, or the ID of their office. */
  from: string;
  /** Such as a student number. Only the office can read it, and it is charged once, in any case or punctuation. */
  reference: string;
  /** The fee that the student was shown. If it has changed since, nothing is paid. */
  fee?: Price;
  /** An earlier order with the same reference, to place one more after it. Also safe to repeat. */
  after?: string;
  /** Pays nothing now, and is billed by the office's cashier. It needs no coins. */
  atCashier?: boolean;
  /** A request that the transcript answers as it is issued. Each is an order of its own, with its own fee. */
  answer?: Answering;
}

export interface Placed extends Order {
  /** True when an earlier request had placed it, and this one paid nothing. */
  alreadyOrdered: boolean;
  /** Only with `answer`. */
  request?: InboxRequest;
  warnings?: Warning[];
}

type CounterAt = StoredCounter & { at: Office };

export async function listCounters(context: Context): Promise<Counter[]> {
  const counters = await trustedCounters(context);
  return Promise.all(counters.map((counter) => describeCounter(context, counter)));
}

export async function place(context: Context, options: PlaceOptions): Promise<Placed> {
  const reference = parseLabel('reference', options.reference, MAX_REFERENCE_LENGTH);
  const after =
    options.after === undefined ? null : (await readOrder(context, options.after)).order;
  const counters = await trustedCounters(context, parseAddress(options.from));
  const counter = await chooseCounter(context, counters, options.from);
  const { signer } = options;
  const student = signer.toSuiAddress();
  const [servers, hasLeftFirst] = await Promise.all([
    readFederation(context, counter.federation),
    hasLeftFirstEpoch(context, counter.at),
  ]);

  const prepared = options.answer && (await prepareAnswer(context, signer, options.answer, []));
  if (prepared) {
    checkFits(prepared.request, { kind: ORDERED_KIND, issuedAt: 0 }, 0);
    await needUpgrade(context, 'An order can answer a request');
  }
  // One student number serves for many receivers, so the answer tells orders apart too.
  const scope = prepared
    ? JSON.stringify([after?.id, prepared.consented.answer])
    : (after?.id ?? null);

  async function attempt(): Promise<{ id: string; alreadyOrdered: boolean }> {
    const orderKey = await orderKeyOf(context, signer, counter, servers);
    const key = orderKey.hash(reference, scope);
    const id = orderId(context, counter.id, { student, key });
    const ids = orderKey
      .knownHashes(reference, scope)
      .map((key) => orderId(context, counter.id, { student, key }));
    const [placed] = await findOrders(context, ids);
    if (placed) return { id: placed.id, alreadyOrdered: true };

    const repeats = await findRepeats(context, {
      signer,
      counter,
      servers,
      reference,
      after: scope,
    });
    if (repeats.same) return { id: repeats.same, alreadyOrdered: true };
    const [doubt] = [...repeats.unknown, ...(orderKey.followsLostKey ? repeats.open : [])];
    if (doubt && !after) {
      const message = `You have an open order with this office, ${doubt.id}, whose reference can no longer be read. To pay for one more, place it after that one.`;
      throw new SheepskinError('wrong_state', message, { details: { reason: 'open_order' } });
    }
    const price = options.atCashier ? null : await agreedFee(context, counter, options.fee);
    // The first version of the package takes a free order only with an empty coin.
    const isUnpaid =
      !price ||
      (BigInt(price.amount) === 0n && (await readGate(context, ordersConfig(context))).version > 1);
    if (isUnpaid || orderKey.toEnrol?.previous) await followUpgrades(context);

    const { number: epoch, begin } = await ownEpoch(context, counter.at, hasLeftFirst);
    const message = { office: counter.office, epoch, about: id, text: reference };
    const sealed = await sealToOffice(context, servers, message);
    const consent = prepared && (await consentFor(context, prepared, servers));
    await execute(context, signer, (tx) => {
      const calls = new CounterCalls(context, tx, counter);
      begin?.(tx);
      if (orderKey.toEnrol) calls.enrol(counter.id, orderKey.toEnrol);
      if (consent) calls.leaveConsent(counter.id, key, consent);
      if (isUnpaid) calls.placeUnpaid(counter.id, { key, reference: sealed });
      else calls.place(calls.site(counter), { key, reference: sealed, price });
    }).catch(explainShortfall(context, student, price, 'the fee'));
    return { id, alreadyOrdered: false };
  }

  // A second click or device can win the race to enrol, and then the race to order.
  const again = (error: unknown): ReturnType<typeof attempt> => {
    const lost = ['EAlreadyEnrolled', 'EAlreadyOrdered'];
    if (error instanceof ExecutionFailure && lost.includes(error.abort ?? '')) return attempt();
    throw error;
  };
  const { id, alreadyOrdered } = await attempt().catch(again).catch(again);
  if (!prepared) return { ...(await getOrder(context, id)), alreadyOrdered };

  const { consented, note, request, warnings } = prepared;
  // An earlier try may have ended between the order and its answer.
  if (alreadyOrdered) await redeliver(context, { signer, id }).catch(warnIfEnded(warnings));
  else await deliverAnswer(context, consented.answer, note, { order: id });
  return { ...(await getOrder(context, id)), alreadyOrdered, request, warnings };
}

function warnIfEnded(warnings: Warning[]): (error: unknown) => void {
  return (error) => {
    if (!hasCode(error, 'not_found')) throw error;
    const message =
      'That order no longer answers the request: it was declined, or its consent or share has ended.';
    warnings.push({ code: 'less_than_asked', message });
  };
}

/** Needs no signature, since it leaves out the references. */
export async function listOrders(context: Context, address: string): Promise<Order[]> {
  const transactions = await receiptsOf(context, parseAddress(address));
  const orders = await findOrders(context, [...transactions.keys()]);
  const counters = await findCounters(context, [...new Set(orders.map((it) => it.counter))]);
  const described = await Promise.all(
    counters.map((counter) => {
      const own = orders.filter((order) => order.counter === counter.id);
      return describeOrders(context, counter, own, transactions);
    }),
  );
  return described.flat().sort(oldestFirst);
}

export async function getOrder(context: Context, id: string): Promise<Order> {
  const { order, counter } = await readOrder(context, id);
  const transactions = await receiptsOf(context, order.student);
  return (await describeOrders(context, counter, [order], transactions))[0]!;
}

export async function reclaim(
  context: Context,
  { signer, id }: { signer: Signer; id: string },
): Promise<Order> {
  const { order, counter } = await readOrder(context, id);
  await execute(context, signer, (tx) => {
    const calls = new CounterCalls(context, tx, counter);
    calls.reclaim(calls.site(counter), order);
  });
  return getOrder(context, parseId(id));
}

/** Anyone can set up an office, so only those of trusted federations are ever paid. */
async function trustedCounters(context: Context, from?: string): Promise<CounterAt[]> {
  const offices = new Map<string, Office>();
  for (const federation of context.config.federations) {
    const members = await readMembers(context, await readFederation(context, federation));
    for (const office of await officesIn(context, federation, members)) {
      const { id, accreditation } = office;
      const isMeant = from === undefined || from === id || from === members[accreditation]!.holder;
      if (isMeant) offices.set(counterId(context, id), office);
    }
  }
  const counters = await findCounters(context, [...offices.keys()]);
  return counters.map((counter) => ({ ...counter, at: offices.get(counter.id)! }));
}

async function chooseCounter(
  context: Context,
  counters: CounterAt[],
  from: string,
): Promise<CounterAt> {
  if (counters.length === 1) return counters[0]!;
  if (counters.length === 0) {
    const message = `${from} is not a registrar or an office that takes transcript orders.`;
    throw new SheepskinError('not_found', message);
  }
  const described = await Promise.all(counters.map((it) => describeCounter(context, it)));
  const open = counters.filter((_, index) => described[index]!.takingOrders);
  if (open.length === 1) return open[0]!;
  const names = described.map(({ office, issuer }) => `${office} (${issuer.join(' > ')})`);
  const message = `That registrar has several offices. Order from one of: ${names.join(', ')}.`;
  throw new SheepskinError('invalid_input', message);
}

async function agreedFee(context: Context, { fee }: StoredCounter, shown?: Price): Promise<Price> {
  if (!fee)
    throw new SheepskinError('wrong_state', 'This office is not taking orders.', {
      details: { reason: 'not_taking_orders' },
    });
  if (!shown || samePrice(shown, fee)) return fee;
  const [was, is] = await Promise.all([toMoney(context, shown), toMoney(context, fee)]);
  const message = `An order is ${is.display} now, not ${was.display}. Nothing was paid.`;
  throw new SheepskinError('wrong_state', message, {
    details: { reason: 'fee_changed', subject: is.display },
  });
}

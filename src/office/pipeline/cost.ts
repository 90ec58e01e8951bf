// The quote. Every transaction that attests is rehearsed on the node, since the price of computation
// rises steeply within one, and so cannot be scaled up from a sample.
import { toHex } from '@mysten/sui/utils';
import type { Context } from '../../context.ts';
import { gasPrice, quoteFor } from '../../sui/fees.ts';
import { inParts, mayFitIfSmaller } from '../../sui/parts.ts';
import { storageCosts } from '../../walrus/costs.ts';
import type { Cost } from '../../walrus/funds.ts';
import { isPaidFor } from '../../walrus/write.ts';
import type { Desk } from './desk.ts';
import type { Entry } from './entries.ts';
import { fillTransactions } from './filling.ts';
import type { Lot } from './lots.ts';
import type { BatchListener } from './progress.ts';
import { newSecretFees, openingFee, rehearser, type FeeOf } from './rehearsing.ts';
import { needsLink, type Task } from './tasks.ts';
import { lettersCost } from '../mail/letters.ts';

/** To buy storage, and to certify and share the blob. */
const TRANSACTIONS_PER_UPLOAD = 2;

/** Each transaction takes a signature, so 1,000 credentials should need no more than 40 in all. */
const FEWEST_PER_TRANSACTION = 36;
/** Transactions are made twice as large if each credential then costs no more than this share of the least. */
const WORTH_PERCENT = 105n;

/** How one lot is to be attested. */
export interface Rehearsal {
  entries: Entry[];
  /** How many credentials each transaction takes. */
  sizes: number[];
  fees: bigint;
}

export interface Quote {
  /** What is still to pay, at today's prices, with a small margin. */
  cost: Cost;
  transactions: number;
  /** One for each lot. */
  rehearsals: Rehearsal[];
}

/** An `earlier` quote's rehearsals stand for the lots that have not changed. */
export async function quoteLots(
  context: Context,
  desk: Desk,
  lots: Lot[],
  { onProgress, earlier = [] }: BatchListener & { earlier?: Rehearsal[] },
): Promise<Quote> {
  const quote: Quote = { cost: { sui: 0n, wal: 0n }, transactions: 0, rehearsals: [] };
  if (lots.length === 0) return quote;
  const { registrar, kind } = desk.way;
  const payer = registrar.signer.toSuiAddress();
  const uploads = await storageCosts(
    context,
    payer,
    lots.map(({ bytes }) => bytes),
    desk.epochs,
  );

  let fees = desk.own ? 0n : await openingFee(context, registrar);
  const secrets = await newSecretFees(
    context,
    desk,
    lots.some(({ tasks }) => tasks.some(needsLink)),
  );
  for (const fee of secrets) fees += fee;
  quote.transactions += secrets.length + (desk.own ? 0 : 1);
  const total = lots.reduce((sum, { tasks }) => sum + tasks.length, 0);
  if (desk.way.sends) {
    const letters = lettersCost(total);
    fees += letters.fees;
    quote.transactions += letters.transactions;
  }
  const priced = { done: 0, sealed: 0, total, remainingMs: null };
  const feeOf = rehearser(context, desk);
  let most: Promise<number> | undefined;
  const sizeFor = (): Promise<number> => (most ??= cheapestSize(lots, kind, feeOf));
  for (const [index, { tasks, manifest }] of lots.entries()) {
    onProgress?.({ step: 'pricing', ...priced });
    priced.done += tasks.length;
    const rehearsal =
      earlier.find(({ entries }) => areSame(entries, tasks)) ??
      (await rehearse(tasks, kind, await sizeFor(), feeOf));
    const { sui, wal } = uploads[index]!;
    const isPaid = manifest && (await isPaidFor(context, payer, manifest.digest));
    fees += sui + rehearsal.fees;
    quote.cost.wal += isPaid ? 0n : wal;
    quote.transactions += TRANSACTIONS_PER_UPLOAD + rehearsal.sizes.length;
    quote.rehearsals.push(rehearsal);
  }
  quote.cost.sui = quoteFor(fees, await gasPrice(context));
  return quote;
}

async function rehearse(
  tasks: Task[],
  kind: string,
  most: number,
  feeOf: FeeOf,
): Promise<Rehearsal> {
  const parts = await inParts(fillTransactions(mixed(tasks), kind, most), feeOf);
  const fees = parts.reduce((sum, { result }) => sum + result, 0n);
  return {
    entries: tasks.map(({ entry }) => entry),
    sizes: parts.map(({ items }) => items.length),
    fees,
  };
}

/** Doubles the size for as long as a credential costs about as little as it can. */
async function cheapestSize(lots: Lot[], kind: string, feeOf: FeeOf): Promise<number> {
  const sample = fillTransactions(mixed(lots.flatMap(({ tasks }) => tasks)), kind)[0]!;
  let size = FEWEST_PER_TRANSACTION;
  if (sample.length <= size) return size;
  const feeEach = async (count: number): Promise<bigint> =>
    (await feeOf(sample.slice(0, count))) / BigInt(count);
  try {
    for (let least = await feeEach(size); size < sample.length;) {
      const larger = Math.min(2 * size, sample.length);
      const fee = await feeEach(larger);
      if (100n * fee > WORTH_PERCENT * least) return size;
      [size, least] = [larger, fee < least ? fee : least];
    }
    return Infinity;
  } catch (error) {
    if (mayFitIfSmaller(error)) return size;
    throw error;
  }
}

/** They are attested in the order of their IDs, which mixes a roster's programmes as this does. */
function mixed(tasks: Task[]): Task[] {
  const keyed = tasks.map((task) => ({ task, key: toHex(task.record.digest) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ task }) => task);
}

function areSame(entries: Entry[], tasks: Task[]): boolean {
  return entries.length === tasks.length && tasks.every(({ entry }, at) => entry === entries[at]);
}

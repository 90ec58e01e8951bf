// What is due today, and how a sum of WAL is shared among it.
import { parseDuration, type Duration } from '../base/input.ts';
import type { Context } from '../context.ts';
import { epochsOf, MIB } from '../walrus/funds.ts';
import { readCalendar, readMarket, type Calendar, type Market } from '../walrus/leases.ts';
import type { BlobStatus } from './needs.ts';

/** Two months on mainnet: time for someone to notice an empty account. */
export const NOTICE_EPOCHS = 4;
/** Fewer would leave a renewed blob due, or with one epoch never renew it. */
const LEAST_EPOCHS = NOTICE_EPOCHS + 2;

export interface Terms {
  calendar: Calendar;
  market: Market;
  /** The epoch in which a renewed blob should end. */
  target: number;
  /** A blob is due if it ends in this epoch or before. */
  dueBy: number;
}

export type Priced = Pick<BlobStatus, 'endEpoch' | 'encodedSize' | 'funds' | 'byIssuer'>;

export interface Share<Blob> {
  blob: Blob;
  epochs: number;
  /** In FROST. */
  cost: bigint;
}

export async function readTerms(
  context: Context,
  options: { epochs?: number; within?: Duration | { epochs: number } },
): Promise<Terms> {
  const { within = { epochs: Infinity } } = options;
  const notice = typeof within === 'object' ? within : { ms: parseDuration(within) };
  const epochs = epochsOf(context, options);
  const [calendar, market] = await Promise.all([readCalendar(context), readMarket(context)]);
  const target = calendar.epoch + Math.min(epochs, market.maxEpochsAhead);
  const ahead = 'ms' in notice ? Math.floor(notice.ms / calendar.epochMs) : notice.epochs;
  // Counted from this epoch's end, so that a blob is renewed early rather than late.
  return { calendar, market, target, dueBy: Math.min(target - 1, calendar.epoch + 1 + ahead) };
}

/** Those on which the worker's daily run renews. */
export function readWorkerTerms(context: Context): Promise<Terms> {
  const epochs = Math.max(context.config.walrus.epochs, LEAST_EPOCHS);
  return readTerms(context, { epochs, within: { epochs: NOTICE_EPOCHS } });
}

/**
 * Buys one epoch at a time for whichever blobs end first, so that none lapses for another's sake.
 * Gives the most urgent first, and leaves out those that get nothing.
 */
export function shareOut<Blob extends Priced>(
  due: Blob[],
  { market, target }: Terms,
  budget?: bigint,
): Share<Blob>[] {
  const shares = new Map<Blob, Share<Blob>>();
  const queue = due.toSorted((a, b) => Number(b.byIssuer) - Number(a.byIssuer));
  const first = due.reduce((least, { endEpoch }) => Math.min(least, endEpoch), target);
  let spent = 0n;
  for (let epoch = first; epoch < target; epoch++) {
    for (const blob of queue) {
      const { epochs = 0, cost: before = 0n } = shares.get(blob) ?? {};
      if (blob.endEpoch + epochs !== epoch) continue;
      const cost = priceOf(blob, epochs + 1, market);
      if (budget !== undefined && spent + cost - before > budget) continue;
      spent += cost - before;
      shares.set(blob, { blob, epochs: epochs + 1, cost });
    }
  }
  return [...shares.values()];
}

export function costOf(shares: { cost: bigint }[]): bigint {
  return shares.reduce((sum, { cost }) => sum + cost, 0n);
}

function priceOf({ encodedSize, funds }: Priced, epochs: number, market: Market): bigint {
  const price = BigInt(Math.ceil(encodedSize / MIB) * epochs) * market.storagePrice;
  return price > funds ? price - funds : 0n;
}

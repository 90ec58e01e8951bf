// Paying for storage, as far as that needs none of Walrus's SDK, which the worker does without.
import { SUI_TYPE_ARG } from '@mysten/sui/utils';
import { hasCode, SheepskinError } from '../base/errors.ts';
import { quote } from '../base/input.ts';
import { retry } from '../base/retry.ts';
import type { Context } from '../context.ts';
import { oncePerAction } from '../sui/once.ts';
import { rpc } from '../sui/rpc.ts';

/** The unit in which Walrus bills. */
export const MIB = 1024 * 1024;

/** In MIST and FROST, a billion of which make a coin. */
export interface Cost {
  sui: bigint;
  wal: bigint;
}

export function eachCoin<T>(of: (coin: keyof Cost) => T): Record<keyof Cost, T> {
  return { sui: of('sui'), wal: of('wal') };
}

export const MOST_EPOCHS = 53;

export function epochsOf(context: Context, { epochs }: { epochs?: number }): number {
  if (epochs === undefined) return context.config.walrus.epochs;
  if (Number.isInteger(epochs) && epochs >= 1 && epochs <= MOST_EPOCHS) return epochs;
  throw new SheepskinError('invalid_input', `Walrus stores for 1 to ${MOST_EPOCHS} epochs.`);
}

/** Walrus aborts if its prices or its epoch moved since they were read, and then nothing is bought. */
export function againIfStale<T>(context: Context, step: () => Promise<T>): Promise<T> {
  return retry(
    [0, 0],
    (error) => hasCode(error, 'transaction_failed'),
    (count) => {
      if (count > 0) context.answers?.clear();
      return step();
    },
  );
}

export async function checkFunds(context: Context, owner: string, cost: Cost): Promise<void> {
  const shortfall = await shortfallOf(context, owner, cost);
  if (shortfall) throw new SheepskinError('insufficient_funds', shortfall);
}

/** A sentence on what the account lacks, or null. */
export async function shortfallOf(
  context: Context,
  owner: string,
  cost: Cost,
): Promise<string | null> {
  const held = await balancesOf(context, owner);
  const problem = (['sui', 'wal'] as const)
    .filter((coin) => held[coin] < cost[coin])
    .map(
      (coin) =>
        `too little ${coin.toUpperCase()} (${formatCoins(held[coin])}, and about ${formatCoins(cost[coin])} is needed)`,
    )
    .join(' and ');
  return problem ? `${owner} has ${problem}.` : null;
}

export async function balancesOf(context: Context, owner: string): Promise<Cost> {
  const of = async (coinType: string): Promise<bigint> => {
    const { balance } = await oncePerAction(context, `balance ${owner} ${coinType}`, () =>
      rpc(context, (signal) => context.sui.core.getBalance({ owner, coinType, signal })),
    );
    return BigInt(balance.balance);
  };
  const [sui, wal] = await Promise.all([of(SUI_TYPE_ARG), of(context.config.walrus.walType)]);
  return { sui, wal };
}

export function formatCoins(units: bigint): string {
  const digits = units.toString().padStart(10, '0');
  return `${digits.slice(0, -9)}.${digits.slice(-9)}`.replace(/\.?0+$/, '');
}

export function parseCoins(what: string, text: string): bigint {
  const [, whole, fraction = ''] = /^(\d{1,10})(?:\.(\d{1,9}))?$/.exec(text.trim()) ?? [];
  if (whole !== undefined) return BigInt(whole + fraction.padEnd(9, '0'));
  throw new SheepskinError(
    'invalid_input',
    `${what} takes an amount such as 2.5, not ${quote(text)}.`,
  );
}

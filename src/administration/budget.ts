// An account's coins, counted in diplomas. These are estimates: a class's plan has the real quote.
import type { Signer } from '@mysten/sui/cryptography';
import { coinWithBalance } from '@mysten/sui/transactions';
import { SheepskinError } from '../base/errors.ts';
import { parseAddress } from '../base/input.ts';
import type { Context } from '../context.ts';
import { federationOf, type InFederation } from '../institution/capacities.ts';
import { atMostOnce } from '../sui/at-most-once.ts';
import { gasPrice, MIST_PER_STORED_BYTE } from '../sui/fees.ts';
import { readFederation } from '../sui/objects.ts';
import { storageCosts } from '../walrus/costs.ts';
import { eachCoin, balancesOf, checkFunds, type Cost } from '../walrus/funds.ts';
import { readCalendar } from '../walrus/leases.ts';
import type { Payment } from './concerns.ts';

const CLASS = 100;
const DIPLOMA_BYTES = 200_000;
/** What attesting one takes. Checking a claim is dearer in a federation with more properties. */
const ATTESTING = { bytes: 1400n, units: 5000n, unitsPerProperty: 250n };
/** Renewing stores nothing new, and extends a whole class at once. */
const RENEWING_UNITS = 100n;
/** A claim and three links. */
const SPONSORING = { bytes: 3000n, units: 4000n };

export interface Prices {
  /** For each diploma of a class of a hundred. */
  inClass: Cost;
  /** Walrus bills a large minimum for each upload, so one by itself costs far more. */
  alone: Cost;
  /** Also for a diploma of such a class. `renewalCost` prices what is really stored. */
  renewal: Cost;
  /** What the worker's sponsor pays for a diploma's student. */
  sponsoring: Cost;
  /** How long one payment stores a document. */
  storageMs: number;
}

export async function readPrices(
  context: Context,
  options: InFederation & { address: string },
): Promise<Prices> {
  const { epochs } = context.config.walrus;
  const sizes = [CLASS * DIPLOMA_BYTES, DIPLOMA_BYTES];
  const [[quilt, blob], price, { properties }, { epochMs }] = await Promise.all([
    storageCosts(context, parseAddress(options.address), sizes, epochs),
    gasPrice(context),
    readFederation(context, federationOf(context, options)),
    readCalendar(context),
  ]);
  const units = ATTESTING.units + ATTESTING.unitsPerProperty * BigInt(properties.length);
  const attesting = ATTESTING.bytes * MIST_PER_STORED_BYTE + units * price;
  const wal = quilt!.wal / BigInt(CLASS) + 1n;
  return {
    inClass: { sui: quilt!.sui / BigInt(CLASS) + attesting, wal },
    alone: { sui: blob!.sui + attesting, wal: blob!.wal },
    renewal: { sui: RENEWING_UNITS * price, wal },
    sponsoring: {
      sui: SPONSORING.bytes * MIST_PER_STORED_BYTE + SPONSORING.units * price,
      wal: 0n,
    },
    storageMs: epochs * epochMs,
  };
}

export async function readBalance(context: Context, address: string): Promise<Cost> {
  return balancesOf(context, parseAddress(address));
}

/** How many times the balance pays the price. The scarcer coin decides. */
export function enoughFor(balance: Cost, price: Cost): number {
  const coins = (['sui', 'wal'] as const).filter((coin) => price[coin] > 0n);
  return Math.min(...coins.map((coin) => Number(balance[coin] / price[coin])));
}

export function costOf(count: number, { sui, wal }: Cost): Cost {
  if (Number.isSafeInteger(count) && count > 0) {
    return { sui: sui * BigInt(count), wal: wal * BigInt(count) };
  }
  throw new SheepskinError('invalid_input', 'Give a whole number above zero.');
}

/** What must be added to `held` for it to cover `wanted`. */
export function lackOf(held: Cost, wanted: Cost): Cost {
  return eachCoin((coin) => (wanted[coin] > held[coin] ? wanted[coin] - held[coin] : 0n));
}

export interface TopUpOptions {
  signer: Signer;
  to: string;
  amount: Cost;
}

/** Both coins go in one transaction. */
export async function topUp(context: Context, { signer, to, amount }: TopUpOptions): Promise<void> {
  const recipient = parseAddress(to);
  const meaning = ['top up', recipient, `${amount.sui} ${amount.wal}`];
  await pay(context, signer, meaning, () => Promise.resolve([{ to: recipient, amount }]));
}

/** Makes the payments that `choose` gives in one transaction, at most once. False if it gave none. */
export function pay(
  context: Context,
  signer: Signer,
  meaning: unknown[],
  choose: () => Promise<Payment[]>,
): Promise<boolean> {
  return atMostOnce(context, signer, meaning, async ({ earlier, execute }) => {
    if (earlier) return true;
    const payments = await choose();
    if (payments.length === 0) return false;
    await checkFunds(context, signer.toSuiAddress(), totalOf(payments));
    await execute((tx) => {
      for (const { to, amount } of payments) {
        const coins = [
          { balance: amount.sui },
          { balance: amount.wal, type: context.config.walrus.walType },
        ].filter(({ balance }) => balance > 0n);
        tx.transferObjects(coins.map(coinWithBalance), to);
      }
    });
    return true;
  });
}

export function totalOf(payments: Payment[]): Cost {
  return eachCoin((coin) => payments.reduce((all, it) => all + it.amount[coin], 0n));
}

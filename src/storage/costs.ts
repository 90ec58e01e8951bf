import { SUI_TYPE_ARG } from '@mysten/sui/utils';
import type { WalrusClient } from '@mysten/walrus';
import { rpc } from '../chain/rpc.ts';
import type { Context } from '../context.ts';
import { hasCode, messageOf, SheepskinError } from '../errors.ts';
import { quote } from '../input.ts';
import { retry, withDeadline } from '../retry.ts';
import { freshWalrus } from './walrus.ts';

export const MIB = 1024 * 1024;
export const MIST_PER_STORED_BYTE = 7600n;
/** Generous, since a node sets a gas budget well above what a transaction ends up costing. */
const GAS_UNITS_PER_TRANSACTION = 3000n;
/** Coins, a blob object, and an attestation with its marker and bookmark. */
const CHAIN_BYTES_PER_DOCUMENT = 3500;
const TRANSACTIONS_PER_DOCUMENT = 3n;

/** In MIST and FROST, a billion of which make a coin. */
export interface Cost {
  sui: bigint;
  wal: bigint;
}

export function epochsOf(context: Context, { epochs }: { epochs?: number }): number {
  if (epochs === undefined) return context.config.walrus.epochs;
  if (Number.isInteger(epochs) && epochs >= 1 && epochs <= 53) return epochs;
  throw new SheepskinError('invalid_input', 'Walrus stores for 1 to 53 epochs.');
}

/** Walrus aborts if its prices or its epoch moved since they were read, and then nothing is bought. */
export function againIfStale<T>(step: () => Promise<T>): Promise<T> {
  return retry([0, 0], (error) => hasCode(error, 'transaction_failed'), step);
}

/** The WAL is exact at today's prices. The SUI is a margin that covers the tip and the gas. */
export async function estimateCost(
  context: Context,
  { blobBytes, recordBytes, epochs }: { blobBytes: number; recordBytes: number; epochs: number },
): Promise<Cost> {
  const walrus = await freshWalrus(context);
  const [{ totalCost }, { referenceGasPrice }] = await Promise.all([
    rpc(context, () => walrus.storageCost(blobBytes, epochs)),
    rpc(context, (signal) => context.sui.core.getReferenceGasPrice({ signal })),
  ]);
  const tip = await relayTip(context, walrus, blobBytes);
  const gas = TRANSACTIONS_PER_DOCUMENT * GAS_UNITS_PER_TRANSACTION * BigInt(referenceGasPrice);
  const storage = BigInt(CHAIN_BYTES_PER_DOCUMENT + recordBytes) * MIST_PER_STORED_BYTE;
  return { sui: tip + gas + storage, wal: totalCost };
}

/** Also finds out, before anything is paid for, that the relay is there. */
export async function relayTip(
  context: Context,
  walrus: WalrusClient,
  size: number,
): Promise<bigint> {
  await rpc(context, () => walrus.systemState());
  try {
    const { timeoutMs } = context.config;
    return BigInt(await withDeadline(timeoutMs, () => walrus.calculateUploadRelayTip({ size })));
  } catch (cause) {
    throw relayFailure(cause);
  }
}

export function relayFailure(cause: unknown): SheepskinError {
  const message = `The Walrus upload relay could not be used: ${messageOf(cause)}`;
  return new SheepskinError('storage_unavailable', message, { cause });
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
  const coins = [
    { name: 'SUI', coinType: SUI_TYPE_ARG, needed: cost.sui },
    { name: 'WAL', coinType: context.config.walrus.walType, needed: cost.wal },
  ];
  const shortfalls = await Promise.all(
    coins.map(async ({ name, coinType, needed }) => {
      const { balance } = await rpc(context, (signal) =>
        context.sui.core.getBalance({ owner, coinType, signal }),
      );
      const held = BigInt(balance.balance);
      return held >= needed
        ? []
        : [`too little ${name} (${formatCoins(held)}, and about ${formatCoins(needed)} is needed)`];
    }),
  );
  const problem = shortfalls.flat().join(' and ');
  return problem ? `${owner} has ${problem}.` : null;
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

// The sponsor signs last and submits the transaction itself, so nobody can hold its signature back.
import { fromBase64 } from '@mysten/sui/utils';
import { isValidTransactionSignature } from '@mysten/sui/verify';
import type * as z from 'zod';
import { SheepskinError, sponsorLimitOf } from '../../src/common.ts';
import {
  ExecutionFailure,
  followUpgrades,
  gasPrice,
  readClock,
  rpc,
  send,
  type SponsorAnswer,
  type sponsorRequestSchema,
} from '../../src/server.ts';
import type { Refusal } from '../state/gas-book.ts';
import { accountsFor } from './accounts.ts';
import { coinsOf, type Sponsor } from './pool.ts';
import { isCanonical, refusal, vet, type Vetted } from './vetting.ts';

export async function cosign(
  sponsor: Sponsor,
  { transaction, signature }: z.infer<typeof sponsorRequestSchema>,
): Promise<SponsorAnswer> {
  const { context, keypair, state } = sponsor;
  const bytes = fromBase64(transaction);
  const [now] = await Promise.all([readClock(context), followUpgrades(context)]);
  const vetted = vet(context.config, keypair.toSuiAddress(), bytes);
  if (!isCanonical(fromBase64(signature))) throw refusal('the signature is malformed');
  const signer = { client: context.sui, address: vetted.sender };
  if (!(await isValidTransactionSignature(bytes, signature, signer).catch(() => false))) {
    throw refusal('the sender has not signed it');
  }
  // A client whose answer was lost sends the same bytes again, and Sui executes them once.
  if (!(await state.knows(vetted.digest, now)) && !(await lease(sponsor, vetted, bytes, now))) {
    return { outcome: 'coin_taken' };
  }

  await sendLeased(sponsor, vetted.digest, bytes, [signature]);
  return { outcome: 'executed' };
}

/** Adds the sponsor's signature to a transaction that holds its coin's lease, and books the cost. */
export async function sendLeased(
  { context, keypair, state }: Sponsor,
  digest: string,
  bytes: Uint8Array,
  signatures: string[],
): Promise<void> {
  const own = await keypair.signTransaction(bytes);
  const { gasUsed } = (await send(context, bytes, [...signatures, own.signature])).effects;
  const { computationCost, storageCost, storageRebate } = gasUsed;
  const cost = Number(computationCost) + Number(storageCost) - Number(storageRebate);
  await state.settle(digest, cost);
}

/** False if another transaction got to the coin first. */
async function lease(
  sponsor: Sponsor,
  vetted: Vetted,
  bytes: Uint8Array,
  now: number,
): Promise<boolean> {
  const { context, state, caps } = sponsor;
  const { coin, digest, budget, isVital } = vetted;
  const [credentials, price] = await Promise.all([accountsFor(context, vetted), gasPrice(context)]);
  if (vetted.price !== String(price)) throw refusal('the gas price must be the reference price');

  // A failing transaction burns gas too, so Move is asked first.
  const [simulation] = await Promise.allSettled([
    rpc(context, (signal) => context.sui.core.simulateTransaction({ transaction: bytes, signal })),
  ]);
  const isCurrent = (await coinsOf(sponsor)).some(
    ({ objectId, version }) => objectId === coin.objectId && version === coin.version,
  );
  if (!isCurrent) return false;
  if (simulation.status === 'rejected') throw simulation.reason as SheepskinError;
  const { status } = simulation.value.Transaction ?? simulation.value.FailedTransaction;
  if (!status.success) {
    const cause = new ExecutionFailure(status.error);
    if (cause.code !== 'transaction_too_large') throw cause;
    throw new SheepskinError('insufficient_funds', 'The gas budget is too low.', { cause });
  }

  const wanted = { digest, coins: [coin], credentials, budget, isVital, now };
  const outcome = await state.lease(wanted, caps);
  if (outcome === 'leased' || outcome === 'coin_taken') return outcome === 'leased';
  throw overLimit(outcome);
}

export function overLimit({ reason, until }: Refusal): SheepskinError {
  const details = { reason, ...(Number.isFinite(until) && { time: until }) };
  return new SheepskinError('sponsorship_refused', sponsorLimitOf(details), { details });
}

// What a student's client and the worker's gas sponsor say to each other.
import type { TransactionData } from '@mysten/sui/transactions';
import { normalizeSuiAddress } from '@mysten/sui/utils';
import * as z from 'zod';
import type { PublishedPackage, SheepskinConfig } from '../base/config.ts';

/**
 * - `vital` and `routine` calls change the credential that is their first argument. A vital one
 *   secures it or takes access away, and cannot be repeated at will.
 * - A `note` is paid for only after one of those on the same credential.
 * - A `copy` request names its credential first too, and changes only the office.
 * - An `application` names an office or its counter first, and anyone can make one.
 * - An `enrolment` is paid for only before an application to the same counter.
 * - A `consent` is paid for only with its `leaving`, which takes its result, before an application.
 * - An `epoch` is begun only first, before an application to that office or its counter.
 */
export type Sponsored =
  | 'vital'
  | 'routine'
  | 'note'
  | 'copy'
  | 'application'
  | 'enrolment'
  | 'consent'
  | 'leaving'
  | 'epoch';

const SPONSORED_CALLS = new Map<string, Sponsored>([
  ['custody::claim', 'vital'],
  ['custody::veto_recovery', 'vital'],
  ['custody::finish_recovery', 'vital'],
  ['sharing::end_grant', 'vital'],
  ['sharing::expire_grant', 'vital'],
  ['sharing::erase', 'vital'],
  ['custody::move_to', 'routine'],
  ['sharing::grant', 'routine'],
  ['sharing::extend_grant', 'routine'],
  ['office_log::note_change', 'note'],
  ['requests::ask_for_copy', 'copy'],
  ['requests::ask_for_recovery', 'application'],
  ['sharing::consent', 'consent'],
  ['office::begin_epoch', 'epoch'],
]);

const SPONSORED_ORDER_CALLS = new Map<string, Sponsored>([
  ['order::place_unpaid', 'application'],
  ['order::leave_consent', 'leaving'],
  ['order::withdraw_consent', 'application'],
  ['counter::enrol', 'enrolment'],
  ['counter::reseal_order_key', 'enrolment'],
]);

/** Gives `undefined` for any command that is not on the lists. */
export function sponsoredAs(
  config: SheepskinConfig,
  { MoveCall: call }: TransactionData['commands'][number],
): Sponsored | undefined {
  if (!call) return undefined;
  const isOf = (published?: PublishedPackage): boolean =>
    normalizeSuiAddress(call.package) === (published?.latestPackageId ?? published?.packageId);
  const name = `${call.module}::${call.function}`;
  if (isOf(config)) return SPONSORED_CALLS.get(name);
  return isOf(config.orders) ? SPONSORED_ORDER_CALLS.get(name) : undefined;
}

export const gasOfferSchema = z.object({
  owner: z.string().describe("The sponsor's address, to name as the gas owner"),
  coin: z.object({ objectId: z.string(), version: z.string(), digest: z.string() }),
  price: z.string().describe('The reference gas price, in MIST'),
});

export const sponsorRequestSchema = z.strictObject({
  transaction: z.base64().max(48_000).describe('BCS transaction data that names the offered gas'),
  signature: z.base64().max(8192).describe("The sender's signature"),
});

export const sponsorAnswerSchema = z.object({
  outcome: z
    .enum(['executed', 'coin_taken'])
    .describe('With `coin_taken` nothing ran: build it again on a new offer'),
});

export type GasOffer = z.infer<typeof gasOfferSchema>;
export type SponsorAnswer = z.infer<typeof sponsorAnswerSchema>;

export const sponsorPoolSchema = z.object({
  spareMist: z.string().describe('What the sponsor can spend before it refuses students'),
  reserveMist: z.string().describe('What it may be left with then, in coins too small to use'),
});

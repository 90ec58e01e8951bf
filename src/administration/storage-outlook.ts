// The documents of some offices whose storage has ended, or will.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import type { Context } from '../context.ts';
import { forecast, horizonOf, OUTLOOK_DAYS } from '../renewal/forecast.ts';
import type { BlobStatus } from '../renewal/needs.ts';
import { quoteGas } from '../renewal/paying.ts';
import { renew } from '../renewal/renew.ts';
import { findBlobs } from '../renewal/status.ts';
import { costOf, readTerms, shareOut } from '../renewal/terms.ts';
import { findCredentials, readClock } from '../sui/objects.ts';
import { MOST_EPOCHS, type Cost } from '../walrus/funds.ts';
import { readCalendar, type Calendar } from '../walrus/leases.ts';
import type { RenewalHealth } from '../worker-api/renewal.ts';
import type { StorageEnded, StorageEnding } from './concerns.ts';

export async function lookAtStorage(
  context: Context,
  { payer, offices }: { payer: string; offices: Set<string> },
  health: RenewalHealth | null,
): Promise<(StorageEnding | StorageEnded)[]> {
  const [calendar, now] = await Promise.all([readCalendar(context), readClock(context)]);
  const search = { calendar, dueBy: horizonOf(calendar, now) };
  // One credential shows that a blob is needed. All are read only if there is something to count.
  const { blobs } = await findBlobs(context, {}, { ...search, untilNeeded: true });
  const { lapsing, causes } = await forecast(context, { blobs, calendar, now }, health);
  if (lapsing.length === 0 && !blobs.some(({ expired }) => expired)) return [];

  const whole = (await findBlobs(context, {}, search)).blobs;
  const doomed = new Set(lapsing.map(({ blobObject }) => blobObject));
  const among = (isChosen: (blob: BlobStatus) => boolean): ReturnType<typeof documentsIn> =>
    documentsIn(context, whole.filter(isChosen), offices);
  const [ending, ended] = await Promise.all([
    among(({ blobObject }) => doomed.has(blobObject)),
    among(({ expired }) => expired),
  ]);
  const concerns: (StorageEnding | StorageEnded)[] = [];
  if (ending) {
    const quote = await quoteRenewal(context, { payer, calendar }, ending.ids);
    concerns.push({ reason: 'storage_ending', ...ending, causes, ...quote });
  }
  if (ended) concerns.push({ reason: 'storage_ended', ...ended, cost: null });
  return concerns;
}

/** It pays until a fixed epoch, so a second call pays nothing. Says whether it paid. */
export async function renewEnding(
  context: Context,
  signer: Signer,
  { ids, cost }: StorageEnding,
): Promise<boolean> {
  const asked = remedyOf(context, await readCalendar(context));
  const done = await renew(context, { signer, ids, ...asked, budget: cost?.wal ?? 0n });
  if (done.unfunded.length === 0) return done.renewed.length > 0;
  const message = done.shortfall ?? 'The price of storage has risen, so not all were renewed.';
  throw new SheepskinError('insufficient_funds', message);
}

async function documentsIn(
  context: Context,
  blobs: BlobStatus[],
  offices: Set<string>,
): Promise<{ ids: string[]; firstEnd: number } | undefined> {
  const all = [...new Set(blobs.flatMap(({ credentials }) => credentials))];
  const credentials = await findCredentials(context, all);
  const ids = new Set(all.filter((_, index) => offices.has(credentials[index]!.office)));
  const first = blobs.find(({ credentials }) => credentials.some((id) => ids.has(id)));
  return first && { ids: [...ids], firstEnd: first.storedUntil };
}

async function quoteRenewal(
  context: Context,
  { payer: owner, calendar }: { payer: string; calendar: Calendar },
  ids: string[],
): Promise<{ cost: Cost | null; renewedUntil: number }> {
  const terms = await readTerms(context, remedyOf(context, calendar));
  const { blobs } = await findBlobs(context, { ids }, terms);
  const due = blobs.filter(({ expired, endEpoch }) => !expired && endEpoch <= terms.dueBy);
  const shares = shareOut(due, terms);
  const sui = await quoteGas(context, { owner, ...terms }, shares);
  return {
    cost: shares.length > 0 ? { sui, wal: costOf(shares) } : null,
    renewedUntil: calendar.startOf(terms.target),
  };
}

/** The usual term, unless that would itself end within the outlook. */
function remedyOf({ config }: Context, calendar: Calendar): { epochs: number; within: string } {
  const beyond = horizonOf(calendar, calendar.startOf(calendar.epoch + 1)) + 1 - calendar.epoch;
  const epochs = Math.min(MOST_EPOCHS, Math.max(config.walrus.epochs, beyond));
  return { epochs, within: `${OUTLOOK_DAYS}d` };
}

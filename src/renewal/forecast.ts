// Which blobs the worker's renewal will let end, found by playing its daily runs through in advance.
import { DAY_MS } from '../base/time.ts';
import type { Context } from '../context.ts';
import { groupsOf } from '../sui/parts.ts';
import { balancesOf, type Cost } from '../walrus/funds.ts';
import type { Calendar, Lease } from '../walrus/leases.ts';
import type { RenewalHealth } from '../worker-api/renewal.ts';
import type { BlobStatus } from './needs.ts';
import { BLOBS_PER_TRANSACTION, quoteGas } from './paying.ts';
import { findBlobs } from './status.ts';
import { costOf, readWorkerTerms, shareOut, type Priced, type Terms } from './terms.ts';

export const OUTLOOK_DAYS = 90;

/** `failing` means that part of its last run failed, and `unknown` that the worker did not say. */
export type LapseCause =
  'no_worker' | 'no_key' | 'overdue' | 'failing' | 'unknown' | 'wal' | 'sui' | 'budget';

export interface Forecast {
  /** Soonest to end first. */
  lapsing: BlobStatus[];
  causes: LapseCause[];
}

interface Means extends Cost {
  /** For one run, in FROST. */
  budget: bigint;
  /** For one transaction, in MIST. */
  gas: bigint;
}

/** A blob that ends in this epoch or before ends within `OUTLOOK_DAYS`. */
export function horizonOf(calendar: Calendar, now: number): number {
  return epochAt(calendar, now + OUTLOOK_DAYS * DAY_MS);
}

function epochAt(calendar: Calendar, time: number): number {
  const { epoch, epochMs } = calendar;
  return epoch + Math.floor((time - calendar.startOf(epoch)) / epochMs);
}

/** `blobs` are those of the whole site, since they share one account. Null is for a worker that gave no report. */
export async function forecast(
  context: Context,
  { blobs, calendar, now }: { blobs: BlobStatus[]; calendar: Calendar; now: number },
  health: RenewalHealth | null,
): Promise<Forecast> {
  const horizon = horizonOf(calendar, now);
  const ending = blobs.filter(({ expired, endEpoch }) => !expired && endEpoch <= horizon);
  if (ending.length === 0) return { lapsing: [], causes: [] };
  const all = (cause: LapseCause): Forecast => ({ lapsing: ending, causes: [cause] });
  if (!context.config.worker) return all('no_worker');
  if (!health) return all('unknown');
  const { address: owner, state, budget, earliestEnd } = health;
  if (owner === null) return all('no_key');
  if (state === 'overdue') return all('overdue');
  if (state === 'failed' && earliestEnd === null) return all('failing');
  if (!budget) return all('unknown');

  const [terms, held] = await Promise.all([readWorkerTerms(context), balancesOf(context, owner)]);
  const gas = await gasOfOne(context, owner, terms, ending);
  const { ends, causes } = playRuns(ending, terms, now, { ...held, gas, budget: BigInt(budget) });
  return { lapsing: ending.filter((_, index) => ends[index]! <= horizon), causes };
}

/**
 * What the worker's account needs to give all that is stored one more term. It reads no credential
 * where offices keep a log, so it counts a blob that only erased ones are in.
 */
export async function priceNextTerm(context: Context, owner: string): Promise<Cost> {
  const terms = await readWorkerTerms(context);
  const { calendar, target } = terms;
  const { blobs, unread } = await findBlobs(context, {}, { calendar, dueBy: -1 });
  const leases = [...blobs, ...unread.map(({ lease }) => lease)].filter((it) => !it.expired);
  const stored = [...new Map(leases.map((it) => [it.blobObject, it])).values()];
  const fromNow = stored.map((it) => ({ ...it, byIssuer: true, endEpoch: calendar.epoch }));
  // Those that end together are renewed together.
  const transactions = [...Map.groupBy(stored, ({ endEpoch }) => endEpoch).values()].flatMap((it) =>
    groupsOf(it, BLOBS_PER_TRANSACTION),
  );
  const renewable = stored.filter(({ endEpoch }) => endEpoch < target);
  const gas = await gasOfOne(context, owner, terms, renewable);
  return { wal: costOf(shareOut(fromNow, terms)), sui: gas * BigInt(transactions.length) };
}

/** The most that one of the transactions that extend these costs. */
function gasOfOne(context: Context, owner: string, terms: Terms, blobs: Lease[]): Promise<bigint> {
  const some = blobs.slice(0, BLOBS_PER_TRANSACTION).map((it) => ({ ...it, byIssuer: true }));
  return quoteGas(context, { owner, ...terms }, shareOut(some, terms));
}

/** Gives the epoch in which each blob then ends, and what the runs lacked. */
export function playRuns(
  given: Priced[],
  terms: Terms,
  now: number,
  { sui, wal, gas, budget }: Means,
): { ends: number[]; causes: LapseCause[] } {
  const { epoch } = terms.calendar;
  const blobs = given.map((blob) => ({ ...blob }));
  const causes = new Set<LapseCause>();
  let idleIn: number | undefined;
  // Today's run may be over already.
  for (let day = 1; day <= OUTLOOK_DAYS; day++) {
    const passed = epochAt(terms.calendar, now + day * DAY_MS) - epoch;
    if (passed === idleIn) continue;
    const then = { ...terms, target: terms.target + passed, dueBy: terms.dueBy + passed };
    const due = blobs.filter(({ endEpoch }) => endEpoch > epoch + passed && endEpoch <= then.dueBy);
    const limit = wal < budget ? wal : budget;
    const shares = shareOut(due, then, limit);
    const fees = gas * BigInt(Math.ceil((shares.length || due.length) / BLOBS_PER_TRANSACTION));
    if (costOf(shareOut(due, then)) > limit) causes.add(wal < budget ? 'wal' : 'budget');
    if (fees > sui) causes.add('sui');
    if (fees > sui || shares.length === 0) {
      idleIn = passed;
      continue;
    }
    sui -= fees;
    wal -= costOf(shares);
    for (const { blob, epochs } of shares) {
      blob.endEpoch += epochs;
      blob.funds = 0n;
    }
  }
  return { ends: blobs.map(({ endEpoch }) => endEpoch), causes: [...causes] };
}

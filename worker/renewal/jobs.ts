// The jobs of a renewal run: to search, to share out the WAL, and to pay. Each is safe to repeat.
import {
  againIfStale,
  BLOBS_PER_TRANSACTION,
  explore,
  groupsOf,
  NOTICE_EPOCHS,
  payFor,
  readLeases,
  readWorkerTerms,
  shareOut,
  shareWhatThereIs,
  type Context,
  type Task,
  type Terms,
} from '../../src/server.ts';
import type { Allotment, Job, RenewalBook } from '../state/renewal-book.ts';
import type { Payer } from './settings.ts';

/** So that sharing out fits in one alarm's memory. The rest are reported, and left to the next run. */
const MOST_RENEWED = 20_000;
/**
 * A program may add a copy and leave no note in the office's log, so this often a run reads every
 * credential. That is twice in the time for which a blob is due.
 */
const SWEEP_EPOCHS = NOTICE_EPOCHS / 2;

export interface Setting {
  context: Context;
  book: RenewalBook;
  /** Read late, so that a wrong key does not stop the search. */
  payer: () => Payer | null;
}

/** What a job adds to its run. */
export interface Result {
  next?: Job[];
  /** When the blobs that it found not to be due end. */
  ends?: number[];
  frost?: bigint;
  problem?: string | null;
  /** The account can pay for no more. */
  isLast?: boolean;
  sweptIn?: number;
}

export function perform(setting: Setting, job: Job): Promise<Result> {
  return againIfStale(setting.context, async () => {
    const terms = await readWorkerTerms(setting.context);
    if (job.kind === 'plan') return plan(setting, terms);
    return job.kind === 'pay' ? pay(setting, terms, job.blobs) : search(setting, terms, job);
  });
}

async function search({ context, book }: Setting, terms: Terms, task: Task): Promise<Result> {
  const isSettled = (blobObject: string): boolean => book.isSettled(blobObject);
  const { next, needed, unread } = await explore(context, { ...terms, isSettled }, task);
  if (task.kind === 'federation') return sweepIfDue(book, terms, next);
  for (const blob of needed.filter(({ endEpoch }) => endEpoch <= terms.dueBy))
    book.list({ ...blob, credential: blob.credentials[0]! }, blob.expired ? 'expired' : 'due');
  const later = [...needed, ...unread.map(({ lease }) => lease)].filter(
    ({ endEpoch }) => endEpoch > terms.dueBy,
  );
  return { next, ends: later.map(({ storedUntil }) => storedUntil) };
}

/** The first run only starts the count. */
function sweepIfDue(book: RenewalBook, { calendar: { epoch } }: Terms, next: Task[]): Result {
  const last = book.read().outcome?.sweptIn;
  if (last === undefined) return { next, sweptIn: epoch };
  if (epoch < last + SWEEP_EPOCHS) return { next };
  const unlogged = (task: Task): Task =>
    task.kind === 'offices' ? { ...task, isMigrated: false } : task;
  return { next: next.map(unlogged), sweptIn: epoch };
}

async function plan({ context, book, payer: payerOf }: Setting, terms: Terms): Promise<Result> {
  const [payer, due] = [payerOf(), book.first('due', MOST_RENEWED)];
  if (!payer || due.length === 0) return {};
  const [owner, { budget }] = [payer.signer.toSuiAddress(), payer];
  const { shares, shortfall } = await shareWhatThereIs(context, { owner, budget }, due, terms);
  const allotments = shares.map(({ blob: { blobObject, byIssuer, endEpoch }, cost }) => ({
    blobObject,
    byIssuer,
    endEpoch,
    frost: String(cost),
  }));
  return {
    next: groupsOf(allotments, BLOBS_PER_TRANSACTION).map((blobs) => ({ kind: 'pay', blobs })),
    problem: shortfall,
  };
}

async function pay(setting: Setting, terms: Terms, allotments: Allotment[]): Promise<Result> {
  const { context, book } = setting;
  const payer = setting.payer();
  if (!payer) return { isLast: true };
  const blobObjects = allotments.map(({ blobObject }) => blobObject);
  const leases = await readLeases(context, blobObjects, terms.calendar);

  let [frost, budget] = [0n, 0n];
  const due = [];
  for (const { blobObject, byIssuer, endEpoch, frost: allotted } of allotments) {
    const lease = leases.get(blobObject)!;
    if (lease.expired) {
      book.mark(blobObject, 'expired', lease.storedUntil);
    } else if (lease.endEpoch > endEpoch) {
      // Most likely by a try of this job whose answer was lost, so its WAL is not spent again.
      book.mark(blobObject, 'renewed', lease.storedUntil);
      frost += BigInt(allotted);
    } else {
      due.push({ ...lease, byIssuer });
      budget += BigInt(allotted);
    }
  }
  // Shared out again, since the price may have moved.
  const shares = shareOut(due, terms, budget);
  const problem = await payFor(
    context,
    { ...payer, ...terms },
    shares,
    ({ blob, epochs, cost }) => {
      book.mark(blob.blobObject, 'renewed', terms.calendar.startOf(blob.endEpoch + epochs));
      frost += cost;
    },
  );
  return { frost, problem, isLast: problem !== null };
}

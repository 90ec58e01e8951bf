// Finds the blobs of whole federations, as tasks. Each is plain JSON and takes some dozens of
// requests at most, so a caller can store those that are left and go on another time.
import { SheepskinError } from '../base/errors.ts';
import type { Context } from '../context.ts';
import { issuedPage } from '../institution/offices.ts';
import { officeId } from '../sui/ids.ts';
import { readMigration } from '../sui/members.ts';
import { findCredentials, findOffices } from '../sui/objects.ts';
import { countRuns, readChanges, readOfficeIds, readRuns, type Run } from '../sui/office-log.ts';
import { groupsOf } from '../sui/parts.ts';
import { readLeases, type Calendar, type Lease } from '../walrus/leases.ts';
import { neededBy, type BlobStatus } from './needs.ts';

/** Offices, runs or credentials. Reading so many takes ten requests. */
const PER_TASK = 500;
/** While no credential has needed a blob, each look at its runs reads this many times more. */
const GROWTH = 10;

type Range = Omit<Run, 'blobObject'>;

export type Task =
  | { kind: 'federation'; id: string }
  | { kind: 'offices'; ids: string[]; isMigrated: boolean }
  /** A page of all that an office issued. */
  | { kind: 'issued'; office: string; cursor: string | null }
  /** Parts of offices' lists of blobs. */
  | { kind: 'blobs'; ranges: Range[] }
  /** Up to `each` credentials from the start of every run. */
  | { kind: 'runs'; runs: Run[]; each: number };

export interface Search {
  calendar: Calendar;
  /** Where offices keep a log, the credentials in a blob that ends after this epoch are not read. */
  dueBy?: number;
  /** Says of a blob object that enough is known of it. Without this, all its credentials are read. */
  isSettled?: (blobObject: string) => boolean;
}

export interface Found {
  next: Task[];
  /** What the credentials that were read depend on, whether it is due or not. */
  needed: BlobStatus[];
  /** Not due, so it is not known whether any credential still needs them. */
  unread: { run: Run; lease: Lease }[];
}

export async function explore(context: Context, search: Search, task: Task): Promise<Found> {
  const none: Found = { next: [], needed: [], unread: [] };
  switch (task.kind) {
    case 'federation':
      return { ...none, next: await inFederation(context, task.id) };
    case 'offices':
      return task.isMigrated && search.dueBy !== undefined
        ? { ...none, next: await inLogs(context, task.ids) }
        : { ...none, next: await inOffices(context, task.ids) };
    case 'issued':
      return { ...none, ...(await inPage(context, search, task)) };
    case 'blobs':
      return { ...none, ...(await inRanges(context, search, task.ranges)) };
    case 'runs':
      return { ...none, ...(await inRuns(context, search, task)) };
  }
}

async function inFederation(context: Context, id: string): Promise<Task[]> {
  const { federation, isMigrated } = await readMigration(context, id);
  const offices = isMigrated
    ? await readOfficeIds(context, federation.id)
    : Array.from({ length: federation.accreditationCount }, (_, number) =>
        officeId(context.config, federation.id, number),
      );
  return groupsOf(offices, PER_TASK).map((ids) => ({ kind: 'offices', ids, isMigrated }));
}

async function inOffices(context: Context, ids: string[]): Promise<Task[]> {
  const open = (await findOffices(context, ids)).filter((office) => office !== undefined);
  return open.map(({ id }) => ({ kind: 'issued', office: id, cursor: null }));
}

async function inPage(
  context: Context,
  { calendar }: Search,
  task: Task & { kind: 'issued' },
): Promise<Partial<Found>> {
  const { ids, cursor } = await issuedPage(context, task.office, task.cursor, PER_TASK);
  const credentials = (await findCredentials(context, ids)).filter((it) => it !== undefined);
  return {
    next: cursor === null ? [] : [{ ...task, cursor }],
    needed: await neededBy(context, credentials, calendar),
  };
}

async function inLogs(context: Context, offices: string[]): Promise<Task[]> {
  const counts = await Promise.all(offices.map((office) => countRuns(context, office)));
  const logs = offices.map((office, index) => ({ office, from: 0, to: counts[index]! }));
  return packed(logs).map((ranges) => ({ kind: 'blobs', ranges }));
}

async function inRanges(
  context: Context,
  { calendar, dueBy = Infinity, isSettled }: Search,
  ranges: Range[],
): Promise<Partial<Found>> {
  const runs = (await Promise.all(ranges.map((it) => readRuns(context, it.office, it)))).flat();
  const blobObjects = runs.map(({ blobObject }) => blobObject);
  const leases = await readLeases(context, blobObjects, calendar);
  const all = runs.map((run) => {
    const lease = leases.get(run.blobObject)!;
    // The log names the object that was first bought, and a restored blob has another.
    return { run: { ...run, blobObject: lease.blobObject }, lease };
  });
  const due = all.filter(({ lease }) => lease.endEpoch <= dueBy).map(({ run }) => run);
  return {
    next: runTasks(due, isSettled ? 1 : Infinity),
    unread: all.filter(({ lease }) => lease.endEpoch > dueBy),
  };
}

async function inRuns(
  context: Context,
  { calendar, isSettled }: Search,
  task: Task & { kind: 'runs' },
): Promise<Partial<Found>> {
  const { each } = task;
  const runs = task.runs.filter(({ blobObject }) => !isSettled?.(blobObject));
  const heads = runs.map((run) => ({ ...run, to: Math.min(run.to, run.from + each) }));
  const ids = await Promise.all(heads.map((head) => readChanges(context, head.office, head)));
  const credentials = await findCredentials(context, ids.flat());
  if (!credentials.every((it) => it !== undefined)) {
    const message = 'The Sui node does not show a credential that its office lists.';
    throw new SheepskinError('sui_unavailable', message);
  }
  const tails = runs.map((run, index) => ({ ...run, from: heads[index]!.to }));
  return {
    next: runTasks(tails, each * GROWTH),
    needed: await neededBy(context, credentials, calendar),
  };
}

/** Groups runs so that no task reads more than its share of credentials. */
function runTasks(runs: Run[], wanted: number): Task[] {
  const each = Math.min(wanted, PER_TASK);
  const groups: Run[][] = [];
  let free = 0;
  for (const run of runs.filter(({ from, to }) => from < to)) {
    const count = Math.min(each, run.to - run.from);
    if (count > free) {
      groups.push([]);
      free = PER_TASK;
    }
    groups.at(-1)!.push(run);
    free -= count;
  }
  return groups.map((some) => ({ kind: 'runs', runs: some, each }));
}

/** Cuts and joins ranges into groups of `PER_TASK` entries. */
function packed(ranges: Range[]): Range[][] {
  const groups: Range[][] = [];
  let free = 0;
  for (const { office, from: start, to: end } of ranges) {
    for (let from = start; from < end;) {
      if (free === 0) {
        groups.push([]);
        free = PER_TASK;
      }
      const to = Math.min(end, from + free);
      groups.at(-1)!.push({ office, from, to });
      [free, from] = [free - (to - from), to];
    }
  }
  return groups;
}

// An office's records, brought up to date from its log. Only what has changed is read again.
import { hasCode, messageOf } from '../../base/errors.ts';
import type { Accreditation, Office } from '../../base/model.ts';
import type { Warning } from '../../base/options.ts';
import type { SealedCache } from '../../base/sealed-cache.ts';
import { DAY_MS } from '../../base/time.ts';
import type { Context } from '../../context.ts';
import type { UnlockedOffice } from '../../institution/office-secrets.ts';
import { issuedBy } from '../../institution/offices.ts';
import { checkFresh } from '../../sui/freshness.ts';
import { readInvolved } from '../../sui/members.ts';
import { honestIn, readSubjects, BOOKS } from '../../sui/notebook.ts';
import { readClock } from '../../sui/objects.ts';
import { countChanges, readChangesSince } from '../../sui/office-log.ts';
import { groupsOf } from '../../sui/parts.ts';
import { readWithVerdicts } from '../../sui/views.ts';
import { readLeases } from '../../walrus/leases.ts';
import type { Registrar } from '../registrar.ts';
import { cacheOf, type Row, type Seen } from './cache.ts';
import { listedOf, type Listed, type Summary } from './listed.ts';
import { readNotesUnder, type StudentNote } from './notes.ts';
import { Register } from './register.ts';
import { summarise } from './summarising.ts';

/** Another program may change a credential and note nothing, so each time this many are checked in turn. */
const CHECKED_ROWS = 90;
/** Anyone may renew a blob, and that leaves no note either. */
const CHECKED_BLOBS = 90;
const NEAR_END_MS = 90 * DAY_MS;
const READ_AT_ONCE = 1000;
/** About as many as the requests of a search by serial would read. */
const QUICK_TO_READ = 200;

export interface Reading {
  /** Reads every record afresh, and so rebuilds the cache. */
  refresh?: boolean;
  /** Reads these afresh too, in case another program has changed them and noted nothing. */
  recheck?: ReadonlySet<string>;
  /** Told why an office's records could not be read or kept, or its secret not resealed. */
  onWarning?: (warning: Warning) => void;
  /** Told how many of an office's records have been read, while there are many to read. */
  onProgress?: (done: number, total: number) => void;
}

/** Whether some office is large, and this machine has no cache of it. */
export async function isSlowToList(
  context: Context,
  keptOffices: UnlockedOffice[],
): Promise<boolean> {
  const uncached: string[] = [];
  for (const [id, secrets] of Map.groupBy(keptOffices, ({ office }) => office.id))
    if (!(await cacheOf(context, secrets).exists())) uncached.push(id);
  const sizes = await Promise.all(uncached.map((id) => countChanges(context, id)));
  return sizes.some((size) => size > QUICK_TO_READ);
}

/** An office's part of a register, with each credential as it is listed and a thief's notes. */
export interface Records {
  summaries: Summary[];
  listed: Listed[];
  notes: StudentNote[];
}

export async function listRecords(
  context: Context,
  office: Office,
  keptOffices: UnlockedOffice[],
  reading: Reading,
): Promise<Records> {
  const cached = await loadCache(context, office, keptOffices, reading);
  const { rows, seen, members, now } = await catchUp(context, cached, reading, CHECKED_ROWS);
  const ends = await updateEnds(context, rows, seen.ends, now);
  await save(cached, { ...seen, ends: [...ends] }, rows, reading);

  const issuer = namesDownTo(members, office.accreditation);
  const listed = rows.map(({ blobs, ...summary }) => {
    const known = blobs.flatMap((blob) => ends.get(blob) ?? []);
    const storedUntil = known.length > 0 ? Math.max(...known) : null;
    return listedOf(summary, { role: 'issuer', issuer, storedUntil });
  });
  return { summaries: rows, listed, notes: Object.values(seen.notes).flat() };
}

/** Of all these offices, by their logs alone. With a cache, that takes three requests at most. */
export async function readRegister(
  context: Context,
  { federation, isMigrated }: Registrar,
  keptOffices: UnlockedOffice[],
  options: Reading = {},
): Promise<Register> {
  const reading: Reading = {
    // Before its migration, an office keeps no log.
    refresh: !isMigrated,
    onProgress: (done, total) =>
      context.onWait?.(`Reading the office's records: ${done} of ${total}.`),
    ...options,
  };
  const offices = new Map(keptOffices.map(({ office }) => [office.id, office]));
  // The caches are loaded first, so that the offices share their requests.
  const caches = await Promise.all(
    [...offices.values()].map((office) => loadCache(context, office, keptOffices, reading)),
  );
  const read = await Promise.all(
    caches.map(async (cached) => {
      const { rows, seen } = await catchUp(context, cached, reading, 0);
      if (reading.recheck || JSON.stringify(seen) !== JSON.stringify(cached.seen))
        await save(cached, seen, rows, reading);
      return { rows, notes: Object.values(seen.notes).flat() };
    }),
  );
  const notes = await honestIn(
    context,
    federation.id,
    read.flatMap((it) => it.notes),
  );
  return new Register(
    read.flatMap(({ rows }) => rows),
    notes,
  );
}

interface Cached {
  office: Office;
  keptOffices: UnlockedOffice[];
  /** An office whose secret is lost has none. */
  cache?: SealedCache<Seen, Row>;
  seen?: Seen;
  rows?: Row[];
}

async function loadCache(
  context: Context,
  office: Office,
  keptOffices: UnlockedOffice[],
  { refresh }: Reading,
): Promise<Cached> {
  const secrets = keptOffices.filter((kept) => kept.office.id === office.id);
  const cache = secrets.length > 0 ? cacheOf(context, secrets) : undefined;
  const loaded = await cache?.load();
  return { office, keptOffices, cache, ...(refresh ? undefined : loaded) };
}

async function save(
  { cache }: Cached,
  seen: Seen,
  rows: Row[],
  { onWarning }: Reading,
): Promise<void> {
  await cache?.save(seen, rows).catch((error: unknown) => {
    const message = `The records could not be kept on this machine, so they will be read in full next time. ${messageOf(error)}`;
    onWarning?.({ code: 'not_cached', message });
  });
}

/** Reads what the log names, and `spotChecks` rows more. */
async function catchUp(
  context: Context,
  { office, keptOffices, seen: before, rows = [] }: Cached,
  { onProgress, recheck }: Reading,
  spotChecks: number,
): Promise<{ rows: Row[]; seen: Seen; members: Accreditation[]; now: number }> {
  // The log is read first, so that nothing which happens meanwhile is skipped.
  const secrets = keptOffices.map((kept) => kept.office.accreditation).join();
  const known = before?.secrets === secrets ? before : { noted: 0, notes: {} };
  const [log, members, now, notebook] = await Promise.all([
    readChangesSince(context, office.id, before?.changes),
    readInvolved(context, office, before?.involved ?? []),
    readClock(context),
    readSubjects(context, { office: office.id, book: BOOKS.students }, known.noted),
  ]);
  checkFresh(now);
  const standings = JSON.stringify([
    context.config.latestPackageId,
    members
      .filter(({ standing }) => standing.kind === 'compromised')
      .map(({ number, standing }) => [number, standing]),
  ]);
  const notes = await Promise.all(
    notebook.subjects.map(
      async (it) => [it, await readNotesUnder(context, keptOffices, office.id, it)] as const,
    ),
  );

  let ids: string[];
  if (!before || before.standings !== standings) ids = await issuedBy(context, office);
  else {
    const checked = Array.from(
      { length: Math.min(spotChecks, rows.length) },
      (_, step) => rows[(before.nextCheck + step) % rows.length]!,
    );
    const unread =
      before.secrets === secrets ? [] : rows.filter(({ serial }) => serial === undefined);
    ids = [
      ...new Set([
        ...log.ids,
        ...[...checked, ...unread, ...rows.filter(({ id }) => recheck?.has(id))].map(
          ({ id }) => id,
        ),
      ]),
    ];
  }

  const positions = new Map(rows.map(({ id }, index) => [id, index]));
  for (const [index, some] of groupsOf(ids, READ_AT_ONCE).entries()) {
    if (ids.length > READ_AT_ONCE) onProgress?.(index * READ_AT_ONCE, ids.length);
    const judged = await readWithVerdicts(context, office.federation, some);
    for (const [at, summary] of (await summarise(context, keptOffices, judged)).entries()) {
      const { id, current } = judged[at]!.credential;
      const row = { ...summary, blobs: current.locations.map(({ blobObject }) => blobObject) };
      const position = positions.get(id) ?? rows.length;
      if (JSON.stringify(row) !== JSON.stringify(rows[position])) rows[position] = row;
    }
  }

  const seen: Seen = {
    // A node that is behind must not set the cache's place in the log back.
    changes: Math.max(log.length, before?.changes ?? 0),
    noted: Math.max(notebook.length, known.noted),
    notes: { ...known.notes, ...Object.fromEntries(notes) },
    involved: members.map(({ number }) => number),
    standings,
    secrets,
    nextCheck: ((before?.nextCheck ?? 0) + spotChecks) % Math.max(rows.length, 1),
    ends: before?.ends ?? [],
  };
  return { rows, seen, members, now };
}

/** Asks about every new blob, and about some of the rest in turn: first those that seem to be near their end. */
export async function updateEnds(
  context: Context,
  rows: Pick<Row, 'blobs'>[],
  known: Seen['ends'],
  now: number,
  inTurn = CHECKED_BLOBS,
): Promise<Map<string, number>> {
  const used = new Set(rows.flatMap(({ blobs }) => blobs));
  const ends = new Map(known.filter(([blob]) => used.has(blob)));
  const isNear = ([, end]: [string, number]): boolean => end < now + NEAR_END_MS;
  const again = new Set(
    [...[...ends].filter(isNear).slice(0, inTurn / 2), ...ends].map(([blob]) => blob),
  );
  const asked = [...[...used].filter((blob) => !ends.has(blob)), ...[...again].slice(0, inTurn)];
  const ended = [...ends].flatMap(([blob, end]) => (end <= now ? blob : []));
  async function ask(blobs: string[]): Promise<void> {
    for (const [blob, { storedUntil }] of await readLeases(context, blobs)) {
      ends.delete(blob);
      ends.set(blob, storedUntil);
    }
  }
  try {
    await ask(asked);
    // A restore brings back all of an archive's blobs at once.
    if (ended.some((blob) => ends.get(blob)! > now))
      await ask(ended.filter((blob) => !asked.includes(blob)));
  } catch (error) {
    // No verdict depends on it.
    if (!hasCode(error, 'sui_unavailable')) throw error;
  }
  return ends;
}

function namesDownTo(members: Accreditation[], number: number | null): string[] {
  const member = members.find((it) => it.number === number);
  return member ? [...namesDownTo(members, member.parent), member.name] : [];
}

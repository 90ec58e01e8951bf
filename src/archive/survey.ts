// Brings an archive's index up to date with the chain, in memory. It reads what the offices' logs
// name since the last time, or else every credential.
import { toHex } from '@mysten/sui/utils';
import { SheepskinError } from '../base/errors.ts';
import type { Credential, Office, Revision } from '../base/model.ts';
import { DAY_MS } from '../base/time.ts';
import type { Context } from '../context.ts';
import { issuedBy } from '../institution/offices.ts';
import { isKept } from '../renewal/needs.ts';
import { checkFresh } from '../sui/freshness.ts';
import { readMigration } from '../sui/members.ts';
import { readClock, findCredentials } from '../sui/objects.ts';
import { readChangesSince } from '../sui/office-log.ts';
import { oncePerAction } from '../sui/once.ts';
import { groupsOf } from '../sui/parts.ts';
import { readSetAside } from '../sui/set-aside.ts';
import { readLeases } from '../walrus/leases.ts';
import { fileOf, findForeign, type Bag, type State } from './bag.ts';
import type { Copy, ArchiveOptions, BlobReport, Scope } from './model.ts';
import { everyFederation, scopesOf, officesUnder } from './scopes.ts';

/** A program may change a credential and leave no note in the log. */
const SWEEP_MS = 28 * DAY_MS;
/** An office's erasure is undone if it proves to be a thief's, and the archive may have the last copy. */
const SPARED_MS = 365 * DAY_MS;
const READ_AT_ONCE = 500;

export interface Surveyed extends Bag {
  copies: Copy[];
  /** By blob ID. */
  byBlob: Map<string, Copy[]>;
  /** Blobs that only erased credentials were in. No other is ever dropped. */
  unneeded: string[];
  /** Files that no credential of these offices accounts for. Only a sweep knows that. */
  foreign: string[];
  isSweep: boolean;
  now: number;
}

export async function surveyArchive(
  context: Context,
  bag: Bag,
  options: ArchiveOptions & { full?: boolean },
): Promise<Surveyed> {
  const now = await readClock(context);
  checkFresh(now);
  const scopes = await allScopes(context, bag.state, options);
  const isSweep = options.full || !bag.copies || now > bag.state.sweptAt + SWEEP_MS;
  const changes = isSweep ? {} : { ...bag.state.changes };
  const byCredential = Map.groupBy(bag.copies ?? [], ({ credential }) => credential);
  const left = new Set<string>();
  const spared = new Set<string>();
  let done = 0;

  for (const { office, length, ids } of await changedIn(context, scopes, changes)) {
    for (const some of groupsOf(
      [...new Set(ids ?? (await issuedBy(context, office)))],
      READ_AT_ONCE,
    )) {
      options.signal?.throwIfAborted();
      const read = await findCredentials(context, some);
      if (ids && read.includes(undefined)) {
        throw new SheepskinError(
          'sui_unavailable',
          'The Sui node does not show a credential that its office lists.',
        );
      }
      const credentials = read.filter((it) => it !== undefined);
      const copies = await Promise.all(credentials.map((it) => copiesOf(context, bag, it)));
      for (const [index, credential] of credentials.entries()) {
        const isWanted = isKept(credential);
        // A student can point to any blob at all, so theirs count only where the index had them.
        const own = isWanted ? [] : copies[index]!.filter(({ by }) => by === 'issuer');
        for (const { blobId } of [...(byCredential.get(credential.id) ?? []), ...own])
          left.add(blobId);
        const mayReturn =
          !credential.erased && credential.history.some(({ at }) => now < at + SPARED_MS);
        // Only a sweep sees whether another in the same quilt may return.
        for (const { blobId, patch } of own)
          if (mayReturn || (patch && !isSweep)) spared.add(blobId);
        byCredential.set(credential.id, isWanted ? copies[index]! : []);
      }
      options.onProgress?.({ step: 'reading', done: (done += some.length), total: null });
    }
    if (length !== undefined) changes[office.id] = length;
  }

  const isHeld = (blobId: string): boolean => bag.files.has(fileOf(blobId));
  const copies = [...byCredential.values()]
    .flat()
    .filter(({ by, blobId }) => by !== 'earlier' || isHeld(blobId));
  const byBlob = Map.groupBy(copies, ({ blobId }) => blobId);
  const state = { ...bag.state, scopes, changes, sweptAt: isSweep ? now : bag.state.sweptAt };
  const unneeded = [...left].filter(
    (blobId) =>
      !byBlob.has(blobId) && !spared.has(blobId) && (isHeld(blobId) || blobId in state.blobs),
  );
  const foreign = isSweep ? findForeign(bag, (it) => byBlob.has(it) || left.has(it)) : [];
  return { ...bag, state, copies, byBlob, unneeded, foreign, isSweep, now };
}

export function reportOn({ byBlob }: Surveyed, blobId: string, problem?: string): BlobReport {
  const credentials = [...new Set(byBlob.get(blobId)?.map(({ credential }) => credential))];
  return { blobId, file: fileOf(blobId), credentials, ...(problem && { problem }) };
}

/** An archive never covers less than it did, whoever runs it next. */
async function allScopes(
  context: Context,
  state: State,
  { account, all }: ArchiveOptions,
): Promise<Scope[]> {
  const scopes = [
    ...state.scopes,
    ...(account === undefined ? [] : await scopesOf(context, account)),
    ...(all ? everyFederation(context) : []),
  ];
  if (scopes.length === 0) {
    const message =
      'Nothing says which offices to archive. Use the account of an office or of a member above it, or ask for all of them with --all.';
    throw new SheepskinError('invalid_input', message);
  }
  return [...new Map(scopes.map((it) => [`${it.federation} ${it.member}`, it])).values()];
}

/** With no `ids`, all of an office's credentials are to be read. The log is measured first, so nothing slips between. */
async function changedIn(
  context: Context,
  scopes: Scope[],
  seen: State['changes'],
): Promise<{ office: Office; length?: number; ids?: string[] }[]> {
  const offices = await officesUnder(context, scopes);
  return Promise.all(
    offices.map(async (office) => {
      const { federation, id } = office;
      const { isMigrated } = await oncePerAction(context, `migration ${federation}`, () =>
        readMigration(context, federation),
      );
      if (!isMigrated) return { office };
      const { length, ids } = await readChangesSince(context, id, seen[id]);
      return { office, length, ids: id in seen ? ids : undefined };
    }),
  );
}

async function copiesOf(context: Context, bag: Bag, credential: Credential): Promise<Copy[]> {
  const { id, office, revisions, current, status } = credential;
  const all = [...revisions, ...(await readSetAside(context, credential))];
  const latest = await Promise.all(all.map((it) => latestCopyOf(context, bag, it)));
  return all.flatMap((revision, at) =>
    revision.locations.map(({ blobId, blobObject, patch, digest }, index) => ({
      credential: id,
      office,
      revision: revision.number,
      isCurrent: revision === current && status !== 'voided',
      by: index === 0 ? 'issuer' : index === latest[at] ? 'student' : 'earlier',
      blobId,
      blobObject,
      patch,
      digest: toHex(digest),
    })),
  );
}

/** The place of the student's last copy that the folder or Walrus still has, or else of their last. */
async function latestCopyOf(
  context: Context,
  { files }: Bag,
  { locations }: Revision,
): Promise<number> {
  const last = locations.length - 1;
  if (last < 2) return last;
  const leases = await readLeases(
    context,
    locations.map(({ blobObject }) => blobObject),
  );
  const found = locations.findLastIndex(
    ({ blobId, blobObject }) => files.has(fileOf(blobId)) || !leases.get(blobObject)!.expired,
  );
  return found > 0 ? found : last;
}

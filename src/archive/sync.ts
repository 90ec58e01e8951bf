// Copies what the offices still need. A run that is cut off keeps every file that it wrote.

import { hasCode, SheepskinError } from '../base/errors.ts';
import { parseAddress } from '../base/input.ts';
import { exclusively } from '../base/journal.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import { forOneAction } from '../sui/once.ts';
import type { Lease } from '../walrus/leases.ts';
import { readBlob } from '../walrus/read.ts';
import { openBag, fileOf, isLeftover, saveBag, blobIdIn, digestOf } from './bag.ts';
import { findUnsound, leasesOf, isWanted, DAMAGED, findLost, hasId } from './blobs.ts';
import type { BlobReport, SyncOptions } from './model.ts';
import { reportSync } from './reports.ts';
import { surveyArchive, reportOn, type Surveyed } from './survey.ts';

/** So that a long first run, if it is killed, need not check its files against their IDs again. */
const SAVE_EVERY_MS = 30_000;

export interface Synced {
  /** Counts of blobs. */
  fetched: number;
  dropped: number;
  blobs: number;
  /** What the archive holds. */
  bytes: number;
  credentials: number;
  /** Still stored, and could not be fetched just now. */
  failed: BlobReport[];
  /** Damaged here or removed since the last sync, and ended on Walrus. Another copy of the archive may have them. */
  damaged: BlobReport[];
  /** Ended before they were copied, which leaves these credentials with no document. */
  lost: BlobReport[];
  /** When it was last brought wholly up to date. */
  syncedAt: number | null;
  warnings: Warning[];
}

export function sync(context: Context, options: SyncOptions): Promise<Synced> {
  const account = options.account ?? options.signer?.toSuiAddress();
  return exclusively(context, 'archiving', () =>
    syncAlone(forOneAction(context), { ...options, account }),
  );
}

async function syncAlone(context: Context, options: SyncOptions): Promise<Synced> {
  const { folder, signer, account, all } = options;
  if (signer && !all && parseAddress(account!) !== signer.toSuiAddress()) {
    const message = "A signed sync vouches for the signer's own offices, so give no other account.";
    throw new SheepskinError('invalid_input', message);
  }
  const surveyed = await surveyArchive(context, await openBag(context, folder, true), options);
  const { state, files, byBlob, copies, unneeded } = surveyed;
  for (const path of [...unneeded.map(fileOf), ...[...files.keys()].filter(isLeftover)]) {
    await folder.remove(path);
    files.delete(path);
  }
  const removed = Object.keys(state.blobs).filter((it) => !files.has(fileOf(it)));
  for (const blobId of removed) delete state.blobs[blobId];
  await saveBag(folder, state, copies);

  const held = [...files.keys()].flatMap((path) => blobIdIn(path) ?? []);
  const isPlain = (blobId: string): boolean =>
    state.blobs[blobId]?.size === files.get(fileOf(blobId));
  const doubted = options.isQuick && !surveyed.isSweep ? held.filter((it) => !isPlain(it)) : held;
  const unsound = await findUnsound(context, options, surveyed, doubted);
  const lacking = [...byBlob.keys()].filter((it) => !files.has(fileOf(it)) || unsound.includes(it));
  const leases = [...(await leasesOf(context, surveyed, lacking)).values()];
  const due = leases.filter(
    (it) => !it.expired && (isWanted(surveyed, it) || unsound.includes(it.blobId)),
  );

  const failed = await fetchAll(context, options, surveyed, due);
  const isTried = new Set(due.map(({ blobId }) => blobId));
  const damaged = [...unsound, ...removed]
    .filter((it) => byBlob.has(it) && !isTried.has(it))
    .map((it) => reportOn(surveyed, it, removed.includes(it) ? 'It has been removed.' : DAMAGED));
  const isWhole = failed.length + damaged.length === 0;
  if (isWhole) state.syncedAt = surveyed.now;
  await saveBag(folder, state, copies);

  const blobs = Object.values(state.blobs);
  return {
    fetched: due.length - failed.length,
    dropped: unneeded.length,
    blobs: blobs.length,
    bytes: blobs.reduce((sum, { size }) => sum + size, 0),
    credentials: new Set(
      copies.flatMap(({ blobId, credential }) => (state.blobs[blobId] ? credential : [])),
    ).size,
    failed,
    damaged,
    lost: findLost(
      surveyed,
      leases.flatMap(({ blobId, expired }) => (expired ? blobId : [])),
    ),
    syncedAt: state.syncedAt,
    warnings: isWhole && signer ? await reportSync(context, signer, surveyed.now) : [],
  };
}

/** What ends first is fetched first. One that fails does not stop the rest. */
async function fetchAll(
  context: Context,
  options: SyncOptions,
  surveyed: Surveyed,
  due: Lease[],
): Promise<BlobReport[]> {
  const { folder } = options;
  const { state, copies } = surveyed;
  const failed = [];
  let savedAt = Date.now();
  for (const [done, lease] of due.toSorted((a, b) => a.endEpoch - b.endEpoch).entries()) {
    options.signal?.throwIfAborted();
    options.onProgress?.({ step: 'fetching', done, total: due.length });
    const { blobId } = lease;
    try {
      const bytes = await readBlob(context, lease, (it) => hasId(context, options, blobId, it));
      await folder.write(fileOf(blobId), bytes);
      state.blobs[blobId] = { size: bytes.length, sha256: await digestOf(bytes) };
    } catch (error) {
      if (!hasCode(error, 'storage_unavailable', 'storage_corrupt')) throw error;
      failed.push(reportOn(surveyed, blobId, error.message));
    }
    if (Date.now() < savedAt + SAVE_EVERY_MS) continue;
    await saveBag(folder, state, copies);
    savedAt = Date.now();
  }
  return failed;
}

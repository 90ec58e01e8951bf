// Compares an archive with the chain, in full. It writes nothing.

import type { Context } from '../context.ts';
import { forOneAction } from '../sui/once.ts';
import type { Lease } from '../walrus/leases.ts';
import { openBag, findStale, blobIdIn, fileOf, isLeftover, INDEX } from './bag.ts';
import { findUnsound, leasesOf, isWanted, findLost, DAMAGED } from './blobs.ts';
import type { BlobReport, ArchiveOptions, Copy } from './model.ts';
import { surveyArchive, reportOn } from './survey.ts';

export interface ArchiveCheck {
  /** Whether it holds all that it should, undamaged, and nothing that it should not. */
  isSound: boolean;
  blobs: number;
  credentials: number;
  syncedAt: number | null;
  /** Stored on Walrus and not here. A sync fetches them. */
  missing: BlobReport[];
  damaged: BlobReport[];
  /** Blobs that nothing needs any longer, and the bag's own files where they are behind or damaged. */
  outdated: string[];
  /** Files of no office that the archive covers. Nothing restores or removes them. */
  foreign: string[];
  /** Ended on Walrus and sound here. A restore stores them again. */
  ended: BlobReport[];
  /** Ended on Walrus and not sound here, which leaves these credentials with no document. */
  lost: BlobReport[];
}

export async function check(client: Context, options: ArchiveOptions): Promise<ArchiveCheck> {
  const context = forOneAction(client);
  const { folder } = options;
  const bag = await openBag(context, folder, false);
  const stale = await findStale(folder, bag);
  const listed = new Set(Object.keys(bag.state.blobs));
  const surveyed = await surveyArchive(context, bag, { ...options, full: true });
  const { byBlob, copies, files, unneeded, foreign } = surveyed;

  const held = [...files.keys()].flatMap((path) =>
    foreign.includes(path) ? [] : (blobIdIn(path) ?? []),
  );
  const unsound = await findUnsound(context, options, surveyed, held);
  const sound = new Set(held.filter((it) => !unsound.includes(it)));
  const leases = [...(await leasesOf(context, surveyed, [...byBlob.keys()])).values()];
  const wanted = leases.filter((it) => isWanted(surveyed, it));
  const isAbsent = ({ blobId }: Lease): boolean => !files.has(fileOf(blobId));

  // One that the manifest lists is missed even after it has ended.
  const missing = wanted.filter((it) => isAbsent(it) && (!it.expired || listed.has(it.blobId)));
  const lost = findLost(
    surveyed,
    leases.flatMap(({ blobId, expired }) => (expired && !sound.has(blobId) ? blobId : [])),
  );
  const rows = (all: Copy[]): string =>
    all
      .map((it) => JSON.stringify([it.credential, it.revision, it.blobId, it.isCurrent]))
      .sort()
      .join();
  const isBehind =
    (bag.copies && rows(bag.copies) !== rows(copies)) || [...sound].some((it) => !listed.has(it));
  const litter = [...files.keys()].filter((path) => path.startsWith('data/') && isLeftover(path));
  const outdated = [
    ...new Set([...unneeded.map(fileOf), ...litter, ...stale, ...(isBehind ? [INDEX] : [])]),
  ];
  return {
    isSound: [missing, unsound, outdated, foreign, lost].every(({ length }) => length === 0),
    blobs: sound.size,
    credentials: new Set(
      copies.flatMap(({ blobId, credential }) => (sound.has(blobId) ? credential : [])),
    ).size,
    syncedAt: bag.state.syncedAt,
    missing: missing.map(({ blobId }) => reportOn(surveyed, blobId)),
    damaged: unsound.map((blobId) => reportOn(surveyed, blobId, DAMAGED)),
    outdated,
    foreign,
    ended: wanted
      .filter(({ blobId, expired }) => expired && sound.has(blobId))
      .map(({ blobId }) => reportOn(surveyed, blobId)),
    lost,
  };
}

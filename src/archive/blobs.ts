// What the folder and Walrus each have of a blob.

import type { Context } from '../context.ts';
import { oncePerAction } from '../sui/once.ts';
import { MAX_CIPHERTEXT_BYTES } from '../walrus/aggregators.ts';
import { readLeases, readMarket, type Lease } from '../walrus/leases.ts';
import { identifyBlob } from '../walrus/walrus.ts';
import { fileOf, digestOf } from './bag.ts';
import type { BlobReport, ArchiveOptions } from './model.ts';
import { reportOn, type Surveyed } from './survey.ts';

/** Encoding takes about six times a blob's size in memory. */
const LARGE_BYTES = 4 * 2 ** 20;

export const DAMAGED = 'It cannot be read, or its bytes are not those that were stored.';

/** The longest storage that a copy in each of these blobs has, by blob ID. */
export async function leasesOf(
  context: Context,
  { byBlob }: Surveyed,
  blobIds: string[],
): Promise<Map<string, Lease>> {
  const objects = blobIds.map((blobId) => [
    ...new Set(byBlob.get(blobId)!.map(({ blobObject }) => blobObject)),
  ]);
  const leases = await readLeases(context, objects.flat());
  const longest = (ids: string[]): Lease =>
    ids.map((id) => leases.get(id)!).reduce((a, b) => (b.endEpoch > a.endEpoch ? b : a));
  return new Map(blobIds.map((blobId, index) => [blobId, longest(objects[index]!)]));
}

/** As renewal has it: an issuer's copy, or a student's latest if that could be a document. */
export function isWanted({ byBlob }: Surveyed, { blobId, size }: Lease): boolean {
  return byBlob
    .get(blobId)!
    .some(({ by }) => by === 'issuer' || (by === 'student' && size <= MAX_CIPHERTEXT_BYTES));
}

/** Those of these blobs, which are gone, that leave some credential with no copy of its current revision. */
export function findLost(surveyed: Surveyed, gone: string[]): BlobReport[] {
  const isGone = new Set(gone);
  const current = surveyed.copies.filter(({ isCurrent }) => isCurrent);
  const saved = new Set(
    current.flatMap(({ blobId, credential }) => (isGone.has(blobId) ? [] : credential)),
  );
  const lost = Map.groupBy(
    current.filter(({ credential }) => !saved.has(credential)),
    ({ blobId }) => blobId,
  );
  return [...lost].map(([blobId, copies]) => ({
    ...reportOn(surveyed, blobId),
    credentials: [...new Set(copies.map((it) => it.credential))],
  }));
}

export function encoderOf(
  context: Context,
  { encoder }: ArchiveOptions,
): NonNullable<ArchiveOptions['encoder']> {
  return {
    identify: (bytes, shards) =>
      encoder && bytes.length > LARGE_BYTES
        ? encoder.identify(bytes, shards)
        : identifyBlob(context, bytes, shards),
  };
}

export async function hasId(
  context: Context,
  options: ArchiveOptions,
  blobId: string,
  bytes: Uint8Array,
): Promise<boolean> {
  const { shards } = await oncePerAction(context, 'market', () => readMarket(context));
  return (await encoderOf(context, options).identify(bytes, shards)).blobId === blobId;
}

/**
 * The folder's file, if it is that blob. Its digest is quick to compare. Where the state has none, or
 * another, the blob's own ID decides, and the state learns from that.
 */
export async function readSound(
  context: Context,
  options: ArchiveOptions,
  { state }: Surveyed,
  blobId: string,
): Promise<Uint8Array | undefined> {
  options.signal?.throwIfAborted();
  // A failing disk gives an error as often as wrong bytes, and the other files may be sound.
  const bytes = await options.folder.read(fileOf(blobId)).catch(() => undefined);
  if (!bytes) return undefined;
  const sha256 = await digestOf(bytes);
  if (state.blobs[blobId]?.sha256 !== sha256 && !(await hasId(context, options, blobId, bytes)))
    return undefined;
  state.blobs[blobId] = { size: bytes.length, sha256 };
  return bytes;
}

/** Those of these blobs that the folder lacks, or has damaged. */
export async function findUnsound(
  context: Context,
  options: ArchiveOptions,
  surveyed: Surveyed,
  blobIds: string[],
): Promise<string[]> {
  const unsound = [];
  for (const [done, blobId] of blobIds.entries()) {
    options.onProgress?.({ step: 'checking', done, total: blobIds.length });
    if (!(await readSound(context, options, surveyed, blobId))) unsound.push(blobId);
  }
  return unsound;
}

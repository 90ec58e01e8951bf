// How long Walrus keeps each blob, as its own objects on Sui say.
import { bcs } from '@mysten/sui/bcs';
import { deriveDynamicFieldID } from '@mysten/sui/utils';
import { concat, fromBase64Url, toBase64Url, utf8 } from '../base/bytes.ts';
import { hasCode, SheepskinError } from '../base/errors.ts';
import type { Revision } from '../base/model.ts';
import type { Context } from '../context.ts';
import { readClock, readObjects } from '../sui/objects.ts';
import { SharedBlob, StakingField, SystemField, Versioned } from './layouts.ts';
import { readList } from '../sui/lists.ts';

interface Layout<T> {
  parse(bytes: Uint8Array): T;
}

export interface Lease {
  blobId: string;
  blobObject: string;
  /** Of the blob itself, and of its erasure coding, which is what Walrus bills. */
  size: number;
  encodedSize: number;
  /** The first epoch in which it is gone. */
  endEpoch: number;
  /** When that epoch is due to begin. Epochs can start late, but never early. */
  storedUntil: number;
  expired: boolean;
  /** WAL that somebody has left in the blob for its renewal, in FROST. */
  funds: bigint;
}

export interface Calendar {
  epoch: number;
  epochMs: number;
  startOf(epoch: number): number;
}

export interface Market {
  /** The version of Walrus to call. */
  packageId: string;
  /** FROST for a MiB of encoded size and an epoch. */
  storagePrice: bigint;
  maxEpochsAhead: number;
  shards: number;
}

export async function readCalendar(context: Context): Promise<Calendar> {
  const { state } = await readVersioned(context, context.config.walrus.stakingPoolId, StakingField);
  const { epoch, epochState } = state;
  const epochMs = Number(state.epochDuration);
  // While nodes are still moving to a new epoch, it has no start yet, and will get about this one.
  const start = Number(
    epochState.EpochChangeDone ?? epochState.NextParamsSelected ?? (await readClock(context)),
  );
  return { epoch, epochMs, startOf: (other) => start + (other - epoch) * epochMs };
}

export async function readMarket(context: Context): Promise<Market> {
  const { systemObjectId } = context.config.walrus;
  const { packageId, state } = await readVersioned(context, systemObjectId, SystemField);
  const { storagePrice, maxEpochsAhead, shards } = state;
  return { packageId, storagePrice: BigInt(storagePrice), maxEpochsAhead, shards };
}

/** By blob object. One that has ended gives the lease under which its blob was stored again, if it was. */
export async function readLeases(
  context: Context,
  blobObjects: string[],
  known?: Calendar,
): Promise<Map<string, Lease>> {
  const leases = await readOwnLeases(context, blobObjects, known);
  const ended = [...leases.values()].filter(({ expired }) => expired);
  const noted = await Promise.all(ended.map(({ blobId }) => readRestored(context, blobId)));
  const restored = await readOwnLeases(
    context,
    noted.filter((it) => it !== undefined),
    known,
  );
  for (const [index, { blobObject, endEpoch }] of ended.entries()) {
    const later = restored.get(noted[index] ?? '');
    if (later && later.endEpoch > endEpoch) leases.set(blobObject, later);
  }
  return leases;
}

/** The blob object that `office_log::note_restored` was last given for that blob. */
export async function readRestored(context: Context, blobId: string): Promise<string | undefined> {
  const name = concat(utf8('restored'), fromBase64Url(blobId));
  return (await readList(context, context.config.versionId, [name], bcs.Address))[0];
}

async function readOwnLeases(
  context: Context,
  blobObjects: string[],
  known?: Calendar,
): Promise<Map<string, Lease>> {
  const ids = [...new Set(blobObjects)];
  if (ids.length === 0) return new Map();
  const [calendar, objects] = await Promise.all([
    known ?? readCalendar(context),
    readObjects(context, ids),
  ]);
  return new Map(
    ids.map((blobObject, index) => {
      const { blob, funds } = parse(SharedBlob, blobObject, objects[index]?.content);
      const { endEpoch } = blob.storage;
      const lease = {
        blobId: toBase64Url(blob.blobId),
        blobObject,
        size: Number(blob.size),
        encodedSize: Number(blob.storage.size),
        endEpoch,
        storedUntil: calendar.startOf(endEpoch),
        expired: endEpoch <= calendar.epoch,
        funds: BigInt(funds),
      };
      return [blobObject, lease];
    }),
  );
}

/**
 * What these very objects have paid for, with no regard to restores. `epochs` includes any renewals,
 * of which there are none unless the object has changed since it was shared.
 */
export async function readPurchases(
  context: Context,
  blobObjects: string[],
): Promise<{ size: number; epochs: number; isChanged: boolean }[]> {
  return (await readObjects(context, blobObjects)).map((object, index) => {
    const { size, storage } = parse(SharedBlob, blobObjects[index]!, object?.content).blob;
    const { owner, version } = object!;
    return {
      size: Number(size),
      epochs: storage.endEpoch - storage.startEpoch,
      isChanged: owner.$kind !== 'Shared' || owner.Shared.initialSharedVersion !== version,
    };
  });
}

export async function isExpired(context: Context, blobObject: string): Promise<boolean> {
  return (await readLeases(context, [blobObject])).get(blobObject)!.expired;
}

/** When each revision's last copy ends. Null if that cannot be read, as no verdict depends on it. */
export async function readStoredUntil(
  context: Context,
  revisions: Revision[],
): Promise<(number | null)[]> {
  const copies = revisions.map(({ locations }) => locations.map((it) => it.blobObject));
  try {
    const leases = await readLeases(context, copies.flat());
    return copies.map((ids) => Math.max(...ids.map((id) => leases.get(id)!.storedUntil)));
  } catch (error) {
    if (hasCode(error, 'sui_unavailable')) return revisions.map(() => null);
    throw error;
  }
}

async function readVersioned<T>(
  context: Context,
  id: string,
  layout: Layout<T>,
): Promise<{ packageId: string; state: T }> {
  const read = async <U>(objectId: string, as: Layout<U>): Promise<U> =>
    parse(as, objectId, (await readObjects(context, [objectId]))[0]?.content);
  const { version, packageId } = await read(id, Versioned);
  const field = deriveDynamicFieldID(id, 'u64', bcs.u64().serialize(version).toBytes());
  return { packageId, state: await read(field, layout) };
}

function parse<T>(layout: Layout<T>, id: string, content: Uint8Array = new Uint8Array()): T {
  try {
    return layout.parse(content);
  } catch (cause) {
    const message = `The Sui node gave no readable Walrus object for ${id}.`;
    throw new SheepskinError('sui_unavailable', message, { cause });
  }
}

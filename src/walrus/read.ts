// Reads a ciphertext through aggregators or from storage nodes, none of which is trusted.
import { bcs } from '@mysten/sui/bcs';
import { nodeErrorIn } from '../base/blame.ts';
import { concat, equalBytes, fromBase64Url, sha256, toBase64Url } from '../base/bytes.ts';
import { messageOf, SheepskinError } from '../base/errors.ts';
import type { Location } from '../base/model.ts';
import type { Context } from '../context.ts';
import { suiFailure } from '../sui/rpc.ts';
import { askAggregators, type Room, type Wanted } from './aggregators.ts';
import { readFromNodes } from './nodes.ts';

/** Returns bytes that match the location's digest. */
export function readCiphertext(
  context: Context,
  location: Location,
  beforeBody?: Wanted['beforeBody'],
): Promise<Uint8Array> {
  const isRight: Wanted['isRight'] = async (bytes) =>
    equalBytes(await sha256(bytes), location.digest);
  return read(context, location, { isRight, beforeBody });
}

/** A whole blob of that size, which may be a quilt. */
export function readBlob(
  context: Context,
  { blobId, size }: { blobId: string; size: number },
  isRight: Wanted['isRight'],
): Promise<Uint8Array> {
  const beforeBody = (): Promise<Room> =>
    Promise.resolve({ bytes: new Uint8Array(size), watch: (reading) => reading });
  return read(context, { blobId, patch: null }, { isRight, beforeBody });
}

type Place = Pick<Location, 'blobId' | 'patch'>;

async function read(
  context: Context,
  location: Place,
  wanted: Pick<Wanted, 'isRight' | 'beforeBody'>,
): Promise<Uint8Array> {
  const { storageNodes } = context.config.walrus;
  let missed = new SheepskinError(
    'storage_unavailable',
    `Blob ${location.blobId} could not be read.`,
  );
  if (storageNodes !== 'always') {
    const result = await askAggregators(context, {
      ...location,
      path: pathOf(location),
      ...wanted,
    });
    if (result instanceof Uint8Array) return result;
    if (storageNodes === 'never') throw result;
    missed = result;
  }
  return readFromNodes(context, patchIdOf(location) ?? location.blobId, wanted.isRight).catch(
    (cause: unknown) => {
      if (storageNodes === 'always' && nodeErrorIn(cause)) throw suiFailure(cause);
      const message = `${missed.message} The storage nodes failed (${messageOf(cause)}).`;
      throw new SheepskinError(missed.code, message, { cause });
    },
  );
}

function pathOf(location: Place): string {
  const patchId = patchIdOf(location);
  return patchId ? `/v1/blobs/by-quilt-patch-id/${patchId}` : `/v1/blobs/${location.blobId}`;
}

function patchIdOf({ blobId, patch }: Place): string | undefined {
  if (!patch) return undefined;
  const range = [patch.start, patch.end].map((column) => bcs.u16().serialize(column).toBytes());
  return toBase64Url(concat(fromBase64Url(blobId), Uint8Array.of(1), ...range));
}

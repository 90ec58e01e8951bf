// Reading and writing with Walrus's storage nodes themselves, with no aggregator or relay between.
import type { ProtocolMessageCertificate, WalrusClient } from '@mysten/walrus';
import { nodeErrorIn } from '../base/blame.ts';
import { messageOf, SheepskinError } from '../base/errors.ts';
import { DeadlineError, retry, withDeadline } from '../base/retry.ts';
import type { Context } from '../context.ts';
import { suiFailure } from '../sui/rpc.ts';
import { COLD_READ_FACTOR, type Wanted } from './aggregators.ts';
import { freshWalrus } from './walrus.ts';

/** The SDK checks no sliver by itself, so one lying node spoils a read. Each try picks nodes anew. */
const READ_DELAYS_MS = [0, 0];
/** Storing the same slivers again costs nothing. */
const WRITE_DELAYS_MS = [300];

/** `id` names a blob or a quilt's patch. Returns only bytes that are right. */
export function readFromNodes(
  context: Context,
  id: string,
  isRight: Wanted['isRight'],
): Promise<Uint8Array> {
  const read = async (): Promise<Uint8Array> => {
    const walrus = await freshWalrus(context);
    const [file] = await walrus.getFiles({ ids: [id] });
    const bytes = await file!.bytes();
    if (await isRight(bytes)) return bytes;
    throw new Error('the bytes do not match the attestation');
  };
  return retry(
    READ_DELAYS_MS,
    (error) => !(error instanceof DeadlineError),
    () => withDeadline(context.config.timeoutMs * COLD_READ_FACTOR, read),
  );
}

/** Succeeds as long as the nodes that fail hold less than a third of the shards. */
export async function writeToNodes(
  walrus: WalrusClient,
  { bytes, blobObjectId }: { bytes: Uint8Array; blobObjectId: string },
): Promise<ProtocolMessageCertificate> {
  const write = async (): Promise<ProtocolMessageCertificate> => {
    const { blobId, metadata, sliversByNode } = await walrus.encodeBlob(bytes);
    const blob = { blobId, deletable: false } as const;
    const confirmations = await walrus.writeEncodedBlobToNodes({
      ...blob,
      metadata,
      sliversByNode,
    });
    return walrus.certificateFromConfirmations({ ...blob, confirmations, blobObjectId });
  };
  try {
    return await retry(WRITE_DELAYS_MS, () => true, write);
  } catch (cause) {
    // The SDK learns from Sui who the nodes are.
    if (nodeErrorIn(cause)) throw suiFailure(cause);
    const message = `Too few Walrus storage nodes took the blob: ${messageOf(cause)}`;
    throw new SheepskinError('storage_unavailable', message, { cause });
  }
}

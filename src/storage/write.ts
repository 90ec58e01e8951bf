// Stores bytes on Walrus as a permanent, shared blob: register, upload, then certify and share.
// Each step can be taken up again after a failure, so storage is bought once.
import { bcs } from '@mysten/sui/bcs';
import type { Signer } from '@mysten/sui/cryptography';
import { toHex } from '@mysten/sui/utils';
import type { ProtocolMessageCertificate, WalrusClient } from '@mysten/walrus';
import { randomBytes, sha256, toBase64Url } from '../bytes.ts';
import { createdObject, execute, findExecuted, type Executed } from '../chain/execute.ts';
import { readOwned } from '../chain/objects.ts';
import { rpc } from '../chain/rpc.ts';
import type { Context } from '../context.ts';
import { hasCode } from '../errors.ts';
import { checkVersion } from '../formats/version.ts';
import type { Progress } from '../progress.ts';
import { retry } from '../retry.ts';
import { relayFailure, relayTip } from './costs.ts';
import { freshWalrus } from './walrus.ts';

const FORMAT = 1;
const RELAY_DELAYS_MS = [300, 1500];
/** How a relay says that a tip is too old, too small or for another upload. */
const TIP_REFUSED = [400, 401, 402];

const Attempt = bcs.struct('Attempt', {
  version: bcs.u8(),
  nonce: bcs.bytes(32),
  shareDigest: bcs.option(bcs.string()),
});

/** The start of Walrus's `Blob`. */
const BlobHead = bcs.struct('Blob', { id: bcs.Address, epoch: bcs.u32(), blobId: bcs.bytes(32) });

export interface StoredBlob {
  blobId: string;
  /** The `SharedBlob`. */
  blobObject: string;
}

export interface BlobToStore extends Progress {
  signer: Signer;
  bytes: Uint8Array;
  epochs: number;
}

type Upload = BlobToStore & Awaited<ReturnType<WalrusClient['computeBlobMetadata']>>;

interface Registered {
  blobObjectId: string;
  /** The transaction that tipped the relay. */
  txDigest: string;
}

/** Call `forgetUpload` once something on chain points to the blob. */
export async function storeBlob(context: Context, blob: BlobToStore): Promise<StoredBlob> {
  const key = await journalKey(blob.bytes);
  const saved = await context.journal.get(key);
  if (saved) checkVersion('unfinished upload', saved[0], FORMAT);
  const attempt = saved
    ? Attempt.parse(saved)
    : { version: FORMAT, nonce: randomBytes(32), shareDigest: null };
  const save = (shareDigest: string | null): Promise<void> =>
    context.journal.set(key, Attempt.serialize({ ...attempt, shareDigest }).toBytes());

  const walrus = await freshWalrus(context);
  const numShards = (await rpc(context, () => walrus.systemState())).committee.n_shards;
  const { nonce } = attempt;
  const upload = { ...blob, ...(await walrus.computeBlobMetadata({ ...blob, numShards, nonce })) };

  let shared = attempt.shareDigest && (await findExecuted(context, attempt.shareDigest));
  if (!shared) {
    if (!saved) await save(null);
    const registered =
      (saved && (await findRegistered(context, walrus, upload))) ??
      (await againIfStale(() => register(context, upload)));
    shared = await againIfStale(() => certifyAndShare(context, upload, registered, save));
  }
  return { blobId: upload.blobId, blobObject: createdObject(shared, '::shared_blob::SharedBlob') };
}

export async function forgetUpload(context: Context, bytes: Uint8Array): Promise<void> {
  await context.journal.delete(await journalKey(bytes));
}

async function journalKey(bytes: Uint8Array): Promise<string> {
  return `upload-${toHex(await sha256(bytes))}`;
}

/** Walrus aborts if its prices or its epoch moved since they were read, and then nothing is bought. */
function againIfStale<T>(step: () => Promise<T>): Promise<T> {
  return retry([0, 0], (error) => hasCode(error, 'transaction_failed'), step);
}

async function findRegistered(
  context: Context,
  walrus: WalrusClient,
  { signer, blobId }: Upload,
): Promise<Registered | undefined> {
  const type = await rpc(context, async () => walrus.getBlobType());
  const blobs = await readOwned(context, signer.toSuiAddress(), type);
  const blob = blobs.find(({ content }) => toBase64Url(BlobHead.parse(content).blobId) === blobId);
  return blob && { blobObjectId: blob.objectId, txDigest: blob.previousTransaction ?? '' };
}

async function register(context: Context, upload: Upload): Promise<Registered> {
  upload.onProgress?.('buying storage');
  const { signer, blobId, rootHash, epochs, blobDigest, nonce } = upload;
  const size = upload.bytes.length;
  const walrus = await freshWalrus(context);
  await relayTip(context, walrus, size);
  const executed = await execute(context, signer, (tx) => {
    tx.add(walrus.sendUploadRelayTip({ size, blobDigest, nonce }));
    const blob = walrus.registerBlob({ size, epochs, blobId, rootHash, deletable: false });
    tx.transferObjects([blob], signer.toSuiAddress());
  });
  return { blobObjectId: createdObject(executed, '::blob::Blob'), txDigest: executed.digest };
}

async function certifyAndShare(
  context: Context,
  upload: Upload,
  registered: Registered,
  beforeSending: (digest: string) => Promise<void>,
): Promise<Executed> {
  upload.onProgress?.('uploading');
  const walrus = await freshWalrus(context);
  const certificate = await sendToRelay(context, walrus, upload, registered);

  upload.onProgress?.('certifying');
  const { blobObjectId } = registered;
  const { package_id } = await rpc(context, () => walrus.systemObject());
  return execute(
    context,
    upload.signer,
    (tx) => {
      const { blobId } = upload;
      tx.add(walrus.certifyBlob({ blobId, blobObjectId, certificate, deletable: false }));
      const target = `${package_id}::shared_blob::new`;
      tx.moveCall({ target, arguments: [tx.object(blobObjectId)] });
    },
    beforeSending,
  );
}

async function sendToRelay(
  context: Context,
  walrus: WalrusClient,
  upload: Upload,
  registered: Registered,
): Promise<ProtocolMessageCertificate> {
  const { signer, bytes: blob, blobId, blobDigest, nonce } = upload;
  const { encodingType } = upload.metadata;
  const send = async (txDigest: string): Promise<ProtocolMessageCertificate> => {
    const request = {
      ...registered,
      txDigest,
      blob,
      blobId,
      nonce,
      encodingType,
      deletable: false,
    };
    try {
      const { certificate } = await retry(
        RELAY_DELAYS_MS,
        (error) => !isTipRefused(error),
        () => walrus.writeBlobToUploadRelay(request),
      );
      return certificate;
    } catch (cause) {
      throw relayFailure(cause);
    }
  };

  try {
    return await send(registered.txDigest);
  } catch (error) {
    if (!(error instanceof Error) || !isTipRefused(error.cause)) throw error;
    // A tip lapses within the hour, so an upload that is taken up later needs another.
    const tip = walrus.sendUploadRelayTip({ size: blob.length, blobDigest, nonce });
    return send((await execute(context, signer, (tx) => void tx.add(tip))).digest);
  }
}

function isTipRefused(error: unknown): boolean {
  return error instanceof Error && 'status' in error && TIP_REFUSED.includes(Number(error.status));
}

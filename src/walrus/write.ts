// Stores bytes on Walrus as a permanent, shared blob: register, upload, then certify and share.
// Each step can be taken up again after a failure, so storage is bought once.
import { bcs } from '@mysten/sui/bcs';
import type { Signer } from '@mysten/sui/cryptography';
import { toHex } from '@mysten/sui/utils';
import { randomBytes, sha256, toBase64Url } from '../base/bytes.ts';
import { hasCode, SheepskinError } from '../base/errors.ts';
import type { Location } from '../base/model.ts';
import type { Progress } from '../base/progress.ts';
import { checkVersion } from '../base/version.ts';
import type { Context } from '../context.ts';
import {
  createdObject,
  execute,
  findExecuted,
  type Commands,
  type Executed,
} from '../sui/execute.ts';
import { readOwned } from '../sui/objects.ts';
import { rpc } from '../sui/rpc.ts';
import { certifierFor, executeAs, fund } from './certifier.ts';
import { relayTip } from './costs.ts';
import { againIfStale, checkFunds } from './funds.ts';
import { Blob } from './layouts.ts';
import { isExpired, readCalendar } from './leases.ts';
import { writeToNodes } from './nodes.ts';
import { sendToRelay, tipKey, type Registered } from './relay.ts';
import { freshWalrus, identifyBlob, type BlobIdentity } from './walrus.ts';

const FORMAT = 1;
const SHARED_BLOB = '::shared_blob::SharedBlob';

const Attempt = bcs.struct('Attempt', {
  version: bcs.u8(),
  nonce: bcs.bytes(32),
  blobId: bcs.string(),
  rootHash: bcs.bytes(32),
  /** Saved before the transaction is sent, since nothing else leads to a shared object. */
  shareDigest: bcs.option(bcs.string()),
  /** Saved after it, since nodes prune old transactions. */
  blobObject: bcs.option(bcs.Address),
});

type Attempt = typeof Attempt.$inferType;

export interface BlobToStore extends Progress {
  signer: Signer;
  bytes: Uint8Array;
  epochs: number;
  /** The SHA-256 of the bytes, if it is known. */
  digest?: Uint8Array;
  /** The ID that the bytes must give. If they give another, nothing is bought. */
  blobId?: string;
  /** Computes the blob's ID elsewhere than on this thread. */
  encoder?: { identify(bytes: Uint8Array, shards: number): Promise<BlobIdentity> };
}

type Upload = BlobToStore & Attempt & { blobDigest: Uint8Array };

/** Call `forgetUpload` with the location's digest once something on chain points to the blob. */
export async function storeBlob(context: Context, blob: BlobToStore): Promise<Location> {
  const digest = blob.digest ?? (await sha256(blob.bytes));
  const saved = await readAttempt(context, digest);
  blob.onProgress?.('buying storage');
  const attempt = saved ?? (await newAttempt(context, blob));
  if (attempt.blobId !== (blob.blobId ?? attempt.blobId)) {
    throw new SheepskinError('storage_corrupt', `These are not the bytes of blob ${blob.blobId}.`);
  }
  const save = (changes: Partial<Attempt>): Promise<void> =>
    context.journal.set(
      journalKey(digest),
      Attempt.serialize({ ...attempt, ...changes }).toBytes(),
    );

  let blobObject = saved && (await findShared(context, saved));
  if (!blobObject) {
    if (!saved) await save({});
    const upload = { ...blob, ...attempt, blobDigest: digest };
    const registered =
      (saved && (await findRegistered(context, blob.signer.toSuiAddress(), saved))) ??
      (await againIfStale(context, () => register(context, upload)));
    let tries = 0;
    const shared = await againIfStale(context, () => {
      // By a second upload, the relay's node may have pruned the tip.
      const isResumed = tries++ > 0 || registered.isResumed;
      return certifyAndShare(context, upload, { ...registered, isResumed }, (shareDigest) =>
        save({ shareDigest, blobObject: null }),
      );
    }).catch((cause: unknown) => {
      if (!hasCode(cause, 'transaction_failed')) throw cause;
      const message = `Walrus did not accept the relay's certificate. ${cause.message}`;
      throw new SheepskinError('storage_unavailable', message, { cause });
    });
    blobObject = createdObject(shared, SHARED_BLOB);
    await save({ blobObject });
  }
  return { blobId: attempt.blobId, blobObject, digest, patch: null };
}

export async function forgetUpload(context: Context, digest: Uint8Array): Promise<void> {
  if (await context.journal.get(tipKey(digest))) await context.journal.delete(tipKey(digest));
  await context.journal.delete(journalKey(digest));
}

/** Whether an earlier attempt bought storage for these bytes that has not run out. */
export async function isPaidFor(
  context: Context,
  owner: string,
  digest: Uint8Array,
): Promise<boolean> {
  const attempt = await readAttempt(context, digest);
  if (!attempt) return false;
  return Boolean(
    (await findShared(context, attempt)) ?? (await findRegistered(context, owner, attempt)),
  );
}

function journalKey(digest: Uint8Array): string {
  return `upload-${toHex(digest)}`;
}

async function readAttempt(context: Context, digest: Uint8Array): Promise<Attempt | undefined> {
  const saved = await context.journal.get(journalKey(digest));
  if (!saved) return undefined;
  checkVersion('unfinished upload', saved[0], FORMAT);
  return Attempt.parse(new Uint8Array(saved));
}

async function newAttempt(context: Context, { bytes, encoder }: BlobToStore): Promise<Attempt> {
  const walrus = await freshWalrus(context);
  const shards = (await rpc(context, () => walrus.systemState())).committee.n_shards;
  const identity = await (encoder?.identify(bytes, shards) ?? identifyBlob(context, bytes, shards));
  return {
    version: FORMAT,
    nonce: randomBytes(32),
    ...identity,
    shareDigest: null,
    blobObject: null,
  };
}

async function findShared(context: Context, attempt: Attempt): Promise<string | undefined> {
  const { blobObject: known, shareDigest } = attempt;
  const executed = !known && shareDigest ? await findExecuted(context, shareDigest) : undefined;
  const blobObject = known ?? (executed && createdObject(executed, SHARED_BLOB));
  return blobObject && !(await isExpired(context, blobObject)) ? blobObject : undefined;
}

async function findRegistered(
  context: Context,
  owner: string,
  attempt: Attempt,
): Promise<Registered | undefined> {
  const walrus = await freshWalrus(context);
  const type = await rpc(context, async () => walrus.getBlobType());
  const certifier = await certifierFor(context, owner);
  const [own, lent, { epoch }] = await Promise.all([
    readOwned(context, owner, type),
    certifier ? readOwned(context, certifier.toSuiAddress(), type) : [],
    readCalendar(context),
  ]);
  const blob = [...own, ...lent].find(({ content }) => {
    const { blobId, storage } = Blob.parse(content);
    return toBase64Url(blobId) === attempt.blobId && epoch < storage.endEpoch;
  });
  return (
    blob && {
      blobObjectId: blob.objectId,
      txDigest: blob.previousTransaction ?? '',
      certifier: own.includes(blob) ? undefined : certifier,
      isResumed: true,
    }
  );
}

async function register(context: Context, upload: Upload): Promise<Registered> {
  const { signer, blobId, rootHash, epochs, blobDigest, nonce } = upload;
  const size = upload.bytes.length;
  const walrus = await freshWalrus(context);
  await relayTip(context, walrus, size);
  // Left to find out for itself, the Sui SDK also rejects a promise that nobody can catch.
  const { totalCost } = await rpc(context, () => walrus.storageCost(size, epochs));
  await checkFunds(context, signer.toSuiAddress(), { sui: 0n, wal: totalCost });
  const certifier = await certifierFor(context, signer.toSuiAddress());
  const giveGas = certifier && (await fund(context, certifier));
  const executed = await execute(context, signer, (tx) => {
    tx.add(walrus.sendUploadRelayTip({ size, blobDigest, nonce }));
    const blob = walrus.registerBlob({ size, epochs, blobId, rootHash, deletable: false });
    tx.transferObjects([blob], (certifier ?? signer).toSuiAddress());
    giveGas?.(tx);
  });
  const blobObjectId = createdObject(executed, '::blob::Blob');
  return { blobObjectId, txDigest: executed.digest, certifier };
}

async function certifyAndShare(
  context: Context,
  upload: Upload,
  registered: Registered,
  beforeSending: (digest: string) => Promise<void>,
): Promise<Executed> {
  upload.onProgress?.('uploading');
  const walrus = await freshWalrus(context);
  const certificate =
    context.config.walrus.storageNodes === 'always'
      ? await writeToNodes(walrus, { ...upload, ...registered })
      : await sendToRelay(context, walrus, upload, registered);

  upload.onProgress?.('certifying');
  const { blobObjectId, certifier } = registered;
  const { signer, blobId } = upload;
  const { package_id } = await rpc(context, () => walrus.systemObject());
  const commands: Commands = (tx) => {
    tx.add(walrus.certifyBlob({ blobId, blobObjectId, certificate, deletable: false }));
    const target = `${package_id}::shared_blob::new`;
    tx.moveCall({ target, arguments: [tx.object(blobObjectId)] });
  };
  return certifier
    ? executeAs(context, { certifier, payer: signer }, commands, beforeSending)
    : execute(context, signer, commands, beforeSending);
}

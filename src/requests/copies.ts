// Restoring and resealing for a student who has no WAL. They seal the copy and put its digest on
// chain, the worker carries the ciphertext, and the office pays to store what it cannot read.
import type { Signer } from '@mysten/sui/cryptography';
import { equalBytes, sha256 } from '../base/bytes.ts';
import { hasCode, SheepskinError } from '../base/errors.ts';
import { parseId } from '../base/input.ts';
import type { Location } from '../base/model.ts';
import type { CredentialOptions } from '../base/options.ts';
import type { Progress } from '../base/progress.ts';
import type { Context } from '../context.ts';
import { capacitiesOf, chooseCapacity, type Capacity } from '../institution/capacities.ts';
import { readBack, type StorageOptions } from '../office/revisions.ts';
import { revisionOf } from '../reader/open.ts';
import { sealTo, serversOf } from '../seal/seal.ts';
import { fromBackup, fromStorage, isSealedTo } from '../student/preserve.ts';
import { atMostOnce, type Attempt } from '../sui/at-most-once.ts';
import type { Thunk } from '../sui/calls/arguments.ts';
import { execute } from '../sui/execute.ts';
import { simulatedFee } from '../sui/fees.ts';
import { identities } from '../sui/ids.ts';
import { readMigration } from '../sui/members.ts';
import { findCredentials, readCredential } from '../sui/objects.ts';
import { noted } from '../sui/office-log.ts';
import { readCopyRequest } from '../sui/requests.ts';
import { checkStorable } from '../walrus/costs.ts';
import { epochsOf } from '../walrus/funds.ts';
import { forgetUpload, isPaidFor, storeBlob } from '../walrus/write.ts';
import { fetchCopy, sendCopy } from '../worker-api/copies.ts';
import type { FollowedCopy } from './model.ts';

export interface AskForCopyOptions extends CredentialOptions, Progress {
  /** Without one, the stored copy is opened and sealed afresh. */
  backup?: Uint8Array;
}

/** False if it is stored and sealed to the federation's key servers already, and nothing was asked. */
export async function askForCopy(context: Context, options: AskForCopyOptions): Promise<boolean> {
  const { signer, backup, onProgress } = options;
  onProgress?.('checking');
  const source = await (backup ? fromBackup(context, backup) : fromStorage(context, options));
  const { credential, revision } = source;
  if (credential.id !== parseId(options.id)) {
    throw new SheepskinError('invalid_input', 'That is the backup of another credential.', {
      details: { reason: 'other_backup' },
    });
  }
  if (revision !== credential.current) {
    const message = 'That backup is from before the credential was amended. Use a later one.';
    throw new SheepskinError('invalid_input', message, { details: { reason: 'old_backup' } });
  }
  const { federation } = await readMigration(context, credential.federation);
  const identity = identities.document(credential.id, revision);
  const isNeedless = await isSealedTo(
    context,
    revision.locations.at(-1)!,
    identity,
    federation,
  ).catch((error: unknown) => {
    // The office can judge whether a copy that is paid for, and unreadable, is worth another.
    if (hasCode(error, 'storage_unavailable', 'storage_corrupt', 'tampered')) return false;
    throw error;
  });
  if (isNeedless) return false;

  const bundle = await source.obtainBundle();
  onProgress?.('sealing');
  const bytes = await sealTo(context, federation, identity, bundle);
  const asked = { ...credential, revision: revision.number, digest: await sha256(bytes) };
  await execute(context, signer, context.call.askForCopy(asked));
  onProgress?.('uploading');
  await sendCopy(context, credential.id, bytes);
  return true;
}

export async function followCopies(context: Context, ids: string[]): Promise<FollowedCopy[]> {
  const credentials = await findCredentials(context, ids.map(parseId));
  const followed = credentials.map(async (credential): Promise<FollowedCopy[]> => {
    const request = credential && (await readCopyRequest(context, credential));
    if (!request) return [];
    const state = !request.answer ? 'asked' : request.answer.length > 0 ? 'stored' : 'declined';
    return [{ id: credential.id, state, askedAt: Number(request.atMs) }];
  });
  return (await Promise.all(followed)).flat();
}

type StoreCopyOptions = StorageOptions & { signer: Signer; id: string };

/** Safe to repeat after a failure: storage is bought once. */
export async function storeCopy(context: Context, options: StoreCopyOptions): Promise<void> {
  const meaning = ['store a copy', parseId(options.id)];
  return atMostOnce(context, options.signer, meaning, (it) => answerWithCopy(context, it, options));
}

async function answerWithCopy(
  context: Context,
  attempt: Attempt,
  options: StoreCopyOptions,
): Promise<void> {
  const { signer, onProgress } = options;
  onProgress?.('checking');
  const [address, epochs] = [signer.toSuiAddress(), epochsOf(context, options)];
  const credential = await readCredential(context, options.id);
  const request = await readCopyRequest(context, credential);
  if (attempt.earlier && request?.answer) return forgetUpload(context, request.content);
  if (!request || request.answer || request.revision === null) {
    throw new SheepskinError('wrong_state', 'Its holder is not asking for a copy.');
  }
  const [digest, revision] = [request.content, revisionOf(credential, request.revision)];
  const add = (capacity: Capacity, { blobObject }: Location): Thunk => {
    const change = context.call.addCopy({ actor: capacity.actor, credential, blobObject, digest });
    return noted(context, capacity, credential, change, 'student');
  };
  // Adding the latest blob again, in a simulation, asks Move before anything is paid for.
  const rehearsal = (capacity: Capacity): Thunk => add(capacity, revision.locations.at(-1)!);
  const capacities = await capacitiesOf(context, address, credential.federation);
  const capacity = await chooseCapacity(context, address, capacities, rehearsal);

  const bytes = await fetchCopy(context, credential.id);
  if (!equalBytes(await sha256(bytes), digest)) {
    throw new SheepskinError('tampered', 'The worker gave other bytes than the holder sent.');
  }
  serversOf(context, identities.document(credential.id, revision), bytes);
  if (!(await isPaidFor(context, address, digest))) {
    const fees = await simulatedFee(context, address, rehearsal(capacity));
    await checkStorable(context, address, { size: bytes.length, epochs, fees });
  }
  const location = await storeBlob(context, { signer, bytes, epochs, digest, onProgress });
  onProgress?.('attesting');
  await attempt.execute(add(capacity, location));
  await forgetUpload(context, digest);
  await readBack(context, credential.id, location, options);
}

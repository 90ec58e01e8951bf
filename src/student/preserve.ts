// A student's ways to outlast an expired blob or a set of key servers. They only ever add a
// location, which readers hold to the issuer's commitment like any other.
import type { Signer } from '@mysten/sui/cryptography';
import { toHex } from '@mysten/sui/utils';
import { sha256, utf8 } from '../base/bytes.ts';
import { hasCode, SheepskinError } from '../base/errors.ts';
import { parseId } from '../base/input.ts';
import { journaled } from '../base/journal.ts';
import type { Credential, Location, Revision } from '../base/model.ts';
import type { CredentialOptions } from '../base/options.ts';
import type { Context } from '../context.ts';
import { decodeBackup, encodeBackup } from '../formats/backup.ts';
import { encodeBundle } from '../formats/bundle.ts';
import { readBack, type StorageOptions } from '../office/revisions.ts';
import { checkBundle, open, openRevision, revisionOf } from '../reader/open.ts';
import { sameServers, sealTo, serversOf, type KeyServerSet } from '../seal/seal.ts';
import { atMostOnce, type Attempt } from '../sui/at-most-once.ts';
import type { Thunk } from '../sui/calls/arguments.ts';
import { simulatedFee } from '../sui/fees.ts';
import { identities } from '../sui/ids.ts';
import { readMigration } from '../sui/members.ts';
import { readCredential, readFederation } from '../sui/objects.ts';
import { noted } from '../sui/office-log.ts';
import { checkStorable } from '../walrus/costs.ts';
import { epochsOf } from '../walrus/funds.ts';
import { isExpired, readLeases } from '../walrus/leases.ts';
import { readCiphertext } from '../walrus/read.ts';
import { forgetUpload, storeBlob } from '../walrus/write.ts';

interface CopyOptions extends StorageOptions {
  signer: Signer;
  /** Defaults to those that the federation now uses for new documents. */
  keyServers?: string[];
  threshold?: number;
  /** Adds a copy even if the latest is stored and sealed to those servers. */
  force?: boolean;
}

export interface RestoreOptions extends CopyOptions {
  backup: Uint8Array;
}

export interface ResealOptions extends CopyOptions {
  id: string;
}

export interface Copied {
  id: string;
  revision: number;
  /** False for a backup from before an amendment. */
  isCurrent: boolean;
  blobId: string;
  storedUntil: number;
  /** True when such a copy was there already, and nothing was paid. */
  unchanged: boolean;
}

export async function exportBackup(
  context: Context,
  options: CredentialOptions & { revision?: number },
): Promise<Uint8Array> {
  const { id, revision, sdJwt, bytes: document, name } = await open(context, options);
  return encodeBackup({ id, revision, sdJwt, document }, name);
}

/** What a new copy is made from. */
interface Source {
  credential: Credential;
  revision: Revision;
  obtainBundle: () => Promise<Uint8Array>;
}

export async function restore(context: Context, options: RestoreOptions): Promise<Copied> {
  const meaning = ['restore', toHex(await sha256(options.backup))];
  return atMostOnce(context, options.signer, meaning, async (attempt) =>
    addCopy(context, attempt, await fromBackup(context, options.backup), options),
  );
}

export async function reseal(context: Context, options: ResealOptions): Promise<Copied> {
  return atMostOnce(context, options.signer, ['reseal', parseId(options.id)], async (attempt) =>
    addCopy(context, attempt, await fromStorage(context, options), options),
  );
}

/** Asks no key server for a key, so it works when the old ones are gone too. */
export async function fromBackup(context: Context, zip: Uint8Array): Promise<Source> {
  const backup = decodeBackup(zip);
  const credential = await readCredential(context, backup.id);
  const revision = revisionOf(credential, backup.revision);
  const bundle = encodeBundle(backup);
  await checkBundle(credential, revision, bundle).catch((cause: unknown) => {
    if (!hasCode(cause, 'tampered')) throw cause;
    const message = 'The backup is not what the issuer committed to. It was altered or damaged.';
    throw new SheepskinError('tampered', message, { cause, details: { reason: 'altered_backup' } });
  });
  return { credential, revision, obtainBundle: () => Promise.resolve(bundle) };
}

export async function fromStorage(context: Context, options: CredentialOptions): Promise<Source> {
  const credential = await readCredential(context, options.id);
  const revision = credential.current;
  const obtainBundle = async (): Promise<Uint8Array> => {
    const { sdJwt, bytes } = await openRevision(context, options, credential, revision);
    return encodeBundle({ sdJwt, document: bytes });
  };
  return { credential, revision, obtainBundle };
}

async function addCopy(
  context: Context,
  { earlier, execute }: Attempt,
  { credential, revision, obtainBundle }: Source,
  options: CopyOptions,
): Promise<Copied> {
  const { signer, onProgress } = options;
  onProgress?.('checking');
  const epochs = epochsOf(context, options);
  const [address, latest] = [signer.toSuiAddress(), revision.locations.at(-1)!];
  const target = { id: credential.id, revision: revision.number };
  const identity = identities.document(target.id, revision);
  const servers = await chosenServers(context, credential, options);
  const outcome = async ({ blobId, blobObject }: Location, unchanged: boolean): Promise<Copied> => {
    const { storedUntil } = (await readLeases(context, [blobObject])).get(blobObject)!;
    const isCurrent = revision === credential.current;
    return { ...target, isCurrent, blobId, storedUntil, unchanged };
  };

  // Adding the latest location again, in a simulation, asks Move before anything is paid for.
  const migration = await readMigration(context, credential.federation);
  const add = (location: Location): Thunk =>
    noted(
      context,
      migration,
      credential,
      context.call.addLocation({ ...target, ...location }),
      'student',
    );
  const fees = await simulatedFee(context, address, add(latest));
  const isForced = options.force && !earlier;
  if (!isForced && (await isSealedTo(context, latest, identity, servers))) {
    return outcome(latest, true);
  }

  const attempt = JSON.stringify([identity, revision.locations.length, servers]);
  const key = `sealed-${toHex(await sha256(utf8(attempt)))}`;
  const bytes = await journaled(context.journal, key, async () => {
    const bundle = await obtainBundle();
    await checkStorable(context, address, { size: bundle.length, epochs, fees });
    onProgress?.('sealing');
    return sealTo(context, servers, identity, bundle);
  });
  const location = await storeBlob(context, { signer, bytes, epochs, onProgress });

  onProgress?.('attesting');
  await execute(add(location));
  await Promise.all([context.journal.delete(key), forgetUpload(context, location.digest)]);
  await readBack(context, target.id, location, options);
  return outcome(location, false);
}

async function chosenServers(
  context: Context,
  credential: Credential,
  options: CopyOptions,
): Promise<KeyServerSet> {
  const federation = await readFederation(context, credential.federation);
  const keyServers = [...new Set(options.keyServers?.map(parseId) ?? federation.keyServers)].sort();
  const threshold = options.threshold ?? federation.threshold;
  if (!Number.isInteger(threshold) || threshold < 1 || threshold > keyServers.length) {
    const message = `With ${keyServers.length} key servers, the threshold cannot be ${threshold}.`;
    throw new SheepskinError('invalid_input', message);
  }
  return { keyServers, threshold };
}

/** An aggregator that is down gives an error: it is no reason to pay for another copy. */
export async function isSealedTo(
  context: Context,
  location: Location,
  identity: string,
  wanted: KeyServerSet,
): Promise<boolean> {
  if (await isExpired(context, location.blobObject)) return false;
  return sameServers(serversOf(context, identity, await readCiphertext(context, location)), wanted);
}

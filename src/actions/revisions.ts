// From a file and its claims to a revision on chain. Issuing and amending both go this way.
import { toHex } from '@mysten/sui/utils';
import { concat, sha256, utf8 } from '../bytes.ts';
import type { Draft, Thunk } from '../chain/calls/arguments.ts';
import { execute } from '../chain/execute.ts';
import { identities } from '../chain/ids.ts';
import { commitmentOf, issueSdJwt } from '../claims/sd-jwt.ts';
import { onChain } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import { inspectDocument } from '../documents/inspect.ts';
import { SheepskinError } from '../errors.ts';
import { encodeBundle } from '../formats/bundle.ts';
import { encodeRecord, lockRecord, type OfficeRecord } from '../formats/record.ts';
import { checkVersion } from '../formats/version.ts';
import { checkDocumentSize, parseLabel } from '../input.ts';
import type { Location } from '../model.ts';
import type { Progress } from '../progress.ts';
import { sealTo } from '../secrets/seal.ts';
import { checkFunds, estimateCost } from '../storage/costs.ts';
import { readCiphertext } from '../storage/read.ts';
import { forgetUpload, storeBlob } from '../storage/write.ts';
import type { Desk, Registrar } from './office.ts';

const JOURNAL_FORMAT = 1;
/** Seal's header, and an SD-JWT with its decoys. */
const OVERHEAD_BYTES = 8192;
/** Disclosures, with their salts and digests, take about this many times the record's room. */
const DISCLOSURE_GROWTH = 30;
/** More than it costs to open an office, so that the rest is still affordable afterwards. */
const OFFICE_MIST = 20_000_000n;

export interface DocumentInput {
  bytes: Uint8Array;
  /** The file's name. It is sealed with the document. */
  name: string;
  /** Found from the contents unless given. */
  mediaType?: string;
}

export interface StorageOptions extends Progress {
  /** How many Walrus epochs to store it for. Defaults to `walrus.epochs`. */
  epochs?: number;
}

export interface Warning {
  code: 'password_protected' | 'differs_from_first';
  message: string;
}

export interface Examined extends Required<DocumentInput> {
  digest: Uint8Array;
  warnings: Warning[];
}

export interface NewRevision {
  id: string;
  number: number;
  document: Examined;
  record: OfficeRecord;
  /** The digests of the documents that it supersedes. */
  earlier: Uint8Array[];
}

export interface Sealed {
  commitment: Uint8Array;
  ciphertext: Uint8Array;
}

export async function examine({ bytes, ...given }: DocumentInput): Promise<Examined> {
  const name = parseLabel("file's name", given.name, 255);
  checkDocumentSize(name, bytes.length);
  const facts = await inspectDocument(bytes, name);
  const message =
    `${name} needs a password. It is stored as it is, but no link can preview it, ` +
    'and whoever opens it will need that password.';
  return {
    bytes,
    name,
    mediaType: given.mediaType ?? facts.mediaType,
    digest: await sha256(bytes),
    warnings: facts.passwordProtected ? [{ code: 'password_protected', message }] : [],
  };
}

export function epochsOf(context: Context, { epochs }: StorageOptions): number {
  if (epochs === undefined) return context.config.walrus.epochs;
  if (Number.isInteger(epochs) && epochs >= 1 && epochs <= 53) return epochs;
  throw new SheepskinError('invalid_input', 'Walrus stores for 1 to 53 epochs.');
}

/** Refuses before the first coin is spent if the account could not see the job through. */
export async function checkAffordable(
  context: Context,
  { signer }: Registrar,
  { document, record }: Pick<NewRevision, 'document' | 'record'>,
  options: StorageOptions & { opensOffice?: boolean },
): Promise<void> {
  const recordBytes = encodeRecord(record).length;
  const blobBytes = document.bytes.length + OVERHEAD_BYTES + DISCLOSURE_GROWTH * recordBytes;
  const epochs = epochsOf(context, options);
  const cost = await estimateCost(context, { blobBytes, recordBytes, epochs });
  const sui = cost.sui + (options.opensOffice ? OFFICE_MIST : 0n);
  await checkFunds(context, signer.toSuiAddress(), { ...cost, sui });
}

export async function sealRevision(
  context: Context,
  { federation }: Registrar,
  { office, keys }: Desk,
  { id, number, document, record, earlier }: NewRevision,
): Promise<Sealed> {
  const sdJwt = await issueSdJwt(
    keys.signing,
    { office: office.id, id, revision: number },
    {
      serial: record.serial,
      claims: Object.fromEntries(record.claims.map(({ property, value }) => [property, value])),
      document: {
        name: document.name,
        media_type: document.mediaType,
        sha256: toHex(document.digest),
        earlier: earlier.map(toHex),
      },
    },
  );
  const bundle = encodeBundle({ sdJwt, document: document.bytes });
  const ciphertext = await sealTo(context, federation, identities.document(id, number), bundle);
  return { commitment: commitmentOf(sdJwt), ciphertext };
}

/** Seals, stores, attests through `attest`, and reads the blob back. Returns the blob's ID. */
export async function publishRevision(
  context: Context,
  registrar: Registrar,
  desk: Desk,
  revision: NewRevision,
  options: StorageOptions,
  attest: (draft: Draft) => Thunk,
): Promise<string> {
  const { id, number, record } = revision;
  const { signer } = registrar;
  const { onProgress } = options;

  // Sealing is random, so an attempt that may have bought storage must reuse its ciphertext.
  const key = await journalKey(revision);
  let sealed = await readJournal(context, key);
  if (!sealed) {
    await checkAffordable(context, registrar, revision, options);
    onProgress?.('sealing');
    sealed = await sealRevision(context, registrar, desk, revision);
    const entry = concat(Uint8Array.of(JOURNAL_FORMAT), sealed.commitment, sealed.ciphertext);
    await context.journal.set(key, entry);
  }

  const { commitment, ciphertext: bytes } = sealed;
  const epochs = epochsOf(context, options);
  const stored = await storeBlob(context, { signer, bytes, epochs, onProgress });
  const location = { ...stored, digest: await sha256(bytes), patch: null };

  onProgress?.('attesting');
  const claims = record.claims.map(onChain);
  const locked = await lockRecord(desk.keys.records, id, number, record);
  await execute(context, signer, attest({ number, commitment, claims, record: locked, location }));
  await Promise.all([context.journal.delete(key), forgetUpload(context, bytes)]);

  await readBack(context, id, location, options);
  return stored.blobId;
}

export async function readBack(
  context: Context,
  id: string,
  location: Location,
  { onProgress }: Progress,
): Promise<void> {
  onProgress?.('reading back');
  try {
    await readCiphertext(context, location);
  } catch (cause) {
    if (!(cause instanceof SheepskinError)) throw cause;
    const message =
      `Credential ${id} is on chain, but its document could not be read back. ${cause.message} ` +
      'Repeating the request checks again and pays nothing more.';
    throw new SheepskinError(cause.code, message, { cause });
  }
}

async function journalKey({ id, number, document, record }: NewRevision): Promise<string> {
  const details = utf8(
    JSON.stringify([id, number, document.name, document.mediaType, record.claims]),
  );
  return `sealed-${toHex(await sha256(concat(details, document.digest)))}`;
}

async function readJournal(context: Context, key: string): Promise<Sealed | undefined> {
  const entry = await context.journal.get(key);
  if (!entry) return undefined;
  checkVersion('unfinished issue', entry[0], JOURNAL_FORMAT);
  return { commitment: entry.slice(1, 33), ciphertext: entry.subarray(33) };
}

// From a file and its claims to what is sealed.
import { normalizeSuiAddress, toHex } from '@mysten/sui/utils';
import { signBadges } from '../badges/badge.ts';
import { concat, randomBytes, sha256, utf8 } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { checkDocumentSize, parseLabel } from '../base/input.ts';
import type { Location, Office } from '../base/model.ts';
import type { Warning } from '../base/options.ts';
import type { Progress } from '../base/progress.ts';
import { commitmentOf, issueSdJwt, type Carried } from '../claims/sd-jwt.ts';
import type { Context } from '../context.ts';
import { inspectDocument } from '../documents/inspect.ts';
import { encodeBundle } from '../formats/bundle.ts';
import type { OfficeKeys } from '../formats/office-keys.ts';
import type { OfficeRecord } from '../formats/record.ts';
import { summarizeTranscript, type TranscriptSummary } from '../transcripts/summary.ts';
import { readCiphertext } from '../walrus/read.ts';
import { type Drawing, lockOfficeCopy } from '../formats/office-copy.ts';

/** What Seal adds to a plaintext, at most. */
const SEAL_HEADER_BYTES = 272;
const SEAL_SHARE_BYTES = 65;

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

export interface Examined extends Required<DocumentInput> {
  digest: Uint8Array;
}

export interface NewRevision {
  id: string;
  number: number;
  document: Examined;
  record: OfficeRecord;
  /** The digests of the documents that it supersedes. */
  earlier: Uint8Array[];
  carried?: Carried;
  drawing?: Drawing;
}

/** A revision whose document need not be in memory. */
export type Described = Omit<NewRevision, 'id' | 'document'> & {
  document: Omit<Examined, 'bytes'>;
};

export async function examine({
  bytes,
  ...given
}: DocumentInput): Promise<Examined & { summary: TranscriptSummary; warnings: Warning[] }> {
  const name = parseLabel("file's name", given.name, 255);
  checkDocumentSize(name, bytes.length);
  const facts = await inspectDocument(bytes, name);
  const message =
    `${name} needs a password. It is stored as it is, but no link can preview it, ` +
    'and whoever opens it will need that password.';
  const document = { bytes, name, mediaType: given.mediaType ?? facts.mediaType };
  const summary = summarizeTranscript(document);
  return {
    ...document,
    digest: await sha256(bytes),
    summary,
    warnings: facts.passwordProtected
      ? [{ code: 'password_protected', message }]
      : summary.warnings,
  };
}

export function sealOverhead(keyServers: number): number {
  return SEAL_HEADER_BYTES + SEAL_SHARE_BYTES * keyServers;
}

/** How much longer than its document a ciphertext is, found by bundling an empty one. */
export async function bundleOverhead(revision: Described, keyServers: number): Promise<number> {
  const id = normalizeSuiAddress('0x0');
  const empty = { ...revision.document, bytes: new Uint8Array() };
  const { bundle, officeCopy } = await bundleOf(
    { office: { id }, keys: { signing: randomBytes(32), records: randomBytes(32) } },
    { ...revision, id, document: empty },
  );
  return bundle.length + officeCopy.length + sealOverhead(keyServers);
}

/** What is sealed, and the commitments to it that go on chain. */
export async function bundleOf(
  { office, keys }: { office: Pick<Office, 'id'>; keys: Pick<OfficeKeys, 'signing' | 'records'> },
  { id, number, document, record, earlier, carried, drawing }: NewRevision,
): Promise<Record<'commitment' | 'badgeCommitment' | 'bundle' | 'officeCopy', Uint8Array>> {
  const subject = { office: office.id, id, revision: number };
  const signed = record.badge && (await signBadges(keys, subject, record.badge));
  const sdJwt = await issueSdJwt(
    keys.signing,
    subject,
    {
      serial: record.serial,
      claims: Object.fromEntries(record.claims.map(({ property, value }) => [property, value])),
      document: {
        name: document.name,
        media_type: document.mediaType,
        sha256: toHex(document.digest),
        earlier: earlier.map(toHex),
      },
      ...(signed && {
        badges: { plain: signed.plain, ...(signed.graded && { graded: signed.graded }) },
      }),
    },
    carried,
  );
  const bundle = encodeBundle({ sdJwt, document: document.bytes });
  const officeCopy = await lockOfficeCopy(keys.records, id, number, { sdJwt, drawing });
  const badgeCommitment = signed?.commitment ?? new Uint8Array();
  return { commitment: commitmentOf(sdJwt), badgeCommitment, bundle, officeCopy };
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

/** Names what would be sealed, without revealing it. */
export async function fingerprintOf({
  id,
  number,
  document,
  record,
}: Described & Pick<NewRevision, 'id'>): Promise<string> {
  const details = utf8(
    JSON.stringify([
      id,
      number,
      document.name,
      document.mediaType,
      record.claims,
      ...(record.badge ? [record.badge] : []),
    ]),
  );
  return toHex(await sha256(concat(details, document.digest)));
}

import { toHex } from '@mysten/sui/utils';
import { equalBytes, sha256 } from '../base/bytes.ts';
import { hasCode, SheepskinError } from '../base/errors.ts';
import type { Credential, Revision } from '../base/model.ts';
import { commitmentOf, readSdJwt } from '../claims/sd-jwt.ts';
import type { Claims } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import { decodeBundle } from '../formats/bundle.ts';
import { ASK_TO_BE_CONFIRMED, storageEnded } from '../formats/wording.ts';
import { serversOf, unsealer, type Guarded, type KeyServerSet } from '../seal/seal.ts';
import { addressOf, type Reader } from '../seal/sessions.ts';
import { identities } from '../sui/ids.ts';
import { readCredential } from '../sui/objects.ts';
import { readVerdict } from '../sui/views.ts';
import type { Room } from '../walrus/aggregators.ts';
import { readLeases, readStoredUntil } from '../walrus/leases.ts';
import { readCiphertext } from '../walrus/read.ts';
import { readKeepers } from '../institution/keepers.ts';
import { readChain, namesDownTo } from '../sui/members.ts';

export type OpenOptions = Reader & {
  id: string;
  /** Defaults to the current one. Only the student opens earlier ones. */
  revision?: number;
};

export interface Opened {
  id: string;
  revision: number;
  bytes: Uint8Array;
  name: string;
  mediaType: string;
  serial: string;
  /** Public and sealed alike. */
  claims: Claims;
  /** Lists and objects, in a copy that the student stored, of which nothing shows that they are whole. */
  unconfirmed: string[];
  /** The claims as issued, with every disclosure. Treat it like the document. */
  sdJwt: string;
}

export async function open(
  context: Context,
  options: OpenOptions,
): Promise<Opened & { storedUntil: number | null }> {
  const credential = await readCredential(context, options.id);
  const revision = revisionOf(credential, options.revision);
  const [opened, [storedUntil = null]] = await Promise.all([
    openRevision(context, options, credential, revision),
    readStoredUntil(context, [revision]),
  ]);
  return { ...opened, storedUntil };
}

export function revisionOf({ revisions, current }: Credential, number = current.number): Revision {
  const revision = revisions.find((candidate) => candidate.number === number);
  if (revision) return revision;
  throw new SheepskinError('not_found', `The credential has no revision ${number}.`);
}

/** For a caller that is short of memory: the two moments at which a document takes it. */
export interface MemoryHooks {
  beforeBody?: () => Promise<Room>;
  decrypting?: <T>(work: () => Promise<T>, servers: KeyServerSet) => Promise<T>;
}

/** Tries the newest location first. The student may have added any, so one bad one spoils nothing. */
export async function openRevision(
  context: Context,
  reader: Reader,
  credential: Credential,
  revision: Revision,
  { beforeBody, decrypting = (work) => work() }: MemoryHooks = {},
): Promise<Opened> {
  const guarded = guardOf(context, reader, credential, revision);
  const failures: SheepskinError[] = [];
  for (const location of revision.locations.toReversed()) {
    try {
      const ciphertext = await readCiphertext(context, location, beforeBody);
      const servers = serversOf(context, guarded.identity, ciphertext);
      const decrypt = await unsealer(context, reader, guarded, servers);
      const opened = await decrypting(
        async () => checkBundle(credential, revision, await decrypt(ciphertext)),
        servers,
      );
      const issued = credential.revisions.find((it) => it.number === revision.number)?.locations[0];
      return issued && equalBytes(issued.digest, location.digest)
        ? { ...opened, unconfirmed: [] }
        : opened;
    } catch (error) {
      if (hasCode(error, 'access_denied'))
        throw await explained(context, reader, credential, error);
      if (!(error instanceof SheepskinError) || hasCode(error, 'sui_unavailable', 'rate_limited')) {
        throw error;
      }
      failures.push(error);
    }
  }
  if (failures.every(({ code }) => code === 'storage_unavailable'))
    await checkStored(context, credential, revision);
  // While some copy could not be checked, the credential is not to be called tampered with.
  throw failures.find(({ code }) => code !== 'tampered') ?? failures[0]!;
}

/** Rejects unless the key servers give this reader the key to the current revision. */
export async function checkAccess(
  context: Context,
  reader: Reader,
  credential: Credential,
  servers: KeyServerSet,
): Promise<void> {
  await unsealer(
    context,
    reader,
    guardOf(context, reader, credential, credential.current),
    servers,
  );
}

/** Tells an expiry, for which trying again is no use, from an outage. */
async function checkStored(
  context: Context,
  credential: Credential,
  revision: Revision,
): Promise<void> {
  const leases = await readLeases(
    context,
    revision.locations.map(({ blobObject }) => blobObject),
  );
  if ([...leases.values()].some(({ expired }) => !expired)) return;
  const { federation, revisions } = credential;
  const issuer = await readChain(context, federation, revisions[0]!.issuer);
  const [verdict, kept] = await Promise.all([
    readVerdict(context, credential),
    readKeepers(context, federation, [issuer.at(-1)!.number]),
  ]);
  // With no keeper, the root authority is the one that is likeliest to be left.
  const keeper = kept[0]?.[1] ?? issuer[0]!.number;
  const names = await namesDownTo(context, federation, keeper);
  const details = { verdict, subject: [...new Set([names.at(-1), names[0]])].join(', ') };
  throw new SheepskinError('storage_expired', storageEnded(details), { details });
}

/** Holds a decrypted bundle to the issuer's commitment. */
export async function checkBundle(
  { id }: Credential,
  revision: Revision,
  plaintext: Uint8Array,
): Promise<Opened> {
  const { sdJwt, document: bytes } = decodeBundle(plaintext);
  const contents = equalBytes(commitmentOf(sdJwt), revision.commitment)
    ? readSdJwt(sdJwt)
    : undefined;
  const { name, media_type: mediaType, sha256: digest } = contents?.document ?? {};
  if (
    contents?.id !== id ||
    !contents.serial ||
    !name ||
    !mediaType ||
    // Whoever stores a copy could leave disclosures out of it, and the commitment would still hold.
    revision.claims.some(({ property }) => !Object.hasOwn(contents.claims, property)) ||
    Object.values(contents.gaps).some(Boolean) ||
    digest !== toHex(await sha256(bytes))
  ) {
    throw new SheepskinError(
      'tampered',
      'The stored document is not the one that the issuer committed to.',
    );
  }
  const { serial, claims, gaps } = contents;
  const unconfirmed = Object.keys(gaps).filter((property) => gaps[property] === null);
  return {
    id,
    revision: revision.number,
    bytes,
    name,
    mediaType,
    serial,
    claims,
    unconfirmed,
    sdJwt,
  };
}

function guardOf(
  context: Context,
  reader: Reader,
  credential: Credential,
  revision: Revision,
): Guarded {
  return {
    identity: identities.document(credential.id, revision),
    approval: context.call.approveDocument({ id: credential.id, revision }),
    refusal: `The key servers refused: ${likelyCause(credential, addressOf(reader))}.`,
  };
}

/** Only the verdict shows that a holder is refused for being in doubt. */
async function explained(
  context: Context,
  reader: Reader,
  credential: Credential,
  cause: SheepskinError,
): Promise<SheepskinError> {
  if (addressOf(reader) !== credential.holder) return cause;
  const verdict = await readVerdict(context, credential).catch(() => undefined);
  if (verdict !== 'holder_unconfirmed') return cause;
  const details = { reason: verdict, verdict };
  return new SheepskinError('access_denied', ASK_TO_BE_CONFIRMED, { cause, details });
}

/** Only words a refusal that the policy has already made. */
function likelyCause(credential: Credential, reader: string): string {
  if (credential.erased) return 'the student has erased this credential';
  if (!credential.claimed) return 'this credential has not been claimed';
  if (credential.status !== 'active') return `this credential is ${credential.status}`;
  if (credential.holder === reader)
    return 'the office has yet to confirm who holds this credential, so ask the registrar';
  return credential.grants.some(({ grantee }) => grantee === reader)
    ? "this account's grant has expired or does not cover that revision, or the credential is not valid"
    : 'this account neither holds the credential nor has a grant on it';
}

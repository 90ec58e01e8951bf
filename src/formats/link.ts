// WORKER/v#1.<base64url of: credential ID | the share's secret | the worker's public key | more IDs>
//
// All of it is in the fragment, which browsers never send.
import { Ed25519Keypair, Ed25519PublicKey } from '@mysten/sui/keypairs/ed25519';
import { MultiSigPublicKey } from '@mysten/sui/multisig';
import { fromHex, toHex } from '@mysten/sui/utils';
import { concat, equalBytes, randomBytes, utf8 } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { deriveKey } from '../base/symmetric.ts';
import { linkCutShort, unwrapLink, wrapLink, type LinkKind } from './envelope.ts';
import { unpaste } from './pasted.ts';

export const MAX_LINK_DOCUMENTS = 8;

const KIND: LinkKind = {
  name: 'link',
  page: 'v',
  version: 1,
  payloadBytes: Array.from({ length: MAX_LINK_DOCUMENTS }, (_, more) => 32 * (3 + more)),
};

const COUNT_MARK = utf8('parts');
const RANDOM_BYTES = 31 - COUNT_MARK.length;

export interface Link {
  workerUrl: string;
  /** The first of `ids`. */
  id: string;
  ids: string[];
  secret: Uint8Array;
  workerKey: Uint8Array;
}

/**
 * A link that is cut between two IDs would pass for a whole link to fewer documents. So its secret
 * ends in a mark and their number, where a worker of any release takes them for random bytes.
 */
export function newLinkSecret(documents: number): Uint8Array {
  if (documents === 1) return randomBytes(32);
  return concat(randomBytes(RANDOM_BYTES), COUNT_MARK, Uint8Array.of(documents));
}

export function formatLink({ workerUrl, ids, secret, workerKey }: Omit<Link, 'id'>): string {
  const [first, ...others] = ids.map((id) => fromHex(id));
  return wrapLink(KIND, workerUrl, concat(first!, secret, workerKey, ...others));
}

export function looksLikeLink(text: string): boolean {
  return /^https?:\/\//i.test(unpaste(text));
}

export function parseLink(text: string): Link {
  const { workerUrl, payload } = unwrapLink(KIND, text);
  const parts = Array.from({ length: payload.length / 32 }, (_, at) =>
    payload.slice(32 * at, 32 * (at + 1)),
  );
  const ids = parts.toSpliced(1, 2).map((part) => `0x${toHex(part)}`);
  const secret = parts[1]!;
  const isCounted = equalBytes(secret.subarray(RANDOM_BYTES, -1), COUNT_MARK);
  if (isCounted && secret.at(-1) !== ids.length) throw linkCutShort();
  return { workerUrl, id: ids[0]!, ids, secret, workerKey: parts[2]! };
}

/** The ID of one of a link's documents, counting from 1. */
export function documentOf({ ids }: Link, number = 1): string {
  const id = ids[number - 1];
  if (id) return id;
  throw new SheepskinError(
    'not_found',
    `There is no document ${number}: the link has ${ids.length}.`,
  );
}

export function linkKeypair(secret: Uint8Array): Ed25519Keypair {
  // Any 32 bytes are a key, so the trial signature would only hold up the first page.
  return Ed25519Keypair.fromSecretKey(deriveKey(secret, 'link key'), { skipValidation: true });
}

/** A link's grantee: an address that needs both the link's key and the worker's. */
export function linkGrantee(linkKey: Uint8Array, workerKey: Uint8Array): MultiSigPublicKey {
  if (equalBytes(linkKey, workerKey))
    throw new SheepskinError('invalid_link', "A link's key cannot be the worker's too.");
  return MultiSigPublicKey.fromPublicKeys({
    threshold: 2,
    publicKeys: [linkKey, workerKey].map((key) => ({
      publicKey: new Ed25519PublicKey(key),
      weight: 1,
    })),
  });
}

/** With no worker's key, it is the link key's own address, and the secret alone opens the original. */
export function granteeOf({
  secret,
  workerKey,
}: {
  secret: Uint8Array;
  workerKey?: Uint8Array;
}): string {
  return addressOfKeys(linkKeypair(secret).getPublicKey().toRawBytes(), workerKey);
}

export function addressOfKeys(linkKey: Uint8Array, workerKey?: Uint8Array): string {
  return (
    workerKey ? linkGrantee(linkKey, workerKey) : new Ed25519PublicKey(linkKey)
  ).toSuiAddress();
}

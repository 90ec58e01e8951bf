// A student's order key, sealed to their notes: version (1 byte) | secret (32 bytes)
import type { Signer } from '@mysten/sui/cryptography';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concat, randomBytes, utf8 } from '../base/bytes.ts';
import { hasCode } from '../base/errors.ts';
import { deriveKey } from '../base/symmetric.ts';
import { checkVersion } from '../base/version.ts';
import type { Context } from '../context.ts';
import {
  notesOfAccount,
  sameServers,
  sealTo,
  serversOf,
  unseal,
  type KeyServerSet,
} from '../seal/seal.ts';
import { identities } from '../sui/ids.ts';
import type { StoredCounter } from './bcs.ts';
import { findSealedKey } from './chain.ts';

const FORMAT = 1;

export const MAX_REFERENCE_LENGTH = 200;
const SEPARATORS = ['', '-', ' ', '/', '.', '_'];

export interface OrderKey {
  /** Hides the reference: the order's ID derives from this hash, however the reference is spelled. */
  hash(reference: string, after: string | null): Uint8Array;
  /** Every hash that an order with this reference may have, the likeliest first. */
  knownHashes(reference: string, after: string | null): Uint8Array[];
}

export interface Enrolment extends OrderKey {
  /** Set for a key that is new, or sealed afresh. It must go on chain together with the order. */
  toEnrol?: { sealed: Uint8Array; previous?: Uint8Array };
  /** True if an earlier key was lost with its key servers, so that its orders cannot be recognised. */
  followsLostKey: boolean;
}

/** The key is kept on chain, as not every signer signs the same way twice. */
export async function orderKeyOf(
  context: Context,
  signer: Signer,
  counter: StoredCounter,
  servers: KeyServerSet,
): Promise<Enrolment> {
  const identity = identities.notes(signer.toSuiAddress());
  const found = await openOrderKey(context, signer, counter, servers);
  const secret = found?.secret ?? concat(Uint8Array.of(FORMAT), randomBytes(32));
  return {
    ...keyOfSecret(secret),
    toEnrol: found?.isCurrent
      ? undefined
      : { sealed: await sealTo(context, servers, identity, secret), previous: found?.sealed },
    followsLostKey: found !== undefined && !found.secret,
  };
}

/** The key that the student has at a counter, if they have one and it still opens. */
export async function findOrderKey(
  context: Context,
  signer: Signer,
  counter: StoredCounter,
  servers: KeyServerSet,
): Promise<OrderKey | undefined> {
  const secret = (await openOrderKey(context, signer, counter, servers))?.secret;
  return secret && keyOfSecret(secret);
}

async function openOrderKey(
  context: Context,
  signer: Signer,
  counter: StoredCounter,
  servers: KeyServerSet,
): Promise<{ sealed: Uint8Array; isCurrent: boolean; secret?: Uint8Array } | undefined> {
  const student = signer.toSuiAddress();
  const sealed = await findSealedKey(context, counter, student);
  if (!sealed) return undefined;
  const guarded = notesOfAccount(context, student);
  const isCurrent = sameServers(serversOf(context, guarded.identity, sealed), servers);
  try {
    return { sealed, isCurrent, secret: await unseal(context, { signer }, guarded, sealed) };
  } catch (error) {
    if (isCurrent || !hasCode(error, 'key_servers_unavailable', 'invalid_config')) throw error;
    return { sealed, isCurrent };
  }
}

function keyOfSecret(secret: Uint8Array): OrderKey {
  checkVersion('order key', secret[0], FORMAT);
  const key = deriveKey(secret, 'orders');
  const hash = (spelling: string, after: string | null): Uint8Array =>
    hmac(sha256, key, utf8(JSON.stringify([spelling, after])));
  return {
    hash: (reference, after) => hash(plainSpelling(reference), after),
    knownHashes: (reference, after) => spellingsOf(reference).map((it) => hash(it, after)),
  };
}

/** Case, width, spaces and punctuation do not make another reference. */
function plainSpelling(reference: string): string {
  return (
    reference
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[\s\p{P}]/gu, '') || reference
  );
}

/** Earlier releases hashed a reference as it was typed, so the usual ways to type it are tried. */
function spellingsOf(reference: string): string[] {
  const parts = reference.match(/\p{N}+|[^\s\p{P}\p{N}]+/gu) ?? [reference];
  const spellings = [reference, ...SEPARATORS.map((separator) => parts.join(separator))];
  const cased = spellings.flatMap((it) => [it, it.toUpperCase(), it.toLowerCase()]);
  return [...new Set([reference, plainSpelling(reference), ...cased])];
}

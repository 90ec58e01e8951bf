// Each revision's badges have a Bitstring Status List of their own, which the worker makes on
// request. Its address names the office, and has the credential encrypted to the worker:
//
//     version (1 byte) | X25519 public key | AES-GCM( attestation ID | revision (u32) )
//
// The revision's record commits to its badges, with AES-GCM( each badge's digest ) under a key that
// only this address gives, and only to the worker. A bare digest on chain would lead whoever holds
// a badge to its attestation.
import { bcs } from '@mysten/sui/bcs';
import { fromBase64, toHex } from '@mysten/sui/utils';
import { ed25519, x25519 } from '@noble/curves/ed25519.js';
import { gzipSync } from 'fflate';
import * as z from 'zod';
import { concat, fromBase64Url, randomBytes, toBase64Url } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { VERDICTS, type Verdict } from '../base/model.ts';
import { deriveKey, lock, unlock } from '../base/symmetric.ts';
import { checkVersion } from '../base/version.ts';
import { CREDENTIALS_CONTEXT, didOf, proofSchema, proveDocument } from './proof.ts';

const FORMAT = 1;
const KEY_END = 33;
const DIGEST_BYTES = 32;
/** The least that the standard allows. */
const LIST_BYTES = 16 * 1024;
const LIFETIME_MS = 10 * 60_000;
/** For a verifier whose clock is slow. */
const BACKDATING_MS = 5 * 60_000;

export const STATUS_PATH = '/v1/badges/status';
export const STATUS_URL = /^https?:\/\/[^?#\s]+\/v1\/badges\/status\/(0x[0-9a-f]{64})\/[\w-]{130}$/;

const Subject = bcs.struct('Subject', { id: bcs.Address, revision: bcs.u32() });

export interface BadgeSubject {
  office: string;
  id: string;
  revision: number;
}

export interface StatusToken extends BadgeSubject {
  commitmentKey: Uint8Array;
}

export const statusListSchema = z.object({
  '@context': z.array(z.string()),
  id: z.string(),
  type: z.array(z.string()),
  issuer: z.string().describe("The worker's own did:key, which is in no registry"),
  validFrom: z.string(),
  validUntil: z.string(),
  description: z.enum(VERDICTS).describe('The verdict. Any but `valid` sets the bit'),
  credentialSubject: z.object({
    id: z.string(),
    type: z.string(),
    statusPurpose: z.string(),
    encodedList: z.string(),
  }),
  proof: proofSchema,
  committed: z
    .boolean()
    .optional()
    .describe('Only with `?badge=DIGEST`, and not signed: whether the chain commits to that badge'),
});

export async function newStatusAddress(
  worker: { url: string; publicKey: string },
  { office, ...subject }: BadgeSubject,
): Promise<StatusToken & { url: string }> {
  const secret = randomBytes(32);
  const own = x25519.getPublicKey(secret);
  const theirs = ed25519.utils.toMontgomery(fromBase64(worker.publicKey));
  const { addressKey, commitmentKey } = keysOf(x25519.getSharedSecret(secret, theirs), own);
  const locked = await lock(addressKey, office, Subject.serialize(subject).toBytes());
  const token = toBase64Url(concat(Uint8Array.of(FORMAT), own, locked));
  return {
    office,
    ...subject,
    commitmentKey,
    url: `${worker.url}${STATUS_PATH}/${office}/${token}`,
  };
}

/** Undefined if the address was made for none of these Ed25519 keys of the worker's. */
export async function openStatusToken(
  secrets: Uint8Array[],
  office: string,
  token: string,
): Promise<StatusToken | undefined> {
  const malformed = new SheepskinError('invalid_input', "That is not a badge's status address.", {
    details: { reason: 'not_a_badge' },
  });
  if (!/^[\w-]{130}$/.test(token)) throw malformed;
  const bytes = fromBase64Url(token);
  checkVersion('status address', bytes[0], FORMAT);
  const theirs = bytes.subarray(1, KEY_END);
  for (const secret of secrets) {
    let shared: Uint8Array;
    try {
      shared = x25519.getSharedSecret(ed25519.utils.toMontgomerySecret(secret), theirs);
    } catch {
      throw malformed;
    }
    const { addressKey, commitmentKey } = keysOf(shared, theirs);
    const plain = await unlock(addressKey, office, bytes.subarray(KEY_END));
    if (plain) return { office, ...Subject.parse(plain), commitmentKey };
  }
  return undefined;
}

export function commitTo(token: StatusToken, digests: Uint8Array[]): Promise<Uint8Array> {
  return lock(token.commitmentKey, token.office, concat(...digests));
}

/** The digests, in hex. There are none if the commitment was made for another address. */
export async function openCommitment(
  token: StatusToken,
  commitment: Uint8Array,
): Promise<string[]> {
  const plain = (await unlock(token.commitmentKey, token.office, commitment)) ?? new Uint8Array();
  return Array.from({ length: plain.length / DIGEST_BYTES }, (_, at) =>
    toHex(plain.subarray(at * DIGEST_BYTES, (at + 1) * DIGEST_BYTES)),
  );
}

/** It is signed with a key that derives from the worker's, and that no office has published. */
export async function statusList(
  workerSecret: Uint8Array,
  id: string,
  verdict: Verdict,
): Promise<z.infer<typeof statusListSchema>> {
  const key = deriveKey(workerSecret, 'status lists');
  const bits = new Uint8Array(LIST_BYTES);
  // The whole byte, since verifiers differ on which end of it is index 0.
  if (verdict !== 'valid') bits[0] = 0xff;
  const now = Date.now();
  const list = {
    '@context': [CREDENTIALS_CONTEXT],
    id,
    type: ['VerifiableCredential', 'BitstringStatusListCredential'],
    issuer: didOf(ed25519.getPublicKey(key)),
    validFrom: timestamp(now - BACKDATING_MS),
    validUntil: timestamp(now + LIFETIME_MS),
    description: verdict,
    credentialSubject: {
      id: `${id}#list`,
      type: 'BitstringStatusList',
      statusPurpose: 'revocation',
      encodedList: `u${toBase64Url(gzipSync(bits, { mtime: 0 }))}`,
    },
  };
  return { ...list, proof: await proveDocument(list, key, list.validFrom) };
}

function keysOf(shared: Uint8Array, sender: Uint8Array) {
  const secret = concat(shared, sender);
  return {
    addressKey: deriveKey(secret, 'status address'),
    commitmentKey: deriveKey(secret, 'badge commitment'),
  };
}

function timestamp(time: number): string {
  return `${new Date(time).toISOString().slice(0, 19)}Z`;
}

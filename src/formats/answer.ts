// A graduate's answer, which only the inbox can open:
//
//     version (1 byte) | encapsulated key (65 bytes) | HPKE( padded JSON )
//
// It is RFC 9180's base mode, and the request's ID is part of its `info`. The curve is P-256, since
// the oldest browsers have no X25519.
import { p256 } from '@noble/curves/nist.js';
import {
  AEAD_AES_256_GCM,
  CipherSuite,
  KDF_HKDF_SHA256,
  KEM_DHKEM_P256_HKDF_SHA256,
  type KeyPair,
} from 'hpke';
import * as z from 'zod';
import { toBase64Url, fromBase64Url, concat, utf8 } from '../base/bytes.ts';
import { deriveKey } from '../base/symmetric.ts';
import { REQUEST_LIMITS } from './inbox-request.ts';
import { granteeOf, MAX_LINK_DOCUMENTS } from './link.ts';
import { idSchema, keySchema } from './schemas.ts';
import { padded, unpadded } from './sealed-note.ts';

const FORMAT = 1;
const KEY_BYTES = 65;
const suite = /* @__PURE__ */ new CipherSuite(
  KEM_DHKEM_P256_HKDF_SHA256,
  KDF_HKDF_SHA256,
  AEAD_AES_256_GCM,
);

const answerSchema = z.object({
  /** The share's. With `workerKey` and `ids` it makes a link. Without the key, it opens the originals. */
  secret: keySchema,
  workerKey: keySchema.optional(),
  /** The credentials, or the order whose transcript it will be. */
  of: z.union([
    z.object({ ids: z.array(idSchema).min(1).max(MAX_LINK_DOCUMENTS) }),
    z.object({ order: idSchema }),
  ]),
  reference: z
    .string()
    .max(REQUEST_LIMITS.reference)
    .regex(/^\P{Cc}+$/u),
});

export type AnswerContents = z.infer<typeof answerSchema>;

export interface InboxKeys {
  pair: KeyPair<CryptoKey>;
  /** In base64url, as a request has it. */
  publicKey: string;
}

/** The key is imported whole, since not every WebCrypto can work out a public key from a private one. */
export async function inboxKeys(secret: Uint8Array): Promise<InboxKeys> {
  const seed = concat(deriveKey(secret, 'inbox key 1'), deriveKey(secret, 'inbox key 2'));
  const scalar = p256.utils.randomSecretKey(seed.subarray(0, p256.lengths.seed));
  const point = p256.getPublicKey(scalar, false);
  const [d, x, y] = [scalar, point.subarray(1, 33), point.subarray(33)].map(toBase64Url);
  const curve = { name: 'ECDH', namedCurve: 'P-256' };
  const pair = {
    privateKey: await crypto.subtle.importKey(
      'jwk',
      { kty: 'EC', crv: 'P-256', d, x, y },
      curve,
      false,
      ['deriveBits'],
    ),
    publicKey: await suite.DeserializePublicKey(point),
  };
  return { pair, publicKey: toBase64Url(point) };
}

export async function sealAnswer(
  publicKey: string,
  request: string,
  answer: AnswerContents,
): Promise<Uint8Array> {
  const key = await suite.DeserializePublicKey(fromBase64Url(publicKey));
  const sealed = await suite.Seal(key, padded(answer), { info: infoOf(request) });
  return concat(Uint8Array.of(FORMAT), sealed.encapsulatedSecret, sealed.ciphertext);
}

/** Anyone can send any bytes, so what does not open, or is no answer, is `undefined`. */
export async function openAnswer(
  { pair }: InboxKeys,
  request: string,
  sealed: Uint8Array,
): Promise<AnswerContents | undefined> {
  if (sealed[0] !== FORMAT) return undefined;
  const [key, ciphertext] = [sealed.subarray(1, 1 + KEY_BYTES), sealed.subarray(1 + KEY_BYTES)];
  try {
    const plain = await suite.Open(pair, key, ciphertext, { info: infoOf(request) });
    const answer = unpadded(plain, answerSchema);
    // Not every pair of keys makes an address.
    if (answer?.workerKey) granteeOf(keysOf(answer));
    return answer;
  } catch {
    return undefined;
  }
}

export function keysOf({ secret, workerKey }: AnswerContents): {
  secret: Uint8Array;
  workerKey?: Uint8Array;
} {
  return {
    secret: fromBase64Url(secret),
    workerKey: workerKey ? fromBase64Url(workerKey) : undefined,
  };
}

function infoOf(request: string): Uint8Array {
  return utf8(`sheepskin answer ${request}`);
}

// What a receiver asks of graduates, and its standing link:
//
//     WORKER/r#1.<base64url of: the inbox's name | the SHA-256 of the request's JSON>
//
// The worker keeps that JSON encrypted under a key from the digest, and under a name from it. So
// without the link it cannot read a request, and with it it cannot change one.
import { toHex } from '@mysten/sui/utils';
import * as z from 'zod';
import { concat, fromBase64Url, toBase64Url, randomBytes, utf8, sha256 } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { deriveKey, lock, unlock } from '../base/symmetric.ts';
import { checkVersion } from '../base/version.ts';
import { type LinkKind, wrapLink, unwrapLink } from './envelope.ts';
import { unpadded } from './sealed-note.ts';
import type { requestAddressSchema } from './terms.ts';

const FORMAT = 1;
const KIND: LinkKind = { name: 'request', page: 'r', version: 1, payloadBytes: 64 };
export const REQUEST_LIMITS = { name: 120, purpose: 300, kinds: 8, reference: 100 };

const line = (most: number): z.ZodString =>
  z
    .string()
    .max(most)
    .regex(/^\P{Cc}+$/u);

const askedSchema = z.object({
  /** The receiver's own word, which nobody has checked. */
  name: line(REQUEST_LIMITS.name),
  purpose: line(REQUEST_LIMITS.purpose),
  /** The files themselves, to keep, and not watermarked pages. */
  originals: z.boolean(),
  /** Empty for any kind. */
  kinds: z.array(line(64)).max(REQUEST_LIMITS.kinds),
  /** How long ago a transcript may have been issued, or null for any time. */
  maxAgeMs: z.int().positive().nullable(),
  /** For how long the receiver wants access. */
  durationMs: z.int().positive(),
  createdAt: z.number(),
});

/** The salt keeps the worker from finding a digest by guessing what was asked. */
const storedSchema = askedSchema.extend({
  version: z.number(),
  publicKey: z.string(),
  salt: z.string(),
});

export type Asked = z.infer<typeof askedSchema>;
export type RequestAddress = z.infer<typeof requestAddressSchema>;
/** With the inbox's HPKE key. */
export type StoredRequest = Asked & { publicKey: string };

export function formatRequestLink(workerUrl: string, { inbox, digest }: RequestAddress): string {
  return wrapLink(KIND, workerUrl, concat(fromBase64Url(inbox), fromBase64Url(digest)));
}

export function parseRequestLink(text: string): { workerUrl: string; address: RequestAddress } {
  const { workerUrl, payload } = unwrapLink(KIND, text);
  const address = {
    inbox: toBase64Url(payload.subarray(0, 32)),
    digest: toBase64Url(payload.subarray(32)),
  };
  return { workerUrl, address };
}

/** What the worker knows it by. */
export function requestId(digest: string): string {
  return toHex(deriveKey(fromBase64Url(digest), 'request name').subarray(0, 8));
}

export async function lockRequest(
  request: StoredRequest,
): Promise<{ digest: string; locked: Uint8Array }> {
  const salt = toBase64Url(randomBytes(16));
  const json = utf8(JSON.stringify({ version: FORMAT, ...request, salt }));
  const digest = toBase64Url(await sha256(json));
  return { digest, locked: await lock(keyOf(digest), '', json) };
}

export async function unlockRequest(
  digest: string,
  locked: Uint8Array,
): Promise<{ asked: Asked; publicKey: string }> {
  const json = await unlock(keyOf(digest), '', locked);
  const stored = json && toBase64Url(await sha256(json)) === digest && unpadded(json, storedSchema);
  if (!stored) {
    throw new SheepskinError(
      'tampered',
      'The request is not the one that its link was made for. Ask the receiver for a new link.',
    );
  }
  checkVersion('request', stored.version, FORMAT);
  return { asked: askedSchema.parse(stored), publicKey: stored.publicKey };
}

/** Why a credential is not what was asked for at that time, if it is not. */
export function misfitOf(
  { kinds, maxAgeMs }: Pick<Asked, 'kinds' | 'maxAgeMs'>,
  { kind, issuedAt }: { kind: string; issuedAt: number },
  now: number,
): 'other_kind' | 'too_old' | undefined {
  if (kinds.length > 0 && !kinds.includes(kind)) return 'other_kind';
  return kind === 'transcript' && now - issuedAt > (maxAgeMs ?? Infinity) ? 'too_old' : undefined;
}

function keyOf(digest: string): Uint8Array {
  return deriveKey(fromBase64Url(digest), 'request key');
}

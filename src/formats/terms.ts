// A share's terms, kept in its grant: version (1 byte) | AES-GCM(JSON). The key derives from the
// share's secret, so a link's holder can read the terms and cannot change them.
import * as z from 'zod';
import { concat, fromUtf8, utf8 } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { deriveKey, lock, unlock } from '../base/symmetric.ts';
import { checkVersion } from '../base/version.ts';
import { keySchema } from './schemas.ts';
import { padded } from './sealed-note.ts';

const FORMAT = { ofCredential: 1, ofOrder: 2 };
/** Else the length of a receiver's name and purpose would link its answers. Any in ASCII fit in one block. */
const ANSWER_BLOCK = 960;

/** What a request's link holds. */
export const requestAddressSchema = z.strictObject({ inbox: keySchema, digest: keySchema });
const pinLockSchema = z.strictObject({ key: keySchema, check: keySchema });

// Strict, so that a worker never ignores a restriction that it does not know.
export const termsSchema = z.strictObject({
  recipient: z.string().nullable(),
  purpose: z.string().nullable(),
  /** Whether the original file may leave the worker. */
  download: z.boolean(),
  /** The sealed claims to show, or null for all of them. */
  show: z.array(z.string()).nullable(),
  /** How many visits a link allows, or null for any number. */
  visits: z.int().positive().nullable(),
  /** What the worker, and nobody else, can check a PIN against. */
  pin: pinLockSchema.nullable(),
  /** Names a link's log and counts at the worker. */
  log: keySchema.nullable(),
  /** Only for an answer. With it the student signs for that receiver and that reference alone. */
  answer: z.strictObject({ request: requestAddressSchema, reference: z.string() }).optional(),
});

export type PinLock = z.infer<typeof pinLockSchema>;
export type Terms = z.infer<typeof termsSchema>;

export function termsKey(secret: Uint8Array): Uint8Array {
  return deriveKey(secret, 'terms');
}

/** They open only on the credential that they name. An ordered transcript has no ID yet. */
export async function lockTerms(
  key: Uint8Array,
  id: string | null,
  terms: Terms,
): Promise<Uint8Array> {
  const json = terms.answer ? padded(terms, ANSWER_BLOCK) : utf8(JSON.stringify(terms));
  const locked = await lock(key, id ?? '', json);
  return concat(Uint8Array.of(id ? FORMAT.ofCredential : FORMAT.ofOrder), locked);
}

export function isOfOrder(locked: Uint8Array): boolean {
  return locked[0] === FORMAT.ofOrder;
}

/** Gives `undefined` if the key is wrong. */
export async function unlockTerms(
  key: Uint8Array,
  id: string,
  locked: Uint8Array,
): Promise<Terms | undefined> {
  const json = await unlock(key, isOfOrder(locked) ? '' : id, locked.subarray(1));
  if (!json) return undefined;
  checkVersion("share's terms", locked[0], FORMAT.ofOrder);
  try {
    return termsSchema.parse(JSON.parse(fromUtf8(json)));
  } catch (cause) {
    const message = 'This share has terms that this release does not understand.';
    throw new SheepskinError('unsupported_format', message, { cause });
  }
}

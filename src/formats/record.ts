// An office's own record of one revision, kept on chain where every byte is paid for:
//
//     version (1 byte) | length (1 byte) | badges' commitment |
//       AES-GCM( document's SHA-256 | JSON [serial, name, sealed values, extras?] )
//
// The commitment is empty if there is no badge. Versions 1 and 2 have neither it nor its length.
// The sealed values follow the order of the revision's sealed claims. `extras.long` gives the
// places of those that are digests of long lists, and `extras.badge` says that there is a badge.
// The other extras are the credential's `Particulars`.
import * as z from 'zod';
import { concat, fromUtf8, toBase64Url, utf8 } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import type { Revision } from '../base/model.ts';
import { lock, unlock } from '../base/symmetric.ts';
import { checkVersion } from '../base/version.ts';
import { checkClaimSize, digestIfLong } from '../claims/long.ts';
import type { Statement } from '../claims/statements.ts';
import type { BadgeDraft } from './badge-draft.ts';
import { NAME_CLAIM } from './verification.ts';

const FORMAT = 3;
/** The only version whose revisions may have badges that the chain does not commit to. */
const UNCOMMITTED = 2;
const DIGEST_BYTES = 32;
/** A nonce and a tag. */
const LOCK_BYTES = 12 + 16;
/** Blurs the length of a name. */
const PADDING = 32;
const MAX_JSON_BYTES = 15_000;

const particulars = z
  .object({
    program: z.string(),
    born: z.string(),
    /** The first credential of the line that this one comes after, or that it accompanies. */
    follows: z.string(),
    belongsTo: z.string(),
    /** The short digest of the form that the document was drawn from. */
    form: z.string(),
    /** Whether this revision's copy for the office has that form. */
    keepsForm: z.literal(true),
    /** For a document that shows its own address: the short digest of it without that. */
    draft: z.string(),
  })
  .partial();
const extras = particulars.extend({
  long: z.array(z.int()).optional(),
  badge: z.boolean().optional(),
});
const fields = z.tuple([z.string(), z.string().nullable(), z.array(z.json()), extras.optional()]);

export type Particulars = z.infer<typeof particulars>;

export interface OfficeRecord extends Particulars {
  serial: string;
  /** The student's name, for the office's searches. */
  name: string | null;
  digest: Uint8Array;
  claims: Statement[];
  /** For a new revision: what its badge is to say. */
  badge?: BadgeDraft;
  /** Of a record that was read back. */
  hasBadge?: boolean;
}

/** Also tells, before anything is paid for, whether the record fits. */
export function encodeRecord(record: OfficeRecord): Uint8Array {
  const { serial, name, digest, claims, badge } = record;
  checkClaimSize(claims);
  const sealed = claims.filter((claim) => claim.sealed);
  const digests = sealed.map((claim) => claim.digest ?? digestIfLong(claim.value));
  const values = sealed.map(({ value }, place) => digests[place] ?? value);
  const long = digests.flatMap((it, place) => (it ? [place] : []));
  const more = {
    ...(long.length > 0 && { long }),
    ...(badge && { badge: true }),
    ...particulars.parse(record),
  };
  const own = [serial, name === claimedName(claims) ? null : name, values];
  const json = utf8(JSON.stringify(Object.values(more).some(Boolean) ? [...own, more] : own));
  if (json.length > MAX_JSON_BYTES) {
    const message = `The sealed claims take ${json.length} bytes; the limit is ${MAX_JSON_BYTES}.`;
    throw new SheepskinError('invalid_claim', message);
  }
  const spaces = ' '.repeat((PADDING - (json.length % PADDING)) % PADDING);
  return concat(digest, json, utf8(spaces));
}

/** What it takes on chain. */
export function lockedSize(record: OfficeRecord): number {
  const { badge } = record;
  const commitment = badge ? LOCK_BYTES + DIGEST_BYTES * (badge.grade ? 2 : 1) : 0;
  return 2 + commitment + LOCK_BYTES + encodeRecord(record).length;
}

/** Badges come with no commitment only where an earlier release signed and sealed them. */
export async function lockRecord(
  key: Uint8Array,
  id: string,
  revision: number,
  record: OfficeRecord,
  badgeCommitment: Uint8Array = new Uint8Array(),
): Promise<Uint8Array> {
  const { length } = badgeCommitment;
  const head = record.badge && length === 0 ? [UNCOMMITTED] : [FORMAT, length, ...badgeCommitment];
  return concat(Uint8Array.from(head), await lock(key, `${id}/${revision}`, encodeRecord(record)));
}

/** Gives `undefined` for a record that this key did not write. */
export async function unlockRecord(
  key: Uint8Array,
  id: string,
  revision: Revision,
): Promise<OfficeRecord | undefined> {
  const plain = await unlock(key, `${id}/${revision.number}`, partsOf(revision).locked);
  if (!plain) return undefined;
  checkVersion('office record', revision.record[0], FORMAT);
  const json: unknown = JSON.parse(fromUtf8(plain.subarray(DIGEST_BYTES)));
  const [serial, name, values, { long = [], badge, ...more } = {}] = fields.parse(json);
  const sealed = values.map((value, place) =>
    long.includes(place) ? { value: null, digest: value as string } : { value },
  );
  const claims = revision.claims.map(({ property, value }) => ({
    property,
    sealed: value === null,
    ...(value === null ? sealed.shift()! : { value }),
  }));
  return {
    serial,
    name: name ?? claimedName(claims),
    digest: plain.slice(0, DIGEST_BYTES),
    claims,
    ...more,
    ...(badge && { hasBadge: true }),
  };
}

/** It needs no key. Null where the revision may have badges, and commits to none. */
export function badgeCommitmentOf(revision: Revision): Uint8Array | null {
  const [version = 0] = revision.record;
  if (version > FORMAT) checkVersion('office record', version, FORMAT);
  return version === UNCOMMITTED ? null : partsOf(revision).commitment;
}

/** From version 2, the revision's ciphertext carries the office's copy of its claims. */
export function hasOfficeCopy({ record }: Revision): boolean {
  return record[0] !== 1;
}

/** The particulars that an amendment or a replacement keeps. */
export function lastingIn({ program, born, follows, belongsTo }: Particulars): Particulars {
  return {
    ...(program && { program }),
    ...(born && { born }),
    ...(follows && { follows }),
    ...(belongsTo && { belongsTo }),
  };
}

/** Enough to tell one student's documents apart, or one office's forms. */
export function shortDigest(digest: Uint8Array): string {
  return toBase64Url(digest.subarray(0, 12));
}

function partsOf({ record }: Revision): { commitment: Uint8Array; locked: Uint8Array } {
  const [start, length] = record[0]! > UNCOMMITTED ? [2, record[1] ?? 0] : [1, 0];
  const end = start + length;
  return { commitment: record.subarray(start, end), locked: record.subarray(end) };
}

function claimedName(claims: Statement[]): string | null {
  const value = claims.find(({ property }) => property === NAME_CLAIM)?.value;
  return typeof value === 'string' ? value : null;
}

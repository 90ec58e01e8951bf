// The answer to "is it real, who stands behind it, and is it still good?". The worker serves it too.
import * as z from 'zod';
import { REASONS, VERDICTS } from '../base/model.ts';

const time = z.number().describe("Milliseconds since 1970, by the chain's clock");

const member = z.object({
  accreditation: z.number(),
  name: z.string(),
  holder: z.string(),
  standing: z.enum(['active', 'expired', 'retired', 'compromised']),
});

const claim = z.object({
  name: z.string(),
  value: z.json(),
  display: z.string().describe('The value for people to read, such as 3.70 for 370'),
  source: z
    .enum(['public', 'disclosed'])
    .describe('Whether it is on chain for all to see, or sealed and shown by the student'),
  complete: z
    .boolean()
    .optional()
    .describe('For a list or an object: true only if it is proven that no part is left out'),
  caveat: z.string().optional().describe('Says so in words, where `complete` is false'),
});

const details = z.object({
  kind: z.string(),
  federation: z.object({ id: z.string(), name: z.string() }),
  chain: z.array(member).describe('From the root authority down to the issuing registrar'),
  amendedBy: z.array(member).nullable().describe('The chain of a successor that amended it'),
  holder: z.string().nullable().describe("The student's address, or null while unclaimed"),
  issuedAt: time,
  revision: z.number(),
  amendedAt: time.nullable(),
  outdated: z
    .boolean()
    .optional()
    .describe(
      'True of an earlier revision, and of a credential that can no longer be corrected. It may bear a former name, so do not show its disclosed claims',
    ),
  storedUntil: time
    .nullable()
    .describe('When Walrus drops the document unless it is renewed; null if unknown'),
  reason: z.enum(REASONS).nullable().describe('Why it is suspended, revoked or voided'),
  statusChangedAt: time.nullable(),
  replaces: z.string().nullable(),
  replacedBy: z.string().nullable(),
  claims: z.array(claim),
  withheld: z.array(z.string()).describe('Sealed claims that were not shown'),
  fingerprint: z
    .string()
    .optional()
    .describe("The issued file's SHA-256, in hex, if that was disclosed"),
});

export const verificationSchema = z.object({
  verdict: z.enum(VERDICTS),
  explanation: z.string(),
  notAwarded: z
    .array(z.string())
    .optional()
    .describe('The degree claims that do not show an award, such as one that is withdrawn, if any'),
  newer: z
    .boolean()
    .optional()
    .describe("Whether the office has since issued the next of its kind, such as a later term's"),
  id: z.string(),
  warnings: z
    .array(
      z.object({
        code: z.enum(['no_name', 'partial_claim', 'badge_unconfirmed']),
        message: z.string(),
      }),
    )
    .default([])
    .describe('What the result does not show, which a reader might take it to'),
  checkedAt: time,
  credential: details.nullable().describe('Null if there is no such credential'),
  copy: z
    .enum(['matches', 'earlier', 'differs'])
    .nullable()
    .describe('How a file that was given compares with the issued document'),
  proof: z
    .object({
      signedAt: time,
      expiresAt: time,
      audience: z.string().nullable(),
      nonce: z.string().nullable(),
    })
    .nullable()
    .describe("What the student's signature on a proof covers"),
  badge: z
    .object({
      student: z.string(),
      title: z.string(),
      description: z.string(),
      grade: z.string().nullable(),
      federation: details.shape.federation,
      chain: details.shape.chain,
    })
    .optional()
    .describe('What a genuine Open Badge says. It names no attestation, so `credential` is null'),
});

/** For a link it is the result of the worst document, with the warnings of all. */
export type Verification = z.infer<typeof verificationSchema> & {
  /** Only for a link: each of its documents, or the one that was chosen. */
  documents?: LinkedVerification[];
};
export type LinkedVerification = z.infer<typeof verificationSchema> & {
  /** Its place in the link, counting from 1. */
  document: number;
};
export type CredentialDetails = z.infer<typeof details>;
export type ChainMember = z.infer<typeof member>;
export type ReportedClaim = z.infer<typeof claim>;

/** The property that says whose a credential is. */
export const NAME_CLAIM = 'student.name';

export function compareDigest(
  digest: string,
  document: { sha256?: string; earlier?: string[] },
): Verification['copy'] {
  if (digest === document.sha256) return 'matches';
  return document.earlier?.includes(digest) ? 'earlier' : 'differs';
}

/** Which of a link's documents a file is. One whose digests are not known is passed over. */
export function findCopy(
  digest: string,
  documents: (Parameters<typeof compareDigest>[1] | null)[],
): { at: number; copy: 'matches' | 'earlier' } | undefined {
  const copies = documents.map((document) => document && compareDigest(digest, document));
  const copy = (['matches', 'earlier'] as const).find((it) => copies.includes(it));
  return copy && { at: copies.indexOf(copy), copy };
}

/** Links, proofs and IDs are never JSON. */
export function looksLikeBadge(text: string): boolean {
  return text.trimStart().startsWith('{');
}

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
  id: z.string(),
  warnings: z
    .array(z.object({ code: z.enum(['no_name', 'partial_claim']), message: z.string() }))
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

export type Verification = z.infer<typeof verificationSchema>;
export type CredentialDetails = z.infer<typeof details>;
export type ChainMember = z.infer<typeof member>;
export type ReportedClaim = z.infer<typeof claim>;

/** The property that says whose a credential is. */
export const NAME_CLAIM = 'student.name';

export const EXPLANATIONS: Record<Verification['verdict'], string> = {
  valid: 'An accredited office issued this credential, and it is in good standing.',
  suspended: 'The institution has suspended this credential. It may be reinstated.',
  revoked: 'The institution has revoked this credential.',
  voided: 'The issuer has voided this credential, as it was in the wrong hands.',
  erased: 'The student has erased this credential, so it can no longer be shown.',
  superseded:
    'This copy was genuine, but the issuer has since corrected it. Ask for the current one.',
  issuer_compromised:
    'This was issued or changed with a key that had been stolen. Do not rely on it.',
  untrusted_federation:
    'This comes from a federation that is not trusted here. Anyone can create one, under any name.',
  out_of_scope: 'The credential makes a claim that its issuer was not accredited to make.',
  tampered: 'What was presented is not what the issuer issued, or not from its student.',
  not_found: 'There is no credential with this ID.',
  holder_unconfirmed:
    'The credential itself is in good standing, but the institution has yet to confirm that it is in the right hands.',
};

/** What a student should know as they claim a credential with that verdict. */
export function claimWarning(verdict: Verification['verdict']): string | undefined {
  if (verdict === 'valid') return undefined;
  return (
    `${EXPLANATIONS[verdict]} You can keep it and open it, but anyone who checks it will be told ` +
    'that, and no link will show it. Ask your registrar about it.'
  );
}

export function compareDigest(
  digest: string,
  document: { sha256?: string; earlier?: string[] },
): Verification['copy'] {
  if (digest === document.sha256) return 'matches';
  return document.earlier?.includes(digest) ? 'earlier' : 'differs';
}

/** Links, proofs and IDs are never JSON. */
export function looksLikeBadge(text: string): boolean {
  return text.trimStart().startsWith('{');
}

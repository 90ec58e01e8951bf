// One result for all the documents of a link, which is no better than the worst of them.
import type { ErrorDetails } from '../base/errors.ts';
import type { Verdict } from '../base/model.ts';
import type { LinkedVerification, Verification } from './verification.ts';
import { EXPLANATIONS, headlineOf, linkEndOf, type Tone } from './wording.ts';

const BADNESS: Record<Verdict, number> = {
  valid: 0,
  link_ended: 1,
  superseded: 2,
  holder_unconfirmed: 3,
  erased: 4,
  not_found: 5,
  suspended: 6,
  out_of_scope: 7,
  issuer_compromised: 8,
  voided: 9,
  revoked: 10,
  untrusted_federation: 11,
  tampered: 12,
};

/**
 * Anyone can add a stranger's ID to a link. So a document that the link does not open is never
 * `valid`, whatever its ID alone gives.
 */
export function asEnded<T extends Verification>(byId: T, details: ErrorDetails | undefined): T {
  const explanation = `${EXPLANATIONS.link_ended} ${linkEndOf(details)}`;
  return { ...byId, verdict: 'link_ended', explanation };
}

/** Among equals, the document that a file was compared with stands for the link, or else the first. */
export function combine(documents: LinkedVerification[]): Verification {
  const rank = ({ verdict, copy }: Verification): number => BADNESS[verdict] + (copy ? 0.5 : 0);
  const { document, ...worst } = documents.toSorted((a, b) => rank(b) - rank(a))[0]!;
  if (documents.length === 1) return { ...worst, documents };
  const about = (number: number, text: string): string => `${placeOf(number, documents)}: ${text}`;
  const notAwarded = [...new Set(documents.flatMap((it) => it.notAwarded ?? []))];
  const explanations = documents
    .filter((it) => it.document === document || it.verdict !== 'valid' || it.notAwarded)
    .map((it) => about(it.document, it.explanation));
  const isPlain = worst.verdict === 'valid' && notAwarded.length === 0;
  return {
    ...worst,
    explanation: isPlain
      ? 'An accredited office issued each of these credentials, and they are in good standing.'
      : explanations.join(' '),
    ...(notAwarded.length > 0 && { notAwarded }),
    ...(documents.some(({ newer }) => newer) && { newer: true }),
    warnings: documents.flatMap((it) =>
      it.warnings.map(({ code, message }) => ({ code, message: about(it.document, message) })),
    ),
    documents,
  };
}

/** "Document 2 of 3". */
export function placeOf(number: number, { length }: unknown[]): string {
  return `Document ${number} of ${length}`;
}

/** The documents, if there are several to tell apart. */
export function severalIn({ documents }: Verification): LinkedVerification[] | undefined {
  return documents && documents.length > 1 ? documents : undefined;
}

/** A caution on a valid document, such as a missing name, is the whole link's too. */
export function headlineOfAll(documents: LinkedVerification[]): [Tone, string] {
  const worst = documents
    .filter((it) => headlineOf(it)[0] !== 'good')
    .toSorted((a, b) => BADNESS[b.verdict] - BADNESS[a.verdict])[0];
  if (!worst) {
    const all = documents.length === 2 ? 'Both' : `All ${documents.length}`;
    return ['good', `${all} documents are valid`];
  }
  const [tone, title] = headlineOf(worst);
  return [tone, `${placeOf(worst.document, documents)}: ${title}`];
}

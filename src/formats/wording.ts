// All that a verifier is told, in everyday words. The SDK, the worker, the pages, the report and
// the command line take theirs from here. Times are local.
import type { ErrorDetails, ErrorReason } from '../base/errors.ts';
import type { Reason, Verdict } from '../base/model.ts';
import {
  NAME_CLAIM,
  type ChainMember,
  type CredentialDetails,
  type ReportedClaim,
  type Verification,
} from './verification.ts';

export type Tone = 'good' | 'caution' | 'bad' | 'neutral';

export const VERDICT_TITLES: Record<Verdict, [Tone, string]> = {
  valid: ['good', 'Valid'],
  suspended: ['caution', 'Suspended'],
  superseded: ['caution', 'Superseded'],
  holder_unconfirmed: ['caution', 'Holder not yet confirmed'],
  revoked: ['bad', 'Revoked'],
  voided: ['bad', 'Voided'],
  issuer_compromised: ['bad', "The issuer's key was compromised"],
  untrusted_federation: ['bad', 'Not from a trusted federation'],
  out_of_scope: ['bad', "Outside the issuer's authority"],
  tampered: ['bad', 'Not genuine'],
  link_ended: ['neutral', 'No longer shared'],
  erased: ['neutral', 'Erased by the student'],
  not_found: ['neutral', 'No such credential'],
};

/** For when only the verdict is known. A verification's own explanation may say more. */
export const EXPLANATIONS: Record<Verdict, string> = {
  valid: 'An accredited office issued this credential, and it is in good standing.',
  suspended: 'The institution has suspended this credential. It may be reinstated.',
  revoked: 'The institution has revoked this credential.',
  voided: 'The issuer has voided this credential.',
  erased: 'The student has erased this credential, so it can no longer be shown.',
  superseded:
    'This copy was genuine, but the issuer has since corrected it. Ask for the current one.',
  issuer_compromised:
    'A stolen key issued this credential, or made the amendment that is shown. Do not rely on it.',
  untrusted_federation:
    'This comes from a federation that is not trusted here. Anyone can create one, under any name.',
  out_of_scope: 'The credential makes a claim that its issuer was not accredited to make.',
  tampered: 'What was presented is not what the issuer issued, or not from its student.',
  not_found: 'There is no credential with this ID.',
  holder_unconfirmed:
    'The credential is sound, but the institution has not yet confirmed its holder. That says nothing against the graduate.',
  link_ended: 'The link no longer shows this document. That says nothing against the credential.',
};

const VOIDS: Partial<Record<Reason, string>> = {
  issued_in_error: 'The issuer has voided this credential, as it was issued in error.',
  wrong_recipient: 'The issuer has voided this credential, as it went to the wrong person.',
  stolen: 'The issuer has voided this credential, as it was in the wrong hands.',
};

export const CORRECTED_SINCE_REPORT =
  'The institution has corrected this credential since the report was made. It is still in good ' +
  'standing, but ask the candidate for a new link or proof.';

export const NO_NAME = 'This does not show whose credential it is.';
/** Only of a valid one, as no other can be shared. */
export const ASK_FOR_NAME =
  "Anyone could present it, so ask for a link or a proof that shows the student's name.";

/** What the graduate is told where a verifier is told `holder_unconfirmed`. */
export const ASK_TO_BE_CONFIRMED =
  'Your credential is sound, but the institution has not yet confirmed that you are its holder. ' +
  'Ask your registrar to confirm you, and give them your account’s address. Until then you cannot open it or share it.';

/** Each follows the name of a file. */
export const COPIES: Record<NonNullable<Verification['copy']>, [Tone, string]> = {
  matches: ['good', 'is the issued document, byte for byte.'],
  earlier: ['caution', 'was genuine, but the issuer has since corrected it.'],
  differs: ['bad', 'is not the issued file. Even saving or scanning it again changes it.'],
};

/** By an error's reason. These are faults of copying, and say nothing against anyone. */
export const MISCOPIED = {
  link_cut_short:
    'The link is incomplete: it was cut short, or has something added. Copy it again in full, including the part after #.',
  proof_cut_short:
    'The proof is incomplete: it was cut short, so it could not be checked. Copy it again in full, or ask for it as a file.',
  proof_runs_on:
    'Other text follows the proof, so it could not be checked. Copy the proof by itself.',
  unrecognised:
    'That is not a link, a proof or a credential ID. Copy the whole of what you were sent.',
};

export const STANDINGS: Record<ChainMember['standing'], string | null> = {
  active: null,
  expired: 'accreditation since expired',
  retired: 'since retired',
  compromised: 'key since reported stolen',
};

/** The institution stated both kinds. The student only chooses which private ones to show. */
export const CLAIM_SOURCES: [ReportedClaim['source'], string][] = [
  ['disclosed', 'Stated by the institution'],
  ['public', 'Stated by the institution, in public'],
];

const EXPOSED = 'A thief may have the key that signed this badge';
const RENEWAL = 'Links and proofs do not depend on that key. Your registrar can sign a new badge.';

/** What a student is told of a badge that not every verifier will accept outright. */
export const BADGE_DOUBTS = {
  badge_exposed: `${EXPOSED}, so it has ended, and verifiers will refuse it. ${RENEWAL}`,
  badge_unlisted: `${EXPOSED}. The university's own site can still check it, but other wallets and verifiers will not know its issuer. ${RENEWAL}`,
  badge_unconfirmed:
    'This badge is of an earlier kind, so those who check it are told that its words cannot be confirmed. Your registrar can sign a new one.',
};

const SPELLINGS = new Map([
  ['gpa', 'GPA'],
  ['phd', 'PhD'],
  ['true', 'yes'],
  ['false', 'no'],
]);

/** Properties that most federations define. */
const LABELS = new Map([
  ['student.name', 'Name'],
  ['student.verified', 'Identity verified'],
  ['degree.title', 'Degree'],
  ['degree.bachelor', 'Bachelor’s degree'],
  ['degree.master', 'Master’s degree'],
  ['degree.phd', 'Doctorate'],
  ['grade.gpa', 'GPA'],
  ['graduation.year', 'Graduation year'],
  ['transcript.courses', 'Courses'],
]);

/** `field.engineering` reads "Field: engineering", and `wrong_recipient` "Wrong recipient". */
export function humanize(name: string): string {
  const text = (LABELS.get(name) ?? name)
    .split('.')
    .map((part) =>
      part
        .split(/[_-]/)
        .map((word) => SPELLINGS.get(word) ?? word)
        .join(' '),
    )
    .join(': ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function formatDate(time: number): string {
  return new Intl.DateTimeFormat('en-GB', { dateStyle: 'long' }).format(time);
}

export function formatTime(time: number): string {
  const parts = { hour: '2-digit', minute: '2-digit', timeZoneName: 'short' } as const;
  return `${formatDate(time)}, ${new Intl.DateTimeFormat('en-GB', parts).format(time)}`;
}

/**
 * Null where it would mislead: an untrusted federation's names are whatever its creator typed.
 * What is outdated loses all its private claims, since any of them may hold a former name.
 */
export function detailsToShow({ credential, verdict }: Verification): CredentialDetails | null {
  if (verdict === 'untrusted_federation' || verdict === 'tampered') return null;
  if (!credential?.outdated) return credential;
  const hidden = credential.claims.filter(isPrivate).map(({ name }) => name);
  return {
    ...credential,
    claims: credential.claims.filter((claim) => !isPrivate(claim)),
    withheld: [...hidden, ...credential.withheld],
  };
}

function isPrivate({ name, source }: ReportedClaim): boolean {
  return source === 'disclosed' || name === NAME_CLAIM;
}

type Badge = NonNullable<Verification['badge']>;

/** A badge's status does not say whether it was also corrected, so only a valid one names anybody. */
export function badgeToShow({
  badge,
  verdict,
}: Verification): (Omit<Badge, 'student'> & { student?: string }) | undefined {
  return badge && verdict !== 'valid' ? { ...badge, student: undefined, grade: null } : badge;
}

export const NEWER = 'A newer one exists.';

/** What goes beside a result and says nothing against it. */
export function notesOf(verification: Verification): string[] {
  const { verdict, credential, badge, newer } = verification;
  const details = detailsToShow(verification);
  const notes: string[] = [];
  if (newer && details) {
    const genuine = `This ${details.kind} is genuine as of its date, ${formatDate(details.issuedAt)}.`;
    notes.push(verdict === 'valid' ? `${genuine} ${NEWER}` : NEWER);
  }
  const hides = badge
    ? verdict !== 'valid'
    : details?.outdated && credential!.claims.some(isPrivate);
  if (hides) {
    const { chain } = badge ?? details!;
    notes.push(
      'The name and other private details are left out, as they may be out of date. ' +
        `Ask the person who gave you this for a new link or proof, or ask ${chain[0]?.name}.`,
    );
  }
  return notes;
}

export function explanationOf({
  verdict,
  credential,
  notAwarded,
}: Pick<Verification, 'verdict' | 'credential' | 'notAwarded'>): string {
  if (verdict === 'valid' && credential && notAwarded) {
    const degrees = notAwarded.map((name) => `${degreeOf(credential, name)}.`);
    return `An accredited office issued this record, and it is in good standing, but it is no proof of this degree. ${degrees.join(' ')}`;
  }
  if (verdict !== 'voided' || !credential) return EXPLANATIONS[verdict];
  const { reason, replacedBy } = credential;
  const next = replacedBy
    ? 'A replacement has been issued, so ask for that one.'
    : 'No replacement has been issued.';
  return `${(reason && VOIDS[reason]) ?? EXPLANATIONS.voided} ${next}`;
}

/** "Bachelor’s degree: withdrawn". */
function degreeOf({ claims }: CredentialDetails, name: string): string {
  const claim = claims.find((it) => it.name === name);
  return `${humanize(name)}: ${claim ? humanize(claim.display).toLowerCase() : 'not shown'}`;
}

/** As it stands within a sentence: `phd_certificate` is a PhD certificate. */
export function kindInWords(kind: string): string {
  return humanize(kind).replace(/^\p{Lu}(?=\p{Ll}*( |$))/u, (first) => first.toLowerCase());
}

export function headlineOf(verification: Verification): [Tone, string] {
  const { verdict, credential, warnings, notAwarded } = verification;
  if (verdict !== 'valid') return VERDICT_TITLES[verdict];
  if (credential && notAwarded?.[0]) {
    return ['caution', `Genuine record. ${degreeOf(credential, notAwarded[0])}`];
  }
  const title = `Valid ${credential?.kind ?? 'badge'}`;
  if (warnings.some(({ code }) => code === 'badge_unconfirmed')) {
    return ['caution', `${title}, but its words are not confirmed`];
  }
  const hasName = !warnings.some(({ code }) => code === 'no_name');
  return hasName ? ['good', title] : ['caution', `${title}, but no name is shown`];
}

/** Why a link admits nobody, from the details of a `link_ended` error. */
export function linkEndOf({ reason, time }: ErrorDetails = {}): string {
  const when = time === undefined ? '' : ` on ${formatTime(time)}`;
  if (reason === 'link_expired') return `This link expired${when}. Ask the student for a new one.`;
  if (reason === 'visits_used') {
    return 'This link has been opened as many times as the student allowed. Ask for a new one.';
  }
  if (reason === 'other_worker') {
    return 'This link was made for a key that this service does not hold. Ask for a new link.';
  }
  return reason === 'link_withdrawn'
    ? `This link was ended${when}. Ask the student for a new one.`
    : 'This link has expired, or the student has ended it. Ask them for a new one.';
}

/** From the details of a `storage_expired` error: whether the credential stands, and whom to ask. */
export function storageEnded({ verdict, subject }: ErrorDetails = {}): string {
  const isTrusted = verdict !== 'untrusted_federation';
  const standing =
    verdict === 'valid' ? 'The credential is valid.' : verdict && EXPLANATIONS[verdict];
  return [
    standing,
    'Its storage has run out, so its document and the name on it cannot be shown.',
    `Ask ${(isTrusted && subject) || 'the university'} to restore it. The student can too, from a backup.`,
  ]
    .filter(Boolean)
    .join(' ');
}

const SPONSOR_LIMITS: Partial<Record<ErrorReason, string>> = {
  unsettled: 'earlier steps have not finished',
  credential_today: "this credential has had today's share of free actions",
  credential_total: 'this credential has used its allowance for a year',
  strangers: "today's budget for accounts that hold no credential is spent",
  day_total: "today's budget for all students is spent",
};

/** Which of the sponsor's limits was reached and when it ends, from a refusal's details. */
export function sponsorLimitOf({ reason, time }: ErrorDetails): string {
  const lead = 'The university will not pay for this:';
  if (time === undefined) {
    return `${lead} its limits are too low for it, so waiting will not help. Tell the university.`;
  }
  // Rounded up, since a time is shown to the minute.
  const when = formatTime(Math.ceil(time / 60_000) * 60_000);
  const advice =
    reason === 'unsettled'
      ? `That usually takes moments, and ends by ${when}.`
      : `Try again on ${when}.`;
  return `${lead} ${SPONSOR_LIMITS[reason!]}. ${advice}`;
}

/** What a student should know as they claim a credential with that verdict. */
export function claimWarning(verdict: Verdict): string | undefined {
  if (verdict === 'valid') return undefined;
  if (verdict === 'holder_unconfirmed') return ASK_TO_BE_CONFIRMED;
  return (
    `${EXPLANATIONS[verdict]} You can keep it and open it, but anyone who checks it will be told ` +
    'that, and no link will show it. Ask your registrar about it.'
  );
}

/** Whether the institution still stands behind what the credential states. */
export function isSound({ verdict }: Verification): boolean {
  return ['valid', 'holder_unconfirmed', 'link_ended'].includes(verdict);
}

export function studentOf(verification: Verification): string | undefined {
  const name = detailsToShow(verification)?.claims.find(({ name }) => name === NAME_CLAIM);
  return name && typeof name.value !== 'object' ? name.display : undefined;
}

/** "Since 3 May 2027. Reason: under review." */
export function statusChangeOf(verification: Verification): string | undefined {
  const { statusChangedAt, reason } = detailsToShow(verification) ?? {};
  if (!statusChangedAt) return undefined;
  const isSaid =
    reason === 'unspecified' || (verification.verdict === 'voided' && reason && VOIDS[reason]);
  const why = reason && !isSaid && `Reason: ${humanize(reason).toLowerCase()}.`;
  return [`Since ${formatDate(statusChangedAt)}.`, why].filter(Boolean).join(' ');
}

/** Only a code such as `in_progress` is reworded. A name is shown as it was issued. */
export function claimText({ display, source }: ReportedClaim): string {
  return source === 'public' && /^[a-z_]+$/.test(display) ? humanize(display) : display;
}

// A verification in everyday words, which the pages and the report share. Times are local.
import type { Verdict } from '../base/model.ts';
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
  erased: ['neutral', 'Erased by the student'],
  not_found: ['neutral', 'No such credential'],
};

export const STANDINGS: Record<ChainMember['standing'], string | null> = {
  active: null,
  expired: 'accreditation since expired',
  retired: 'since retired',
  compromised: 'key reported compromised',
};

/** The institution stated both kinds. The student only chooses which private ones to show. */
export const CLAIM_SOURCES: [ReportedClaim['source'], string][] = [
  ['disclosed', 'Stated by the institution'],
  ['public', 'Stated by the institution, in public'],
];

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

/** Null where it would mislead: an untrusted federation's names are whatever its creator typed. */
export function detailsToShow({ credential, verdict }: Verification): CredentialDetails | null {
  return verdict === 'untrusted_federation' || verdict === 'tampered' ? null : credential;
}

export function headlineOf({ verdict, credential, warnings }: Verification): [Tone, string] {
  if (verdict !== 'valid') return VERDICT_TITLES[verdict];
  const title = `Valid ${credential?.kind ?? 'badge'}`;
  const hasName = !warnings.some(({ code }) => code === 'no_name');
  return hasName ? ['good', title] : ['caution', `${title}, but no name is shown`];
}

export function studentOf(verification: Verification): string | undefined {
  const name = detailsToShow(verification)?.claims.find(({ name }) => name === NAME_CLAIM);
  return name && typeof name.value !== 'object' ? name.display : undefined;
}

/** "Since 3 May 2027. Reason: under review." */
export function statusChangeOf(verification: Verification): string | undefined {
  const { statusChangedAt, reason } = detailsToShow(verification) ?? {};
  if (!statusChangedAt) return undefined;
  const why = reason && reason !== 'unspecified' && `Reason: ${humanize(reason).toLowerCase()}.`;
  return [`Since ${formatDate(statusChangedAt)}.`, why].filter(Boolean).join(' ');
}

/** Only a code such as `in_progress` is reworded. A name is shown as it was issued. */
export function claimText({ display, source }: ReportedClaim): string {
  return source === 'public' && /^[a-z_]+$/.test(display) ? humanize(display) : display;
}

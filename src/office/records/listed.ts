import type { Credential, Reason, Recovery, Status, Verdict } from '../../base/model.ts';
import type { Claims } from '../../claims/statements.ts';
import { lastingIn, shortDigest, type OfficeRecord } from '../../formats/record.ts';

export type Role = 'holder' | 'grantee' | 'issuer';

export interface Listed {
  id: string;
  role: Role;
  kind: string;
  verdict: Verdict;
  /** What the institution last set. A voided credential's verdict may still be `revoked`. */
  status: Status;
  replacedBy: string | null;
  /** The issuer's chain by name, from the root authority down. */
  issuer: string[];
  issuedAt: number;
  /** When its current revision was made, if that is a correction. */
  amendedAt?: number;
  /** When Walrus drops the document unless it is renewed. Null if that could not be read. */
  storedUntil: number | null;
  holder: string;
  claimed: boolean;
  /** Public claims, and for the issuing office the sealed ones too, but for long lists. */
  claims: Claims;
  recovery: Recovery | null;
  /** For a grantee, when access ends. */
  expiresAt?: number;
  /** From the office's own record. */
  serial?: string;
  name?: string | null;
  /** Tells apart one student's credentials of one kind. */
  program?: string;
  /** The student's date of birth, as 1999-12-31. */
  born?: string;
  formerNames?: string[];
  /** Whether the student's record has a hold. */
  isHeld?: boolean;
  /** The former name that this credential still bears, until it is given a new file. */
  bears?: string;
  /** The credential that this one is the next after, such as the last term's transcript, as first issued. */
  follows?: string;
  /** The degree whose translation or supplement it is. */
  belongsTo?: string;
  /** While it is unclaimed, the number of the person or office that made its claim link. */
  linkBy?: number;
  /** Sealed claims that are too long for that record, and are stored with the document. */
  longClaims?: string[];
  /**
   * For the issuing office: the member whose office signed its badge, when, and whether a thief may have
   * that key. Other verifiers refuse an exposed badge, until an amendment signs a new one.
   */
  badge?: { signer: number; signedAt: number; exposed: boolean };
}

/** What follows from a credential alone, so that it stays true until that changes. */
export interface Summary extends Omit<
  Listed,
  'role' | 'issuer' | 'storedUntil' | 'expiresAt' | 'formerNames' | 'isHeld' | 'bears'
> {
  facts: Facts;
}

/** What the office goes by, and does not list. */
interface Facts {
  office: string;
  replaces: string | null;
  /** Each name that it has borne, and since when. */
  names: [name: string, at: number][];
  /** The short digest of each of its documents, without the address that it may show. */
  digests: string[];
  /** When the office gave it to its holder. Null if they have it on no word but their own. */
  seated: { at: number; isByLink: boolean; isByAgent?: boolean } | null;
  /** When its claim link was used. Null if it is unclaimed, or went straight to an account. */
  claimedAt: number | null;
  /** When its status last changed. */
  changedAt: number | null;
  /** While it is voided: why, when, and the accounts that it had been at. */
  voided?: { reason: Reason; at: number; accounts: string[] };
  /** The forms that its revisions keep, by their short digests. */
  forms: [form: string, revision: number][];
}

export function listedOf(
  summary: Summary,
  more: Pick<Listed, 'role' | 'issuer' | 'storedUntil' | 'expiresAt'>,
): Listed {
  const listed: Listed & Partial<Summary> = { ...summary, ...more };
  delete listed.facts;
  return listed;
}

/** Whether it went straight to an account, with no claim link. */
export function isDirect({ claimed, facts }: Summary): boolean {
  return claimed && facts.claimedAt === null;
}

/** By ID, the first credential of each one's line, as far as these show it. */
export function firstsOf(summaries: Summary[]): Map<string, string> {
  const replaced = new Map(summaries.map(({ id, facts }) => [id, facts.replaces]));
  const firstOf = (id: string): string => (replaced.get(id) ? firstOf(replaced.get(id)!) : id);
  return new Map(summaries.map(({ id }) => [id, firstOf(id)]));
}

export function summaryOf(
  credential: Credential,
  verdict: Verdict,
  records: (OfficeRecord | undefined)[],
): Summary {
  const record = records.at(-1);
  // An office cannot read a stand-in's amendment, but still knows whose credential it is.
  const known = records.findLast(Boolean);
  const { id, kind, status, replacedBy, holder, claimed, recovery, current } = credential;
  const claims = (record?.claims ?? current.claims).filter(({ value }) => value !== null);
  const isKept = status !== 'voided' && !credential.erased;
  const longClaims = record?.claims.flatMap(({ property, digest }) => (digest ? [property] : []));
  return {
    ...{ id, kind, verdict, status, replacedBy, holder, claimed, recovery },
    issuedAt: credential.revisions[0]!.issuedAt,
    ...(credential.revisions.length > 1 && { amendedAt: current.issuedAt }),
    claims: Object.fromEntries(claims.map(({ property, value }) => [property, value])),
    ...(known && { serial: known.serial, name: known.name, ...lastingIn(known) }),
    ...(!claimed && { linkBy: credential.claimLinkBy ?? credential.revisions[0]!.issuer }),
    ...(record?.hasBadge &&
      isKept && { badge: { signer: current.issuer, signedAt: current.issuedAt, exposed: false } }),
    ...(longClaims?.length && { longClaims }),
    facts: factsOf(credential, verdict, records),
  };
}

function factsOf(
  credential: Credential,
  verdict: Verdict,
  records: (OfficeRecord | undefined)[],
): Facts {
  const { office, replaces, revisions, erased, status, history, holder, givenTo = [] } = credential;
  const voiding = status === 'voided' && history.findLast((it) => it.status === 'voided');
  const accounts = [holder, ...givenTo.map(({ account }) => account)];
  const read = records.flatMap((it, index) => (it ? { ...it, revision: revisions[index]! } : []));
  return {
    office,
    replaces,
    claimedAt: credential.claimed ? credential.claimChangedAt : null,
    changedAt: history.at(-1)?.at ?? null,
    ...(voiding && { voided: { reason: voiding.reason, at: voiding.at, accounts } }),
    names: read.flatMap(({ name, revision }, index): Facts['names'] =>
      name && name !== read[index - 1]?.name ? [[name, revision.issuedAt]] : [],
    ),
    digests: read.map(({ digest, draft }) => draft ?? shortDigest(digest)),
    seated: verdict === 'holder_unconfirmed' ? null : seatingOf(credential),
    forms: read.flatMap(({ form, keepsForm, revision }): Facts['forms'] =>
      form && keepsForm && !erased ? [[form, revision.number]] : [],
    ),
  };
}

function seatingOf({ holder, givenTo, claimChangedAt, revisions }: Credential): Facts['seated'] {
  const { account = holder, approvedAt = null } = givenTo?.at(-1) ?? {};
  if (account !== holder) return null;
  const at = approvedAt ?? claimChangedAt ?? revisions[0]!.issuedAt;
  return { at, isByLink: approvedAt === null && claimChangedAt !== null };
}

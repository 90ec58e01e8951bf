import type { Credential, Recovery, Status, Verdict } from '../../base/model.ts';
import type { Claims } from '../../claims/statements.ts';
import type { OfficeRecord } from '../../formats/record.ts';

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
  /** The credential that this one is the next after, such as the last term's transcript. */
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
export type Summary = Omit<Listed, 'role' | 'issuer' | 'storedUntil' | 'expiresAt'>;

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
    claims: Object.fromEntries(claims.map(({ property, value }) => [property, value])),
    ...(known && { serial: known.serial, name: known.name }),
    ...(!claimed && { linkBy: credential.claimLinkBy ?? credential.revisions[0]!.issuer }),
    ...(record?.hasBadge &&
      isKept && { badge: { signer: current.issuer, signedAt: current.issuedAt, exposed: false } }),
    ...(longClaims?.length && { longClaims }),
  };
}

// What the chain holds, as plain data. Times are the chain's, in milliseconds since 1970.

export type Value = string | number;

export type Rule =
  | { kind: 'any' }
  | { kind: 'oneOf'; values: Value[] }
  | { kind: 'startsWith' | 'endsWith' | 'contains'; text: string }
  | { kind: 'greaterThan' | 'lowerThan'; bound: number };

/** Includes `from` and excludes `until`. */
export interface Span {
  from: number;
  until: number | null;
}

export interface Property {
  name: string;
  rule: Rule;
  span: Span;
  sealed: boolean;
  /** With 2 decimals, 370 stands for 3.70. */
  decimals: number;
  retired: boolean;
}

export interface Federation {
  id: string;
  name: string;
  properties: Property[];
  accreditationCount: number;
  keyServers: string[];
  threshold: number;
}

export interface Permit {
  property: string;
  rule: Rule;
}

export type Standing =
  { kind: 'active' } | { kind: 'retired' } | { kind: 'compromised'; since: number };

export const STAFF_ROLES = ['clerk', 'registrar', 'agent'] as const;

export type StaffRole = (typeof STAFF_ROLES)[number];

export interface Accreditation {
  number: number;
  holder: string;
  name: string;
  parent: number | null;
  depth: number;
  right: 'accredit' | 'attest';
  scope: Permit[];
  span: Span;
  standing: Standing;
  /** Only for a person of an office's staff, whose parent is that office and whose scope is empty. */
  role?: StaffRole;
}

export interface Office {
  id: string;
  federation: string;
  accreditation: number;
  successor: number | null;
  sealedSecret: Uint8Array;
}

export interface Location {
  digest: Uint8Array;
  blobId: string;
  blobObject: string;
  patch: { start: number; end: number } | null;
}

/** A sealed claim has no value on chain. */
export interface Claim {
  property: string;
  value: Value | null;
}

export interface Revision {
  number: number;
  /** The office, or the person of its staff, who made it. */
  issuer: number;
  issuedAt: number;
  commitment: Uint8Array;
  claims: Claim[];
  record: Uint8Array;
  locations: Location[];
}

export interface Grant {
  number: number;
  grantee: string;
  createdAt: number;
  expiresAt: number;
  terms: Uint8Array;
  note: Uint8Array;
}

/** A reason's code on chain is its position here, so the list only grows at its end. */
export const REASONS = [
  'unspecified',
  'issued_in_error',
  'under_review',
  'misconduct',
  'wrong_recipient',
  'stolen',
  'review_cleared',
  'appeal_upheld',
  'record_erased',
] as const;

export type Reason = (typeof REASONS)[number];

/** The other ends a credential's renewal, so only erasing a student's record gives it. */
export const CHOSEN_REASONS: readonly Reason[] = REASONS.filter((it) => it !== 'record_erased');

export type Status = 'active' | 'suspended' | 'revoked' | 'voided';

export interface StatusChange {
  status: Status;
  reason: Reason;
  /** The accreditation that made the change, or null for the federation's cap. */
  by: number | null;
  at: number;
}

export interface Recovery {
  to: string;
  /** The accreditation of the office that started it. */
  startedBy: number;
  startedAt: number;
  approvedAt: number | null;
}

export interface Credential {
  id: string;
  federation: string;
  office: string;
  kind: string;
  /** The student or, while unclaimed, the claim key. */
  holder: string;
  claimed: boolean;
  /** When its claim link was last used or replaced. */
  claimChangedAt: number | null;
  /** Who replaced its claim link or, once it is claimed, who had made the link. */
  claimLinkBy?: number;
  /** Whether it has ever passed from one student's address to another. */
  hasMoved: boolean;
  /** Only if it has: the accounts that the office gave it to, by issuing and then by each recovery. */
  givenTo?: { account: string; approvedAt: number | null }[];
  recovery: Recovery | null;
  status: Status;
  history: StatusChange[];
  erased: boolean;
  revisions: Revision[];
  /** The last of `revisions`. */
  current: Revision;
  nextRevision: number;
  grants: Grant[];
  replaces: string | null;
  replacedBy: string | null;
}

export const VERDICTS = [
  'valid',
  'suspended',
  'revoked',
  'voided',
  'erased',
  'superseded',
  'issuer_compromised',
  'untrusted_federation',
  'out_of_scope',
  'tampered',
  'not_found',
  'holder_unconfirmed',
  'link_ended',
] as const;

export type Verdict = (typeof VERDICTS)[number];

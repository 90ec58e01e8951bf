// From the bytes of objects to the plain data of model.ts.
import { toBase64Url } from '../base/bytes.ts';
import { REASONS } from '../base/model.ts';
import type * as model from '../base/model.ts';
import * as layout from './bcs.ts';

export const NO_END = 2n ** 64n - 1n;

const STATUSES = {
  Active: 'active',
  Suspended: 'suspended',
  Revoked: 'revoked',
  Voided: 'voided',
  Replaced: 'voided',
} as const;

export function decodeFederation(content: Uint8Array): model.Federation {
  const federation = layout.Federation.parse(content);
  return {
    ...federation,
    properties: federation.properties.map((property) => ({
      ...property,
      rule: decodeRule(property.rule),
      span: decodeSpan(property.span),
    })),
  };
}

export function decodeAccreditation(content: Uint8Array): model.Accreditation {
  const { number, value } = layout.AccreditationField.parse(content);
  return {
    number,
    ...value,
    right: value.right.$kind === 'Attest' ? 'attest' : 'accredit',
    scope: value.scope.map(({ property, rule }) => ({ property, rule: decodeRule(rule) })),
    span: decodeSpan(value.span),
    standing: decodeStanding(value.standing),
    ...(value.scope.length === 0 && { role: value.name as model.StaffRole }),
  };
}

export function decodeStanding(standing: typeof layout.Standing.$inferType): model.Standing {
  return standing.$kind === 'Compromised'
    ? { kind: 'compromised', since: Number(standing.Compromised.sinceMs) }
    : { kind: standing.$kind === 'Retired' ? 'retired' : 'active' };
}

export function decodeOffice(content: Uint8Array): model.Office {
  const { secret, ...office } = layout.Office.parse(content);
  return { ...office, sealedSecret: secret };
}

export function decodeCredential(content: Uint8Array): model.Credential {
  const { holder, history, grants, ...attestation } = layout.Attestation.parse(content);
  const revisions = attestation.revisions.map(decodeRevision);
  const current = revisions.at(-1);
  if (!current) throw new Error('The attestation has no revision.');
  const lastStatus = history.at(-1)?.status;
  return {
    ...attestation,
    holder: holder.account,
    claimed: holder.claimed,
    claimChangedAt: holder.claim && Number(holder.claim.atMs),
    ...(holder.claim && { claimLinkBy: holder.claim.by! }),
    hasMoved: holder.first !== null,
    ...(holder.first && {
      givenTo: [
        { account: holder.first, approvedAt: null },
        ...holder.recovered.map((it) => ({
          account: it.to,
          approvedAt: Number(it.approved!.atMs),
        })),
      ],
    }),
    recovery: holder.pending && {
      to: holder.pending.to,
      startedBy: holder.pending.started.by!,
      startedAt: Number(holder.pending.started.atMs),
      approvedAt: holder.pending.approved && Number(holder.pending.approved.atMs),
    },
    status: STATUSES[lastStatus?.$kind ?? 'Active'],
    history: history
      .filter(({ status }) => status.$kind !== 'Replaced')
      .map(({ status, reason, act }) => ({
        status: STATUSES[status.$kind],
        reason: REASONS[reason] ?? 'unspecified',
        by: act.by,
        at: Number(act.atMs),
      })),
    revisions,
    current,
    grants: grants.list.map(({ createdMs, expiresMs, ...grant }) => ({
      ...grant,
      createdAt: Number(createdMs),
      expiresAt: Number(expiresMs),
    })),
    replacedBy: lastStatus?.Replaced ?? null,
  };
}

export function decodeRevision({
  issued,
  ...revision
}: typeof layout.Revision.$inferType): model.Revision {
  if (issued.by === null) throw new Error('The revision has no issuer.');
  return {
    ...revision,
    issuer: issued.by,
    issuedAt: Number(issued.atMs),
    claims: revision.claims.map(({ property, value }) => ({
      property,
      value: value && decodeValue(value),
    })),
    locations: revision.locations.map((location) => ({
      ...location,
      blobId: toBase64Url(location.blobId),
    })),
  };
}

function decodeValue(value: NonNullable<(typeof layout.Claim.$inferType)['value']>): model.Value {
  return value.$kind === 'Text' ? value.Text : Number(value.Number);
}

function decodeRule(rule: typeof layout.Rule.$inferType): model.Rule {
  switch (rule.$kind) {
    case 'Any':
      return { kind: 'any' };
    case 'OneOf':
      return { kind: 'oneOf', values: rule.OneOf.map(decodeValue) };
    case 'StartsWith':
      return { kind: 'startsWith', text: rule.StartsWith };
    case 'EndsWith':
      return { kind: 'endsWith', text: rule.EndsWith };
    case 'Contains':
      return { kind: 'contains', text: rule.Contains };
    case 'GreaterThan':
      return { kind: 'greaterThan', bound: Number(rule.GreaterThan) };
    case 'LowerThan':
      return { kind: 'lowerThan', bound: Number(rule.LowerThan) };
  }
}

function decodeSpan({ fromMs, untilMs }: typeof layout.Span.$inferType): model.Span {
  return { from: Number(fromMs), until: BigInt(untilMs) === NO_END ? null : Number(untilMs) };
}

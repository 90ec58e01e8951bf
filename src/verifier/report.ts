// Words what the chain and the evidence say of a credential.
import { lapseOf } from '../base/force.ts';
import type { Accreditation, Credential, Federation, Revision, Verdict } from '../base/model.ts';
import type { Disclosed } from '../claims/sd-jwt.ts';
import { displayValue, type ClaimValue } from '../claims/statements.ts';
import { notAwardedIn } from '../formats/awards.ts';
import {
  NAME_CLAIM,
  type ChainMember,
  type CredentialDetails,
  type ReportedClaim,
  type Verification,
} from '../formats/verification.ts';
import { ASK_FOR_NAME, explanationOf, NO_NAME } from '../formats/wording.ts';

export function withVerdict(
  report: Omit<Verification, 'verdict' | 'explanation' | 'warnings'>,
  verdict: Verdict,
): Verification {
  const warnings: Verification['warnings'] = [];
  let result: Omit<Verification, 'explanation' | 'warnings'> = { verdict, ...report };
  if (report.credential && verdict !== 'untrusted_federation' && verdict !== 'tampered') {
    const { claims } = report.credential;
    if (!claims.some(({ name, caveat }) => name === NAME_CLAIM && !caveat)) {
      warnings.push({
        code: 'no_name',
        message: verdict === 'valid' ? `${NO_NAME} ${ASK_FOR_NAME}` : NO_NAME,
      });
    }
    for (const { name, caveat } of claims) {
      if (caveat) warnings.push({ code: 'partial_claim', message: `${name}: ${caveat}` });
    }
    const notAwarded = notAwardedIn(report.credential);
    if (notAwarded.length > 0) result = { ...result, notAwarded };
  }
  return { ...result, explanation: explanationOf(result), warnings };
}

export function lifeOf(credential: Credential, revision: Revision, standing: Verdict) {
  const first = credential.revisions[0]!;
  // A revocation shows through a void, and its reason with it.
  const status = standing === 'revoked' ? standing : credential.status;
  const change =
    status === 'active' ? undefined : credential.history.findLast((it) => it.status === status);
  const isOutdated =
    revision.number !== credential.current.number ||
    credential.status === 'voided' ||
    credential.erased ||
    ['voided', 'issuer_compromised'].includes(standing);
  return {
    ...(isOutdated && { outdated: true }),
    kind: credential.kind,
    holder: credential.claimed ? credential.holder : null,
    issuedAt: first.issuedAt,
    revision: revision.number,
    amendedAt: revision === first ? null : revision.issuedAt,
    reason: change?.reason ?? null,
    statusChangedAt: change?.at ?? null,
    replaces: credential.replaces,
    // A thief's replacement gives the lead back to the original, which replaces nothing.
    replacedBy: standing === 'issuer_compromised' ? null : credential.replacedBy,
  };
}

export function toMember(member: Accreditation, now: number): ChainMember {
  const { number, name, holder, standing } = member;
  const expired = lapseOf([member], now) === 'expired';
  return { accreditation: number, name, holder, standing: expired ? 'expired' : standing.kind };
}

export function claimsOf(
  { properties }: Federation,
  revision: Revision,
  disclosed: Disclosed | undefined,
): Pick<CredentialDetails, 'claims' | 'withheld'> {
  const report = (
    name: string,
    value: ClaimValue,
    source: ReportedClaim['source'],
  ): ReportedClaim => {
    const decimals = properties.find((property) => property.name === name)?.decimals ?? 0;
    const claim = { name, value, display: displayValue(value, decimals), source };
    if (typeof value !== 'object' || value === null) return claim;
    const caveat = caveatOf(disclosed?.gaps[name] ?? null);
    if (!caveat) return { ...claim, complete: true };
    return { ...claim, display: `(${caveat}) ${claim.display}`, complete: false, caveat };
  };
  const shown = new Map(Object.entries(disclosed?.claims ?? {}));
  const claims = revision.claims.flatMap(({ property, value }) => {
    if (value !== null) return [report(property, value, 'public')];
    return shown.has(property) ? [report(property, shown.get(property) ?? null, 'disclosed')] : [];
  });
  if (disclosed?.serial) claims.push(report('serial', disclosed.serial, 'disclosed'));
  const sealed = revision.claims.filter(({ value }) => value === null);
  return {
    claims,
    withheld: sealed.map(({ property }) => property).filter((name) => !shown.has(name)),
  };
}

function caveatOf(gaps: number | null): string | undefined {
  if (gaps === 0) return undefined;
  return gaps === null
    ? 'This may be only a part. It was issued in a form that cannot show that nothing is left out.'
    : `This is only a part. ${gaps === 1 ? '1 entry or detail is' : `${gaps} entries or details are`} left out.`;
}

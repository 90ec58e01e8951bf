// Verifications and federations as lines for a terminal.
import {
  badgeToShow,
  chainOf,
  COPIES,
  decimalsOf,
  describeRule,
  detailsToShow,
  headlineOf,
  lapseOf,
  notesOf,
  placeOf,
  severalIn,
  STANDINGS,
  type ChainMember,
  type Lapse,
} from '../src/common.ts';
import type {
  Accreditation,
  FederationTree,
  Permit,
  Property,
  Span,
  Verification,
} from '../src/index.ts';
import { formatTime, table } from './terminal.ts';

const LAPSES: Record<Lapse, string> = {
  retired: 'retired',
  compromised: 'compromised',
  expired: 'expired',
  not_begun: 'not begun',
  above: 'out of force above',
};

export function verdictLine({ verdict, explanation }: Verification): string {
  return `${verdict}: ${explanation}`;
}

export function noteLines(verification: Verification): string[] {
  const documents = severalIn(verification);
  if (!documents) return notesOf(verification).map((note) => `Note: ${note}`);
  return documents.flatMap((it) =>
    notesOf(it).map((note) => `${placeOf(it.document, documents)}: ${note}`),
  );
}

export function verificationLines(verification: Verification): string[] {
  const documents = severalIn(verification);
  if (!documents) return documentLines(verification);
  return [
    verdictLine(verification),
    ...documents.flatMap((it) => [
      '',
      `${placeOf(it.document, documents)}, ${it.id}`,
      ...documentLines(it).map((line) => line && `  ${line}`),
    ]),
  ];
}

function documentLines(verification: Verification): string[] {
  const { verdict, credential, checkedAt, copy, proof, warnings } = verification;
  const headline = verdictLine(verification);
  const cautions = [
    ...warnings.map(({ message }) => `WARNING: ${message}`),
    ...noteLines(verification),
  ];
  if (!credential) return [headline, ...cautions, ...badgeLines(verification)];
  const { federation, chain, amendedBy, amendedAt, reason, statusChangedAt, replacedBy } =
    credential;
  if (verdict === 'untrusted_federation') {
    return [
      headline,
      `Federation ${federation.id} calls itself ${JSON.stringify(federation.name)}.`,
    ];
  }
  const file = copy && `The file ${COPIES[copy][1]}`;
  const details = detailsToShow(verification);
  if (!details) return file ? [headline, file] : [headline];
  const { claims, withheld } = details;
  const names = (members: ChainMember[]): string =>
    [
      federation.name,
      ...members.map(({ name, standing }) =>
        STANDINGS[standing] ? `${name} (${STANDINGS[standing]})` : name,
      ),
    ].join(' > ');
  const rows: ([string, string] | false | null | 0 | '')[] = [
    ['Result', headlineOf(verification)[1]],
    ['Kind', credential.kind],
    ['Issued by', names(chain)],
    ['Issued', formatTime(credential.issuedAt)],
    amendedAt && ['Amended', formatTime(amendedAt)],
    amendedBy && ['Amended by', names(amendedBy)],
    statusChangedAt && ['Status since', `${formatTime(statusChangedAt)} (${reason})`],
    replacedBy && ['Replaced by', replacedBy],
    credential.storedUntil && [
      credential.storedUntil > checkedAt ? 'File kept to' : 'Storage ended',
      formatTime(credential.storedUntil),
    ],
    ['Holder', credential.holder ?? 'not claimed yet'],
    proof && ['Proof', `for ${proof.audience ?? 'anyone'}, until ${formatTime(proof.expiresAt)}`],
    copy && ['The file', COPIES[copy][1]],
    ...claims.map(({ name, display, source }): [string, string] => [
      source === 'public' ? 'Public' : 'Attested',
      `${name} = ${display}`,
    ]),
    withheld.length > 0 && ['Not shown', withheld.join(', ')],
  ];
  return [headline, ...cautions, '', ...table(rows.filter((row) => Array.isArray(row)))];
}

function badgeLines(verification: Verification): string[] {
  const badge = badgeToShow(verification);
  if (!badge) return [];
  const { student, description, grade, federation, chain } = badge;
  const rows = [
    ...(student ? [['Student', student]] : []),
    ['Award', description],
    ...(grade ? [['Grade', grade]] : []),
    ['Signed by', [federation, ...chain].map(({ name }) => name).join(' > ')],
  ];
  return ['', ...table(rows)];
}

export function treeLines(federation: FederationTree, now: number): string[] {
  const { id, name, properties, members, threshold, keyServers } = federation;
  const children = Map.groupBy(
    members.filter(({ role }) => !role),
    ({ parent }) => parent,
  );
  const defined = properties.map(({ name, rule }) => ({ property: name, rule }));

  function branches(parent: Accreditation | null, indent: string): string[] {
    const below = children.get(parent?.number ?? null) ?? [];
    return below.flatMap((member) => {
      const isLast = member === below.at(-1);
      const inner = indent + (isLast ? '    ' : '│   ');
      const stem = inner + (children.has(member.number) ? '│ ' : '  ');
      return [
        `${indent}${isLast ? '└── ' : '├── '}${member.name} ${headOf(member, lapseOf(chainOf(members, member), now))}`,
        `${stem}${member.holder}`,
        `${stem}scope: ${narrowing(federation, member.scope, parent?.scope ?? defined)}`,
        ...branches(member, inner),
      ];
    });
  }

  return [
    `${name} (${id})`,
    ...branches(null, ''),
    '',
    `Key servers: ${threshold} of ${keyServers.length}`,
    'Properties:',
    ...table(properties.map(propertyRow)).map((line) => `  ${line}`),
  ];
}

function headOf({ number, right, standing, span }: Accreditation, lapse: Lapse | null): string {
  const since = standing.kind === 'compromised' ? ` since ${formatTime(standing.since)}` : '';
  const state = lapse && LAPSES[lapse] + since;
  return `[${[`#${number}`, `may ${right}`, spanText(span), state].filter(Boolean).join(', ')}]`;
}

/** Says only how a scope differs from the one above it. */
function narrowing(federation: FederationTree, scope: Permit[], above: Permit[]): string {
  const has = (permits: Permit[], name: string): boolean =>
    permits.some(({ property }) => property === name);
  const tightened = scope
    .filter((permit) => !above.some((outer) => JSON.stringify(outer) === JSON.stringify(permit)))
    .map(
      ({ property, rule }) =>
        `${property}: ${describeRule(rule, decimalsOf(federation, property))}`,
    );
  const missing = above.map(({ property }) => property).filter((name) => !has(scope, name));
  const extent =
    missing.length > scope.length
      ? `only ${scope.map(({ property }) => property).join(', ')}`
      : `as above${missing.length > 0 ? `, but not ${missing.join(', ')}` : ''}`;
  return [extent, ...tightened].join('; ');
}

function propertyRow({ name, sealed, rule, decimals, span, retired }: Property): string[] {
  const notes = [
    describeRule(rule, decimals),
    decimals > 0 && `${decimals} decimals`,
    spanText(span),
    retired && 'retired',
  ];
  return [name, sealed ? 'sealed' : 'public', notes.filter(Boolean).join('; ')];
}

function spanText({ from, until }: Span): string {
  const parts = [
    from > 0 && `from ${formatTime(from)}`,
    until !== null && `until ${formatTime(until)}`,
  ];
  return parts.filter(Boolean).join(' ');
}

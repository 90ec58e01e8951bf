// What a verification report says. It is given the result alone, and so never meets a link's secret.
import {
  CLAIM_SOURCES,
  claimText,
  COPIES,
  detailsToShow,
  formatDate,
  formatStatusAddress,
  formatTime,
  headlineOf,
  headlineOfAll,
  humanize,
  isSound,
  NEWER,
  notesOf,
  placeOf,
  severalIn,
  STANDINGS,
  statusChangeOf,
  studentOf,
  type ChainMember,
  type ClaimValue,
  type CredentialDetails,
  type ReportedClaim,
  type Tone,
  type Verification,
} from '../../src/common.ts';

export type Row = [label: string, value: string];

export interface Section {
  title: string;
  rows: Row[];
  note?: string;
}

export interface Contents {
  title: string;
  checked: string;
  tone: Tone;
  headline: string;
  student: string | undefined;
  explanation: string;
  warnings: string[];
  notes: string[];
  /** Without an `address`, the steps are all that there is. */
  again: { steps: string; address?: string } | undefined;
  sections: Section[];
}

export const TITLE = 'Verification report';

/** Each part starts a sheet. Several documents have one each, after a part that names them all. */
export function contentsOf(verification: Verification, workerUrl: string | undefined): Contents[] {
  const documents = severalIn(verification);
  if (!documents) return [documentOf(verification, workerUrl)];
  const parts = documents.map((it) => ({
    ...documentOf(it, workerUrl),
    title: placeOf(it.document, documents),
  }));
  const rows = parts.map(({ title, headline, student }, at): Row => [
    title,
    `${headline}${student ? ` (${student})` : ''}${documents[at]!.newer ? `. ${NEWER}` : ''}`,
  ]);
  const [tone, headline] = headlineOfAll(documents);
  const summary = {
    title: TITLE,
    checked: parts[0]!.checked,
    tone,
    headline,
    student: undefined,
    explanation: verification.explanation,
    warnings: [],
    notes: [],
    again: undefined,
    sections: [{ title: 'In this link', rows, note: 'Each has pages of its own below.' }],
  };
  return [summary, ...parts];
}

function documentOf(verification: Verification, workerUrl: string | undefined): Contents {
  const { explanation, warnings, checkedAt } = verification;
  const [tone, headline] = headlineOf(verification);
  const details = detailsToShow(verification);
  const sections = [
    ...(details ? [issuerOf(details), ...claimsOf(details, verification)] : []),
    recordOf(details, verification),
    technicalOf(details, verification),
  ];
  return {
    title: TITLE,
    checked: `Checked on ${formatTime(checkedAt)}`,
    tone,
    headline,
    student: studentOf(verification),
    explanation: [explanation, statusChangeOf(verification)].filter(Boolean).join(' '),
    warnings: warnings.map(({ message }) => message.replace(/^[^\s:]+(?=:)/, humanize)),
    notes: notesOf(verification),
    again: againOf(verification, workerUrl),
    sections: sections.filter(({ rows, note }) => rows.length > 0 || note),
  };
}

/** An ID alone would say "valid" of one that was false, out of scope or never opened. */
function againOf(verification: Verification, workerUrl: string | undefined): Contents['again'] {
  const { id, verdict } = verification;
  const revision = detailsToShow(verification)?.revision;
  if (revision === undefined || ['out_of_scope', 'link_ended'].includes(verdict)) return undefined;
  if (!workerUrl) return { steps: 'Run “sheepskin verify” with the credential ID below.' };
  return {
    steps:
      'Scan the code or open the address under it, which should be the university’s. It needs no account, ' +
      'and goes on working after the link or proof has ended. It shows the status, and not the name.',
    address: formatStatusAddress(workerUrl, { id, revision }),
  };
}

function issuerOf({ federation, chain, amendedBy }: CredentialDetails): Section {
  const nameOf = ({ name, standing }: ChainMember): string =>
    STANDINGS[standing] ? `${name} (${STANDINGS[standing]})` : name;
  const upward = (label: string, members: ChainMember[]): Row[] =>
    [...(federation.name === members[0]?.name ? [] : [federation.name]), ...members.map(nameOf)]
      .reverse()
      .map((name, index) => [index === 0 ? label : 'accredited by', name]);
  const rows = [
    ...upward('Issued by', chain),
    ...(amendedBy ? upward('Amended by', amendedBy) : []),
  ];
  return { title: 'Who stands behind it', rows };
}

function claimsOf({ claims, withheld }: CredentialDetails, verification: Verification): Section[] {
  const notShown = withheld.length > 0 && `Not shown: ${withheld.map(humanize).join(', ')}.`;
  return CLAIM_SOURCES.map(([source, title]) => ({
    title: isSound(verification) ? title : `${title} (do not rely on this)`,
    rows: claims.filter((claim) => claim.source === source).flatMap(rowsOf),
    note: (source === 'disclosed' && notShown) || undefined,
  }));
}

/** A list has a row for each entry, under a row that says whether it is whole. */
function rowsOf(claim: ReportedClaim): Row[] {
  const { name, value, caveat } = claim;
  if (typeof value !== 'object' || value === null) return [[humanize(name), claimText(claim)]];
  return [
    [humanize(name), caveat ?? 'Shown in full.'],
    ...partsOf(value).map((part): Row => ['', part]),
  ];
}

function partsOf(value: ClaimValue & object, depth = 0): string[] {
  return Object.entries(value).map(([name, part]: [string, ClaimValue]) => {
    const label = Array.isArray(value) ? '' : `${name}: `;
    if (typeof part !== 'object' || part === null) return `${label}${part}`;
    const inner = partsOf(part, depth + 1).join(', ');
    return depth === 0 ? `${label}${inner}` : `${label}(${inner})`;
  });
}

function recordOf(details: CredentialDetails | null, { proof, copy }: Verification): Section {
  const rows: Row[] = [];
  if (details) rows.push(['Issued', formatDate(details.issuedAt)]);
  if (details?.amendedAt) rows.push(['Amended', formatDate(details.amendedAt)]);
  if (details && proof) {
    rows.push(
      ['Proof signed by the student', formatTime(proof.signedAt)],
      ['Proof made for', proof.audience ?? 'Anyone who holds it'],
    );
  }
  if (copy) rows.push(['The file that was compared', `It ${COPIES[copy][1]}`]);
  return { title: 'Record', rows };
}

function technicalOf(details: CredentialDetails | null, { id }: Verification): Section {
  const rows: Row[] = [['Credential ID', id]];
  if (details) {
    rows.push(
      ['Federation ID', details.federation.id],
      ['Document’s fingerprint', details.fingerprint ?? 'Not shown'],
    );
  }
  if (details?.replacedBy) rows.push(['Replaced by', details.replacedBy]);
  const note = details?.fingerprint && 'The fingerprint is the SHA-256 of the issued file.';
  return { title: 'Technical details', rows, note };
}

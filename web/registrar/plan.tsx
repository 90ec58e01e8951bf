// What a plan will do: its checks, its warnings, its rows and what it corrects.
import type { JSX } from 'preact';
import { isOneAddress } from '../../src/common.ts';
import type { BatchPlan, DocumentCheck, PlannedRow } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { Fact } from '../components/facts.tsx';
import { Notice } from '../components/feedback.tsx';
import { Table } from '../components/table.tsx';
import { humanize, plural, shortAddress } from '../format.ts';
import { claimColumns, ClaimSources, CommonClaims } from './plan-claims.tsx';
import { PreviewButton } from './preview.tsx';
import { labelOfField } from './roster-fields.tsx';

/** Each is shown only where some row has it. */
const PARTICULARS: Record<string, (row: PlannedRow) => string | undefined> = {
  'Date of birth': ({ born }) => born,
  Program: ({ program }) => program,
  'In their record': ({ follows, belongsTo }) =>
    belongsTo ? 'Belongs to a degree' : follows && 'Follows an earlier one',
};

/** A plan of one document has no roster, and so no columns. */
export function isClass({ columns }: BatchPlan): boolean {
  return columns.length > 0;
}

export function PlanWarnings({ plan: { warnings } }: { plan: BatchPlan }): JSX.Element | null {
  const lines = new Set(
    warnings.map(({ row, message }) => (row === null ? message : `Row ${row}: ${message}`)),
  );
  if (lines.size === 0) return null;
  return (
    <Notice tone="caution">
      <p>
        <strong>{plural(lines.size, 'warning')} to read before you issue</strong>
      </p>
      <ul>
        {[...lines].map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </Notice>
  );
}

export function Summary({ plan }: { plan: BatchPlan }): JSX.Element {
  const { columns, ignoredColumns } = plan;
  return (
    <>
      {isClass(plan) && (
        <p class="quiet">
          Columns read:{' '}
          {columns.map(([header, field]) => `${header} as ${labelOfField(field)}`).join(', ')}.
          {ignoredColumns.length > 0 && ` Left out: ${ignoredColumns.join(', ')}.`}
        </p>
      )}
      {isClass(plan) && plan.documentCheck && (
        <p class="quiet">{describeCheck(plan.documentCheck)}</p>
      )}
      <Changes plan={plan} />
      <CommonClaims plan={plan} />
      <ClaimSources plan={plan} />
    </>
  );
}

function describeCheck({ checked, confirmed, withoutText }: DocumentCheck): string {
  const scans =
    withoutText > 0 ? ` With no text, and checked by file name alone: ${withoutText}.` : '';
  return `Documents checked by their text: ${checked}. Of those, naming their own student: ${confirmed}.${scans}`;
}

function Changes({ plan }: { plan: BatchPlan }): JSX.Element | null {
  const changes = plan.rows.flatMap(({ serial, changes = [] }) =>
    changes.map((it) => ({ ...it, serial })),
  );
  if (changes.length === 0) return null;
  return (
    <section>
      <h3>Corrections</h3>
      <Table<(typeof changes)[number]>
        label="Corrections"
        items={changes}
        columns={{
          ...(isClass(plan) && { 'Student number': ({ serial }) => serial }),
          What: ({ what }) => humanize(what),
          Old: ({ was }) => was ?? 'None',
          New: ({ now }) => now ?? 'None',
        }}
      />
    </section>
  );
}

export function Rows(props: {
  session: Session;
  plan: BatchPlan;
  rows: PlannedRow[];
  sends: boolean;
  isDone: boolean;
}): JSX.Element {
  const { session, plan, rows, sends, isDone } = props;
  const preview = ({ row, file }: PlannedRow): JSX.Element => (
    <PreviewButton name={file} read={() => session.client.batch.document({ plan, row })} />
  );
  const goesTo = ({ address }: PlannedRow): string =>
    address ? shortAddress(address) : 'A claim link';
  const particulars = Object.entries(PARTICULARS).filter(([, of]) => rows.some(of));
  const mailedTo = ({ email }: PlannedRow): string =>
    email && isOneAddress(email) ? email : 'Nobody';
  const statusOf = ({ alreadyIssued, changes }: PlannedRow): string => {
    if (changes) return isDone ? 'Corrected' : 'To correct';
    return alreadyIssued ? 'Issued earlier' : isDone ? 'Issued' : 'To issue';
  };

  if (!isClass(plan)) {
    const row = rows[0]!;
    return (
      <dl>
        <Fact name="Student">{[row.name, row.serial].filter(Boolean).join(', ')}</Fact>
        <Fact name="Kind">{humanize(plan.kind)}</Fact>
        {particulars.map(([name, of]) => (
          <Fact key={name} name={name}>
            {of(row)}
          </Fact>
        ))}
        {!row.alreadyIssued && <Fact name="Goes to">{goesTo(row)}</Fact>}
        {sends && <Fact name="The agent mails">{mailedTo(row)}</Fact>}
        <Fact name="Status">{statusOf(row)}</Fact>
        <Fact name="Document">
          <bdi>{row.file}</bdi> {preview(row)}
        </Fact>
      </dl>
    );
  }
  return (
    <Table
      label="Students"
      items={rows}
      columns={{
        'Student number': ({ serial }) => serial,
        Name: ({ name }) => name,
        ...Object.fromEntries(particulars),
        ...claimColumns(plan),
        Document: ({ file, pages }) => (pages ? `Page ${[...new Set(pages)].join(' to ')}` : file),
        'Goes to': goesTo,
        ...(sends && { 'The agent mails': mailedTo }),
        Status: statusOf,
        'What a link shows': preview,
      }}
    />
  );
}

// How a table shows an office's credentials, with enough to tell two students of one name apart.
import type { ComponentChildren, JSX } from 'preact';
import { isOrderId, displayValue } from '../../src/common.ts';
import type { Listed } from '../../src/index.ts';
import { go, hrefOf, type Address } from '../address.tsx';
import { Pill, VerdictPill } from '../components/banner.tsx';
import { summaryOf } from '../components/credential-card.tsx';
import { inYears } from '../components/money.tsx';
import { formatDate, humanize } from '../format.ts';

type Columns = Record<string, (record: Listed) => ComponentChildren>;

export function described({ kind, name, serial, program }: Listed): string {
  return `the ${kind} of ${name ?? serial}${program ? ` (${program})` : ''}`;
}

/** Its program or else its degree, and the year of graduation. */
function awardOf({ program, claims }: Listed): string {
  const {
    'degree.title': title,
    'degree.field': field,
    'graduation.year': year,
    ...others
  } = claims;
  const level = Object.entries(others).filter(([name]) => /^(degree|field)\./.test(name));
  const degree = program ? [program] : [title ?? summaryOf(Object.fromEntries(level)), field];
  return [...degree, year].flatMap((it) => (it ? displayValue(it, 0) : [])).join(' · ');
}

/** How it stands to the student's others, since eight terms' transcripts look alike. */
export function relationOf({ id, follows, belongsTo }: Listed, all: Listed[]): string {
  const find = (id?: string): Listed | undefined => all.find((it) => it.id === id);
  const degree = find(belongsTo);
  if (degree) return `Belongs to: ${labelOf(degree)}`;
  let number = 1;
  for (let earlier = find(follows); earlier; earlier = find(earlier.follows)) number++;
  return follows || all.some((it) => it.follows === id) ? `Number ${number} in its series` : '';
}

export function labelOf(record: Listed): string {
  return [humanize(record.kind), awardOf(record)].filter(Boolean).join(', ');
}

export function studentColumns(address: Address): Columns {
  return {
    Name: ({ id, serial, name, born, formerNames = [], isHeld }) => (
      <>
        {serial && (
          <a href={hrefOf({ ...address, student: id })}>
            <strong>{name ?? 'No name'}</strong>
          </a>
        )}{' '}
        {isHeld && <Pill tone="caution">On hold</Pill>}
        {formerNames.length > 0 && <Detail>Formerly {formerNames.join(', ')}</Detail>}
        {born && <Detail>Born {born}</Detail>}
      </>
    ),
    Number: ({ serial }) => numberOf(serial),
  };
}

export function numberOf(serial?: string): string | undefined {
  return serial && isOrderId(serial) ? 'By order' : serial;
}

/** `ofStudent` are all of one student's, where the table shows only those. */
export function credentialColumns(address: Address, now: number, ofStudent?: Listed[]): Columns {
  return {
    Kind: (record) => (
      <>
        {humanize(record.kind)}
        <Detail>{awardOf(record)}</Detail>
        {ofStudent && <Detail>{relationOf(record, ofStudent)}</Detail>}
      </>
    ),
    Issued: ({ issuedAt }) => formatDate(issuedAt),
    'Storage paid for': ({ storedUntil: until }) =>
      until === null ? 'Could not be read' : until > now ? inYears(until - now) : 'Ran out',
    Status: (record) => <Status record={record} />,
    Action: (record) => (
      <button
        class="plain small"
        aria-label={`Manage ${described(record)}`}
        onClick={() => go({ ...address, credential: record.id })}
      >
        Manage
      </button>
    ),
  };
}

export function Detail({ children }: { children: ComponentChildren }): JSX.Element {
  return <small class="detail quiet">{children}</small>;
}

function Status({ record }: { record: Listed }): JSX.Element {
  const { verdict, claimed, recovery, badge } = record;
  return (
    <>
      <VerdictPill verdict={verdict} /> {!claimed && <Pill tone="neutral">Unclaimed</Pill>}{' '}
      {badge?.exposed && <Pill tone="caution">Badge exposed</Pill>}{' '}
      {record.bears && <Pill tone="caution">Needs a new file</Pill>}{' '}
      {recovery && (
        <Pill tone="caution">
          {recovery.approvedAt ? 'Recovery approved' : 'Recovery awaits approval'}
        </Pill>
      )}
    </>
  );
}

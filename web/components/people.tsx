// An office's people, as its own page and its administrator's show them.
import type { ComponentChildren, JSX } from 'preact';
import type { HistoryEvent, Person, StaffRole } from '../../src/index.ts';
import { formatDate, formatTime, humanize, shortAddress } from '../format.ts';
import { Pill } from './banner.tsx';
import { Table } from './table.tsx';

export const ROLES: Record<StaffRole, string> = {
  clerk: 'finds students, issues, and fulfils orders',
  registrar: 'does a clerk’s work, corrects, revokes and recovers credentials, and keeps the till',
  agent:
    'is a program on your server that mails claim links and news, and can issue only the transcript that an order asks for',
};

export function aRole(role: StaffRole): string {
  return `${role === 'agent' ? 'an' : 'a'} ${role}`;
}

export function personName({ label, isFounder, account }: Person): string {
  return label ?? (isFounder ? 'The office’s founder' : shortAddress(account));
}

export function doerName({ label, role }: HistoryEvent): string {
  return role ? `${label} (${role})` : label;
}

export function People(props: {
  people: Person[];
  /** The signed-in account. */
  account: string;
  /** Further columns. */
  more?: Record<string, (person: Person) => ComponentChildren>;
}): JSX.Element {
  const { people, account, more } = props;
  return (
    <Table
      label="Staff"
      items={people.toSorted((a, b) => Number(a.leftAt !== null) - Number(b.leftAt !== null))}
      columns={{
        Name: (it) => (
          <>
            <strong>{personName(it)}</strong>
            {it.account === account && <span class="quiet"> (you)</span>}
          </>
        ),
        Role: ({ role }) => humanize(role),
        Standing: (it) => (
          <Standing
            person={it}
            hasLaterSeat={
              it !==
              people.findLast((other) => other.account === it.account && other.office === it.office)
            }
          />
        ),
        ...more,
      }}
    />
  );
}

function Standing(props: { person: Person; hasLaterSeat: boolean }): JSX.Element {
  const { standing, joinedAt, leftAt } = props.person;
  if (standing.kind === 'compromised')
    return <Pill tone="bad">{`Key stolen since ${formatTime(standing.since)}`}</Pill>;
  if (leftAt !== null)
    return (
      <Pill tone="neutral">{`${props.hasLaterSeat ? 'Until' : 'Left on'} ${formatDate(leftAt)}`}</Pill>
    );
  return <>{joinedAt === null ? 'At work' : `At work since ${formatDate(joinedAt)}`}</>;
}

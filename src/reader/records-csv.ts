import type { Property } from '../base/model.ts';
import { displayValue } from '../claims/statements.ts';
import { toCsv } from '../documents/csv.ts';
import type { Listed } from '../office/records/listed.ts';

const day = (time: number | null): string =>
  time ? new Date(time).toISOString().slice(0, 10) : '';

const COLUMNS: Record<string, (record: Listed) => string> = {
  serial: ({ serial }) => serial ?? '',
  name: ({ name }) => name ?? '',
  kind: ({ kind }) => kind,
  issued: ({ issuedAt }) => day(issuedAt),
  status: ({ verdict }) => verdict,
  claimed: ({ claimed }) => (claimed ? 'yes' : 'no'),
  recovery: ({ recovery }) => (recovery ? (recovery.approvedAt ? 'approved' : 'started') : ''),
  'stored until': ({ storedUntil }) => day(storedUntil),
  id: ({ id }) => id,
  program: ({ program }) => program ?? '',
  born: ({ born }) => born ?? '',
  'former names': ({ formerNames = [] }) => formerNames.join('; '),
};

/** An office's records, with a column for each property that one of them states. Dates are in UTC. */
export function recordsCsv(records: Listed[], properties: Property[]): Promise<string> {
  const stated = properties.filter(({ name }) =>
    records.some(({ claims }) => Object.hasOwn(claims, name)),
  );
  const rows = records.map((record) => [
    ...Object.values(COLUMNS).map((cell) => cell(record)),
    ...stated.map(({ name, decimals }) =>
      Object.hasOwn(record.claims, name) ? displayValue(record.claims[name]!, decimals) : '',
    ),
  ]);
  return toCsv([[...Object.keys(COLUMNS), ...stated.map(({ name }) => name)], ...rows]);
}

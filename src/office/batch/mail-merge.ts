import { toCsv } from '../../documents/csv.ts';
import type { IssuedRow } from '../pipeline/index.ts';

/** A CSV of the rows that wait to be claimed. */
export function claimLinksCsv(
  rows: Pick<IssuedRow, 'serial' | 'name' | 'email' | 'link'>[],
): Promise<string> {
  const fields = ['serial', 'name', 'email', 'link'] as const;
  const data = rows.filter(({ link }) => link).map((row) => fields.map((it) => row[it] ?? ''));
  return toCsv([[...fields], ...data]);
}

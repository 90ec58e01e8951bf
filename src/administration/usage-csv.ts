import { toCsv } from '../documents/csv.ts';
import { formatCoins } from '../walrus/funds.ts';
import type { Usage } from './usage.ts';

/** A row for each office and month. The one row of headers says how far to trust each column. */
export function usageCsv({ months }: Pick<Usage, 'months'>): Promise<string> {
  const kinds = [...new Set(months.flatMap(({ issued }) => issued.map(({ kind }) => kind)))].sort();
  const estimate = "estimate at today's prices, of issuing and correcting alone";
  const headers = [
    'Month (UTC)',
    'Office number',
    'Office',
    'Under',
    'Issued (exact)',
    ...kinds.map((kind) => `Issued: ${kind} (exact)`),
    'Corrections (exact)',
    'Uploads (exact)',
    'Uploads whose first term of storage is assumed',
    `SUI (${estimate})`,
    `WAL (${estimate})`,
  ];
  const rows = months.map(({ names, issued, cost, ...row }) => [
    row.month,
    row.office,
    names.at(-1),
    names.slice(0, -1).join(' > '),
    issued.reduce((sum, { count }) => sum + count, 0),
    ...kinds.map((kind) => issued.find((it) => it.kind === kind)?.count ?? 0),
    row.corrections,
    row.uploads,
    row.assumedTerms,
    formatCoins(cost.sui),
    formatCoins(cost.wal),
  ]);
  return toCsv([headers, ...rows.map((row) => row.map(String))]);
}

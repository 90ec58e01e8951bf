// Which of a credential's or an order's grants have carried an answer, and on what day.
import { DAY_MS } from '../../src/common.ts';
import { INBOX_LIMITS } from '../../src/server.ts';
import { migrate, query, type Database } from './sql.ts';

export const YEAR_DAYS = 365;
const MIGRATIONS = [
  ['CREATE TABLE spent (grantee TEXT PRIMARY KEY, use TEXT NOT NULL, day INTEGER NOT NULL)'],
];

export type Spending = 'spent' | 'used' | 'too_many';

/** A grant carries one answer. `use` names that one, so that a second try is not counted. */
export function spendPostage(
  database: Database,
  grantee: string,
  use: string,
  now: number,
): Spending {
  const day = Math.floor(now / DAY_MS);
  migrate(database, MIGRATIONS);
  query(database, 'DELETE FROM spent WHERE day <= ?', day - YEAR_DAYS);
  const spent = query<{ grantee: string; use: string }>(database, 'SELECT grantee, use FROM spent');
  const earlier = spent.find((it) => it.grantee === grantee);
  if (earlier) return earlier.use === use ? 'spent' : 'used';
  if (spent.length >= INBOX_LIMITS.answers) return 'too_many';
  query(database, 'INSERT INTO spent VALUES (?, ?, ?)', grantee, use, day);
  return 'spent';
}

// The worker's databases: SQLite, inside Durable Objects, which run one call at a time.
import { checkVersion } from '../../src/common.ts';

type Value = string | number | ArrayBuffer | null;

/** The part of a Durable Object's storage that is used here. */
export interface Database {
  sql: { exec<Row>(query: string, ...values: Value[]): { toArray(): Row[] } };
  transactionSync<T>(work: () => T): T;
}

export function query<Row>({ sql }: Database, text: string, ...values: Value[]): Row[] {
  return sql.exec<Row>(text, ...values).toArray();
}

export function hasTable(database: Database, name: string): boolean {
  return query(database, 'SELECT 1 FROM sqlite_master WHERE name = ?', name).length > 0;
}

/**
 * Brings a database up to date, all or nothing. Its version is the number of migrations applied,
 * so a list only ever grows at its end. A database from a newer release is refused.
 */
export function migrate(database: Database, migrations: readonly string[][]): void {
  database.transactionSync(() => {
    query(database, 'CREATE TABLE IF NOT EXISTS migrations (version INTEGER PRIMARY KEY)');
    const found = query(database, 'SELECT version FROM migrations').length;
    if (found > migrations.length) checkVersion("worker's database", found, migrations.length);
    for (const [index, statements] of migrations.slice(found).entries()) {
      for (const statement of statements) query(database, statement);
      query(database, 'INSERT INTO migrations VALUES (?)', found + index + 1);
    }
  });
}

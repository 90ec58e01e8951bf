// One for each credential whose holder has asked for a copy. It holds that ciphertext, in parts,
// until the office fetches it.
import { DurableObject } from 'cloudflare:workers';
import { DAY_MS } from '../../src/common.ts';
import { migrate, query, type Database } from './sql.ts';

const COPY_MIGRATIONS = [
  [
    `CREATE TABLE parts (
       upload TEXT NOT NULL, number INTEGER NOT NULL, bytes BLOB NOT NULL,
       PRIMARY KEY (upload, number))`,
    'CREATE TABLE kept (digest TEXT NOT NULL, upload TEXT NOT NULL, count INTEGER NOT NULL)',
  ],
];

const KEEP_MS = 90 * DAY_MS;

export interface Kept {
  upload: string;
  count: number;
}

export class CopyState extends DurableObject {
  get #database(): Database {
    migrate(this.ctx.storage, COPY_MIGRATIONS);
    return this.ctx.storage;
  }

  /** Each upload has its own name, so that a false one cannot spoil the holder's. */
  async add(upload: string, number: number, bytes: ArrayBuffer): Promise<void> {
    query(this.#database, 'INSERT INTO parts VALUES (?, ?, ?)', upload, number, bytes);
    if (number === 0) await this.ctx.storage.setAlarm(Date.now() + KEEP_MS);
  }

  drop(upload: string): void {
    query(this.#database, 'DELETE FROM parts WHERE upload = ?', upload);
  }

  /** Takes the place of any earlier copy. */
  keep(digest: string, { upload, count }: Kept): void {
    const database = this.#database;
    query(database, 'DELETE FROM parts WHERE upload IN (SELECT upload FROM kept)');
    query(database, 'DELETE FROM kept');
    query(database, 'INSERT INTO kept VALUES (?, ?, ?)', digest, upload, count);
  }

  find(digest: string): Kept | undefined {
    return query<Kept>(
      this.#database,
      'SELECT upload, count FROM kept WHERE digest = ?',
      digest,
    )[0];
  }

  part(upload: string, number: number): ArrayBuffer | undefined {
    const text = 'SELECT bytes FROM parts WHERE upload = ? AND number = ?';
    return query<{ bytes: ArrayBuffer }>(this.#database, text, upload, number)[0]?.bytes;
  }

  async alarm(): Promise<void> {
    await this.ctx.storage.deleteAll();
  }
}

// One receiver's inbox. All that it holds is encrypted, and it keeps no time, address or credential.

import {
  INBOX_LIMITS,
  type InboxKey,
  type KeptRequest,
  type NewRequest,
  type InboxContents,
} from '../../src/server.ts';
import { migrate, query, type Database } from './sql.ts';

const MIGRATIONS = [
  [
    'CREATE TABLE owner (token_check TEXT NOT NULL, sealed TEXT NOT NULL, signature TEXT NOT NULL)',
    `CREATE TABLE requests (
      id TEXT PRIMARY KEY, locked TEXT NOT NULL, kept TEXT NOT NULL, closed INTEGER NOT NULL DEFAULT 0)`,
    `CREATE TABLE answers (
      number INTEGER PRIMARY KEY AUTOINCREMENT, slot TEXT NOT NULL UNIQUE, request TEXT NOT NULL, sealed TEXT NOT NULL)`,
  ],
];
const ANSWERS_AT_ONCE = 1000;

export class InboxBook {
  readonly #database: Database;

  constructor(database: Database) {
    migrate((this.#database = database), MIGRATIONS);
  }

  key(): InboxKey | null {
    return query<InboxKey>(this.#database, 'SELECT sealed, signature FROM owner')[0] ?? null;
  }

  isOwner(tokenCheck: string): boolean {
    return (
      query(this.#database, 'SELECT 1 FROM owner WHERE token_check = ?', tokenCheck).length > 0
    );
  }

  /** The first secret stays. Whoever knows it may seal it again, for other key servers. */
  setKey(tokenCheck: string, { sealed, signature }: InboxKey): void {
    if (this.key() && !this.isOwner(tokenCheck)) return;
    query(this.#database, 'DELETE FROM owner');
    query(this.#database, 'INSERT INTO owner VALUES (?, ?, ?)', tokenCheck, sealed, signature);
  }

  request(id: string): KeptRequest | undefined {
    const text = 'SELECT locked, closed FROM requests WHERE id = ?';
    const [row] = query<{ locked: string; closed: number }>(this.#database, text, id);
    return row && { locked: row.locked, isClosed: row.closed > 0 };
  }

  /** False if there is no room. */
  addRequest({ id, locked, kept }: NewRequest): boolean {
    if (this.request(id)) return true;
    if (this.#requests().length >= INBOX_LIMITS.requests) return false;
    query(
      this.#database,
      'INSERT INTO requests (id, locked, kept) VALUES (?, ?, ?)',
      id,
      locked,
      kept,
    );
    return true;
  }

  closeRequest(id: string): void {
    query(this.#database, 'UPDATE requests SET closed = 1 WHERE id = ?', id);
  }

  /** The slots stay, since the receiver may have kept those answers and their senders must not be told otherwise. */
  deleteRequest(id: string): void {
    query(this.#database, "UPDATE answers SET request = '', sealed = '' WHERE request = ?", id);
    query(this.#database, 'DELETE FROM requests WHERE id = ?', id);
  }

  has(slot: string): boolean {
    return query(this.#database, 'SELECT 1 FROM answers WHERE slot = ?', slot).length > 0;
  }

  /** False if the request takes no more. */
  addAnswer(slot: string, request: string, sealed: string): boolean {
    if (this.has(slot)) return true;
    if (this.request(request)?.isClosed !== false) return false;
    query(
      this.#database,
      'INSERT INTO answers (slot, request, sealed) VALUES (?, ?, ?)',
      slot,
      request,
      sealed,
    );
    return true;
  }

  /** Every request, and the next answers. No number is used twice. */
  contents(after: number): InboxContents {
    const text =
      "SELECT number, request, sealed FROM answers WHERE number > ? AND request != '' ORDER BY number LIMIT ?";
    const answers = query<InboxContents['answers'][number]>(
      this.#database,
      text,
      after,
      ANSWERS_AT_ONCE + 1,
    );
    return {
      requests: this.#requests(),
      answers: answers.slice(0, ANSWERS_AT_ONCE),
      hasMore: answers.length > ANSWERS_AT_ONCE,
    };
  }

  #requests(): InboxContents['requests'] {
    const rows = query<NewRequest & { closed: number }>(
      this.#database,
      'SELECT * FROM requests ORDER BY rowid',
    );
    return rows.map(({ closed, ...request }) => ({ ...request, isClosed: closed > 0 }));
  }
}

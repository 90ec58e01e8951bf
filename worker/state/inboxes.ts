// The Durable Objects behind inboxes. Those that say who has answered are apart from those that
// hold the answers, and nothing in one leads to the other.
import { DurableObject } from 'cloudflare:workers';
import {
  INBOX_LIMITS,
  type InboxKey,
  type KeptRequest,
  type NewRequest,
  type InboxContents,
} from '../../src/server.ts';
import { InboxBook } from './inbox-book.ts';
import { hasTable, migrate, query } from './sql.ts';

const DAY_MS = 86_400_000;
const YEAR_DAYS = 365;
const POSTAGE_MIGRATIONS = [
  ['CREATE TABLE spent (grantee TEXT PRIMARY KEY, use TEXT NOT NULL, day INTEGER NOT NULL)'],
];

/** One for each receiver. Reading creates nothing, so that asking after made-up ones fills no storage. */
export class InboxState extends DurableObject {
  get #book(): InboxBook | undefined {
    return hasTable(this.ctx.storage, 'owner') ? new InboxBook(this.ctx.storage) : undefined;
  }

  key(): InboxKey | null {
    return this.#book?.key() ?? null;
  }

  async setKey(tokenCheck: string, key: InboxKey): Promise<InboxKey | null> {
    new InboxBook(this.ctx.storage).setKey(tokenCheck, key);
    await this.admit(tokenCheck);
    return this.key();
  }

  /** Whether that is the owner, each of whose visits keeps the inbox for longer. */
  async admit(tokenCheck: string): Promise<boolean> {
    if (!this.#book?.isOwner(tokenCheck)) return false;
    await this.ctx.storage.setAlarm(Date.now() + INBOX_LIMITS.idleDays * DAY_MS);
    return true;
  }

  request(id: string): KeptRequest | undefined {
    return this.#book?.request(id);
  }

  has(slot: string): boolean {
    return this.#book?.has(slot) ?? false;
  }

  addAnswer(slot: string, request: string, sealed: string): boolean {
    return this.#book?.addAnswer(slot, request, sealed) ?? false;
  }

  // The rest are for a caller that has admitted the owner.

  addRequest(request: NewRequest): boolean {
    return this.#book!.addRequest(request);
  }

  endRequest(id: string, isDeleted: boolean): void {
    if (isDeleted) this.#book!.deleteRequest(id);
    else this.#book!.closeRequest(id);
  }

  contents(after: number): InboxContents {
    return this.#book!.contents(after);
  }

  alarm(): Promise<void> {
    return this.ctx.storage.deleteAll();
  }
}

/** One for each credential or order that has answered: which of its grants have, and on what day. */
export class PostageState extends DurableObject {
  /** A grant carries one answer. `use` names that one, so that a second try is not counted. */
  async spend(grantee: string, use: string, now: number): Promise<'spent' | 'used' | 'too_many'> {
    const { storage } = this.ctx;
    const day = Math.floor(now / DAY_MS);
    migrate(storage, POSTAGE_MIGRATIONS);
    query(storage, 'DELETE FROM spent WHERE day <= ?', day - YEAR_DAYS);
    const spent = query<{ grantee: string; use: string }>(
      storage,
      'SELECT grantee, use FROM spent',
    );
    const earlier = spent.find((it) => it.grantee === grantee);
    if (earlier) return earlier.use === use ? 'spent' : 'used';
    if (spent.length >= INBOX_LIMITS.answers) return 'too_many';
    query(storage, 'INSERT INTO spent VALUES (?, ?, ?)', grantee, use, day);
    await storage.setAlarm(Date.now() + YEAR_DAYS * DAY_MS);
    return 'spent';
  }

  alarm(): Promise<void> {
    return this.ctx.storage.deleteAll();
  }
}

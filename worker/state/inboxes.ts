// The Durable Objects behind inboxes. Those that say who has answered are apart from those that
// hold the answers, and nothing in one leads to the other.
import { DurableObject } from 'cloudflare:workers';
import { DAY_MS } from '../../src/common.ts';
import {
  INBOX_LIMITS,
  type InboxKey,
  type KeptRequest,
  type NewRequest,
  type InboxContents,
} from '../../src/server.ts';
import { InboxBook } from './inbox-book.ts';
import { spendPostage, YEAR_DAYS, type Spending } from './postage-book.ts';
import { hasTable } from './sql.ts';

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

/** One for each credential or order that has answered. */
export class PostageState extends DurableObject {
  async spend(grantee: string, use: string, now: number): Promise<Spending> {
    const outcome = spendPostage(this.ctx.storage, grantee, use, now);
    await this.ctx.storage.setAlarm(Date.now() + YEAR_DAYS * DAY_MS);
    return outcome;
  }

  alarm(): Promise<void> {
    return this.ctx.storage.deleteAll();
  }
}

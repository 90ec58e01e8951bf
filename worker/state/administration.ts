// The Durable Objects behind the administrator's page.
import { DurableObject } from 'cloudflare:workers';
import { DAY_MS } from '../../src/common.ts';
import {
  INVITATION_DAYS,
  type Archives,
  type Mailbox,
  type Reply,
  type Settings,
} from '../../src/server.ts';
import { hasTable, migrate, query, type Database } from './sql.ts';

const MIGRATIONS = [['CREATE TABLE entries (name TEXT PRIMARY KEY, json TEXT NOT NULL)']];

export interface SiteRecord extends Settings {
  /** The one that was set up in a browser. */
  federation: string | null;
}

/** There is one. */
export class SiteState extends DurableObject {
  read(): SiteRecord {
    const { storage } = this.ctx;
    const settings = get<Settings>(storage, 'settings') ?? { revision: 0, branding: {} };
    return { ...settings, federation: get<string>(storage, 'federation') };
  }

  /** False unless it is the next revision. */
  save(settings: Settings): boolean {
    if (settings.revision !== this.read().revision + 1) return false;
    put(this.ctx.storage, 'settings', settings);
    return true;
  }

  archives(): Archives {
    return get<Archives>(this.ctx.storage, 'archives') ?? [];
  }

  /** Keeps the latest of each member, so that an old report which is sent again changes nothing. */
  noteArchives(fresh: Archives): void {
    const oldestFirst = [...this.archives(), ...fresh].sort((a, b) => a.at - b.at);
    const latest = new Map(oldestFirst.map((it) => [`${it.federation} ${it.member}`, it]));
    put(this.ctx.storage, 'archives', [...latest.values()]);
  }

  /** The first one stays, and is returned. */
  trust(federation: string): string {
    const earlier = this.read().federation;
    if (!earlier) put(this.ctx.storage, 'federation', federation);
    return earlier ?? federation;
  }
}

/** One for each invitation that has been answered or withdrawn. */
export class InvitationState extends DurableObject {
  read(): Mailbox {
    const { storage } = this.ctx;
    const withdrawal = get<string>(storage, 'withdrawal');
    if (withdrawal) return { reply: null, secret: null, withdrawal };
    return { reply: get<Reply>(storage, 'reply'), secret: get<string>(storage, 'secret') };
  }

  async reply(reply: Reply): Promise<Mailbox> {
    const mailbox = this.read();
    if (!mailbox.reply && !mailbox.withdrawal) await this.#keep('reply', reply);
    return this.read();
  }

  async withdraw(key: string): Promise<Mailbox> {
    if (!this.read().withdrawal) await this.#keep('withdrawal', key);
    return this.read();
  }

  reveal(secret: string): Mailbox {
    if (this.read().reply) put(this.ctx.storage, 'secret', secret);
    return this.read();
  }

  alarm(): Promise<void> {
    return this.ctx.storage.deleteAll();
  }

  #keep(name: string, value: unknown): Promise<void> {
    put(this.ctx.storage, name, value);
    return this.ctx.storage.setAlarm(Date.now() + INVITATION_DAYS * DAY_MS);
  }
}

/** Reading creates nothing, so that asking after made-up invitations fills no storage. */
function get<T>(database: Database, name: string): T | null {
  if (!hasTable(database, 'entries')) return null;
  migrate(database, MIGRATIONS);
  const [row] = query<{ json: string }>(database, 'SELECT json FROM entries WHERE name = ?', name);
  return row ? (JSON.parse(row.json) as T) : null;
}

function put(database: Database, name: string, value: unknown): void {
  migrate(database, MIGRATIONS);
  query(database, 'INSERT OR REPLACE INTO entries VALUES (?, ?)', name, JSON.stringify(value));
}

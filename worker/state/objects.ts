// The Durable Objects. Each puts one book behind calls that run one at a time.
import { DurableObject } from 'cloudflare:workers';
import { DAY_MS } from '../../src/common.ts';
import type { LinkLog } from '../../src/links.ts';
import { GasBook, type Caps, type CoinVersion, type Lease, type LeaseOutcome } from './gas-book.ts';
import { LinkBook, type Guess } from './link-book.ts';
import { hasTable } from './sql.ts';

/** A link is given five years at most, and its student may read the log for a while after. */
const KEEP_MS = 6 * 365 * DAY_MS;

/** One for each link. */
export class LinkState extends DurableObject {
  #opened: LinkBook | undefined;

  async #book(): Promise<LinkBook> {
    if (this.#opened) return this.#opened;
    const book = (this.#opened = new LinkBook(this.ctx.storage));
    await this.ctx.storage.setAlarm(Date.now() + KEEP_MS);
    return book;
  }

  async guess(isRight: boolean, now: number): Promise<Guess> {
    return (await this.#book()).guess(isRight, now);
  }

  async visitOf(viewer: string, now: number): Promise<number | undefined> {
    return (await this.#book()).visitOf(viewer, now);
  }

  async enter(limit: number | null, now: number, viewer?: string): Promise<boolean> {
    return (await this.#book()).enter(limit, now, viewer);
  }

  async recordDownload(now: number): Promise<void> {
    (await this.#book()).record('downloaded', now);
  }

  /** Reading creates nothing, so that asking after made-up links fills no storage. */
  async log(): Promise<LinkLog> {
    if (!hasTable(this.ctx.storage, 'tally')) return { visits: 0, locked: false, events: [] };
    return (await this.#book()).log();
  }

  alarm(): void {
    this.#opened = undefined;
    new LinkBook(this.ctx.storage).forget();
  }
}

/** One for each sponsor key. */
export class SponsorState extends DurableObject {
  readonly #book = new GasBook(this.ctx.storage);

  free(coins: CoinVersion[], now: number): string[] {
    return this.#book.free(coins, now).map(({ objectId }) => objectId);
  }

  offer(coins: CoinVersion[], now: number): string | undefined {
    return this.#book.offer(coins, now)?.objectId;
  }

  knows(digest: string, now: number): boolean {
    return this.#book.knows(digest, now);
  }

  lease(lease: Lease, caps: Caps): LeaseOutcome {
    return this.#book.lease(lease, caps);
  }

  settle(digest: string, mist: number): void {
    this.#book.settle(digest, mist);
  }
}

/** How a Durable Object looks from the worker. */
export type Stub<T> = {
  [Name in keyof T]: T[Name] extends (...values: infer Values) => infer Result
    ? (...values: Values) => Promise<Awaited<Result>>
    : never;
};

export interface Namespace<T> {
  getByName(name: string): Stub<T>;
}

// Rows as this machine last saw them, such as an office's records, encrypted under the newest secret:
//
//     version (1 byte) | AES-GCM( JSON )
//
// Rows are kept in pages that are never changed, and an index names the pages. The index is written
// last, so two runs at once, or one that is cut off, leave either a whole cache or none.
import { toHex } from '@mysten/sui/utils';
import { concat, fromUtf8, randomBytes, utf8 } from './bytes.ts';
import type { Journal } from './journal.ts';
import { deriveKey, lock, unlock } from './symmetric.ts';

const FORMAT = 3;
const ROWS_PER_PAGE = 2000;

export class SealedCache<Index, Item> {
  readonly #store: Journal;
  /** The newest first. */
  readonly #keys: Uint8Array[];
  readonly #name: string;
  #pages: string[] = [];
  #loaded: Item[] = [];

  /** `secrets` are newest first. A cache under an earlier one is kept, and written anew. */
  constructor(store: Journal, secrets: Uint8Array[], of: string) {
    const first = secrets.at(-1)!;
    this.#store = store;
    this.#keys = secrets.map((secret) => deriveKey(secret, 'cache'));
    this.#name = `${of}-${toHex(deriveKey(first, 'cache name')).slice(0, 32)}`;
  }

  async exists(): Promise<boolean> {
    return (await this.#store.get(this.#name)) !== undefined;
  }

  /** Gives `undefined` for one that is missing, damaged or of another version: it can be rebuilt. */
  async load(): Promise<{ seen: Index; rows: Item[] } | undefined> {
    for (const key of this.#keys) {
      const index = await this.#read<{ seen: Index; pages: string[] }>(key, this.#name);
      if (!index) continue;
      this.#pages = index.pages;
      const pages = await Promise.all(index.pages.map((name) => this.#read<Item[]>(key, name)));
      if (!pages.every((page) => page !== undefined)) break;
      if (key === this.#keys[0]) this.#loaded = pages.flat();
      return { seen: index.seen, rows: pages.flat() };
    }
    return undefined;
  }

  /** Writes only the pages in which some row is not the one that was loaded. */
  async save(seen: Index, rows: Item[]): Promise<void> {
    const pages: string[] = [];
    for (let start = 0; start < rows.length; start += ROWS_PER_PAGE) {
      const page = rows.slice(start, start + ROWS_PER_PAGE);
      const kept = this.#loaded.slice(start, start + ROWS_PER_PAGE);
      const isSame = page.length === kept.length && page.every((row, index) => row === kept[index]);
      const name = isSame ? this.#pages[pages.length]! : `${this.#name}-${toHex(randomBytes(8))}`;
      if (!isSame) await this.#write(name, page);
      pages.push(name);
    }
    await this.#write(this.#name, { seen, pages });
    for (const name of this.#pages) if (!pages.includes(name)) await this.#store.delete(name);
    this.#pages = pages;
    this.#loaded = [...rows];
  }

  async #read<T>(key: Uint8Array, name: string): Promise<T | undefined> {
    const stored = await this.#store.get(name);
    const json = stored?.[0] === FORMAT ? await unlock(key, name, stored.subarray(1)) : undefined;
    return json && (JSON.parse(fromUtf8(json)) as T);
  }

  async #write(name: string, value: unknown): Promise<void> {
    const locked = await lock(this.#keys[0]!, name, utf8(JSON.stringify(value)));
    await this.#store.set(name, concat(Uint8Array.of(FORMAT), locked));
  }
}

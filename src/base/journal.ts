import { concat } from './bytes.ts';
import type { Patience } from './pace.ts';
import { checkVersion } from './version.ts';

const FORMAT = 1;

/**
 * Where unfinished work is kept, so that a second attempt does and pays for nothing twice. It holds
 * ciphertext, IDs, digests, signed transactions, open invitations and the key of `selfCertifying`,
 * and nothing that opens a document. Keys are lower-case letters, digits and hyphens.
 */
export interface Journal {
  get(key: string): Promise<Uint8Array | undefined>;
  /** Must be durable, and all or nothing, by the time it resolves. */
  set(key: string, value: Uint8Array): Promise<void>;
  delete(key: string): Promise<void>;
  /**
   * Runs `work` once no other program that shares this journal is working under that name, and calls
   * `onBusy` if it has to wait. Without it, only the clients that share this object take turns.
   */
  lock?<T>(name: string, work: () => Promise<T>, onBusy: () => void): Promise<T>;
}

const turns = new WeakMap<Journal, Map<string, Promise<unknown>>>();

/** Two runs that looked at the same moment would both find their work undone, and both pay for it. */
export function exclusively<T>(
  { journal, onWait }: { journal: Journal } & Patience,
  name: string,
  work: () => Promise<T>,
): Promise<T> {
  const onBusy = (): void => onWait?.('Another run is under way. Waiting for it to finish.');
  const locked = (): Promise<T> => journal.lock?.(name, work, onBusy) ?? work();
  const byName = turns.get(journal) ?? new Map<string, Promise<unknown>>();
  const result = (byName.get(name) ?? Promise.resolve()).then(locked, locked);
  turns.set(journal, byName.set(name, result));
  return result;
}

/** Lasts as long as the client does. */
export function memoryJournal(): Journal {
  const entries = new Map<string, Uint8Array>();
  return {
    get: (key) => Promise.resolve(entries.get(key)),
    set: (key, value) => Promise.resolve(void entries.set(key, value)),
    delete: (key) => Promise.resolve(void entries.delete(key)),
  };
}

/** Sealing is random, so an attempt that may have bought storage must reuse what `make` gave. */
export async function journaled(
  journal: Journal,
  key: string,
  make: () => Promise<Uint8Array>,
): Promise<Uint8Array> {
  const saved = await journal.get(key);
  if (saved) checkVersion('unfinished upload', saved[0], FORMAT);
  const bytes = saved?.subarray(1) ?? (await make());
  if (!saved) await journal.set(key, concat(Uint8Array.of(FORMAT), bytes));
  return bytes;
}

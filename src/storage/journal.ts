/**
 * Where unfinished uploads are remembered, so that a second attempt pays for no storage twice.
 * It holds only ciphertext and transaction digests. Keys are lower-case letters, digits and hyphens.
 */
export interface Journal {
  get(key: string): Promise<Uint8Array | undefined>;
  /** Must be durable, and all or nothing, by the time it resolves. */
  set(key: string, value: Uint8Array): Promise<void>;
  delete(key: string): Promise<void>;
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

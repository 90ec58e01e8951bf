import type { Journal } from '../../src/index.ts';

const STORE = 'journal';

/** In IndexedDB, so that an upload which a closed tab cut short is not paid for twice. */
export function browserJournal(): Journal {
  let opening: Promise<IDBDatabase> | undefined;

  async function inStore<T>(
    mode: IDBTransactionMode,
    ask: (store: IDBObjectStore) => IDBRequest,
  ): Promise<T> {
    const database = await (opening ??= openDatabase());
    const transaction = database.transaction(STORE, mode, { durability: 'strict' });
    const request = ask(transaction.objectStore(STORE));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result as T);
      transaction.onabort = () => reject(refusal(transaction.error));
    });
  }

  return {
    get: (key) => inStore('readonly', (store) => store.get(key)),
    set: (key, value) => inStore('readwrite', (store) => store.put(value, key)),
    delete: (key) => inStore('readwrite', (store) => store.delete(key)),
    async lock(name, work, onBusy) {
      const { held = [] } = await navigator.locks.query();
      if (held.some((lock) => lock.name === name)) onBusy();
      return navigator.locks.request(name, work);
    },
  };
}

function openDatabase(): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open('sheepskin', 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(refusal(request.error));
  });
}

function refusal(cause: unknown): Error {
  return new Error('This browser would not store the unfinished upload. Is its disk full?', {
    cause,
  });
}

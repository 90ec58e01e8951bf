// A download from an inbox: a pull into memory, as a zip.
import * as z from 'zod';
import type { Folder } from '../../src/index.ts';
import { storedValue, type StoredValue } from '../stored-value.ts';

/** The files, their zip and the browser's copy of it are all in memory at once. */
export const MOST_MIB = 256;

/** Which of a request's documents this browser has downloaded, by their numbers alone. */
export function downloadedOf(request: string): StoredValue<string[]> {
  return storedValue('localStorage', `downloaded.${request}`, z.array(z.string()));
}

/** It keeps no dot file: that serves a later pull into the same folder, and there is none. */
export function zipFolder(): Folder & { zip: () => Promise<Uint8Array> } {
  const files = new Map<string, Uint8Array>();
  let size = 0;
  return {
    read: (name) => Promise.resolve(files.get(name)),
    has: (name) => Promise.resolve(files.has(name)),
    write(name, bytes) {
      if (name.startsWith('.')) return Promise.resolve();
      size += bytes.length - (files.get(name)?.length ?? 0);
      if (size > MOST_MIB * 2 ** 20) {
        const message = `That is over ${MOST_MIB} MiB, so nothing was downloaded. Narrow the list, or use the command “sheepskin inbox pull”.`;
        return Promise.reject(new Error(message));
      }
      return Promise.resolve(void files.set(name, bytes));
    },
    async zip() {
      const { zipSync } = await import('fflate');
      return zipSync(Object.fromEntries(files), { level: 0 });
    },
  };
}

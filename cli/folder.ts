import { existsSync } from 'node:fs';
import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import type { WholeFolder } from '../src/index.ts';
import { onFile, unlessMissing, writePrivate } from './files.ts';

/** A directory, as the SDK writes to one. It is made when its first file is. */
export function folderAt(directory: string): WholeFolder {
  const at = (path: string): string => join(directory, path);
  return {
    read: (path) => onFile('read', at(path), () => unlessMissing(readFile(at(path)))),
    has: (path) => Promise.resolve(existsSync(at(path))),
    write: (path, bytes) => writePrivate(at(path), bytes),
    remove: (path) => onFile('remove', at(path), () => rm(at(path), { force: true })),
    list: () =>
      onFile('read', directory, async () => {
        const entries = await unlessMissing(
          readdir(directory, { recursive: true, withFileTypes: true }),
        );
        const sizes = new Map<string, number>();
        for (const entry of entries?.filter((it) => !it.isDirectory()) ?? []) {
          const path = join(entry.parentPath, entry.name);
          sizes.set(relative(directory, path).replaceAll(sep, '/'), (await stat(path)).size);
        }
        return sizes;
      }),
  };
}

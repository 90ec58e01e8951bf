import { existsSync } from 'node:fs';
import { readdir, readFile, realpath, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { WholeFolder } from '../src/index.ts';
import { onFile, unlessMissing, writePrivate } from './files.ts';

/** What a file system keeps at the top of a volume, often where only the system may read. */
const OF_THE_VOLUME = /^(\..*|lost\+found|System Volume Information|\$RECYCLE\.BIN)$/;

/** A directory, as the SDK writes to one. It is made when its first file is. */
export function folderAt(directory: string): WholeFolder {
  const at = (path: string): string => join(directory, path);
  return {
    read: (path) => onFile('read', at(path), () => unlessMissing(readFile(at(path)))),
    has: (path) => Promise.resolve(existsSync(at(path))),
    write: (path, bytes) => writePrivate(at(path), bytes),
    remove: (path) => onFile('remove', at(path), () => rm(at(path), { force: true })),
    list: async () => new Map(await filesIn(directory, '', [])),
  };
}

/** Follows links, since part of a folder may have been moved to another disk. */
async function filesIn(root: string, prefix: string, above: string[]): Promise<[string, number][]> {
  const directory = join(root, prefix);
  const real = await onFile('read', directory, () => unlessMissing(realpath(directory)));
  if (real === undefined || above.includes(real)) return [];
  const found: [string, number][][] = [];
  for (const name of await onFile('read', directory, () => readdir(directory))) {
    if (prefix === '' && OF_THE_VOLUME.test(name)) continue;
    // One bad entry must not hide the rest. Whoever reads it hears what is wrong.
    const info = await stat(join(directory, name)).catch(() => undefined);
    found.push(
      info?.isDirectory()
        ? await filesIn(root, `${prefix}${name}/`, [...above, real])
        : [[prefix + name, info?.size ?? 0]],
    );
  }
  return found.flat();
}

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';

/** A Move package in memory: `Move.toml`, `sources/x.move` and so on, mapped to their text. */
export type MoveFiles = Record<string, string>;

const MANIFESTS = ['Move.toml', 'Published.toml'];
const SOURCE_FOLDERS = ['sources', 'tests'];

/** Reads a package's folder. `Move.lock` is left out: it pins revisions that are never fetched. */
export function readMoveFiles(directory: string): MoveFiles {
  if (!existsSync(join(directory, 'Move.toml'))) {
    throw new Error(`${directory} is not a Move package: it has no Move.toml`);
  }
  const sources = SOURCE_FOLDERS.filter((folder) => existsSync(join(directory, folder))).flatMap(
    (folder) =>
      readdirSync(join(directory, folder), { recursive: true, encoding: 'utf8' })
        .filter((path) => path.endsWith('.move'))
        .map((path) => `${folder}/${path.replaceAll(sep, '/')}`),
  );
  const paths = [...MANIFESTS.filter((name) => existsSync(join(directory, name))), ...sources];
  return Object.fromEntries(
    paths.sort().map((path) => [path, readFileSync(join(directory, path), 'utf8')]),
  );
}

// The command line's dealings with the user's files.
import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import {
  access,
  mkdir,
  open,
  readFile,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { text } from 'node:stream/consumers';
import { messageOf, SheepskinError } from '../src/base/errors.ts';
import { checkDocumentSize } from '../src/base/input.ts';
import { decodeText } from '../src/documents/encoding.ts';

const MAX_TEXT_BYTES = 4 * 1024 * 1024;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** Gives a failure of the file system as a mistake in the input, with its cause in words. */
export async function onFile<T>(verb: string, path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof SheepskinError) throw cause;
    const reason = CAUSES[errorCode(cause) ?? ''] ?? messageOf(cause);
    throw new SheepskinError('invalid_input', `Cannot ${verb} ${path}: ${reason}.`, { cause });
  }
}

/** Refuses by size before it reads. */
export function readDocument(path: string): Promise<{ bytes: Uint8Array; name: string }> {
  return onFile('read', path, async () => {
    const info = await stat(path);
    if (info.isFile()) checkDocumentSize(path, info.size);
    return { bytes: await readFile(path), name: basename(path) };
  });
}

export function readLimited(path: string, maxBytes: number): Promise<Uint8Array> {
  return onFile('read', path, async () => {
    if ((await stat(path)).size > maxBytes) throw new Error(`it is over ${maxBytes / 2 ** 20} MiB`);
    return readFile(path);
  });
}

/** Reads text in whatever encoding it was saved, from standard input if the path is `-`. */
export async function readText(path: string): Promise<string> {
  if (path === '-') return text(process.stdin);
  return decodeText(await readLimited(path, MAX_TEXT_BYTES));
}

export async function readJson(path: string): Promise<unknown> {
  const contents = await readText(path);
  return onFile('read JSON from', path, () => Promise.resolve(JSON.parse(contents) as unknown));
}

/** Tries the path as `writeOutput` will, and leaves it as it was. */
export function checkWritable(path: string): Promise<void> {
  return onFile('write', path, async () => {
    const existing = await unlessMissing(stat(path));
    if (existing?.isDirectory()) throw new Error(CAUSES.EISDIR);
    // Opening a pipe, and closing it again, would end its reader.
    if (existing) return access(path, constants.W_OK);
    await writeFile(path, '', { mode: 0o600 });
    await rm(await realpath(path));
  });
}

/** Decrypted documents are for their owner's eyes, so a new file is private. */
export function writeOutput(path: string, contents: Uint8Array | string): Promise<void> {
  return onFile('write', path, () => writeFile(path, contents, { mode: 0o600 }));
}

/** All or nothing, on disk before it returns, and readable by the owner alone. */
export async function writePrivate(path: string, contents: Uint8Array | string): Promise<void> {
  const temporary = `${path}.${randomUUID()}.tmp`;
  await onFile('write', path, async () => {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    const file = await open(temporary, 'wx', 0o600);
    try {
      await file.writeFile(contents);
      await file.sync();
      await file.close();
      await rename(temporary, path);
    } catch (error) {
      await file.close();
      await rm(temporary, { force: true });
      throw error;
    }
  });
}

export async function unlessMissing<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

// An append-only file of checksummed entries. A killed writer can only tear the last one.
import * as fs from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { lockDirectory } from '../../lock.ts';

const HEADER = Buffer.from('sandbox sui journal, format 1\n');
/** Each entry opens with its length, the checksum of that length, and its own checksum. */
const PREFIX = 12;

export class Journal<Entry> {
  readonly #unlock: () => void;
  #file: number | undefined;
  #size: number;

  private constructor(file: number, size: number, unlock: () => void) {
    this.#file = file;
    this.#size = size;
    this.#unlock = unlock;
  }

  static async open<Entry>(directory: string): Promise<[Journal<Entry>, Entry[]]> {
    const unlock = lockDirectory(directory);
    try {
      const path = join(directory, 'journal');
      if (!fs.existsSync(path)) {
        fs.writeFileSync(`${path}.new`, HEADER);
        fs.renameSync(`${path}.new`, path);
      }
      const { entries, size } = parse(await readFile(path), path);
      fs.truncateSync(path, size);
      return [new Journal(fs.openSync(path, 'a'), size, unlock), entries as Entry[]];
    } catch (error) {
      unlock();
      throw error;
    }
  }

  /** Returns once the operating system has the entry, which then outlives this process. */
  append(entry: Entry): void {
    if (this.#file === undefined) throw new Error('The node is closed');
    const payload = serialize(entry);
    const prefix = Buffer.alloc(PREFIX);
    prefix.writeUInt32LE(payload.length, 0);
    prefix.writeUInt32LE(crc32(prefix.subarray(0, 4)), 4);
    prefix.writeUInt32LE(crc32(payload), 8);
    try {
      fs.appendFileSync(this.#file, Buffer.concat([prefix, payload]));
    } catch (error) {
      // On a full disk, half an entry would make every later one unreadable.
      fs.ftruncateSync(this.#file, this.#size);
      throw error;
    }
    this.#size += PREFIX + payload.length;
  }

  close(): void {
    if (this.#file === undefined) return;
    fs.closeSync(this.#file);
    this.#file = undefined;
    this.#unlock();
  }
}

function parse(bytes: Buffer, path: string): { entries: unknown[]; size: number } {
  if (!bytes.subarray(0, HEADER.length).equals(HEADER)) {
    throw new Error(`${path} is not in format 1, the only one that this sandbox reads`);
  }
  const entries: unknown[] = [];
  let offset = HEADER.length;
  const verify = (data: Buffer, position: number): void => {
    if (crc32(data) === bytes.readUInt32LE(offset + position)) return;
    throw new Error(`${path} is damaged at byte ${offset}`);
  };
  while (offset + PREFIX <= bytes.length) {
    verify(bytes.subarray(offset, offset + 4), 4);
    const end = offset + PREFIX + bytes.readUInt32LE(offset);
    if (end > bytes.length) break;
    const payload = bytes.subarray(offset + PREFIX, end);
    verify(payload, 8);
    entries.push(deserialize(payload));
    offset = end;
  }
  return { entries, size: offset };
}

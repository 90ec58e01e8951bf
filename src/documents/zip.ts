// Reads one file of a zip at a time, so that an archive need not fit in memory.
import type { FileEntry } from '@zip.js/zip.js';
import { SheepskinError } from '../base/errors.ts';
import { quote } from '../base/input.ts';

/** zip.js keeps about 5 KB for each file that it has listed. */
const MAX_ZIP_FILES = 100_000;
const MAX_UNPACKED_BYTES = 16 * 2 ** 30;

export interface ZippedFile {
  path: string;
  size: number;
  read(): Promise<Uint8Array>;
}

export async function listZip(zip: Blob): Promise<ZippedFile[]> {
  // This build brings its own inflater, for browsers that have none.
  const { BlobReader, ZipReader } = await import('@zip.js/zip.js/lib/zip-core-native.js');
  const reader = new ZipReader(new BlobReader(zip), {
    checkCrc32: true,
    useWebWorkers: false,
    // Nothing is written under these names.
    filenameValidation: 'tolerant',
  });
  const files: ZippedFile[] = [];
  try {
    for await (const entry of reader.getEntriesGenerator()) {
      if (!entry.directory) files.push(fileOf(entry));
      if (files.length > MAX_ZIP_FILES) throw refused('holds over 100,000 files');
    }
  } catch (cause) {
    throw cause instanceof SheepskinError ? cause : refused('is damaged or cut short', cause);
  }
  if (files.reduce((sum, { size }) => sum + size, 0) > MAX_UNPACKED_BYTES) {
    throw refused('unpacks to over 16 GiB');
  }
  return files;
}

function fileOf(entry: FileEntry): ZippedFile {
  if (entry.encrypted) throw refused('needs a password');
  // Windows in western Europe writes code page 850, which zip.js reads as 437.
  const name = entry.filenameUTF8
    ? entry.filename
    : entry.filename.replaceAll('¢', 'ø').replaceAll('¥', 'Ø');
  const path = name.replaceAll('\\', '/');
  const read = async (): Promise<Uint8Array> => {
    try {
      return new Uint8Array(await entry.arrayBuffer());
    } catch (cause) {
      throw refused(`holds a damaged copy of ${quote(path)}`, cause);
    }
  };
  return { path, size: entry.uncompressedSize, read };
}

function refused(why: string, cause?: unknown): SheepskinError {
  const message = `The zip ${why}. Unpack it, and give the documents as a folder.`;
  return new SheepskinError('invalid_input', message, { cause });
}

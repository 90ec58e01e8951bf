// What a student keeps of a share, sealed to their notes identity:
//
//     version (1 byte) | the share's secret (32 bytes) | for a link, the worker's key (32 bytes)
import { concat } from '../bytes.ts';
import { checkVersion } from './version.ts';

const FORMAT = 1;

export interface Note {
  secret: Uint8Array;
  workerKey: Uint8Array | null;
}

export function encodeNote({ secret, workerKey }: Note): Uint8Array {
  return concat(Uint8Array.of(FORMAT), secret, workerKey ?? new Uint8Array());
}

export function decodeNote(bytes: Uint8Array): Note {
  checkVersion("share's note", bytes[0], FORMAT);
  return { secret: bytes.slice(1, 33), workerKey: bytes.length > 33 ? bytes.slice(33) : null };
}

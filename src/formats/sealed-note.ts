// A note in an office's notebook, whose length tells little of what it says:
//
//     version (1 byte) | AES-GCM( padded JSON )
import type { z } from 'zod';
import { concat, fromUtf8, utf8 } from '../base/bytes.ts';
import { lock, unlock } from '../base/symmetric.ts';
import { checkVersion } from '../base/version.ts';

const FORMAT = 1;
const PADDING = 512;

export function padded(value: unknown, block = PADDING): Uint8Array {
  const json = utf8(JSON.stringify(value));
  return concat(json, utf8(' '.repeat(block - (json.length % block))));
}

/** Move takes any bytes, so what does not fit the schema is `undefined`. */
export function unpadded<T>(bytes: Uint8Array, schema: z.ZodType<T>): T | undefined {
  try {
    return schema.parse(JSON.parse(fromUtf8(bytes)));
  } catch {
    return undefined;
  }
}

export async function lockNote(
  key: Uint8Array,
  subject: string,
  plain: Uint8Array,
): Promise<Uint8Array> {
  return concat(Uint8Array.of(FORMAT), await lock(key, subject, plain));
}

/** Gives `undefined` for a note that none of these keys wrote about that subject. */
export async function unlockNote(
  keys: Uint8Array[],
  subject: string,
  sealed: Uint8Array,
): Promise<Uint8Array | undefined> {
  for (const key of keys) {
    const plain = await unlock(key, subject, sealed.subarray(1));
    if (!plain) continue;
    checkVersion("office's note", sealed[0], FORMAT);
    return plain;
  }
  return undefined;
}

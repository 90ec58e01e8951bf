// What an office keeps of a revision, since it cannot open the document. It travels off chain, as the
// associated data of the revision's ciphertext:
//
//     AES-GCM( SD-JWT [ | line feed | JSON of a form's values | line feed | the form, or nothing ] )
import * as z from 'zod';
import { concat, fromUtf8, utf8 } from '../base/bytes.ts';
import { lock, unlock } from '../base/symmetric.ts';

const LINE_FEED = 10;

/** What it takes to draw a document again. One document of a class keeps the form for all. */
export interface Drawing {
  values: Record<string, string>;
  form?: Uint8Array;
}

export interface OfficeCopy {
  sdJwt: string;
  drawing?: Drawing;
}

export function lockOfficeCopy(
  key: Uint8Array,
  id: string,
  revision: number,
  { sdJwt, drawing }: OfficeCopy,
): Promise<Uint8Array> {
  const text = drawing ? `${sdJwt}\n${JSON.stringify(drawing.values)}\n` : sdJwt;
  return lock(
    key,
    `${id}/${revision}/claims`,
    concat(utf8(text), drawing?.form ?? Uint8Array.of()),
  );
}

export async function unlockOfficeCopy(
  key: Uint8Array,
  id: string,
  revision: number,
  locked: Uint8Array,
): Promise<OfficeCopy | undefined> {
  const plain = await unlock(key, `${id}/${revision}/claims`, locked);
  if (!plain) return undefined;
  const first = plain.indexOf(LINE_FEED);
  if (first < 0) return { sdJwt: fromUtf8(plain) };
  const second = plain.indexOf(LINE_FEED, first + 1);
  const json: unknown = JSON.parse(fromUtf8(plain.subarray(first, second)));
  const values = z.record(z.string(), z.string()).parse(json);
  const form = second + 1 < plain.length ? plain.subarray(second + 1) : undefined;
  return { sdJwt: fromUtf8(plain.subarray(0, first)), drawing: { values, form } };
}

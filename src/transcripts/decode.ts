import { decodeText, encodingOf, isValid, WESTERN } from '../documents/encoding.ts';
import { unreadable } from './parse.ts';

/** Stricter than for plain text: one stray byte must not garble a name that is then attested. */
export function decodeFile(bytes: Uint8Array): { text: string; isEncodingGuessed: boolean } {
  const encoding = encodingOf(bytes);
  const text = decodeText(bytes, encoding ?? WESTERN);
  const stray = text.indexOf('\ufffd');
  if (encoding && stray >= 0 && !isValid(bytes, encoding)) {
    const line = text.slice(0, stray).split('\n').length;
    throw unreadable(
      `It is in ${encoding.toUpperCase()}, but line ${line} has a byte that is not.`,
    );
  }
  return { text, isEncodingGuessed: encoding === undefined };
}

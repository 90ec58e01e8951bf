import { getBOMEncoding, legacyHookDecode, TextDecoder } from '@exodus/bytes/encoding-browser.js';
import sniffEncoding from 'html-encoding-sniffer';

export const WESTERN = 'windows-1252';
const SNIFFING = { defaultEncoding: 'UTF-8', maxPrescanBytes: 2048 };

/** Decodes a text file of unknown origin. A byte order mark outranks `encoding`. */
export function decodeText(bytes: Uint8Array, encoding = encodingOf(bytes) ?? WESTERN): string {
  return legacyHookDecode(bytes, encoding);
}

/**
 * The encoding that a file shows or declares, in lower case, or undefined if it would be a guess.
 *
 * Unmarked Unicode is told here, since no detector keeps the right results. Of 10 rosters in
 * unmarked UTF-16 and 50 in Windows-1252, chardet 2.2 misread 10 and 4. jschardet 4.1 misread 0 and
 * 19, and is 716 kB compressed.
 */
export function encodingOf(bytes: Uint8Array): string | undefined {
  const unicode = getBOMEncoding(bytes) ?? unmarkedUtf16(bytes);
  if (unicode) return unicode;
  // Editors that save as UTF-8 leave the old declaration in place. ISO-2022-JP only looks like it.
  if (isValid(bytes, 'utf-8') && !bytes.includes(0x1b)) return 'utf-8';
  const markup = bytes.subarray(bytes.indexOf(0x3c));
  const declared = sniffEncoding(markup, SNIFFING);
  if (declared !== 'UTF-8') return declared.toLowerCase();
  return isMostlyUtf8(bytes) ? 'utf-8' : undefined;
}

export function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** Whether decoded text is free enough of control characters to be meant for reading. */
export function isReadable(text: string): boolean {
  const sample = text.slice(0, 8192);
  const controls = sample.match(/[^\P{Cc}\t\n\f\r]/gu)?.length ?? 0;
  // One is always forgiven: files from DOS end in Ctrl-Z.
  return sample.length > controls && controls <= 1 + sample.length / 100;
}

function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, 1024);
  const even = sample.filter((byte, at) => byte === 0 && at % 2 === 0).length;
  const odd = sample.filter((byte, at) => byte === 0 && at % 2 === 1).length;
  if (Math.max(even, odd) <= Math.max(sample.length / 4, 10 * Math.min(even, odd))) return;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** One stray byte must not garble every other letter. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  const letters = legacyHookDecode(bytes, 'utf-8').replace(/[\0-\x7f]+/g, '');
  return letters.replaceAll('\ufffd', '').length >= letters.length / 2;
}

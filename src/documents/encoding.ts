import { hasAt } from './bytes.ts';

const SAMPLE_BYTES = 1024;

/**
 * Decodes a text file of unknown origin: by its byte order mark, the zero bytes of UTF-16 or its
 * XML declaration; failing those as UTF-8 if it is valid, and otherwise as Windows-1252.
 * `partial` forgives a last character cut in two, for when only the head of a file is read.
 */
export function decodeText(bytes: Uint8Array, { partial = false } = {}): string {
  const evident = evidentEncoding(bytes);
  if (evident) return new TextDecoder(evident).decode(bytes);
  for (const label of [declaredEncoding(bytes), 'utf-8']) {
    if (!label) continue;
    try {
      return new TextDecoder(label, { fatal: true }).decode(bytes, { stream: partial });
    } catch {
      // An unknown label, or bytes that contradict it.
    }
  }
  return new TextDecoder('windows-1252').decode(bytes);
}

/** Whether decoded text is free enough of control characters to be meant for reading. */
export function isReadable(text: string): boolean {
  const sample = text.slice(0, 8 * SAMPLE_BYTES);
  const controls = sample.match(/[^\P{Cc}\t\n\f\r]/gu)?.length ?? 0;
  // One is always forgiven: files from DOS end in Ctrl-Z.
  return sample.length > controls && controls <= 1 + sample.length / 100;
}

function evidentEncoding(bytes: Uint8Array): string | undefined {
  if (hasAt(bytes, '\xef\xbb\xbf')) return 'utf-8';
  if (hasAt(bytes, '\xff\xfe')) return 'utf-16le';
  if (hasAt(bytes, '\xfe\xff')) return 'utf-16be';

  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = (parity: number): number =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) <= sample.length / 4) return undefined;
  if (odd > 10 * even) return 'utf-16le';
  return even > 10 * odd ? 'utf-16be' : undefined;
}

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const label = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/.exec(head)?.[1];
  // A declaration that reads as ASCII is not in UTF-16, whatever it says; .NET writes many such.
  return label && !/^utf-?16/i.test(label) ? label : undefined;
}

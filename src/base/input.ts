import { normalizeSuiAddress } from '@mysten/sui/utils';
import { SheepskinError } from './errors.ts';
import { DAY_MS, HOUR_MS } from './time.ts';

export const MAX_DOCUMENT_BYTES = 32 * 1024 * 1024;

const UNIT_MS: Record<string, number> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: HOUR_MS,
  d: DAY_MS,
  w: 7 * DAY_MS,
  y: 365 * DAY_MS,
};

/** Milliseconds, or text such as `90m`, `7d` or `1d12h`. */
export type Duration = number | string;

export function parseDuration(duration: Duration): number {
  const ms = typeof duration === 'number' ? duration : sumUnits(duration);
  if (!Number.isSafeInteger(ms) || ms <= 0) {
    throw new SheepskinError(
      'invalid_duration',
      `${quote(String(duration))} is not a duration. Give a positive number with a unit ` +
        '(s, m, h, d, w or y), such as 90m or 7d.',
    );
  }
  return ms;
}

function sumUnits(text: string): number {
  const compact = text.trim().toLowerCase();
  if (compact.length > 40 || !/^(\d+(\.\d+)? ?(ms|[smhdwy]) ?)+$/.test(compact)) return NaN;
  let total = 0;
  for (const [, amount, unit = ''] of compact.matchAll(/([\d.]+) ?([a-z]+)/g)) {
    total += Number(amount) * (UNIT_MS[unit] ?? NaN);
  }
  return Math.round(total);
}

/** Short forms are refused: a truncated paste would otherwise be padded into someone else's address. */
export function parseAddress(text: string): string {
  const address = fullHex(text);
  if (address && BigInt(address) !== 0n) return address;
  throw new SheepskinError(
    'invalid_address',
    `${quote(text)} is not a Sui address. An address is 0x and 64 hexadecimal digits, not all zero.`,
  );
}

export function parseId(text: string): string {
  const id = fullHex(text);
  if (id) return id;
  throw new SheepskinError(
    'invalid_input',
    `${quote(text)} is not an ID. An ID is 0x and 64 hexadecimal digits.`,
  );
}

function fullHex(text: string): string | undefined {
  const trimmed = text.trim();
  return /^0x[0-9a-f]{64}$/i.test(trimmed) ? normalizeSuiAddress(trimmed) : undefined;
}

/** Trims and composes, so that the same name typed on two systems is the same bytes. */
export function parseLabel(what: string, text: string, maxLength: number): string {
  const label = text.trim().normalize('NFC');
  if (label === '')
    throw new SheepskinError('invalid_input', `The ${what} is empty.`, {
      details: { reason: 'empty', subject: what },
    });
  if (label.length > maxLength) {
    throw new SheepskinError('invalid_input', `The ${what} is over ${maxLength} characters.`, {
      details: { reason: 'too_long', subject: what, count: maxLength },
    });
  }
  if (/\p{Cc}/u.test(label)) {
    throw new SheepskinError('invalid_input', `The ${what} contains a control character.`, {
      details: { reason: 'control_character', subject: what },
    });
  }
  return label;
}

export function checkDocumentSize(name: string, size: number): void {
  if (size === 0)
    throw new SheepskinError('empty_document', `${name} is empty.`, { details: { subject: name } });
  if (size > MAX_DOCUMENT_BYTES) {
    throw new SheepskinError(
      'document_too_large',
      `${name} has ${size.toLocaleString('en')} bytes; the limit is 32 MiB ` +
        `(${MAX_DOCUMENT_BYTES.toLocaleString('en')} bytes).`,
      { details: { reason: 'file_too_large', subject: name } },
    );
  }
}

/** For quoting input in a message, whatever its length. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}

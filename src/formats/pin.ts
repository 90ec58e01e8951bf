// A link's holder can read its terms, so a hash of the PIN there could be guessed offline. The PIN
// is hashed with an X25519 secret that only the worker can work out again, and it counts guesses.
import { ed25519, x25519 } from '@noble/curves/ed25519.js';
import { equalBytes } from '@noble/curves/utils.js';
import { fromBase64Url, toBase64Url } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { deriveKey } from '../base/symmetric.ts';
import type { PinLock } from './terms.ts';

/**
 * Whose guesses a PIN counts against. It is hashed in too: otherwise a viewer could copy the lock
 * into shares of their own, and guess on a fresh count each time.
 */
export interface PinCounter {
  student: string;
  log: string;
}

export function parsePin(text: string): string {
  const pin = plain(text);
  if (/^\d{4,12}$/.test(pin)) return pin;
  throw new SheepskinError('invalid_input', 'A PIN has 4 to 12 digits.', {
    details: { reason: 'bad_pin' },
  });
}

export function randomPin(): string {
  const [number] = crypto.getRandomValues(new BigUint64Array(1));
  return String(number! % 1_000_000n).padStart(6, '0');
}

export function lockPin(pin: string, workerKey: Uint8Array, counter: PinCounter): PinLock {
  const { secretKey, publicKey } = x25519.keygen();
  const shared = x25519.getSharedSecret(secretKey, ed25519.utils.toMontgomery(workerKey));
  return { key: toBase64Url(publicKey), check: toBase64Url(checkOf(shared, counter, pin)) };
}

export function opensPin(
  { key, check }: PinLock,
  guess: string,
  workerSecret: Uint8Array,
  counter: PinCounter,
): boolean {
  const secretKey = ed25519.utils.toMontgomerySecret(workerSecret);
  const shared = x25519.getSharedSecret(secretKey, fromBase64Url(key));
  return equalBytes(checkOf(shared, counter, guess), fromBase64Url(check));
}

function checkOf(shared: Uint8Array, { student, log }: PinCounter, pin: string): Uint8Array {
  return deriveKey(shared, `pin ${student} ${log} ${plain(pin)}`);
}

/** People group digits, and some keyboards type them full-width. */
function plain(text: string): string {
  return text.normalize('NFKC').replace(/[\s-]/g, '');
}

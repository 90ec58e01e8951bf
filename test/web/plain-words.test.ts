import { expect, test } from 'vitest';
import { parseLabel } from '../../src/base/input.ts';
import { SheepskinError, type ErrorCode, type ErrorDetails } from '../../src/common.ts';
import { errorInPlainWords, warningInPlainWords } from '../../web/plain-words.ts';

const time = Date.parse('2027-03-15T12:00:00Z');

test.each<[ErrorCode, ErrorDetails | undefined, RegExp]>([
  ['pin_required', undefined, /^This link needs the PIN/],
  ['pin_required', { reason: 'pin_mistaken', count: 4 }, /^That PIN is wrong\. 4 tries/],
  ['link_ended', { abort: 'ENotClaimKey' }, /^The registrar has replaced this link/],
  ['link_ended', { reason: 'of_a_newer_worker' as never }, /^This link has expired/],
  ['wrong_state', { abort: 'ENoRoom' }, /^That was refused/],
  ['storage_unavailable', undefined, /^A service did not answer/],
  ['proof_expired', { time }, /^The proof expired on 1[56] March 2027, /],
])('%s with %j is worded whatever its message', (code, details, expected) => {
  expect(errorInPlainWords(new SheepskinError(code, 'Xyzzy.', { details }))).toMatch(expected);
});

test('a form names the field that is wrong, and its limit', async () => {
  const error = await (async () => parseLabel('purpose', 'long', 3))().catch((error) => error);
  expect(errorInPlainWords(error)).toBe('The purpose is over 3 characters.');
});

test('a warning is worded from its details too', () => {
  const details = { subject: 'diploma', time };
  expect(warningInPlainWords({ code: 'outlasts_storage', message: '', details })).toMatch(
    /^The diploma is stored until 1[56] March 2027, which/,
  );
});

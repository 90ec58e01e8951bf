import { expect, test } from 'vitest';
import type { Listed } from '../../src/index.ts';
import { withTitles } from '../../web/student/holdings.ts';

const term = (number: number, more: Partial<Listed> = {}) =>
  ({
    id: `t${number}`,
    kind: 'transcript',
    verdict: 'valid',
    follows: `t${number - 1}`,
    ...more,
  }) as Listed;
const diploma = term(0, { id: 'diploma', kind: 'diploma', follows: undefined });

test.each([
  ['sixty terms', Array.from({ length: 60 }, (_, at) => term(at + 1)), ['t60']],
  ['a last term that is voided', [term(1), term(2), term(3, { verdict: 'voided' })], ['t2', 't3']],
  [
    'an earlier term that was replaced',
    [
      term(1),
      term(2, { verdict: 'voided', replacedBy: 'again' }),
      term(3),
      term(2, { id: 'again' }),
    ],
    ['t3'],
  ],
  ['a stranger’s gift', [term(1, { verdict: 'untrusted_federation', follows: 'diploma' })], ['t1']],
])('of %s, the diploma and the newest of use stay unfolded', (_, terms, shown) => {
  const unfolded = withTitles([diploma, ...terms]).filter(({ isEarlier }) => !isEarlier);
  expect(unfolded.map(({ id }) => id)).toEqual(['diploma', ...shown]);
});

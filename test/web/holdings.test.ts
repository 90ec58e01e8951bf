import { expect, test } from 'vitest';
import type { Listed } from '../../src/index.ts';
import { withFormerName, withTitles } from '../../web/student/holdings.ts';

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

test('a former name is on what predates the change, at its own office or at one that was not told', () => {
  const at = (office: string, issuedAt: number, more: Partial<Listed> = {}) =>
    term(issuedAt, { issuer: [office], issuedAt, ...more });
  const held = withTitles([
    at('Law', 1),
    at('Law', 2, { amendedAt: 10 }),
    at('Law', 3, { status: 'voided' }),
    at('Untold', 4),
    at('Law', 11),
    at('Music', 12),
  ]);
  const told = Object.entries({ Law: 10, Music: 20 }).map(([office, at]) => ({
    ...{ office, issuer: [office], holds: [] },
    renamed: { name: 'New', at },
  }));
  expect(withFormerName(held, told).map(({ id }) => id)).toEqual(['t1', 't4', 't12']);
});

// Compares Move with the model over random histories, and over all short ones. CONTRIBUTING.md says
// how to search for longer.
import { expect, test } from 'vitest';

import { exhaust, SMALL, WIDE } from './exhaustive.ts';
import { ACTS, isAmong, UPKEEP } from './history.ts';
import { search } from './search.ts';
import { tally, type Mode } from './trial.ts';

const { STANDING_SEEDS, STANDING_ALPHABET } = process.env;
const mode = process.env.STANDING_MODE as Mode | undefined;
const timeout = STANDING_SEEDS || STANDING_ALPHABET ? 0 : undefined;

const VERDICTS = [
  'revoked',
  'voided',
  'issuer_compromised',
  'suspended',
  'erased',
  'holder_unconfirmed',
  'superseded',
  'valid',
];

function seedsIn(range: string): number[] {
  if (!/^\d+(-\d+)?$/.test(range))
    throw new Error('STANDING_SEEDS is a number, or a range such as 1-200');
  const [first, last = first] = range.split('-').map(Number);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

test('Move keeps to the rule in random histories', { timeout }, () => {
  tally.clear();
  const faults = seedsIn(STANDING_SEEDS ?? '1-240').flatMap((seed) => search(seed, mode) ?? []);
  if (STANDING_SEEDS) console.log(Object.fromEntries([...tally].sort()));
  expect(faults.join('\n\n')).toBe('');
  if (STANDING_SEEDS || mode) return;

  const refusable = ACTS.filter((act) => act === 'undo' || !isAmong([...UPKEEP, 'issue'], { act }));
  const wanted = [
    ...ACTS,
    ...refusable.map((act) => `${act} refused`),
    ...VERDICTS,
    "a grantee's key",
    'a history without its thieves',
    'another order',
    'a migration from first, without the model',
    'a migration from second',
    'an old verdict kept',
    'an old verdict changed',
  ];
  expect(wanted.filter((it) => !tally.has(it))).toEqual([]);
});

test('Move keeps to the rule in every history of up to five acts', { timeout }, () => {
  const { faults, ...counts } = exhaust(STANDING_ALPHABET === 'wide' ? WIDE : SMALL, 5, mode);
  if (STANDING_ALPHABET) console.log(counts);
  expect([...new Set(faults)].join('\n\n')).toBe('');
  expect(counts.histories).toBeGreaterThan(100);
});

import { expect, test } from 'vitest';
import { horizonOf, playRuns } from '../../../src/renewal/forecast.ts';
import type { Terms } from '../../../src/renewal/terms.ts';

const DAY = 86_400_000;
const calendar = { epoch: 0, epochMs: 14 * DAY, startOf: (epoch: number) => epoch * 14 * DAY };
const terms = { calendar, market: { storagePrice: 10n }, target: 53, dueBy: 5 } as Terms;
const blobs = [2, 6].map((endEpoch) => ({ endEpoch, encodedSize: 1, funds: 0n, byIssuer: true }));
const ample = { sui: 1000n, wal: 10_000n, budget: 10_000n, gas: 1n };

test.each([
  ['enough of everything', {}, [], []],
  ['no WAL', { wal: 0n }, [2, 6], ['wal']],
  ['WAL that the first blob uses up', { wal: 510n }, [6], ['wal']],
  ['no SUI', { sui: 0n }, [2, 6], ['sui']],
  ['SUI for one run', { sui: 1n }, [6], ['sui']],
  ['a budget below the price of one epoch', { budget: 9n }, [2, 6], ['budget']],
  ['a small budget that is enough day by day', { budget: 10n }, [], ['budget']],
])('the daily runs, with %s', (_, changes, lapsing, causes) => {
  const played = playRuns(blobs, terms, 0, { ...ample, ...changes });
  expect(played.ends.filter((end) => end <= horizonOf(calendar, 0))).toEqual(lapsing);
  expect(played.causes).toEqual(causes);
});

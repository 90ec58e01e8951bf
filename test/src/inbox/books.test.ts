// What keeps an inbox, on Node's SQLite and in memory.
import { expect, test } from 'vitest';
import { memoryJournal } from '../../../src/base/journal.ts';
import { SealedCache } from '../../../src/base/sealed-cache.ts';

test('a cache forgets rows that are dropped from its end, as those of a deleted request are', async () => {
  const journal = memoryJournal();
  const cache = () => new SealedCache<number, string>(journal, [new Uint8Array(32)], 'inbox');
  const first = cache();
  await first.save(2, ['kept', 'deleted']);
  await first.save(2, ['kept']);
  expect(await cache().load()).toEqual({ seen: 2, rows: ['kept'] });
});

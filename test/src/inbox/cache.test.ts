import { expect, test } from 'vitest';
import { randomBytes } from '../../../src/base/bytes.ts';
import { memoryJournal } from '../../../src/base/journal.ts';
import { SealedCache } from '../../../src/base/sealed-cache.ts';

test('a cache forgets its last rows when they are deleted, as those of a request are', async () => {
  const cache = new SealedCache<number, string>(memoryJournal(), [randomBytes(32)], 'inbox');
  await cache.save(2, ['kept', 'deleted']);
  await cache.save(2, ['kept']);
  expect((await cache.load())!.rows).toEqual(['kept']);
});

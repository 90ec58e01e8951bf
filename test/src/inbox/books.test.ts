// What keeps an inbox, on Node's SQLite and in memory.
import { expect, test } from 'vitest';
import { memoryJournal } from '../../../src/base/journal.ts';
import { SealedCache } from '../../../src/base/sealed-cache.ts';
import { InboxBook } from '../../../worker/state/inbox-book.ts';
import { spendPostage } from '../../../worker/state/postage-book.ts';
import { DAY } from '../../support/world.ts';
import { newDatabase } from '../../worker/database.ts';

test('a cache forgets rows that are dropped from its end, as those of a deleted request are', async () => {
  const journal = memoryJournal();
  const cache = () => new SealedCache<number, string>(journal, [new Uint8Array(32)], 'inbox');
  const first = cache();
  await first.save(2, ['kept', 'deleted']);
  await first.save(2, ['kept']);
  expect(await cache().load()).toEqual({ seen: 2, rows: ['kept'] });
});

test('a credential pays for 200 answers in any year, and a second try is not counted', () => {
  const database = newDatabase();
  const spend = (grant: number, day: number) =>
    spendPostage(database, `grant ${grant}`, 'use', day * DAY);
  for (let grant = 0; grant < 200; grant++) expect(spend(grant, grant)).toBe('spent');
  expect([spend(200, 364), spend(199, 364)]).toEqual(['too_many', 'spent']);
  expect([spend(200, 365), spend(201, 365)]).toEqual(['spent', 'too_many']);
});

test('an inbox has 100 requests, closed ones included, until one is deleted', () => {
  const book = new InboxBook(newDatabase());
  const add = (id: number) => book.addRequest({ id: String(id), locked: '', kept: '' });
  for (let id = 0; id < 100; id++) expect(add(id)).toBe(true);
  book.closeRequest('0');
  expect([add(100), add(99)]).toEqual([false, true]);
  book.deleteRequest('0');
  expect(add(100)).toBe(true);
});

test('an inbox lists 1,000 answers at once, and uses no number twice', () => {
  const book = new InboxBook(newDatabase());
  for (const id of ['a', 'b']) book.addRequest({ id, locked: '', kept: '' });
  for (let slot = 1; slot <= 1001; slot++) book.addAnswer(String(slot), 'a', 'sealed');
  const page = (after: number) => {
    const { answers, hasMore } = book.contents(after);
    return [answers.length, answers.at(-1)?.number, hasMore];
  };
  expect([page(0), page(1), page(1000)]).toEqual([
    [1000, 1000, true],
    [1000, 1001, false],
    [1, 1001, false],
  ]);
  book.deleteRequest('a');
  book.addAnswer('late', 'b', 'sealed');
  expect(page(0)).toEqual([1, 1002, false]);
});

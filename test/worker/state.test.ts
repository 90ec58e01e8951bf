// The Durable Objects' books, on Node's SQLite. The other files meet them inside workerd.
import { describe, expect, test } from 'vitest';
import { GasBook, STRANGER, type Lease } from '../../worker/state/gas-book.ts';
import { LINK_MIGRATIONS, LinkBook, PIN_GUESSES } from '../../worker/state/link-book.ts';
import { migrate, query } from '../../worker/state/sql.ts';
import { newDatabase } from './database.ts';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

describe('migrations', () => {
  const next = [...LINK_MIGRATIONS, ['ALTER TABLE tally ADD COLUMN extra INTEGER DEFAULT 7']];

  test('run once each and keep the data, and an older release refuses the result', () => {
    const database = newDatabase();
    new LinkBook(database).enter(null, 1);
    migrate(database, next);
    migrate(database, next);
    expect(query(database, 'SELECT visits, extra FROM tally')).toEqual([{ visits: 1, extra: 7 }]);
    expect(() => new LinkBook(database)).toThrow(`format version ${next.length}`);
  });

  test('that fail leave nothing half done', () => {
    const database = newDatabase();
    new LinkBook(database).enter(null, 1);
    expect(() => migrate(database, [...next, ['DELETE FROM tally', 'NONSENSE']])).toThrow();
    expect(new LinkBook(database).log().visits).toBe(1);
  });
});

describe("a link's book", () => {
  test('locks for good after twenty wrong PINs, however patiently they come', () => {
    const book = new LinkBook(newDatabase());
    for (let guess = 1; guess < PIN_GUESSES.inAll; guess++) {
      expect(book.guess(false, guess)).toMatchObject({ is: 'wrong' });
      expect(book.guess(true, guess)).toEqual({ is: 'right' });
    }
    expect(book.guess(false, 20)).toEqual({ is: 'locked', until: null });
    expect(book.guess(true, 1000 * DAY)).toEqual({ is: 'locked', until: null });
    expect(book.log().locked).toBe(true);
  });

  test('keeps its counts when it forgets its events, since the link may get more time', () => {
    const book = new LinkBook(newDatabase());
    book.enter(1, 1, 'viewer');
    book.forget();
    expect(book.log()).toEqual({ visits: 1, locked: false, events: [] });
    expect(book.enter(1, 2, 'viewer')).toBe(false);
  });

  test('counts every visit, and keeps the latest 200 events', () => {
    const book = new LinkBook(newDatabase());
    for (let at = 1; at <= 250; at++) book.enter(null, at);
    const { visits, events } = book.log();
    expect([visits, events.length, events[0]!.at, events.at(-1)!.at]).toEqual([250, 200, 250, 51]);
  });
});

describe("the sponsor's book", () => {
  const caps = {
    transactionsPerCredentialPerDay: 5,
    mistPerCredential: 100,
    mistPerDay: 200,
    mistPerDayWithoutCredential: 30,
  };

  function newBook(database = newDatabase()) {
    const book = new GasBook(database);
    let count = 0;
    const lease = (changes: Partial<Lease> = {}) => {
      const coins = [{ objectId: `coin ${++count}`, version: '1' }];
      const usual = {
        digest: `tx ${count}`,
        coins,
        credentials: ['a'],
        budget: 40,
        isVital: false,
        now: 0,
      };
      const outcome = book.lease({ ...usual, ...changes }, caps);
      return typeof outcome === 'string' ? outcome : `${outcome.reason} ${outcome.until / HOUR} h`;
    };
    const spend = (cost: number, changes: Partial<Lease> = {}) => {
      const outcome = lease(changes);
      book.settle(`tx ${count}`, cost);
      return outcome;
    };
    return { book, lease, spend };
  }

  test('holds a coin until its version moves on or the epoch is surely over', () => {
    const { book, lease } = newBook();
    const at = (version: number) => [{ objectId: 'gas', version: String(version) }];
    expect(lease({ coins: at(5) })).toBe('leased');
    for (const version of [4, 5])
      expect(lease({ coins: at(version), credentials: ['b'] })).toBe('coin_taken');
    expect([book.offer(at(5), DAY), book.offer(at(6), 0), book.offer(at(5), 2 * DAY)]).toEqual([
      undefined,
      ...at(6),
      ...at(5),
    ]);
  });

  test('does not sign again for a transaction whose coin has passed to another', () => {
    const { lease } = newBook();
    const coins = [{ objectId: 'gas', version: '5' }];
    expect([0, DAY].map((now) => lease({ coins, digest: 'lost', now }))).toEqual([
      'leased',
      'leased',
    ]);
    expect(lease({ coins, now: 2 * DAY })).toBe('leased');
    expect(lease({ coins, digest: 'lost', now: 2 * DAY })).toBe('coin_taken');
  });

  test('lets one credential tie up two coins at most', () => {
    const { lease } = newBook();
    expect([1, 2, 3].map(() => lease({ budget: 1 }))).toEqual([
      'leased',
      'leased',
      'unsettled 25 h',
    ]);
    expect(lease({ credentials: ['b'] })).toBe('leased');
    expect([DAY, 2 * DAY].map((now) => lease({ now }))).toEqual(['unsettled 25 h', 'leased']);
  });

  test('bounds what a credential costs in a year, and credits rebates that come back', () => {
    const { spend } = newBook();
    expect([0, 1, 2].map((day) => spend(40, { now: day * DAY }))).toEqual([
      'leased',
      'leased',
      `credential_total ${365 * 24} h`,
    ]);
    expect(spend(-30, { isVital: true })).toBe('leased');
    expect(spend(40)).toBe('leased');
  });

  test('lets a credential go on for life, from the very moment that each refusal names', () => {
    const database = newDatabase();
    const { spend } = newBook(database);
    let now = 0;
    for (let count = 0; count < 100; count++, now += 10 * DAY) {
      const outcome = spend(15, { now });
      if (outcome === 'leased') continue;
      now = Number(/^credential_total (\d+) h$/.exec(outcome)![1]) * HOUR;
      expect([spend(15, { now: now - 1 }), spend(15, { now })]).toEqual([outcome, 'leased']);
    }
    // Five fit in a year, and no older ones are kept.
    expect(Math.floor(now / DAY / 365)).toBe(19);
    expect(query(database, 'SELECT * FROM charges')).toHaveLength(5);
  });

  test('names the limit that lasts longest, and no time for one that never ends', () => {
    const { spend } = newBook();
    for (let count = 0; count < 5; count++) spend(15, { budget: 1 });
    expect([1, 40, 101].map((budget) => spend(0, { budget }))).toEqual([
      'credential_today 24 h',
      `credential_total ${365 * 24} h`,
      'credential_total Infinity h',
    ]);
  });

  test("frees a credential that a released worker's book had stopped for good", () => {
    const database = newDatabase();
    migrate(database, [
      [
        'CREATE TABLE offers (coin TEXT PRIMARY KEY, turn INTEGER)',
        'CREATE TABLE leases (coin TEXT PRIMARY KEY, version INTEGER, digest TEXT, at INTEGER)',
        'CREATE TABLE charges (digest, credential, day, mist, settled, PRIMARY KEY (digest, credential))',
        "INSERT INTO charges VALUES ('lost', 'a', 3, 30, 0), ('ran', 'a', 9, 70, 1)",
      ],
    ]);
    const { spend } = newBook(database);
    expect([370, 374].map((day) => spend(40, { now: day * DAY }))).toEqual([
      `credential_total ${374 * 24} h`,
      'leased',
    ]);
  });

  test('lets those who hold nothing share one budget, and tie up ten coins at most', () => {
    const { lease, spend } = newBook();
    const by = (n: number, budget: number, now = 0) => ({
      credentials: [STRANGER + n],
      budget,
      now,
    });
    expect([1, 2].map((n) => spend(20, by(n, 20)))).toEqual(['leased', 'strangers 24 h']);
    const outcomes = Array.from({ length: 11 }, (_, n) => lease(by(n, 1, DAY)));
    expect(outcomes.indexOf('unsettled 49 h')).toBe(10);
    expect(lease({ now: DAY })).toBe('leased');
    expect(lease(by(11, 1, 2 * DAY))).toBe('unsettled 49 h');
  });

  test("keeps the last of a day's budget for vital calls, and never passes it", () => {
    const { spend } = newBook();
    for (const id of 'abcd') expect(spend(40, { credentials: [id] })).toBe('leased');
    expect(spend(40, { credentials: ['e'] })).toBe('day_total 24 h');
    expect(spend(40, { credentials: ['e'], isVital: true })).toBe('leased');
    expect(spend(40, { credentials: ['f'], isVital: true })).toBe('day_total 24 h');
    expect(spend(40, { credentials: ['f'], now: DAY })).toBe('leased');
  });
});

// One link's visits, PIN guesses and log. It holds times, counts and random values: no address,
// name or IP.
import { HOUR_MS } from '../../src/common.ts';
import type { LinkEvent, LinkLog } from '../../src/links.ts';
import { migrate, query, type Database } from './sql.ts';

export const LINK_MIGRATIONS = [
  [
    `CREATE TABLE tally (
       visits INTEGER NOT NULL, wrong_pins INTEGER NOT NULL,
       wrong_in_a_row INTEGER NOT NULL, paused_until INTEGER NOT NULL)`,
    'INSERT INTO tally VALUES (0, 0, 0, 0)',
    'CREATE TABLE events (number INTEGER PRIMARY KEY, at INTEGER NOT NULL, kind TEXT NOT NULL)',
  ],
  ['CREATE TABLE viewers (name TEXT PRIMARY KEY, began_at INTEGER NOT NULL)'],
];

/** Twenty guesses find a four-digit PIN one time in 500. */
export const PIN_GUESSES = { inARow: 5, pauseMs: HOUR_MS, inAll: 20 } as const;
export const VISIT_MS = 2 * HOUR_MS;
const EVENTS_KEPT = 200;

interface Tally {
  visits: number;
  wrong_pins: number;
  wrong_in_a_row: number;
  paused_until: number;
}

export type Guess =
  | { is: 'right' }
  | { is: 'wrong'; triesLeft: number }
  /** `until` is null once the link is locked for good. */
  | { is: 'locked'; until: number | null };

/** Times are the chain's, and come from the caller. */
export class LinkBook {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
    migrate(database, LINK_MIGRATIONS);
  }

  /** While the link is locked, a right guess gets the same answer as a wrong one. */
  guess(isRight: boolean, now: number): Guess {
    const locked = this.#lock(now);
    if (locked) return locked;
    if (isRight) {
      query(this.#database, 'UPDATE tally SET wrong_in_a_row = 0');
      return { is: 'right' };
    }
    const before = this.#tally();
    const inARow = (before.wrong_in_a_row + 1) % PIN_GUESSES.inARow;
    query(
      this.#database,
      'UPDATE tally SET wrong_pins = wrong_pins + 1, wrong_in_a_row = ?, paused_until = ?',
      inARow,
      inARow === 0 ? now + PIN_GUESSES.pauseMs : 0,
    );
    this.record('wrong_pin', now);
    const leftInAll = PIN_GUESSES.inAll - before.wrong_pins - 1;
    const triesLeft = Math.min(PIN_GUESSES.inARow - inARow, leftInAll);
    return this.#lock(now) ?? { is: 'wrong', triesLeft };
  }

  /** When that viewer's visit began, if it is still under way. */
  visitOf(viewer: string, now: number): number | undefined {
    const underWay = 'SELECT began_at AS at FROM viewers WHERE name = ? AND began_at > ?';
    return query<{ at: number }>(this.#database, underWay, viewer, now - VISIT_MS)[0]?.at;
  }

  /** Counts a visit, unless the viewer has one under way, or it would pass the limit. */
  enter(limit: number | null, now: number, viewer?: string): boolean {
    if (viewer && this.visitOf(viewer, now) !== undefined) return true;
    if (limit !== null && this.#tally().visits >= limit) return false;
    query(this.#database, 'UPDATE tally SET visits = visits + 1');
    query(this.#database, 'DELETE FROM viewers WHERE began_at <= ?', now - VISIT_MS);
    if (viewer) query(this.#database, 'INSERT INTO viewers VALUES (?, ?)', viewer, now);
    this.record('viewed', now);
    return true;
  }

  record(kind: LinkEvent['kind'], now: number): void {
    query(this.#database, 'INSERT INTO events (at, kind) VALUES (?, ?)', now, kind);
    const oldest = '(SELECT max(number) FROM events) - ?';
    query(this.#database, `DELETE FROM events WHERE number <= ${oldest}`, EVENTS_KEPT);
  }

  log(): LinkLog {
    const { visits, wrong_pins: wrongPins, paused_until: pausedUntil } = this.#tally();
    const newestFirst = 'SELECT at, kind FROM events ORDER BY number DESC';
    const events = query<LinkEvent>(this.#database, newestFirst);
    return {
      visits,
      locked: wrongPins >= PIN_GUESSES.inAll,
      events,
      ...(pausedUntil > 0 && { pausedUntil }),
    };
  }

  /** The counts stay, or more time for an old link would lift its limit on visits and its lock. */
  forget(): void {
    query(this.#database, 'DELETE FROM events');
    query(this.#database, 'DELETE FROM viewers');
  }

  #lock(now: number): Guess | undefined {
    const { wrong_pins: wrongPins, paused_until: until } = this.#tally();
    if (wrongPins >= PIN_GUESSES.inAll) return { is: 'locked', until: null };
    return now < until ? { is: 'locked', until } : undefined;
  }

  #tally(): Tally {
    return query<Tally>(this.#database, 'SELECT * FROM tally')[0]!;
  }
}

// Which gas coins the sponsor has signed for, and what it has spent.
//
// An offer reserves nothing, so asking for offers locks nobody out. A coin is leased only to a
// transaction that its sender has signed, and no version of a coin is leased to two: the sponsor
// cannot be made to equivocate. Execution raises the version, which is what frees the coin.
import { DAY_MS, HOUR_MS } from '../../src/common.ts';
import { migrate, query, type Database } from './sql.ts';

const GAS_MIGRATIONS = [
  [
    'CREATE TABLE offers (coin TEXT PRIMARY KEY, turn INTEGER NOT NULL)',
    `CREATE TABLE leases (
       coin TEXT PRIMARY KEY, version INTEGER NOT NULL, digest TEXT NOT NULL, at INTEGER NOT NULL)`,
    `CREATE TABLE charges (
       digest TEXT NOT NULL, credential TEXT NOT NULL, day INTEGER NOT NULL,
       mist INTEGER NOT NULL, settled INTEGER NOT NULL, PRIMARY KEY (digest, credential))`,
    'CREATE INDEX charges_by_credential ON charges (credential)',
    'CREATE INDEX charges_by_day ON charges (day)',
  ],
];

const YEAR_DAYS = 365;
/** Validators drop their locks when an epoch ends, which is once a day. */
const LEASE_MS = DAY_MS + HOUR_MS;
/** So that one student's transactions, if they never land, tie up little of the pool. */
const UNSETTLED_PER_CREDENTIAL = 2;
/** Vital calls get this many times a credential's daily count, and the last tenth of the day's SUI. */
const VITAL_COUNT_FACTOR = 3;
const ROUTINE_SHARE_OF_DAY = 0.9;

/** Before an address, this names the account of someone who holds no credential. */
export const STRANGER = 'stranger:';
/** Addresses cost nothing, so all such accounts together may tie up only part of the pool. */
const UNSETTLED_FOR_STRANGERS = 10;

export interface CoinVersion {
  objectId: string;
  version: string;
}

export interface Caps {
  transactionsPerCredentialPerDay: number;
  /** In any 365 days. It bounds what a student can farm by reclaiming storage fees themselves. */
  mistPerCredential: number;
  mistPerDay: number;
  /** The part of that which goes to accounts that hold no credential, all together. */
  mistPerDayWithoutCredential: number;
}

export interface Lease {
  digest: string;
  coins: CoinVersion[];
  /** Those that it is charged to, or one stranger. None for the sponsor's own upkeep. */
  credentials: string[];
  budget: number;
  isVital: boolean;
  now: number;
}

export interface Refusal {
  reason: 'unsettled' | 'credential_today' | 'credential_total' | 'day_total' | 'strangers';
  /** When it ends, if nothing more is spent. Infinity where the cap is below the budget itself. */
  until: number;
}

export type LeaseOutcome = 'leased' | 'coin_taken' | Refusal;

export class GasBook {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
    migrate(database, GAS_MIGRATIONS);
  }

  free<Coin extends CoinVersion>(coins: Coin[], now: number): Coin[] {
    const leased = 'SELECT 1 FROM leases WHERE coin = ? AND version >= ? AND at > ?';
    return coins.filter(
      ({ objectId, version }) =>
        query(this.#database, leased, objectId, Number(version), now - LEASE_MS).length === 0,
    );
  }

  /** The free coin that has waited longest, so that students signing at once get different ones. */
  offer<Coin extends CoinVersion>(coins: Coin[], now: number): Coin | undefined {
    const turnOf = ({ objectId }: Coin): number =>
      this.#number('SELECT turn AS n FROM offers WHERE coin = ?', objectId);
    const [next] = this.free(coins, now)
      .map((coin) => ({ coin, turn: turnOf(coin) }))
      .sort((a, b) => a.turn - b.turn);
    if (!next) return undefined;
    const turn = this.#number('SELECT max(turn) AS n FROM offers') + 1;
    query(this.#database, 'REPLACE INTO offers VALUES (?, ?)', next.coin.objectId, turn);
    return next.coin;
  }

  /** Whether that very transaction has run or still holds its coin, and so is safe to send again. */
  knows(digest: string, now: number): boolean {
    const ran = 'SELECT count(*) AS n FROM charges WHERE digest = ? AND settled = 1';
    const holds = 'SELECT count(*) AS n FROM leases WHERE digest = ? AND at > ?';
    return this.#number(ran, digest) + this.#number(holds, digest, now - LEASE_MS) > 0;
  }

  /** Charges the whole budget until `settle` says what it cost. */
  lease(lease: Lease, caps: Caps): LeaseOutcome {
    const { digest, coins, credentials, budget, now } = lease;
    if (this.knows(digest, now)) return 'leased';
    if (this.free(coins, now).length < coins.length) return 'coin_taken';
    const refusal = this.#refusal(lease, caps);
    if (refusal) return refusal;

    query(this.#database, 'DELETE FROM charges WHERE day <= ?', dayOf(now) - YEAR_DAYS);
    for (const { objectId, version } of coins) {
      const row = [objectId, Number(version), digest, now];
      query(this.#database, 'REPLACE INTO leases VALUES (?, ?, ?, ?)', ...row);
    }
    for (const credential of credentials) {
      const row = [digest, credential, dayOf(now), Math.ceil(budget / credentials.length)];
      query(this.#database, 'REPLACE INTO charges VALUES (?, ?, ?, ?, 0)', ...row);
    }
    return 'leased';
  }

  /** The cost is negative where a storage rebate came back to the sponsor. */
  settle(digest: string, mist: number): void {
    const shares = this.#number('SELECT count(*) AS n FROM charges WHERE digest = ?', digest);
    const update = 'UPDATE charges SET mist = ?, settled = 1 WHERE digest = ?';
    if (shares > 0) query(this.#database, update, Math.ceil(mist / shares), digest);
  }

  /** Of the limits that it would pass, the one that lasts longest, since waiting less is no use. */
  #refusal(lease: Lease, caps: Caps): Refusal | undefined {
    const inForce = this.#limits(lease, caps).filter(({ until }) => until > lease.now);
    // A transaction is rarely unsettled for long.
    const endOf = ({ reason, until }: Refusal): number => (reason === 'unsettled' ? 0 : until);
    return inForce.sort((a, b) => endOf(b) - endOf(a))[0];
  }

  #limits({ credentials, budget, isVital, now }: Lease, caps: Caps): Refusal[] {
    if (credentials.length === 0) return [];
    const limits: Refusal[] = [];
    const add = (reason: Refusal['reason'], until: number): number =>
      limits.push({ reason, until });

    const ofDay = caps.mistPerDay * (isVital ? 1 : ROUTINE_SHARE_OF_DAY);
    add('day_total', this.#fitsAt('sum(mist)', '*', ofDay - budget, 1, now));
    if (credentials[0]!.startsWith(STRANGER)) {
      const room = caps.mistPerDayWithoutCredential - budget;
      add('strangers', this.#fitsAt('sum(mist)', `${STRANGER}*`, room, 1, now));
      add('unsettled', this.#lapsesAt(`${STRANGER}*`, UNSETTLED_FOR_STRANGERS));
    }

    const count = caps.transactionsPerCredentialPerDay * (isVital ? VITAL_COUNT_FACTOR : 1);
    const room = caps.mistPerCredential - budget / credentials.length;
    for (const id of credentials) {
      add('unsettled', this.#lapsesAt(id, UNSETTLED_PER_CREDENTIAL));
      add('credential_today', this.#fitsAt('count(*)', id, count - 1, 1, now));
      if (!isVital) add('credential_total', this.#fitsAt('sum(mist)', id, room, YEAR_DAYS, now));
    }
    return limits;
  }

  /**
   * The start of the first day, from today, on which the total of the last `days` days is within
   * `room`. `whose` is a credential, or a pattern with `*`.
   */
  #fitsAt(
    total: 'sum(mist)' | 'count(*)',
    whose: string,
    room: number,
    days: number,
    now: number,
  ): number {
    const text = `SELECT day, ${total} AS n FROM charges WHERE day > ? AND ${matching(whose)}
      GROUP BY day ORDER BY day`;
    let first = dayOf(now);
    const rows = query<{ day: number; n: number }>(this.#database, text, first - days, whose);
    let used = rows.reduce((sum, { n }) => sum + n, 0);
    for (const { day, n } of rows) {
      if (used <= room) break;
      used -= n;
      first = day + days;
    }
    return used <= room ? first * DAY_MS : Infinity;
  }

  /** When fewer than `most` of their transactions hold a coin, if none of them ever lands. */
  #lapsesAt(whose: string, most: number): number {
    const text = `SELECT at + ? AS n FROM leases JOIN charges USING (digest)
      WHERE settled = 0 AND ${matching(whose)} ORDER BY at DESC LIMIT 1 OFFSET ?`;
    return this.#number(text, LEASE_MS, whose, most - 1);
  }

  #number(text: string, ...values: (string | number)[]): number {
    return query<{ n: number | null }>(this.#database, text, ...values)[0]?.n ?? 0;
  }
}

/** Durable Objects refuse a pattern that is as long as an ID. */
function matching(whose: string): string {
  return `credential ${whose.endsWith('*') ? 'GLOB' : '='} ?`;
}

function dayOf(time: number): number {
  return Math.floor(time / DAY_MS);
}

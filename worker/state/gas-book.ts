// Which gas coins the sponsor has signed for, and what it has spent.
//
// An offer reserves nothing, so asking for offers locks nobody out. A coin is leased only to a
// transaction that its sender has signed, and no version of a coin is leased to two: the sponsor
// cannot be made to equivocate. Execution raises the version, which is what frees the coin.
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

const DAY_MS = 86_400_000;
/** Validators drop their locks when an epoch ends, which is once a day. */
const LEASE_MS = DAY_MS + 3_600_000;
/** So that one student's transactions, if they never land, tie up little of the pool. */
const UNSETTLED_PER_CREDENTIAL = 2;
/** Vital calls get this many times a credential's daily count, and the last tenth of the day's SUI. */
const VITAL_COUNT_FACTOR = 3;
const ROUTINE_SHARE_OF_DAY = 0.9;

/** Before an address, this names the account of someone who holds no credential. */
export const STRANGER = 'stranger:';
/** Addresses cost nothing, so all such accounts together may tie up only part of the pool. */
const UNSETTLED_FOR_STRANGERS = 10;

const HELD =
  'SELECT count(*) AS n FROM charges JOIN leases USING (digest) WHERE settled = 0 AND at > ?';

export interface CoinVersion {
  objectId: string;
  version: string;
}

export interface Caps {
  transactionsPerCredentialPerDay: number;
  /** Over its life. It bounds what a student can farm by reclaiming storage fees themselves. */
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

export type LeaseOutcome =
  | 'leased'
  | 'coin_taken'
  | 'unsettled'
  | 'credential_today'
  | 'credential_total'
  | 'day_total'
  | 'strangers';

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

  #refusal({ credentials, budget, isVital, now }: Lease, caps: Caps): LeaseOutcome | undefined {
    if (credentials.length === 0) return undefined;
    const day = dayOf(now);
    const spent = this.#number('SELECT sum(mist) AS n FROM charges WHERE day = ?', day);
    if (spent + budget > caps.mistPerDay * (isVital ? 1 : ROUTINE_SHARE_OF_DAY)) return 'day_total';

    if (credentials[0]!.startsWith(STRANGER)) {
      const theirs = `credential LIKE '${STRANGER}%'`;
      const today = `SELECT sum(mist) AS n FROM charges WHERE ${theirs} AND day = ?`;
      const cost = this.#number(today, day) + budget;
      // A lease outlasts the day on which it was taken.
      const unsettled = this.#number(`${HELD} AND ${theirs}`, now - LEASE_MS);
      if (cost > caps.mistPerDayWithoutCredential) return 'strangers';
      if (unsettled >= UNSETTLED_FOR_STRANGERS) return 'strangers';
    }

    const today = 'SELECT count(*) AS n FROM charges WHERE credential = ? AND day = ?';
    const total = 'SELECT sum(mist) AS n FROM charges WHERE credential = ?';
    const count = caps.transactionsPerCredentialPerDay * (isVital ? VITAL_COUNT_FACTOR : 1);
    for (const id of credentials) {
      const unsettled = this.#number(`${HELD} AND credential = ?`, now - LEASE_MS, id);
      if (unsettled >= UNSETTLED_PER_CREDENTIAL) return 'unsettled';
      if (this.#number(today, id, day) >= count) return 'credential_today';
      const after = this.#number(total, id) + budget / credentials.length;
      if (!isVital && after > caps.mistPerCredential) return 'credential_total';
    }
    return undefined;
  }

  #number(text: string, ...values: (string | number)[]): number {
    return query<{ n: number | null }>(this.#database, text, ...values)[0]?.n ?? 0;
  }
}

function dayOf(time: number): number {
  return Math.floor(time / DAY_MS);
}

// What revisions cost their office, worked out from what they left on Sui and Walrus.
import { utf8 } from '../base/bytes.ts';
import type { Claim, Credential, Federation, Revision } from '../base/model.ts';
import type { Context } from '../context.ts';
import { Claim as StoredClaim } from '../sui/bcs.ts';
import { gasPrice, LEAST_UNITS, MIST_PER_STORED_BYTE } from '../sui/fees.ts';
import { groupsOf } from '../sui/parts.ts';
import { storageCosts } from '../walrus/costs.ts';
import type { Cost } from '../walrus/funds.ts';
import { readPurchases } from '../walrus/leases.ts';

/** What Sui stores beside a revision's record and claims. Fitted to the sandbox's bills. */
const BYTES = { issue: 815, bookmark: 203, correction: 300, firstCorrection: 310, transaction: 55 };
/** Computation for each revision. A transaction pays for whole multiples of `LEAST_UNITS`. */
const UNITS = 100n;
const BLOBS_AT_ONCE = 500;

/** What the costs are added to. */
interface Account {
  uploads: number;
  assumedTerms: number;
  cost: Cost;
}

/** It keeps an entry for each upload and each transaction, and none for a credential. */
export class Spending {
  readonly #context: Context;
  /** By blob object. A quilt is booked where its earliest revision is. */
  readonly #uploads = new Map<string, { account: Account; at: number }>();
  /** Revisions with one maker and one time were made together. */
  readonly #transactions = new Map<string, { account: Account; revisions: bigint }>();

  constructor(context: Context) {
    this.#context = context;
  }

  add(account: Account, credential: Credential, revision: Revision): void {
    const { issuer, issuedAt: at, locations } = revision;
    account.cost.sui += BigInt(storedBytes(credential, revision)) * MIST_PER_STORED_BYTE;

    const key = `${issuer} ${at}`;
    const revisions = (this.#transactions.get(key)?.revisions ?? 0n) + 1n;
    this.#transactions.set(key, { account, revisions });

    // The later locations are copies that a student paid for.
    const { blobObject } = locations[0]!;
    if (at < (this.#uploads.get(blobObject)?.at ?? Infinity))
      this.#uploads.set(blobObject, { account, at });
  }

  /** Adds what depends on today's prices. Call it once, after the last revision. */
  async price(federation: Federation, signal?: AbortSignal): Promise<void> {
    const context = this.#context;
    const price = await gasPrice(context);
    for (const { account, revisions } of this.#transactions.values()) {
      const steps = (revisions * UNITS + LEAST_UNITS - 1n) / LEAST_UNITS;
      account.cost.sui +=
        steps * LEAST_UNITS * price + BigInt(BYTES.transaction) * MIST_PER_STORED_BYTE;
    }
    for (const some of groupsOf([...this.#uploads], BLOBS_AT_ONCE)) {
      signal?.throwIfAborted();
      const purchases = await readPurchases(
        context,
        some.map(([blobObject]) => blobObject),
      );
      const uploads = purchases.map(({ size, epochs, isChanged }, index) => ({
        account: some[index]![1].account,
        size,
        isChanged,
        epochs: isChanged ? Math.min(epochs, context.config.walrus.epochs) : epochs,
      }));
      for (const [epochs, alike] of Map.groupBy(uploads, (it) => it.epochs)) {
        const sizes = alike.map(({ size }) => size);
        // A rehearsal needs no coins, so any address will do for its payer.
        const costs = await storageCosts(context, federation.id, sizes, epochs);
        for (const [index, { account, isChanged }] of alike.entries()) {
          account.uploads++;
          if (isChanged) account.assumedTerms++;
          account.cost.sui += costs[index]!.sui;
          account.cost.wal += costs[index]!.wal;
        }
      }
    }
  }
}

function storedBytes(credential: Credential, { number, record, claims }: Revision): number {
  const own = claims.reduce((sum, claim) => sum + sizeOf(claim), record.length);
  if (number > 0) return own + BYTES.correction + (number === 1 ? BYTES.firstCorrection : 0);
  // The bookmark of one that was issued by link is paid for when it is claimed.
  const isToAddress = credential.claimed && credential.claimChangedAt === null;
  return own + BYTES.issue + utf8(credential.kind).length + (isToAddress ? BYTES.bookmark : 0);
}

function sizeOf({ property, value }: Claim): number {
  const stored =
    typeof value === 'number' ? { Number: value } : value === null ? null : { Text: value };
  return StoredClaim.serialize({ property, value: stored }).toBytes().length;
}

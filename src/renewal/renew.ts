// Renews what is due among a selection of credentials, in one call.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import type { Duration } from '../base/input.ts';
import { exclusively } from '../base/journal.ts';
import type { Context } from '../context.ts';
import { againIfStale } from '../walrus/funds.ts';
import type { BlobStatus } from './needs.ts';
import { payFor, quoteGas, shareWhatThereIs } from './paying.ts';
import { findBlobs, type Selection } from './status.ts';
import { costOf, readTerms, shareOut, type Share } from './terms.ts';

export interface RenewOptions extends Selection {
  /** Whoever pays. */
  signer: Signer;
  /** Only blobs that end this soon. */
  within?: Duration;
  /** Until this many epochs from now, so that a repeated call pays nothing. Defaults to `walrus.epochs`. */
  epochs?: number;
  /** The most to spend, in FROST. If it falls short, every blob gets less time. */
  budget?: bigint;
  dryRun?: boolean;
  /** Has a dry run price the gas too, which takes a simulation for every 100 blobs. */
  withGas?: boolean;
}

export interface Extension extends Pick<BlobStatus, 'blobId' | 'blobObject' | 'credentials'> {
  /** How many were added. */
  epochs: number;
  storedUntil: number;
  /** In FROST. */
  cost: bigint;
}

export interface Renewal {
  renewed: Extension[];
  /** Due, but the budget or the account did not stretch to them. */
  unfunded: BlobStatus[];
  /** Past renewing. These need a backup restored, or an amendment. */
  expired: BlobStatus[];
  cost: bigint;
  /** From `withGas`: the SUI that the account must hold as well, in MIST. */
  gas?: bigint;
  /** What the account lacked, if it paid for only a part. One that can pay for nothing is an error. */
  shortfall?: string;
}

/** Renewals that share a journal take turns, whoever pays, so the second finds nothing due. */
export function renew(context: Context, options: RenewOptions): Promise<Renewal> {
  const run = (): Promise<Renewal> => renewWhatIsDue(context, options);
  return options.dryRun ? run() : exclusively(context, 'renewing', run);
}

function renewWhatIsDue(context: Context, options: RenewOptions): Promise<Renewal> {
  const { signer, dryRun } = options;
  const renewed = new Map<string, Extension>();

  // A new price or epoch changes what is owed, so what is left is worked out afresh.
  return againIfStale(context, async () => {
    const terms = await readTerms(context, options);
    const { blobs } = await findBlobs(context, options, terms);
    const isLeft = ({ blobObject, expired, endEpoch }: BlobStatus): boolean =>
      !expired && endEpoch <= terms.dueBy && !renewed.has(blobObject);
    const record = ({ blob, epochs, cost }: Share<BlobStatus>): void => {
      const { blobId, blobObject, credentials } = blob;
      const storedUntil = terms.calendar.startOf(blob.endEpoch + epochs);
      renewed.set(blobObject, { blobId, blobObject, credentials, epochs, storedUntil, cost });
    };

    const due = blobs.filter(isLeft);
    const spent = (): bigint => costOf([...renewed.values()]);
    const budget = options.budget === undefined ? undefined : options.budget - spent();
    let shortfall: string | null = null;
    let gas: bigint | undefined;
    const owner = signer.toSuiAddress();
    if (dryRun) {
      const shares = shareOut(due, terms, budget);
      if (options.withGas) gas = await quoteGas(context, { owner, ...terms }, shares);
      shares.forEach(record);
    } else {
      const plan = await shareWhatThereIs(context, { owner, budget }, due, terms);
      const lacked = await payFor(context, { signer, ...terms }, plan.shares, record);
      shortfall = [plan.shortfall, lacked].filter(Boolean).join(' ');
      if (shortfall && renewed.size === 0)
        throw new SheepskinError('insufficient_funds', shortfall);
    }
    return {
      renewed: [...renewed.values()],
      unfunded: due.filter(isLeft),
      expired: blobs.filter(({ expired }) => expired),
      cost: spent(),
      ...(gas ? { gas } : {}),
      ...(shortfall && { shortfall }),
    };
  });
}

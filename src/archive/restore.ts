// Stores again what has ended. The same bytes get the same blob ID, so no credential changes.
import type { Signer } from '@mysten/sui/cryptography';
import { fromHex } from '@mysten/sui/utils';
import { SheepskinError, hasCode } from '../base/errors.ts';
import { exclusively } from '../base/journal.ts';
import type { Context } from '../context.ts';
import { execute } from '../sui/execute.ts';
import { gasPrice, MIST_PER_STORED_BYTE, LEAST_UNITS, quoteFor } from '../sui/fees.ts';
import { forOneAction } from '../sui/once.ts';
import { needUpgrade } from '../sui/upgrades.ts';
import { storageCosts } from '../walrus/costs.ts';
import { epochsOf, shortfallOf, type Cost } from '../walrus/funds.ts';
import { isExpired, readRestored, type Lease } from '../walrus/leases.ts';
import { isPaidFor, storeBlob, forgetUpload } from '../walrus/write.ts';
import { openBag, fileOf } from './bag.ts';
import {
  leasesOf,
  isWanted,
  findUnsound,
  DAMAGED,
  findLost,
  readSound,
  encoderOf,
} from './blobs.ts';
import type { ArchiveOptions, BlobReport } from './model.ts';
import { surveyArchive, reportOn, type Surveyed } from './survey.ts';

/** The field that says where a blob is stored again, and the gate that it is written under. */
const NOTE_BYTES = 450n;

export interface ArchiveRestoreOptions extends ArchiveOptions {
  /** Whoever pays. It takes no authority. */
  signer: Signer;
  /** Defaults to `walrus.epochs`. */
  epochs?: number;
  dryRun?: boolean;
  /** Hears the cost before anything is paid, and may throw to stop there. */
  onQuote?: (quote: RestoreQuote) => void | Promise<void>;
}

export interface RestoreQuote {
  /** What has ended and is sound in the archive. */
  due: BlobReport[];
  /** Without what an earlier run has paid for. */
  cost: Cost;
  /** A sentence on what the account lacks, or null. */
  shortfall: string | null;
}

export interface Restored extends RestoreQuote {
  /** A count of blobs. */
  restored: number;
  /** Ended, and never uploaded, since the file is not that blob. */
  damaged: BlobReport[];
  /** Ended and not sound here, which leaves these credentials with no document. */
  lost: BlobReport[];
  /** Files of no office that the archive covers, which were not looked at. */
  foreign: string[];
}

/** Restores that share a journal take turns, and one that was cut off pays for nothing twice. */
export function restoreArchive(
  context: Context,
  options: ArchiveRestoreOptions,
): Promise<Restored> {
  return exclusively(context, 'archiving', async () => {
    const { signer, folder } = options;
    const epochs = epochsOf(context, options);
    const payer = signer.toSuiAddress();
    const pricing = forOneAction(context);
    const bag = await openBag(context, folder, false);
    // Whoever pays need have no offices, so theirs count only where the archive has lost its own list.
    const account = options.account ?? (bag.state.scopes.length === 0 ? payer : undefined);
    const surveyed = await surveyArchive(pricing, bag, { ...options, account, full: true });
    const { state, byBlob, files } = surveyed;
    const ended = [...(await leasesOf(context, surveyed, [...byBlob.keys()])).values()].filter(
      ({ expired }) => expired,
    );
    const wanted = ended.filter((it) => isWanted(surveyed, it));
    const unsound = await findUnsound(
      pricing,
      options,
      surveyed,
      wanted.map(({ blobId }) => blobId),
    );
    const due = wanted.filter(({ blobId }) => !unsound.includes(blobId));
    if (due.length > 0) await needUpgrade(context, 'An archive can be restored');

    const digestOfBlob = ({ blobId }: Lease): Uint8Array => fromHex(state.blobs[blobId]!.sha256);
    const cost = await priceOf(pricing, payer, due, epochs, digestOfBlob);
    const quote = {
      due: due.map(({ blobId }) => reportOn(surveyed, blobId)),
      cost,
      shortfall: await shortfallOf(context, payer, cost),
    };
    await options.onQuote?.(quote);
    if (quote.shortfall && !options.dryRun) {
      throw new SheepskinError(
        'insufficient_funds',
        `${quote.shortfall} Nothing was paid. Fewer epochs cost less.`,
      );
    }

    let restored = 0;
    for (const [done, lease] of (options.dryRun ? [] : due).entries()) {
      options.onProgress?.({ step: 'storing', done, total: due.length });
      const outcome = await storeAgain(context, { ...options, epochs }, surveyed, lease);
      if (outcome === 'damaged') unsound.push(lease.blobId);
      if (outcome === 'stored') restored++;
    }
    const isGone = (lease: Lease): boolean =>
      unsound.includes(lease.blobId) || !isWanted(surveyed, lease);
    return {
      ...quote,
      restored,
      foreign: surveyed.foreign,
      damaged: unsound
        .filter((it) => files.has(fileOf(it)))
        .map((it) => reportOn(surveyed, it, DAMAGED)),
      lost: findLost(
        surveyed,
        ended.filter(isGone).map(({ blobId }) => blobId),
      ),
    };
  });
}

async function priceOf(
  context: Context,
  payer: string,
  due: Lease[],
  epochs: number,
  digestOfBlob: (lease: Lease) => Uint8Array,
): Promise<Cost> {
  if (due.length === 0) return { sui: 0n, wal: 0n };
  const [costs, price] = await Promise.all([
    storageCosts(
      context,
      payer,
      due.map(({ size }) => size),
      epochs,
    ),
    gasPrice(context),
  ]);
  const total = {
    sui: BigInt(due.length) * (NOTE_BYTES * MIST_PER_STORED_BYTE + LEAST_UNITS * price),
    wal: 0n,
  };
  for (const [index, { sui, wal }] of costs.entries()) {
    if (await isPaidFor(context, payer, digestOfBlob(due[index]!))) continue;
    total.sui += sui;
    total.wal += wal;
  }
  return { sui: quoteFor(total.sui, price), wal: total.wal };
}

async function storeAgain(
  context: Context,
  options: ArchiveRestoreOptions & { epochs: number },
  surveyed: Surveyed,
  { blobId, blobObject }: Lease,
): Promise<'stored' | 'damaged' | 'overtaken'> {
  const { signer, epochs } = options;
  // Someone else may have restored it since the quote.
  if (!(await isExpired(context, blobObject))) return 'overtaken';
  const bytes = await readSound(context, options, surveyed, blobId);
  if (!bytes) return 'damaged';
  const stored = await storeBlob(context, {
    signer,
    bytes,
    epochs,
    blobId,
    encoder: encoderOf(context, options),
  }).catch((error: unknown) => {
    if (!hasCode(error, 'storage_corrupt')) throw error;
  });
  if (!stored) return 'damaged';

  const previous = (await readRestored(context, blobId)) ?? blobObject;
  await execute(
    context,
    signer,
    context.call.noteRestored({ fresh: stored.blobObject, previous }),
  ).catch(async (error: unknown) => {
    if (await isExpired(context, blobObject)) throw error;
  });
  await forgetUpload(context, stored.digest);
  return 'stored';
}

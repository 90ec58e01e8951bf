// Which blobs some credentials depend on.
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { readSetAside } from '../sui/set-aside.ts';
import { MAX_CIPHERTEXT_BYTES } from '../walrus/aggregators.ts';
import { readLeases, type Calendar, type Lease } from '../walrus/leases.ts';

export interface BlobStatus extends Lease {
  /** The credentials of which it holds a document. */
  credentials: string[];
  /** False for a copy that a student added. */
  byIssuer: boolean;
}

/**
 * Dating a theft, or clearing one, can bring back a voided credential or any revision, so only an erasure
 * ends the need to keep them: the student's, or the office's of one that was never claimed.
 */
export function isKept({ erased, claimed, status, history }: Credential): boolean {
  return (
    !erased &&
    (claimed || status !== 'voided' || !history.some(({ reason }) => reason === 'record_erased'))
  );
}

/** One entry for each credential and blob. */
export async function neededBy(
  context: Context,
  credentials: Credential[],
  calendar: Calendar,
): Promise<BlobStatus[]> {
  const kept = credentials.filter(isKept);
  const asides = await Promise.all(kept.map((it) => readSetAside(context, it)));
  const editions = kept.flatMap(({ id, status, revisions, current }, index) =>
    [...revisions, ...asides[index]!].map((revision) => ({
      id,
      isCurrent: revision === current && status !== 'voided',
      copies: revision.locations.map(({ blobObject }) => blobObject),
    })),
  );
  const leases = await readLeases(
    context,
    editions.flatMap(({ copies }) => copies),
    calendar,
  );
  return editions.flatMap(({ id, isCurrent, copies }) => {
    const all = copies.map((blobObject) => leases.get(blobObject)!);
    return worthKeeping(all)
      .filter(({ expired }) => isCurrent || !expired)
      .map((it) => ({ ...it, credentials: [id], byIssuer: it === all[0] }));
  });
}

/**
 * The issuer's copy and the student's latest. A student can point to any blobs at all, so whoever
 * renews on their behalf pays for one at most, and for none too large to be a document.
 */
function worthKeeping([issued, ...added]: Lease[]): Lease[] {
  const plausible = added.filter(({ size }) => size <= MAX_CIPHERTEXT_BYTES);
  const latest = plausible.findLast(({ expired }) => !expired);
  const live = [issued, latest].filter((lease): lease is Lease => lease?.expired === false);
  return live.length > 0 ? [...new Set(live)] : [plausible.at(-1) ?? issued!];
}

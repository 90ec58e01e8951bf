// What this machine keeps of an office's records.
import { SealedCache } from '../../base/sealed-cache.ts';
import type { Context } from '../../context.ts';
import type { UnlockedOffice } from '../../institution/office-secrets.ts';
import type { Summary } from './listed.ts';
import type { StudentNote } from './notes.ts';

export interface Row extends Summary {
  /** Those of its current revision. */
  blobs: string[];
}

export interface Seen {
  /** How much of the office's log the rows include. */
  changes: number;
  /** How many notes on students it has read, and those that it could open, by subject. */
  noted: number;
  notes: Record<string, StudentNote[]>;
  /** The members whose keys bear on these verdicts, and how they stood. */
  involved: number[];
  standings: string;
  /** The secrets that were at hand to read records. */
  secrets: string;
  /** The next row to check for a change that nobody noted. */
  nextCheck: number;
  /** When each blob ends, in the order in which they are to be asked again. */
  ends: [blobObject: string, storedUntil: number][];
}

/** `secrets` are one office's, newest first. */
export function cacheOf<Index = Seen, Item = Row>(
  context: Context,
  secrets: UnlockedOffice[],
  of = 'records',
): SealedCache<Index, Item> {
  return new SealedCache(
    context.cache,
    secrets.map(({ keys }) => keys.secret),
    of,
  );
}

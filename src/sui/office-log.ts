// Reads and feeds `office_log.move`: what an office has issued or seen changed, and in which blobs.
import { bcs } from '@mysten/sui/bcs';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import type { Thunk } from './calls/arguments.ts';
import type { Commands } from './execute.ts';
import { officeId } from './ids.ts';
import { readLength, readList, readRange, readTail } from './lists.ts';
import { readMigration } from './members.ts';

const Stored = bcs.struct('Stored', { blob: bcs.Address, from: bcs.u64(), count: bcs.u32() });

/** Past any revision's locations, which Move takes for the last. */
const LAST = 255;

/** Credentials in one blob, as a range of the office's changes. A blob can have several runs. */
export interface Run {
  office: string;
  blobObject: string;
  from: number;
  to: number;
}

/** Which blob a change brought, if any. */
export type NewBlob = 'issuer' | 'student';

/** The change, and beside it the note that tells the office of it. */
export function noted(
  context: Context,
  { isMigrated }: { isMigrated: boolean },
  credential: Pick<Credential, 'id' | 'office'>,
  change: Thunk,
  blob?: NewBlob,
): Thunk {
  return (tx) => {
    const result = change(tx);
    if (isMigrated) {
      (blob
        ? context.call.noteStorage({ ...credential, location: blob === 'issuer' ? 0 : LAST })
        : context.call.noteChange(credential))(tx);
    }
    return result;
  };
}

/** The same, for a caller that has not read the federation. */
export async function withNote(
  context: Context,
  credential: Credential,
  change: Thunk,
  blob?: NewBlob,
): Promise<Commands> {
  return noted(
    context,
    await readMigration(context, credential.federation),
    credential,
    change,
    blob,
  );
}

export function countChanges(context: Context, office: string): Promise<number> {
  return readLength(context, office, 'changes');
}

export function readChanges(
  context: Context,
  office: string,
  range: { from: number; to: number },
): Promise<string[]> {
  return readRange(context, office, 'changes', bcs.Address, range);
}

/** The log's length, and its entries from that position on, if one is given. */
export async function readChangesSince(
  context: Context,
  office: string,
  from?: number,
): Promise<{ length: number; ids: string[] }> {
  if (from === undefined) return { length: await countChanges(context, office), ids: [] };
  const { length, entries } = await readTail(context, office, 'changes', bcs.Address, from);
  return { length, ids: entries };
}

export function readKinds(context: Context, office: string): Promise<string[]> {
  return readList(context, office, ['kinds'], bcs.string());
}

export function countRuns(context: Context, office: string): Promise<number> {
  return readLength(context, office, 'blobs');
}

export async function readRuns(
  context: Context,
  office: string,
  range?: { from: number; to: number },
): Promise<Run[]> {
  const wanted = range ?? { from: 0, to: await countRuns(context, office) };
  return (await readRange(context, office, 'blobs', Stored, wanted)).map(
    ({ blob, from, count }) => ({
      office,
      blobObject: blob,
      from: Number(from),
      to: Number(from) + count,
    }),
  );
}

/** The IDs of a migrated federation's offices, oldest first. */
export async function readOfficeIds(context: Context, federation: string): Promise<string[]> {
  const to = await readLength(context, federation, 'offices');
  const numbers = await readRange(context, federation, 'offices', bcs.u32(), { from: 0, to });
  return [...new Set(numbers)].map((number) => officeId(context.config, federation, number));
}

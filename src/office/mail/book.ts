// A book of the office that is read whole, with each note under a subject of its own. It is cached.
import { toHex } from '@mysten/sui/utils';
import { honestIn, readNotes, readSubjects, type Book, type Written } from '../../sui/notebook.ts';
import { execute } from '../../sui/execute.ts';
import { randomBytes } from '../../base/bytes.ts';
import { SheepskinError } from '../../base/errors.ts';
import type { Context } from '../../context.ts';
import { unlockNote, lockNote } from '../../formats/sealed-note.ts';
import type { UnlockedOffice, OpenedSecret } from '../../institution/office-secrets.ts';
import { inParts, groupsOf } from '../../sui/parts.ts';
import { inEpochOf } from '../own-office.ts';
import { cacheOf } from '../records/cache.ts';
import type { Registrar } from '../registrar.ts';

/** What Move takes for a note, less its lock. */
export const NOTE_BYTES = 4000;
export const NOTES_PER_TRANSACTION = 25;

/** Where an entry was read. */
export interface Noted extends Written {
  office: string;
  subject: string;
}

/** Oldest first, without a thief's. */
export async function readBook<Entry>(
  context: Context,
  keptOffices: UnlockedOffice[],
  book: number,
  decode: (plain: Uint8Array) => Entry[],
): Promise<(Entry & Noted)[]> {
  // Move takes any bytes, and one colleague's must not stop the office's mail.
  const entriesIn = (plain: Uint8Array): Entry[] => {
    try {
      return decode(plain);
    } catch {
      return [];
    }
  };
  const byOffice = Map.groupBy(keptOffices, ({ office }) => office.id);
  const read = [...byOffice].map(async ([office, secrets]) => {
    const cache = cacheOf<number, Entry & Noted>(context, secrets, `book-${book}`);
    const { seen = 0, rows = [] } = (await cache.load()) ?? {};
    const { length, subjects } = await readSubjects(context, { office, book }, seen);
    const fresh = subjects.map(async (subject) => {
      const note = await openNote(context, secrets, { office, book }, subject);
      return note
        ? entriesIn(note.plain).map((it) => ({ ...it, by: note.by, at: note.at, office, subject }))
        : [];
    });
    const all = [...rows, ...(await Promise.all(fresh)).flat()];
    // Without its cache, the book is only read in full again.
    if (length > seen) await cache.save(length, all).catch(() => undefined);
    return all;
  });
  const all = (await Promise.all(read)).flat().sort((a, b) => a.at - b.at);
  return all.length > 0 ? honestIn(context, keptOffices[0]!.office.federation, all) : [];
}

export async function openNote(
  context: Context,
  keptOffices: UnlockedOffice[],
  book: Book,
  subject: string,
): Promise<(Written & { plain: Uint8Array }) | undefined> {
  const [note] = await readNotes(context, book, subject);
  if (!note)
    throw new SheepskinError('sui_unavailable', "The Sui node does not show an office's note yet.");
  const plain = await unlockNote(
    keptOffices.map(({ keys }) => keys.records),
    subject,
    note.sealed,
  );
  return plain && { by: note.by, at: note.at, plain };
}

export async function writeBook(
  context: Context,
  { actor, signer }: Registrar,
  own: OpenedSecret,
  book: number,
  notes: Uint8Array[],
): Promise<void> {
  const inEpoch = await inEpochOf(context, own);
  await inParts(groupsOf(notes, NOTES_PER_TRANSACTION), async (some) => {
    const calls = await Promise.all(
      some.map(async (plain) => {
        const subject = `0x${toHex(randomBytes(32))}`;
        const sealed = await lockNote(own.keys.records, subject, plain);
        return context.call.writeNote({ actor, office: own.office.id, book, subject, sealed });
      }),
    );
    await execute(context, signer, (tx) => [inEpoch, ...calls].forEach((call) => call(tx)));
  });
}

/** In order, and in the fewest groups of no more than `room`. */
export function packed<Item>(
  items: Item[],
  sizeOf: (item: Item) => number,
  room: number,
): Item[][] {
  const groups: Item[][] = [];
  let free = 0;
  for (const item of items) {
    if (sizeOf(item) > free) {
      groups.push([]);
      free = room;
    }
    groups.at(-1)!.push(item);
    free -= sizeOf(item);
  }
  return groups;
}

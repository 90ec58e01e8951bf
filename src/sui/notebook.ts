// Reads the notebook in `office_log.move`: the sealed notes that an office keeps beside its credentials.
import { bcs } from '@mysten/sui/bcs';
import type { Context } from '../context.ts';
import { askEach } from './ask-each.ts';
import { Act } from './bcs.ts';
import { nameAbout, readLength, readList, readTail } from './lists.ts';

/** By their numbers on chain. */
export const BOOKS = { students: 0, notices: 1, letters: 2, reports: 3 } as const;

const Note = bcs.struct('Note', { act: Act, sealed: bcs.byteVector() });

export interface Book {
  office: string;
  book: number;
}

export interface Written {
  by: number;
  at: number;
}

/** Oldest first, with a thief's. */
export async function readNotes(
  context: Context,
  { office, book }: Book,
  subject: string,
): Promise<(Written & { sealed: Uint8Array })[]> {
  const name = nameAbout(nameAbout('book', book), subject);
  const { entries } = await readTail(context, office, name, Note, 0);
  return entries.map(({ act, sealed }) => ({ by: act.by!, at: Number(act.atMs), sealed }));
}

/** The note that takes the place of that writer's last. */
export async function readPinned(
  context: Context,
  office: string,
  writer: number,
): Promise<{ at: number; sealed: Uint8Array } | undefined> {
  const [note] = await readList(context, office, ['pinned', writer], Note);
  return note && { at: Number(note.act.atMs), sealed: note.sealed };
}

export function countNotes(context: Context, { office, book }: Book): Promise<number> {
  return readLength(context, office, nameAbout('book', book));
}

/** How many notes the book has, and what those from that position on are about. */
export async function readSubjects(
  context: Context,
  { office, book }: Book,
  from: number,
): Promise<{ length: number; subjects: string[] }> {
  const name = nameAbout('book', book);
  const { length, entries } = await readTail(context, office, name, bcs.Address, from);
  return { length, subjects: [...new Set(entries)] };
}

/** Leaves out what was written with a stolen key. */
export async function honestIn<T extends Written>(
  context: Context,
  federation: string,
  notes: T[],
): Promise<T[]> {
  const writers = [...new Set(notes.map(({ by }) => by))];
  const answers = await askEach(context, writers, (writer) =>
    context.call.distrustedSince({ federation, writer }),
  );
  const since = answers.map((it) => Number(bcs.option(bcs.u64()).parse(it) ?? Infinity));
  return notes.filter(({ by, at }) => at < since[writers.indexOf(by)]!);
}

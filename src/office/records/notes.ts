// What an office has noted of its students, beyond what their credentials say.
import { studentKey } from '../../roster/serials.ts';
import { toHex } from '@mysten/sui/utils';
import * as z from 'zod';
import { BOOKS, readNotes, type Written } from '../../sui/notebook.ts';
import type { Context } from '../../context.ts';
import { lockNote, padded, unlockNote, unpadded } from '../../formats/sealed-note.ts';
import type { UnlockedOffice } from '../../institution/office-secrets.ts';
import type { Actor, Thunk } from '../../sui/calls/arguments.ts';
import { bySerialKey } from '../earlier.ts';

const deed = z.discriminatedUnion('act', [
  z.object({ act: z.literal('hold'), reason: z.string() }),
  /** With no reason, it releases every hold. */
  z.object({ act: z.literal('release'), reason: z.string().optional() }),
  z.object({ act: z.literal('rename'), name: z.string() }),
  /** `seen` has the `seatOf` each credential that was known to have moved elsewhere. */
  z.object({ act: z.literal('confirm_account'), account: z.string(), seen: z.array(z.string()) }),
  z.object({ act: z.literal('erase_record') }),
]);
const schema = z.object({ serial: z.string(), deed });

export type Deed = z.infer<typeof deed>;
export type StudentNote = Written & z.infer<typeof schema>;

function subjectOf({ keys }: UnlockedOffice, serial: string): string {
  // No kind holds a space.
  return `0x${toHex(keys.serialKey("student's notes", studentKey(serial)))}`;
}

export async function noting(
  context: Context,
  actor: Actor,
  own: UnlockedOffice,
  note: z.infer<typeof schema>,
): Promise<Thunk> {
  const subject = subjectOf(own, note.serial);
  const sealed = await lockNote(own.keys.records, subject, padded(note));
  const book = BOOKS.students;
  return context.call.writeNote({ actor, office: own.office.id, book, subject, sealed });
}

/** Those that these secrets open, with a thief's. */
export async function readNotesUnder(
  context: Context,
  keptOffices: UnlockedOffice[],
  office: string,
  subject: string,
): Promise<StudentNote[]> {
  const keys = keptOffices.flatMap((it) => (it.office.id === office ? [it.keys.records] : []));
  const notes = await readNotes(context, { office, book: BOOKS.students }, subject);
  const opened = notes.map(async ({ sealed, ...written }) => {
    const plain = await unlockNote(keys, subject, sealed);
    const note = plain && unpadded(plain, schema);
    return note ? [{ ...written, ...note }] : [];
  });
  return (await Promise.all(opened)).flat();
}

export async function readNotesOn(
  context: Context,
  keptOffices: UnlockedOffice[],
  serial: string,
): Promise<StudentNote[]> {
  const notes = bySerialKey(keptOffices).map((it) =>
    readNotesUnder(context, keptOffices, it.office.id, subjectOf(it, serial)),
  );
  return (await Promise.all(notes)).flat();
}

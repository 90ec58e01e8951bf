// Erasure by the office, at a student's request. What the student has claimed is theirs, and stays.
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { actOnAll } from '../institution/bulk.ts';
import { noted } from '../sui/office-log.ts';
import { checkMayWrite, openFile, writeNote, type OpenFile, type StudentOptions } from './file.ts';

export interface Erasure {
  /** Those that were never claimed. Their storage is not renewed. */
  voided: string[];
  /** Those that the student holds, and can erase themselves. */
  kept: string[];
}

export async function planErase(context: Context, options: StudentOptions): Promise<Erasure> {
  const file = await openFile(context, options);
  await checkMayWrite(context, file);
  return erasureOf(file);
}

/** The note comes last, since it hides what a second try would have to void. */
export async function erase(context: Context, options: StudentOptions): Promise<Erasure> {
  const file = await openFile(context, options);
  await checkMayWrite(context, file);
  await actOnAll(context, options, unclaimedIn(file), {
    step(capacity, credential) {
      const voiding = context.call.void({
        actor: capacity.actor,
        credential,
        reason: 'record_erased',
      });
      return noted(context, capacity, credential, voiding);
    },
  });
  const { credentials, erasedAt } = file.person;
  const hasNotes = file.notes.some(({ at }) => at > (erasedAt ?? -1));
  if (credentials.length > 0 || hasNotes) await writeNote(context, file, { act: 'erase_record' });
  return erasureOf(file);
}

function erasureOf(file: OpenFile): Erasure {
  const kept = file.credentials.filter(
    ({ claimed, status, erased }) => claimed && status !== 'voided' && !erased,
  );
  return { voided: unclaimedIn(file).map(({ id }) => id), kept: kept.map(({ id }) => id) };
}

function unclaimedIn({ credentials }: OpenFile): Credential[] {
  return credentials.filter(
    ({ claimed, replacedBy, history }) =>
      !claimed && !replacedBy && !history.some(({ reason }) => reason === 'record_erased'),
  );
}

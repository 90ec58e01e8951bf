// What an office tells a student of their own record. Seal keeps it to the student's account, but a
// ciphertext names its identity. So it is locked once more, and filed, under a key that derives from
// the first document of the student's oldest credential, which the public has not seen.
import type { Signer } from '@mysten/sui/cryptography';
import { fromHex, toHex } from '@mysten/sui/utils';
import * as z from 'zod';
import { concat } from '../base/bytes.ts';
import type { Credential } from '../base/model.ts';
import { deriveKey } from '../base/symmetric.ts';
import { readSdJwt } from '../claims/sd-jwt.ts';
import type { Context } from '../context.ts';
import { padded, lockNote, unlockNote, unpadded } from '../formats/sealed-note.ts';
import type { UnlockedOffice } from '../institution/office-secrets.ts';
import { officesAfter } from '../institution/relatives.ts';
import type { Person } from '../office/records/person.ts';
import { readRegister } from '../office/records/reading.ts';
import { readRecord, type Registrar } from '../office/registrar.ts';
import { openRevision } from '../reader/open.ts';
import { studentKey } from '../roster/serials.ts';
import { sealTo, unseal } from '../seal/seal.ts';
import type { Thunk } from '../sui/calls/arguments.ts';
import { identities } from '../sui/ids.ts';
import { namesDownTo } from '../sui/members.ts';
import { BOOKS, countNotes, honestIn, readNotes } from '../sui/notebook.ts';
import { findOffices, readBookmarked } from '../sui/objects.ts';
import type { Notice } from './model.ts';

/** So many fit into one note. */
export const MAX_HOLDS = 10;

const schema = z.object({
  holds: z.array(z.object({ reason: z.string(), since: z.number() })),
  renamed: z.object({ name: z.string(), at: z.number() }).nullable(),
});

/** There is no call for an account that holds nothing which it can open. */
export async function tellingAccount(
  context: Context,
  { registrar, keptOffices }: { registrar: Registrar; keptOffices: UnlockedOffice[] },
  own: UnlockedOffice,
  student: string,
  { serial, holds: theirs, name, renamedAt }: Person,
): Promise<Thunk[]> {
  const renamed = renamedAt === null ? null : { name, at: renamedAt };
  const kept = (await readBookmarked(context, student)).filter(({ office }) =>
    keptOffices.some((it) => it.office.id === office),
  );
  // An account has one notice, and may be that of a second serial too.
  const isOther = (it?: { serial: string }): boolean =>
    !!it && studentKey(it.serial) !== studentKey(serial);
  const records = await Promise.all(kept.map((it) => readRecord(keptOffices, it, it.current)));
  const others = records.some(isOther)
    ? (await readRegister(context, registrar, keptOffices)).at(student)
    : [];
  const holds = [...theirs, ...others.filter(isOther).flatMap((it) => it.holds)].slice(
    0,
    MAX_HOLDS,
  );
  const calls = oldestOfEachOffice(kept, student).map(async (credential) => {
    const record = await readRecord(keptOffices, credential, credential.revisions[0]!);
    if (!record) return [];
    const { subject, key } = keysOf(record.digest, student);
    const inner = await sealTo(
      context,
      registrar.federation,
      identities.notes(student),
      padded({ holds, renamed }),
    );
    const sealed = await lockNote(key, subject, inner);
    return context.call.writeNote({
      actor: registrar.actor,
      office: own.office.id,
      book: BOOKS.notices,
      subject,
      sealed,
    });
  });
  return (await Promise.all(calls)).flat();
}

/** One from each office that has left any. */
export async function readNotices(
  context: Context,
  { signer }: { signer: Signer },
): Promise<Notice[]> {
  const student = signer.toSuiAddress();
  const notices = new Map<string, Notice>();
  for (const credential of oldestOfEachOffice(await readBookmarked(context, student), student)) {
    const { federation } = credential;
    const [issuing] = await findOffices(context, [credential.office]);
    const books = (await officesAfter(context, issuing!)).map((office) => ({
      office,
      book: BOOKS.notices,
    }));
    const lengths = await Promise.all(books.map((it) => countNotes(context, it)));
    if (!context.config.federations.includes(federation) || !lengths.some(Boolean)) continue;

    const { document } = readSdJwt(
      (await openRevision(context, { signer }, credential, credential.current)).sdJwt,
    );
    const { subject, key } = keysOf(fromHex(document.earlier?.[0] ?? document.sha256!), student);
    const notes = await Promise.all(
      books.map(async (book) =>
        (await readNotes(context, book, subject)).map((it) => ({ ...it, ...book })),
      ),
    );
    const last = (await honestIn(context, federation, notes.flat()))
      .sort((a, b) => a.at - b.at)
      .at(-1);
    const inner = last && (await unlockNote([key], subject, last.sealed));
    if (!inner) continue;
    const guarded = {
      identity: identities.notes(student),
      approval: context.call.approveNotes({ student }),
      refusal: 'This account may not read its own notices.',
    };
    const told = unpadded(await unseal(context, { signer }, guarded, inner), schema);
    const issuer = await namesDownTo(context, federation, last.by);
    if (told) notices.set(credential.office, { office: credential.office, issuer, ...told });
  }
  return [...notices.values()];
}

function oldestOfEachOffice(credentials: Credential[], student: string): Credential[] {
  const open = credentials
    .filter(
      ({ holder, claimed, erased, status }) =>
        claimed && holder === student && !erased && status !== 'voided',
    )
    .sort((a, b) => a.revisions[0]!.issuedAt - b.revisions[0]!.issuedAt || (a.id < b.id ? -1 : 1));
  return [...Map.groupBy(open, ({ office }) => office).values()].map(([first]) => first!);
}

function keysOf(digest: Uint8Array, student: string): { subject: string; key: Uint8Array } {
  const secret = concat(digest, fromHex(student));
  return {
    subject: `0x${toHex(deriveKey(secret, 'notice subject'))}`,
    key: deriveKey(secret, 'notice'),
  };
}

// From credentials to the rows of a list.
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { exposedUntil } from '../institution/badge-issuers.ts';
import type { UnlockedOffice } from '../institution/office-secrets.ts';
import { findBySerial } from '../office/earlier.ts';
import { listedOf, type Listed, type Role } from '../office/records/listed.ts';
import { readNotesOn } from '../office/records/notes.ts';
import type { Records } from '../office/records/reading.ts';
import { Register } from '../office/records/register.ts';
import { summarise } from '../office/records/summarising.ts';
import type { Registrar } from '../office/registrar.ts';
import { namesDownTo } from '../sui/members.ts';
import { honestIn } from '../sui/notebook.ts';
import { readVerdicts } from '../sui/views.ts';
import { readStoredUntil } from '../walrus/leases.ts';

export interface Entry {
  credential: Credential;
  role: Role;
  expiresAt?: number;
}

export async function describe(
  context: Context,
  entries: Entry[],
  keptOffices: UnlockedOffice[] = [],
): Promise<Records> {
  const credentials = entries.map(({ credential }) => credential);
  const offices = [...new Map(credentials.map((it) => [it.office, it])).values()];
  const [verdicts, ends, chains] = await Promise.all([
    readVerdicts(context, credentials),
    readStoredUntil(
      context,
      credentials.map(({ current }) => current),
    ),
    Promise.all(offices.map((it) => namesDownTo(context, it.federation, it.revisions[0]!.issuer))),
  ]);
  const judged = credentials.map((credential, index) => ({
    credential,
    verdict: verdicts[index]!,
  }));
  const summaries = await summarise(context, keptOffices, judged);
  const listed = entries.map(({ credential, ...entry }, index) =>
    listedOf(summaries[index]!, {
      ...entry,
      issuer: chains[offices.findIndex(({ office }) => office === credential.office)]!.slice(),
      storedUntil: ends[index] ?? null,
    }),
  );
  return { summaries, listed, notes: [] };
}

/** All that these offices have of one serial, fresh from the chain. */
export async function readStudent(
  context: Context,
  keptOffices: UnlockedOffice[],
  serial: string,
): Promise<Records & { credentials: Credential[] }> {
  const [credentials, notes] = await Promise.all([
    findBySerial(context, keptOffices, serial),
    readNotesOn(context, keptOffices, serial),
  ]);
  return {
    ...(await describe(context, credentials.map(asIssued), keptOffices)),
    notes,
    credentials,
  };
}

/** Under each student's present name, and without what the office has erased. */
export async function asShown(
  context: Context,
  { federation }: Registrar,
  records: Records[],
): Promise<{ register: Register; listed: Listed[] }> {
  const notes = await honestIn(
    context,
    federation.id,
    records.flatMap((it) => it.notes),
  );
  const register = new Register(
    records.flatMap((it) => it.summaries),
    notes,
  );
  const shown = records.flatMap((it) => it.listed).flatMap((it) => register.show(it));
  return { register, listed: await withExposures(context, federation.id, shown) };
}

export function asIssued(credential: Credential): Entry {
  return { credential, role: 'issuer' };
}

/** A theft exposes a badge without touching its credential, so this is never cached. */
async function withExposures(
  context: Context,
  federation: string,
  listed: Listed[],
): Promise<Listed[]> {
  const signers = [...new Set(listed.flatMap(({ badge }) => badge?.signer ?? []))];
  const until = await Promise.all(signers.map((it) => exposedUntil(context, federation, it)));
  return listed.map((it) =>
    it.badge && it.badge.signedAt < until[signers.indexOf(it.badge.signer)]!
      ? { ...it, badge: { ...it.badge, exposed: true } }
      : it,
  );
}

// Reads what `requests.move` keeps beside an office, and finds offices and their keepers.
import { bcs } from '@mysten/sui/bcs';
import type { Credential, Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import type { UnlockedOffice } from '../institution/office-secrets.ts';
import { officesOf, readRecords, type Registrar } from '../office/registrar.ts';
import { personOf } from '../office/records/person.ts';
import { readRequest, type StoredRequest } from '../sui/requests.ts';
import { simulate } from '../sui/execute.ts';
import { readTableKeys } from '../sui/lists.ts';
import { namesDownTo } from '../sui/members.ts';
import { findOffices, readClock } from '../sui/objects.ts';
import { readOfficeIds } from '../sui/office-log.ts';
import { groupsOf, inParts } from '../sui/parts.ts';
import type { NamedCredential, ReachableOffice } from './model.ts';
import { readNotesOn } from '../office/records/notes.ts';
import { honestIn } from '../sui/notebook.ts';

const KEEPERS_PER_SIMULATION = 20;

export interface Keeping {
  registrar: Registrar;
  offices: Office[];
}

export async function readOpenRequests(
  context: Context,
  office: string,
): Promise<(StoredRequest & { subject: string })[]> {
  const subjects = await readTableKeys(context, office, 'open requests');
  const requests = await Promise.all(subjects.map((it) => readRequest(context, office, it)));
  return requests.flatMap((it, index) =>
    it && !it.answer ? [{ ...it, subject: subjects[index]! }] : [],
  );
}

/** The offices that are kept now, under each of these accreditations. */
export async function keepingsOf(context: Context, registrars: Registrar[]): Promise<Keeping[]> {
  const keepings: Keeping[] = [];
  for (const registrar of registrars) {
    const all = await officesOf(context, registrar, { isReadOnly: true });
    const keepers = await keepersOf(context, all);
    const offices = all.filter((_, index) => keepers[index] === registrar.member.number);
    if (offices.length > 0) keepings.push({ registrar, offices });
  }
  return keepings;
}

/** One office for each keeper, since a keeper answers for all of theirs: their own, if they have one. */
export async function reachableOffices(context: Context): Promise<ReachableOffice[]> {
  const reachable: ReachableOffice[] = [];
  for (const federation of context.config.federations) {
    const found = await findOffices(context, await readOfficeIds(context, federation));
    const offices = found.filter((office) => office !== undefined);
    const keepers = await keepersOf(context, offices);
    const byKeeper = new Map<number, string>();
    for (const [index, { id, accreditation }] of offices.entries()) {
      const keeper = keepers[index] ?? null;
      if (keeper === null) continue;
      if (keeper === accreditation || !byKeeper.has(keeper)) byKeeper.set(keeper, id);
    }
    const named = [...byKeeper].map(async ([keeper, office]) => ({
      office,
      issuer: await namesDownTo(context, federation, keeper),
    }));
    reachable.push(...(await Promise.all(named)));
  }
  return reachable;
}

/** Under the student's present name, since an ancestor is told it. */
export async function named(
  context: Context,
  credential: Credential,
  unlocked: UnlockedOffice[] = [],
): Promise<NamedCredential> {
  const record = (await readRecords(unlocked, credential)).findLast((it) => it !== undefined);
  const { id, kind, federation } = credential;
  if (!record) return { id, kind, name: null, serial: null };
  const { serial } = record;
  const notes = await honestIn(context, federation, await readNotesOn(context, unlocked, serial));
  const { name, erasedAt } = personOf(serial, [], notes);
  const isErased = credential.revisions[0]!.issuedAt <= (erasedAt ?? -1);
  return { id, kind, name: name ?? (isErased ? null : record.name), serial };
}

async function keepersOf(context: Context, offices: Office[]): Promise<(number | null)[]> {
  const at = await readClock(context);
  const parts = await inParts(groupsOf(offices, KEEPERS_PER_SIMULATION), (some) =>
    simulate(context, (tx) => some.forEach((it) => context.call.keeperOf({ ...it, at })(tx))),
  );
  return parts.flatMap(({ result }) =>
    result.map(([keeper]) => bcs.option(bcs.u32()).parse(keeper!)),
  );
}

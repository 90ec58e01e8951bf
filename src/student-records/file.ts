// One student's record, fresh from the chain, and writing a note in it.
import { SheepskinError } from '../base/errors.ts';
import { quote } from '../base/input.ts';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { accepted, onlyOne } from '../institution/capacities.ts';
import type { OpenedSecret } from '../institution/office-secrets.ts';
import { chosenRegistrars, type IssuerOptions } from '../office/choosing.ts';
import { unlockOwnOffice, inEpochOf } from '../office/own-office.ts';
import { heldIn } from '../office/records/account.ts';
import type { Listed, Summary } from '../office/records/listed.ts';
import { noting, type Deed, type StudentNote } from '../office/records/notes.ts';
import { personOf, type Person } from '../office/records/person.ts';
import {
  unlockKeptOffices,
  readRecords,
  checkPermitted,
  type Registrar,
} from '../office/registrar.ts';
import { oldestFirst } from '../orders/describe.ts';
import type { Order } from '../orders/model.ts';
import { listOrders } from '../orders/student.ts';
import { readStudent, asShown } from '../reader/describe.ts';
import { typedSerial } from '../roster/serials.ts';
import { execute, simulate } from '../sui/execute.ts';
import { readCredential, readClock } from '../sui/objects.ts';
import { needUpgrade } from '../sui/upgrades.ts';
import type { StudentFile } from './model.ts';
import { tellingAccount } from './notices.ts';

export interface StudentOptions extends IssuerOptions {
  serial: string;
}

/** `id` is that of any of the student's credentials. */
export type ShowOptions = StudentOptions | (IssuerOptions & { id: string });

export interface OpenFile {
  registrar: Registrar;
  keptOffices: OpenedSecret[];
  person: Person;
  summaries: Summary[];
  notes: StudentNote[];
  listed: Listed[];
  credentials: Credential[];
}

/** Its requests do not grow with the office, and it needs no cache. */
export async function openFile(context: Context, options: ShowOptions): Promise<OpenFile> {
  const given =
    'serial' in options
      ? typedSerial(options.serial).serial
      : await readCredential(context, options.id);
  const whenNone = `${options.signer.toSuiAddress()} works in no office.`;
  const files = await accepted(
    await chosenRegistrars(context, options),
    whenNone,
    async (registrar) => {
      const { keptOffices } = await unlockKeptOffices(context, registrar);
      if (keptOffices.length === 0)
        await simulate(
          context,
          context.call.checkAuthority(registrar),
          options.signer.toSuiAddress(),
        );
      const serial =
        typeof given === 'string'
          ? given
          : (await readRecords(keptOffices, given)).findLast(Boolean)?.serial;
      const file = serial && (await readFile(context, registrar, keptOffices, serial));
      if (file && file.summaries.length > 0) return { ...file, member: registrar.member };
      const who =
        typeof given === 'string' ? `with the serial ${quote(given)}` : 'who has that credential';
      throw new SheepskinError('not_found', `The office has no student ${who}.`);
    },
  );
  return onlyOne(files);
}

export async function readFile(
  context: Context,
  registrar: Registrar,
  keptOffices: OpenedSecret[],
  serial: string,
): Promise<OpenFile> {
  const { credentials, ...records } = await readStudent(context, keptOffices, serial);
  const { register, listed } = await asShown(context, registrar, [records]);
  const { summaries, notes } = register;
  return {
    registrar,
    keptOffices,
    person: register.get(serial),
    summaries,
    notes,
    listed,
    credentials,
  };
}

export async function describeFile(context: Context, file: OpenFile): Promise<StudentFile> {
  const { serial, name, formerNames, born, account, holds, erasedAt } = file.person;
  return {
    ...{ serial, name, formerNames, born, account, holds, erasedAt },
    credentials: file.listed.toSorted((a, b) => a.issuedAt - b.issuedAt),
    orders: await ordersOf(context, file),
  };
}

/** Refuses a clerk before anything else is done. */
export async function checkMayWrite(
  context: Context,
  { registrar, keptOffices }: OpenFile,
): Promise<void> {
  await needUpgrade(context, "A student's record can be changed");
  const lead = "This changes a student's record.";
  await checkPermitted(context, registrar, keptOffices[0]!.office.id, 'correct', lead);
}

/** Tells the student in the same transaction, whatever the note is, so that no one can tell a hold by that. */
export async function writeNote(
  context: Context,
  file: OpenFile,
  deed: Deed,
): Promise<{ isTold: boolean }> {
  const { registrar, keptOffices, person, summaries, notes } = file;
  const own = await unlockOwnOffice(context, registrar, keptOffices);
  const note = { serial: person.serial, deed };
  const written = { ...note, by: 0, at: await readClock(context) };
  const after = personOf(person.serial, summaries, [...notes, written]);
  const { state, address } = after.account;
  const telling =
    state === 'confirmed' ? await tellingAccount(context, file, own, address, after) : [];
  // An account that is no longer the confirmed one must not go on showing what it was once told.
  const former = new Set(
    heldIn(person.credentials).flatMap((it) => (it.facts.seated ? it.holder : [])),
  );
  if (state === 'confirmed') former.delete(address);
  const blank = personOf(person.serial, [], []);
  const untelling = await Promise.all(
    [...former].map((it) => tellingAccount(context, file, own, it, blank)),
  );
  const calls = [
    await inEpochOf(context, own),
    await noting(context, registrar.actor, own, note),
    ...telling,
    ...untelling.flat(),
  ];
  await execute(context, registrar.signer, (tx) => calls.forEach((call) => call(tx)));
  // The office may have opened for this, or made a new secret.
  if (!keptOffices.includes(own)) keptOffices.unshift(own);
  return { isTold: telling.length > 0 };
}

async function ordersOf(
  context: Context,
  { person, credentials, keptOffices }: OpenFile,
): Promise<Order[]> {
  if (!context.config.orders) return [];
  const held = new Set(heldIn(person.credentials).map(({ id }) => id));
  const accounts = new Set([
    ...credentials.flatMap(({ id, holder, givenTo = [] }) =>
      held.has(id) ? [holder, ...givenTo.map(({ account }) => account)] : [],
    ),
    ...(person.account.state === 'confirmed' ? [person.account.address] : []),
  ]);
  const orders = await Promise.all([...accounts].map((it) => listOrders(context, it)));
  return orders
    .flat()
    .filter(
      ({ office, placedAt }) =>
        placedAt > (person.erasedAt ?? 0) && keptOffices.some((it) => it.office.id === office),
    )
    .sort(oldestFirst);
}

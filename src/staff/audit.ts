// All that was done in an office in a period, for its auditor.
import { SheepskinError } from '../base/errors.ts';
import type { Office, Reason } from '../base/model.ts';
import type { Context } from '../context.ts';
import { toCsv } from '../documents/csv.ts';
import type { ACT_WORDS } from '../formats/acts.ts';
import { historyAlong } from '../institution/hierarchy.ts';
import type { UnlockedOffice } from '../institution/office-secrets.ts';
import { credentialsOf } from '../institution/offices.ts';
import { identify, readPeople, type Doer } from '../institution/people.ts';
import type { IssuerOptions } from '../office/choosing.ts';
import { officesOf, readRecords, unlockKeptOffices, type Registrar } from '../office/registrar.ts';
import { counterId, findCounters, ordersAt } from '../orders/chain.ts';
import { readLedger } from '../orders/ledger.ts';
import { Act } from '../sui/bcs.ts';
import { readList } from '../sui/lists.ts';
import { readChain } from '../sui/members.ts';
import { readActs } from './history.ts';
import { workplacesOf } from './workplaces.ts';
import { readRegister } from '../office/records/reading.ts';
import type { Register } from '../office/records/register.ts';

export interface AuditOptions extends IssuerOptions {
  /** By the chain's clock. It includes `from` and excludes `until`, and each defaults to no limit. */
  from?: number;
  until?: number;
  /** Told how many credentials have been looked at. */
  onProgress?: (credentials: number) => void;
}

interface Done {
  act: keyof typeof ACT_WORDS;
  at: number;
  by: number | null;
  /** The credential or the order that it was done to. */
  id?: string;
  kind?: string;
  serial?: string;
  /** The student or, for a change of staff, the person. */
  name?: string | null;
  reason?: Reason | null;
  /** The role that a person was given, or the time from which their key was stolen. */
  detail?: string;
  counts?: boolean;
}

export type OfficeAct = Done & Doer;

/** With what ancestors did to its credentials and its people, and the offices that it has inherited. Oldest first. */
export async function readOfficeActs(
  context: Context,
  options: AuditOptions,
): Promise<OfficeAct[]> {
  const { from = 0, until = Infinity, onProgress } = options;
  if (!(from < until))
    throw new SheepskinError('invalid_input', 'A period must end after it starts.');
  const isWanted = ({ at }: { at: number }): boolean => from <= at && at < until;
  const acts: OfficeAct[] = [];
  let read = 0;
  for (const registrar of await workplacesOf(context, options)) {
    const { keptOffices } = await unlockKeptOffices(context, registrar);
    const register = await readRegister(context, registrar, keptOffices);
    const done: (Done & { person?: number })[] = studentActs(register).filter(isWanted);
    for (const office of await officesOf(context, registrar)) {
      for await (const some of credentialActs(context, office, keptOffices, register, isWanted)) {
        done.push(...some.acts);
        onProgress?.((read += some.read));
      }
      const others = [await tillActs(context, office), await staffActs(context, office)];
      for (const it of others.flat().filter(isWanted)) done.push(it);
    }
    for (const it of await withDoers(context, registrar, done)) acts.push(it);
  }
  return acts.sort((a, b) => a.at - b.at);
}

const COLUMNS: Record<string, (act: OfficeAct) => string | null | undefined> = {
  'time (UTC)': ({ at }) => new Date(at).toISOString(),
  act: ({ act }) => act,
  by: ({ label }) => label,
  role: ({ role }) => role,
  member: ({ member }) => member,
  account: ({ account }) => account,
  name: ({ name }) => name,
  serial: ({ serial }) => serial,
  kind: ({ kind }) => kind,
  reason: ({ reason }) => reason,
  detail: ({ detail }) => detail,
  'stolen key': ({ counts }) => (counts ? 'no' : 'yes'),
  id: ({ id }) => id,
};

export function actsCsv(acts: OfficeAct[]): Promise<string> {
  const cells = Object.values(COLUMNS);
  return toCsv([Object.keys(COLUMNS), ...acts.map((act) => cells.map((cell) => cell(act) ?? ''))]);
}

/** An office's log would be quicker, but a thief need write nothing to it. */
async function* credentialActs(
  context: Context,
  office: Office,
  keptOffices: UnlockedOffice[],
  register: Register,
  isWanted: (act: { at: number }) => boolean,
): AsyncGenerator<{ acts: Done[]; read: number }> {
  for await (const credentials of credentialsOf(context, office)) {
    const byId = new Map(credentials.map((it) => [it.id, it]));
    const acts = (await readActs(context, credentials)).filter(isWanted).map(async (act) => {
      const credential = byId.get(act.id)!;
      const record = (await readRecords(keptOffices, credential)).findLast(Boolean);
      const { issuedAt } = credential.revisions[0]!;
      const shown = register.isErased({ ...record, issuedAt }) ? undefined : record;
      return { ...act, kind: credential.kind, serial: shown?.serial, name: shown?.name };
    });
    yield { acts: await Promise.all(acts), read: credentials.length };
  }
}

function studentActs(register: Register): Done[] {
  return register.notes.map(({ at, by, serial, deed }) => {
    const isErased = register.isErased({ serial, issuedAt: at });
    return { act: deed.act, at, by, ...(!isErased && { serial, name: register.get(serial).name }) };
  });
}

async function tillActs(context: Context, office: Office): Promise<Done[]> {
  if (!context.config.orders) return [];
  const [counter] = await findCounters(context, [counterId(context, office.id)]);
  if (!counter) return [];
  const orders = (await ordersAt(context, counter, true)).map(async ({ id }) =>
    (await readLedger(context, id)).map((it) => ({ ...it, id })),
  );
  return (await Promise.all([readLedger(context, counter.till.id), ...orders])).flat();
}

async function staffActs(context: Context, office: Office): Promise<(Done & { person: number })[]> {
  const chain = await readChain(context, office.federation, office.accreditation);
  const people = await readPeople(context, office.federation, office.accreditation);
  const acts = people.map(async (seat) => {
    const person = seat.number;
    const [changes, added] = await Promise.all([
      historyAlong(context, office.federation, [...chain, seat]),
      readList(context, office.federation, ['added by', person], Act),
    ]);
    const joining = added.map(({ by, atMs }) => ({
      act: 'add_staff' as const,
      at: Number(atMs),
      by,
      detail: seat.role,
    }));
    const later = changes.flatMap(({ by, at, ...change }) => {
      if (!('standing' in change)) return [];
      const { standing } = change;
      const since = standing.kind === 'compromised' && new Date(standing.since).toISOString();
      return { act: CHANGES[standing.kind], at, by, ...(since && { detail: `since ${since}` }) };
    });
    return [...joining, ...later].map((it) => ({ ...it, person }));
  });
  return (await Promise.all(acts)).flat();
}

const CHANGES = {
  retired: 'remove_staff',
  compromised: 'declare_stolen',
  active: 'reinstate_staff',
} as const;

async function withDoers(
  context: Context,
  { federation, signer, actor }: Registrar,
  done: (Done & { person?: number })[],
): Promise<OfficeAct[]> {
  const numbers = done.flatMap(({ by, person }) => [by, person ?? by]);
  const doerOf = await identify(context, federation, { signer, actors: [actor] }, numbers);
  return done.map(({ person, ...it }) => ({
    counts: it.at < (doerOf(it.by).stolenSince ?? Infinity),
    ...it,
    ...(person !== undefined && { name: nameOf(doerOf(person)) }),
    ...doerOf(it.by),
  }));
}

function nameOf({ label, member, account }: Doer): string | null {
  return label === member ? account : label;
}

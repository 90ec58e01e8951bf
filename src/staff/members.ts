// Adding an office's people, and removing them. Only its ancestors and the cap may.
import type { Transaction } from '@mysten/sui/transactions';
import { SheepskinError } from '../base/errors.ts';
import { parseAddress, parseLabel, quote } from '../base/input.ts';
import {
  STAFF_ROLES,
  type Accreditation,
  type Credential,
  type StaffRole,
  type Verdict,
} from '../base/model.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import { act, capacitiesOf, chooseCapacity, federationOf } from '../institution/capacities.ts';
import { noSuchMember } from '../institution/directory.ts';
import { wholeNumber, type GovernOptions } from '../institution/federation.ts';
import {
  memberNumber,
  settleAfter,
  type Settled,
  type SettleOptions,
} from '../institution/hierarchy.ts';
import { readSeats, sealLabel } from '../institution/people.ts';
import { withEndedLinks } from '../office/claim-keys.ts';
import { counterId, findCounters } from '../orders/chain.ts';
import { hasStolenTerms } from '../orders/describe.ts';
import { ExecutionFailure } from '../sui/aborts.ts';
import { Label } from '../sui/bcs.ts';
import type { Actor } from '../sui/calls/arguments.ts';
import type { PersonNumber } from '../sui/calls/staff.ts';
import { officeId } from '../sui/ids.ts';
import { readList } from '../sui/lists.ts';
import { readLineage, readMigration } from '../sui/members.ts';
import { findOffices } from '../sui/objects.ts';
import { needUpgrade } from '../sui/upgrades.ts';
import { readVerdicts } from '../sui/views.ts';

const MAX_LABEL_BYTES = 200;

export interface PersonOptions extends GovernOptions, Pick<SettleOptions, 'onProgress'> {
  /** The office's number as a member. */
  office: number;
  /** The person's address. */
  account: string;
}

export interface AddStaffOptions extends PersonOptions {
  role: StaffRole;
  /** The person's name in the office's history. It is sealed. */
  label?: string;
}

export interface RemoveStaffOptions extends PersonOptions {
  /** When their key was stolen, by the chain's clock. Without it, all that they did stands. */
  compromisedSince?: number;
}

export interface StaffAdded {
  /** Their number in the federation. */
  person: number;
  /** The role that they had until now, if they already worked there. */
  was: StaffRole | null;
}

export interface StaffRemoved extends Settled {
  /** False if they had left already, and nothing more was asked. */
  changed: boolean;
  /** What the office should know of its till. */
  warnings: Warning[];
  /** Credentials that their key issued after it was stolen. */
  failing: string[];
  /** Credentials that were claimed by a link that the thief could have made. */
  inDoubt: string[];
  /** Sound credentials whose unused claim link has ended, so that the graduate needs a new one. */
  linksEnded: string[];
}

/** For someone who works there already, it changes the label or the role. So it is safe to repeat. */
export async function addStaff(context: Context, options: AddStaffOptions): Promise<StaffAdded> {
  const { role } = options;
  if (!STAFF_ROLES.includes(role)) {
    const message = `${quote(role)} is not a role. Choose from: ${STAFF_ROLES.join(', ')}.`;
    throw new SheepskinError('invalid_input', message);
  }
  const text =
    options.label === undefined ? undefined : parseLabel('label', options.label, MAX_LABEL_BYTES);
  const { federation, office, account, seats, remove } = await placeOf(context, options);
  const present = seats.find(({ standing }) => standing.kind === 'active');
  const was = present ? (present.role ?? 'registrar') : null;
  // A new role, or a return, is a new number, which takes over the sealed label.
  const [earlier] =
    seats.length > 0 && was !== role
      ? await readList(context, federation.id, ['label', seats.at(-1)!.number], Label)
      : [];
  const label = text ? await sealLabel(context, federation, office.number, text) : earlier;

  await act(context, options.signer, federation.id, (actor) => (tx) => {
    const inOffice = { actor, office: office.number };
    // This also has Move say whether the signer may, where nothing else is to be done.
    const founder = context.call.founderOf(inOffice)(tx);
    let person: PersonNumber = present?.role ? present.number : founder;
    if (present && was !== role) remove(tx, actor, present);
    if (was !== role) person = context.call.addStaff({ ...inOffice, account, role })(tx);
    const desk = context.config.orders?.versionId;
    if (role === 'agent' && desk) context.call.setDesk({ actor, person, desk })(tx);
    return label ? context.call.setLabel({ actor, person, ...label })(tx) : founder;
  });
  const added = await readSeats(context, federation.id, office, account);
  const person = added.findLast((it) => it.role === role && it.standing.kind === 'active');
  if (person) return { person: person.number, was };
  throw new SheepskinError('sui_unavailable', 'The Sui node does not show the new person yet.');
}

/** A theft is dated for each time that the account has worked there, and all that it touches is settled. */
export async function removeStaff(
  context: Context,
  options: RemoveStaffOptions,
): Promise<StaffRemoved> {
  const { compromisedSince: since } = options;
  if (since !== undefined) wholeNumber('The time of the compromise', since);
  const { federation, office, account, seats, remove } = await placeOf(
    context,
    options,
    'must be known',
  );
  const address = options.signer.toSuiAddress();
  const capacities = await capacitiesOf(context, address, federation.id);
  const due: Accreditation[] = [];
  // Someone whose key is declared stolen can still be removed, so that clearing the alarm does not bring them back.
  for (const seat of seats) {
    await chooseCapacity(
      context,
      address,
      capacities,
      ({ actor }) =>
        (tx) =>
          remove(tx, actor, seat, since),
    ).then(
      () => due.push(seat),
      (error: unknown) => {
        if (!(error instanceof ExecutionFailure && error.abort === 'EAlreadyRevoked')) throw error;
      },
    );
  }
  await act(context, options.signer, federation.id, (actor) => (tx) => {
    const founder = context.call.founderOf({ actor, office: office.number })(tx);
    for (const seat of due) remove(tx, actor, seat, since);
    return founder;
  });
  const touched =
    since === undefined
      ? { failing: [], inDoubt: [], linksEnded: [], settled: [] }
      : await settleTheft(context, options, office.number);
  const id = officeId(context.config, federation.id, office.number);
  return {
    ...touched,
    changed: due.length > 0,
    warnings: await tillWarnings(context, id, account),
  };
}

async function tillWarnings(context: Context, office: string, account: string): Promise<Warning[]> {
  const [counter] = context.config.orders
    ? await findCounters(context, [counterId(context, office)])
    : [];
  const message =
    counter &&
    ((await hasStolenTerms(context, counter))
      ? "A stolen key changed the office's fee, cashier or payee, so it takes no orders until a registrar sets them again."
      : counter.till.payee === account &&
        "The office's fees are still paid to this person's account. Have a registrar change that.");
  return message ? [{ code: 'till_in_doubt', message }] : [];
}

/** For a false alarm: their acts count again, and they are back at work unless they had also been removed. */
export async function clearAlarm(context: Context, options: PersonOptions): Promise<Settled> {
  const { federation, office, seats } = await placeOf(context, options, 'must be known');
  const robbed = seats.filter(({ role, standing }) => role && standing.kind === 'compromised');
  if (robbed.length === 0) {
    const message =
      'Their key is not declared stolen. To take them back after leaving, add them again.';
    throw new SheepskinError('wrong_state', message);
  }
  await act(
    context,
    options.signer,
    federation.id,
    (actor) => (tx) =>
      robbed
        .map(({ number }) =>
          context.call.reinstateAccreditation({ actor, accreditation: number })(tx),
        )
        .at(-1)!,
  );
  return settleAfter(context, { ...options, accreditation: office.number }, 'The alarm is cleared');
}

async function settleTheft(
  context: Context,
  options: PersonOptions,
  accreditation: number,
): Promise<Omit<StaffRemoved, 'changed' | 'warnings'>> {
  const found = { failing: [] as string[], inDoubt: [] as string[], linksEnded: [] as string[] };
  const { settled } = await settleAfter(
    context,
    { ...options, accreditation },
    'The theft is dated',
    async (credentials) => {
      const verdicts = await readVerdicts(context, credentials);
      const having = (verdict: Verdict): Credential[] =>
        credentials.filter((_, index) => verdicts[index] === verdict);
      const sound = [...having('valid'), ...having('suspended')];
      found.failing.push(...having('issuer_compromised').map(({ id }) => id));
      found.inDoubt.push(...having('holder_unconfirmed').map(({ id }) => id));
      found.linksEnded.push(...(await withEndedLinks(context, sound)).map(({ id }) => id));
    },
  );
  return { ...found, settled };
}

async function placeOf(context: Context, options: PersonOptions, person?: 'must be known') {
  const id = federationOf(context, options);
  const account = parseAddress(options.account);
  const number = memberNumber(options.office);
  const { federation } = await readMigration(context, id);
  if (number >= federation.accreditationCount) throw noSuchMember(number);
  const [lineage, [open]] = await Promise.all([
    readLineage(context, id, number),
    findOffices(context, [officeId(context.config, id, number)]),
  ]);
  await needUpgrade(context, 'An office can have staff');
  const office = lineage.at(-1)!;
  if (office.right !== 'attest' || office.role) {
    const what = office.role
      ? `Number ${number} is a person`
      : `${office.name} does not issue credentials`;
    throw new SheepskinError('invalid_input', `${what}, and only an office that issues has staff.`);
  }
  const seats = await readSeats(context, id, office, account);
  if (person && seats.length === 0)
    throw new SheepskinError('not_found', `${account} has never worked in ${office.name}.`);

  function remove(tx: Transaction, actor: Actor, seat: Accreditation, since?: number): void {
    const person = seat.role ? seat.number : context.call.founderOf({ actor, office: number })(tx);
    context.call.removeStaff({ actor, person, since })(tx);
    // Otherwise whoever next reads the office would have to pay for this.
    if (open) context.call.beginEpoch({ federation: id, office: open.id })(tx);
  }
  return { federation, office, account, seats, remove };
}

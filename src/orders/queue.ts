// What a registrar needs to know of each order: what was asked, and who is asking.
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { isOrderId } from '../formats/schemas.ts';
import type { UnlockedOffice } from '../institution/office-secrets.ts';
import { readRegister } from '../office/records/reading.ts';
import type { Register } from '../office/records/register.ts';
import { readRecord, unlockKeptOffices } from '../office/registrar.ts';
import { studentKey } from '../roster/serials.ts';
import { officeReader } from '../seal/to-office.ts';
import { readChain } from '../sui/members.ts';
import { readBookmarked } from '../sui/objects.ts';
import { readVerdicts } from '../sui/views.ts';
import type { StoredOrder } from './bcs.ts';
import { ordersAt } from './chain.ts';
import { keptCounters, type KeeperOptions, type Kept } from './counters.ts';
import { describeOrders, oldestFirst } from './describe.ts';
import type { HeldCredential, QueuedOrder } from './model.ts';
import { MAX_REFERENCE_LENGTH } from './secrets.ts';

export interface QueueOptions extends KeeperOptions {
  /** Includes orders that are fulfilled or declined. */
  all?: boolean;
  onProgress?: (done: number, total: number) => void;
}

/** Oldest first, across the counters that the signer keeps. */
export async function readQueue(context: Context, options: QueueOptions): Promise<QueuedOrder[]> {
  const queue: QueuedOrder[] = [];
  for (const kept of await keptCounters(context, options)) {
    const orders = await ordersAt(context, kept.counter, options.all ?? false);
    queue.push(...(await examineOrders(context, kept, orders, options.onProgress)));
  }
  return queue.sort(oldestFirst);
}

export async function examineOrders(
  context: Context,
  { registrar, office, counter }: Kept,
  orders: StoredOrder[],
  onProgress?: QueueOptions['onProgress'],
): Promise<QueuedOrder[]> {
  if (orders.length === 0) return [];
  const { keptOffices } = await unlockKeptOffices(context, registrar);
  const register = await readRegister(context, registrar, keptOffices);
  const read = officeReader(context, registrar.signer, registrar.federation, office);
  const rootOf = async (number: number): Promise<number> =>
    (await readChain(context, office.federation, number))[0]!.number;
  const root = await rootOf(office.accreditation);
  // An office that has been inherited may stand under the university's former key.
  const isOurs = async ({ federation, office: id, current }: Credential): Promise<boolean> =>
    federation === office.federation &&
    (keptOffices.some((kept) => kept.office.id === id) || (await rootOf(current.issuer)) === root);

  const examined: QueuedOrder[] = [];
  for (const [index, order] of (await describeOrders(context, counter, orders)).entries()) {
    const [text, held] = await Promise.all([
      read(order.id, orders[index]!.reference),
      heldBy(context, order.student, keptOffices, isOurs),
    ]);
    const isErased = register.isErasedAt(order.student, order.placedAt);
    const reference = isErased ? null : (text?.slice(0, MAX_REFERENCE_LENGTH) ?? null);
    const holds = held.map(({ issuedAt, ...it }) => {
      if (it.serial === null) return it;
      if (register.isErased({ serial: it.serial, issuedAt }))
        return { ...it, serial: null, name: null };
      const { name, renamedAt } = register.get(it.serial);
      return renamedAt === null ? it : { ...it, name };
    });
    examined.push({
      ...order,
      reference,
      holds,
      ...identify(register, { ...order, reference, holds }),
    });
    onProgress?.(examined.length, orders.length);
  }
  return examined;
}

/** A grant leaves a bookmark too, and a voided credential may have gone to the wrong person. */
async function heldBy(
  context: Context,
  student: string,
  keptOffices: UnlockedOffice[],
  isOurs: (credential: Credential) => Promise<boolean>,
): Promise<(HeldCredential & { issuedAt: number })[]> {
  const all = (await readBookmarked(context, student)).filter(
    ({ holder, claimed }) => claimed && holder === student,
  );
  const ours = await Promise.all(all.map(isOurs));
  const held = all.filter((_, index) => ours[index]);
  const verdicts = await readVerdicts(context, held);
  return Promise.all(
    held
      .filter((_, index) => verdicts[index] === 'valid')
      .map(async (credential) => {
        const record = await readRecord(keptOffices, credential, credential.current);
        const { id, kind } = credential;
        return {
          id,
          kind,
          serial: record?.serial ?? null,
          name: record?.name ?? null,
          issuedAt: credential.revisions[0]!.issuedAt,
        };
      }),
  );
}

/** What the office knows comes before the reference, which is only the student's word. */
function identify(
  register: Register,
  { student, reference, holds }: Pick<QueuedOrder, 'student' | 'reference' | 'holds'>,
): Pick<QueuedOrder, 'identity' | 'known' | 'onHold'> {
  const confirmed = register.at(student);
  // Another office's credential has no record here, which would leave only the reference to go by.
  const holders = holds.flatMap(({ serial }) => (serial === null ? [] : register.get(serial)));
  const people = [...new Set([...confirmed, ...holders])];
  const numbered = people.filter(({ serial }) => !isOrderId(serial));
  const quoted = studentKey(reference ?? '');
  const person =
    numbered
      .toSorted((a, b) => b.serial.length - a.serial.length)
      .find(({ serial }) => quoted.includes(studentKey(serial))) ??
    numbered[0] ??
    people[0];

  const named = register.get(quoted);
  const isAnothers =
    !people.includes(named) && named.credentials.some(({ holder }) => holder !== student);
  const identity = isAnothers
    ? 'quotes_another'
    : !person
      ? 'unknown'
      : confirmed.includes(person)
        ? 'holds_credential'
        : 'unconfirmed';
  return {
    identity,
    known: person ? { serial: person.serial, name: person.name } : null,
    onHold: register.holdsOn(student, ...(person ? [person.serial] : serialsIn(reference))),
  };
}

/** The reference, and each of its words. */
export function serialsIn(reference: string | null): string[] {
  const words = (reference ?? '').split(/[\s,;:()]+/);
  return [reference ?? '', ...words].filter(Boolean).map(studentKey);
}

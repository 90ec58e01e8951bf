// Finds what an office has issued under a serial.
import { bcs } from '@mysten/sui/bcs';
import { deriveDynamicFieldID, fromHex, toHex } from '@mysten/sui/utils';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { isOrderId } from '../formats/schemas.ts';
import type { UnlockedOffice } from '../institution/office-secrets.ts';
import { leadOf } from '../institution/settling.ts';
import { plainSerial, studentKey } from '../roster/serials.ts';
import { counterId, credentialId } from '../sui/ids.ts';
import { findCredentials, readObjects } from '../sui/objects.ts';
import { readKinds } from '../sui/office-log.ts';
import { findNext, findAttached, nextTermKey } from '../institution/relatives.ts';

const File = bcs.struct('Field', {
  id: bcs.Address,
  name: bcs.Address,
  ids: bcs.vector(bcs.Address),
});

/** A run that was cut off can leave gaps among a student's further awards, until it is run again. */
const AWARDS_AHEAD = 8;
const TERMS_AHEAD = 16;

/** A student's awards of one kind are numbered from 0. No serial holds a line break. */
export function awardKey(
  { keys }: UnlockedOffice,
  kind: string,
  serial: string,
  number: number,
): Uint8Array {
  return keys.serialKey(kind, number === 0 ? serial : `${studentKey(serial)}\n${number}`);
}

/** An office's later secrets keep one key for serials, so one of them stands for all. */
export function bySerialKey(unlocked: UnlockedOffice[]): UnlockedOffice[] {
  return [...new Map(unlocked.map((it) => [it.office.id + toHex(it.keys.serials), it])).values()];
}

/** Looks in inherited offices too, so that a rotated key does not issue a serial again. */
export async function findIssued(
  context: Context,
  unlocked: UnlockedOffice[],
  kind: string,
  serials: string[],
): Promise<(Credential | undefined)[]> {
  const keptOffices = bySerialKey(unlocked);
  const ids = serials.flatMap((serial) =>
    keptOffices.map(({ office, keys }) =>
      credentialId(context.config, office.id, keys.serialKey(kind, serial)),
    ),
  );
  // An agent issues under the order's own ID.
  const agents = serials.flatMap((serial) =>
    keptOffices.map(
      ({ office }) => isOrderId(serial) && credentialId(context.config, office.id, fromHex(serial)),
    ),
  );
  const [byPeople, byAgents] = await Promise.all([
    findCredentials(context, ids),
    Promise.all(
      agents.map(async (id) => (id ? (await findCredentials(context, [id]))[0] : undefined)),
    ),
  ]);
  const found = byPeople.map((it, index) => it ?? byAgents[index]);
  const latest: (Credential | undefined)[] = [];
  for (const index of serials.keys()) {
    const ends: Credential[] = [];
    for (const it of found.slice(index * keptOffices.length, (index + 1) * keptOffices.length)) {
      if (it) ends.push(await leadOf(context, it));
    }
    // Two offices may each have issued it before one inherited the other.
    latest.push(ends.find(({ status }) => status !== 'voided') ?? ends[0]);
  }
  return latest;
}

/** Of every kind, term and order, with the voided ones that they replace. It needs no cache. */
export async function findBySerial(
  context: Context,
  keptOffices: UnlockedOffice[],
  serial: string,
): Promise<Credential[]> {
  const offices = [...new Set(keptOffices.map(({ office }) => office.id))];
  const firsts = bySerialKey(keptOffices).map(async (unlocked) => {
    const [kinds, ordered] = await Promise.all([
      readKinds(context, unlocked.office.id),
      readFiled(context, unlocked, serial),
    ]);
    return Promise.all([
      findAll(context, [...idsOfSerial(context, unlocked, kinds, serial), ...ordered]),
      ...kinds.map((kind) => findAwards(context, unlocked, kind, serial, 1)),
    ]);
  });

  const found = new Map<string, Credential>();
  for (let fresh = (await Promise.all(firsts)).flat(2); fresh.length > 0;) {
    for (const it of fresh) found.set(it.id, it);
    const relatives = fresh.flatMap(({ id, replaces, replacedBy }) => {
      const isFollowed = offices.some((it) =>
        found.has(credentialId(context.config, it, nextTermKey(id))),
      );
      return [
        findAll(context, replacedBy ? [replacedBy] : []),
        ...(replaces || isFollowed ? [] : [findNext(context, offices, id, TERMS_AHEAD)]),
        ...(replaces ? [] : [findAttached(context, offices, id)]),
      ];
    });
    fresh = (await Promise.all(relatives)).flat().filter(({ id }) => !found.has(id));
  }
  return [...found.values()];
}

async function findAwards(
  context: Context,
  unlocked: UnlockedOffice,
  kind: string,
  serial: string,
  from: number,
): Promise<Credential[]> {
  const ids = Array.from({ length: AWARDS_AHEAD }, (_, step) =>
    credentialId(context.config, unlocked.office.id, awardKey(unlocked, kind, serial, from + step)),
  );
  const found = await findAll(context, ids);
  if (found.length === 0) return [];
  return [...found, ...(await findAwards(context, unlocked, kind, serial, from + AWARDS_AHEAD))];
}

async function findAll(context: Context, ids: string[]): Promise<Credential[]> {
  return (await findCredentials(context, ids)).filter((it) => it !== undefined);
}

/** Where a serial may have been issued: as it is read now, and as a release may have stored it. */
function idsOfSerial(
  { config }: Context,
  { office, keys }: UnlockedOffice,
  kinds: string[],
  given: string,
): string[] {
  const serial = plainSerial(given);
  const cased = [serial.toUpperCase(), serial.toLowerCase()];
  const spellings = [...new Set([serial, ...cased, `#${serial}`, given.trim().normalize('NFC')])];
  return kinds.flatMap((kind) =>
    spellings.map((it) => credentialId(config, office.id, keys.serialKey(kind, it))),
  );
}

/** The keyed hash under which an office's counter files a student's ordered transcripts. */
export function fileOf({ keys }: UnlockedOffice, serial: string): string {
  // No kind holds a space.
  return `0x${toHex(keys.serialKey('ordered transcripts', plainSerial(serial)))}`;
}

async function readFiled(
  context: Context,
  unlocked: UnlockedOffice,
  serial: string,
): Promise<string[]> {
  const { orders } = context.config;
  if (!orders) return [];
  const counter = counterId(orders, unlocked.office.id);
  const id = deriveDynamicFieldID(counter, 'address', fromHex(fileOf(unlocked, serial)));
  const [file] = await readObjects(context, [id]);
  return file ? File.parse(file.content).ids : [];
}

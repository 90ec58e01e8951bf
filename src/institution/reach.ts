// The members, offices and credentials that an act on one member can touch.
import { bcs } from '@mysten/sui/bcs';
import { chainOf } from '../base/force.ts';
import type { Accreditation, Credential, Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { readList } from '../sui/lists.ts';
import { readMembers, readMigration } from '../sui/members.ts';
import { findOffices } from '../sui/objects.ts';
import { readOfficeIds } from '../sui/office-log.ts';
import { oncePerAction } from '../sui/once.ts';
import type { Directory } from './directory.ts';
import { credentialsOf, issuedPage, officesIn } from './offices.ts';
import { withLeads } from './settling.ts';

/** The most that a node lists in one answer. */
const LISTED_AT_ONCE = 1000;

export interface Reach {
  /** The member, and every member below it. For a person of an office's staff, that person alone. */
  branch: Accreditation[];
  /** Those, a person's office, and every registrar whose office was ever handed down to one of them. */
  involved: Accreditation[];
  offices: Office[];
}

export async function reachOf(
  context: Context,
  directory: Directory,
  number: number,
): Promise<Reach> {
  const { id } = directory.tree;
  const { role, parent } = await directory.member(number);
  const below = await directory.list({ under: number, of: 'descendants' });
  const branch = await directory.read([number, ...below]);

  const numbers = new Set([number, ...below, ...(role ? [parent!] : [])]);
  const registrars = branch.filter(({ right }) => right === 'attest').map((it) => it.number);
  for (let next = role ? [parent!] : registrars; next.length > 0;) {
    const lists = next.map((it) => readList(context, id, ['predecessors', it], bcs.u32()));
    next = [...new Set((await Promise.all(lists)).flat())].filter((it) => !numbers.has(it));
    for (const it of next) numbers.add(it);
  }
  const involved = await directory.read([...numbers].sort((a, b) => a - b));
  return { branch, involved, offices: await officesIn(context, id, involved) };
}

/**
 * The offices of any of `tops` or below them, and those that one of these keeps. Null stands for the
 * federation. Its requests grow with the offices that have opened, and not with the members.
 */
export async function officesBelow(
  context: Context,
  directory: Directory,
  tops: (number | null)[],
): Promise<Office[]> {
  const { id, members } = directory.tree;
  const all = await oncePerAction(context, `offices ${id}`, async () => {
    if (!(await readMigration(context, id)).isMigrated)
      return officesIn(context, id, await readMembers(context, directory.tree));
    const listed = await findOffices(context, await readOfficeIds(context, id));
    return listed.filter((it) => it !== undefined);
  });
  if (tops.includes(null)) return all;

  const isBelow = (member: Accreditation | null | undefined): boolean =>
    !!member && chainOf(members, member).some(({ number }) => tops.includes(number));
  await directory.read(all.map(({ accreditation }) => accreditation));
  const handedOn = all.filter((it) => it.successor !== null && !isBelow(members[it.accreditation]));
  const keepers = await directory.keepers(handedOn.map(({ accreditation }) => accreditation));
  return all.filter(
    ({ accreditation }) => isBelow(members[accreditation]) || isBelow(keepers.get(accreditation)),
  );
}

/**
 * Shows `visit` all the offices' credentials, with the leads of their lines, and counts them. An
 * office's log would be quicker, but a thief need write nothing to it.
 */
export async function scan(
  context: Context,
  { offices }: Reach,
  onProgress: ((counted: number) => void) | undefined,
  visit: (credentials: Credential[]) => Promise<void>,
): Promise<number> {
  let total = 0;
  for (const office of offices) {
    for await (const some of credentialsOf(context, office)) {
      await visit(await withLeads(context, some));
      total += some.length;
      onProgress?.(total);
    }
  }
  return total;
}

/**
 * How many credentials the offices have issued, up to `most`. No office keeps that number: its log
 * names a credential again at every change. So their IDs are listed, and none is read.
 */
export async function countIssued(
  context: Context,
  { offices }: Reach,
  most: number,
  onProgress?: (counted: number) => void,
): Promise<number> {
  let total = 0;
  for (const office of offices) {
    let cursor: string | null = null;
    do {
      const page = await issuedPage(context, office.id, cursor, LISTED_AT_ONCE);
      total += page.ids.length;
      if (total >= most) return most;
      onProgress?.(total);
      cursor = page.cursor;
    } while (cursor !== null);
  }
  return total;
}

// The graduates whose unused claim link should be replaced, now that someone has left.
import { bcs } from '@mysten/sui/bcs';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { readAll } from '../institution/bulk.ts';
import type { IssuerOptions } from '../office/choosing.ts';
import { linkMadeBy, withEndedLinks } from '../office/claim-keys.ts';
import { readRegister, type Reading } from '../office/records/reading.ts';
import { unlockKeptOffices, type Registrar } from '../office/registrar.ts';
import { readList } from '../sui/lists.ts';
import { readStaff } from './list.ts';
import { workplacesOf } from './workplaces.ts';

export interface DoubtfulLink {
  id: string;
  kind: string;
  serial: string | null;
  name: string | null;
  /** `ended` by a theft, so that the graduate needs a new one, or still working and `known` to someone who should not have it. */
  state: 'ended' | 'known';
}

export async function doubtfulLinks(
  context: Context,
  options: Reading & IssuerOptions,
): Promise<DoubtfulLink[]> {
  const links: DoubtfulLink[] = [];
  for (const registrar of await workplacesOf(context, options)) {
    const { keptOffices } = await unlockKeptOffices(context, registrar);
    // One that a thief issued needs a new credential, and not a new link.
    const waiting = (await readRegister(context, registrar, keptOffices, options)).summaries.filter(
      ({ claimed, verdict }) => !claimed && (verdict === 'valid' || verdict === 'suspended'),
    );
    if (waiting.length === 0) continue;
    const ids = waiting.map(({ id }) => id);
    const credentials = await readAll(context, ids);
    const ended = new Set(await withEndedLinks(context, credentials));
    const isKnown = await knownToOthers(context, registrar);
    for (const [index, credential] of credentials.entries()) {
      const { id, kind, serial = null, name = null } = waiting[index]!;
      const state = ended.has(credential) ? 'ended' : isKnown(credential) && 'known';
      if (state && !credential.claimed) links.push({ id, kind, serial, name, state });
    }
  }
  return links;
}

/** This is advice: such a link works all the same, until a theft is dated. */
async function knownToOthers(
  context: Context,
  { federation, member }: Registrar,
): Promise<(credential: Credential) => boolean> {
  const [{ staff }, [apartSince]] = await Promise.all([
    readStaff(context, federation.id, member),
    readList(context, federation.id, ['links apart', member.number], bcs.u64()),
  ]);
  const own = new Set([member.number, ...staff.map(({ number }) => number)]);
  const registrars = staff.filter((it) => it.role === 'registrar' && it.leftAt === null);
  const others = staff.filter((it) => !registrars.some(({ account }) => account === it.account));
  return (credential) => {
    const { maker, madeAt } = linkMadeBy(credential);
    // A predecessor made it.
    if (!own.has(maker)) return true;
    // An earlier release made it, from the secret that all of the office's people can read.
    if (apartSince === undefined || madeAt < Number(apartSince)) return others.length > 0;
    return others.some(
      ({ number, role, leftAt }) =>
        leftAt !== null && leftAt >= madeAt && (role !== 'clerk' || number === maker),
    );
  };
}

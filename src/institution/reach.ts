// The members, offices and credentials that an act on one member can touch.
import { bcs } from '@mysten/sui/bcs';
import type { Accreditation, Credential, Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { readList } from '../sui/lists.ts';
import type { FederationTree } from './federation.ts';
import { credentialsOf, issuedBy, officesIn } from './offices.ts';
import { withLeads } from './settling.ts';

export interface Reach {
  /** The member, and everyone below it. */
  branch: Accreditation[];
  /** Those, and every registrar whose office was ever handed down to one of them. */
  involved: Accreditation[];
  offices: Office[];
}

export async function reachOf(
  context: Context,
  { id, members }: FederationTree,
  number: number,
): Promise<Reach> {
  const numbers = new Set([number]);
  // A parent is always older than its children.
  for (const { number, parent } of members) {
    if (parent !== null && numbers.has(parent)) numbers.add(number);
  }
  const among = (): Accreditation[] => members.filter((it) => numbers.has(it.number));
  const branch = among();
  for (let next = [...numbers]; next.length > 0;) {
    const lists = next.map((it) => readList(context, id, ['predecessors', it], bcs.u32()));
    next = [...new Set((await Promise.all(lists)).flat())].filter((it) => !numbers.has(it));
    for (const it of next) numbers.add(it);
  }
  const involved = among();
  return { branch, involved, offices: await officesIn(context, id, involved) };
}

/**
 * Counts the offices' credentials, and shows `visit` all of them, with the leads of their lines. An
 * office's log would be quicker, but a thief need write nothing to it.
 */
export async function scan(
  context: Context,
  { offices }: Reach,
  onProgress?: (counted: number) => void,
  visit?: (credentials: Credential[]) => Promise<void>,
): Promise<number> {
  let total = 0;
  for (const office of offices) {
    if (!visit) {
      total += (await issuedBy(context, office)).length;
      onProgress?.(total);
    } else {
      for await (const some of credentialsOf(context, office)) {
        await visit(await withLeads(context, some));
        total += some.length;
        onProgress?.(total);
      }
    }
  }
  return total;
}

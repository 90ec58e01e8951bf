// What offices that are out of force still hold: coins, and credentials.
import { chainOf, lapseOf, type Lapse } from '../base/force.ts';
import type { Accreditation } from '../base/model.ts';
import type { Context } from '../context.ts';
import { capacitiesOf } from '../institution/capacities.ts';
import type { Directory } from '../institution/directory.ts';
import { readPeople } from '../institution/people.ts';
import type { Money } from '../orders/model.ts';
import { readTakings } from '../orders/takings.ts';
import { officeId } from '../sui/ids.ts';
import { readClock } from '../sui/objects.ts';
import { groupsOf } from '../sui/parts.ts';
import { balancesOf, type Cost } from '../walrus/funds.ts';

const OFFICES_AT_ONCE = 10;

export interface RetiredOffice {
  office: number;
  /** From the root authority down to the office. */
  names: string[];
  lapse: Lapse;
  /** Those of the office and of its people, past and present, that have coins. Only their own keys can send them. */
  accounts: {
    address: string;
    balance: Cost;
    /** It also has a place in the federation that is in force, so the coins may be for that. */
    isInUse: boolean;
  }[];
  /** Students' fees in each coin, with those of open orders. Only the keeper can withdraw them. */
  till: Money[];
  /** All that it issued, whatever their status. */
  credentials: number;
  /** Who looks after them, if anybody does. */
  keeper: Accreditation | null;
}

/** `credentials` has the count for each registrar that has opened an office. */
export async function readRetired(
  context: Context,
  directory: Directory,
  registrars: Accreditation[],
  credentials: Map<number, number>,
): Promise<RetiredOffice[]> {
  const { id, members } = directory.tree;
  const now = await readClock(context);
  const lapseFor = (member: Accreditation): Lapse | null => lapseOf(chainOf(members, member), now);

  async function isInUse(address: string): Promise<boolean> {
    const held = (await capacitiesOf(context, address, id)).map(({ member }) => member);
    const seats = await directory.read(held.flatMap((it) => (it?.person ?? it)?.number ?? []));
    return held.includes(null) || seats.some((it) => !lapseFor(it));
  }

  async function accountsOf(office: Accreditation): Promise<RetiredOffice['accounts']> {
    const people = await readPeople(context, id, office.number);
    const addresses = [...new Set([office, ...people].map(({ holder }) => holder))];
    const accounts = addresses.map(async (address) => {
      const balance = await balancesOf(context, address);
      if (balance.sui + balance.wal === 0n) return [];
      return [{ address, balance, isInUse: await isInUse(address) }];
    });
    return (await Promise.all(accounts)).flat();
  }

  const lapsed = registrars.filter((it) => ![null, 'not_begun'].includes(lapseFor(it)));
  const keepers = await directory.keepers(lapsed.map(({ number }) => number));
  const retired: RetiredOffice[] = [];
  for (const some of groupsOf(lapsed, OFFICES_AT_ONCE)) {
    const reading = some.map(async (member) => ({
      office: member.number,
      names: chainOf(members, member).map(({ name }) => name),
      lapse: lapseFor(member)!,
      accounts: await accountsOf(member),
      till: await readTakings(context, officeId(context.config, id, member.number)),
      credentials: credentials.get(member.number) ?? 0,
      keeper: keepers.get(member.number) ?? null,
    }));
    retired.push(...(await Promise.all(reading)));
  }
  return retired;
}

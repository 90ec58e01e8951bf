// Which offices an archive covers.

import { parseAddress } from '../base/input.ts';
import type { Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { capacitiesOf } from '../institution/capacities.ts';
import { Directory } from '../institution/directory.ts';
import { officesIn } from '../institution/offices.ts';
import { reachOf } from '../institution/reach.ts';
import { readMigration, readMembers } from '../sui/members.ts';
import { findOffices } from '../sui/objects.ts';
import { readOfficeIds } from '../sui/office-log.ts';
import type { Scope } from './model.ts';

/** All of this is public, so it counts what the account has held as well as what it holds. */
export async function scopesOf(context: Context, account: string): Promise<Scope[]> {
  const address = parseAddress(account);
  const scopes = context.config.federations.map(async (federation) =>
    (await capacitiesOf(context, address, federation)).map(({ member }) => ({
      federation,
      member: member?.number ?? null,
    })),
  );
  return (await Promise.all(scopes)).flat();
}

/** With those that have been handed down to any of them. */
export async function officesUnder(
  context: Context,
  { federation, member }: Scope,
): Promise<Office[]> {
  const directory = await Directory.open(context, { federation });
  if (member !== null) return (await reachOf(context, directory, member)).offices;
  const { isMigrated } = await readMigration(context, federation);
  if (!isMigrated)
    return officesIn(context, federation, await readMembers(context, directory.tree));
  return (await findOffices(context, await readOfficeIds(context, federation))).filter(
    (it) => it !== undefined,
  );
}

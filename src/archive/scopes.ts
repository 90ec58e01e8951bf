// Which offices an archive covers.

import { parseAddress } from '../base/input.ts';
import type { Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { capacitiesOf } from '../institution/capacities.ts';
import { Directory } from '../institution/directory.ts';
import { officesBelow } from '../institution/reach.ts';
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

export function everyFederation({ config }: Context): Scope[] {
  return config.federations.map((federation) => ({ federation, member: null }));
}

/** Each once, with those that have been handed down to any of them. */
export async function officesUnder(context: Context, scopes: Scope[]): Promise<Office[]> {
  const all = await Promise.all(
    scopes.map(async ({ federation, member }) =>
      officesBelow(context, await Directory.open(context, { federation }), [member]),
    ),
  );
  return [...new Map(all.flat().map((it) => [it.id, it])).values()];
}

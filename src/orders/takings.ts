// The fees that lie in an office's till.
import { bcs } from '@mysten/sui/bcs';
import { normalizeStructTag, parseStructTag } from '@mysten/sui/utils';
import type { Context } from '../context.ts';
import { fieldsOf } from '../sui/lists.ts';
import { readObjects } from '../sui/objects.ts';
import { counterId, findCounters } from './chain.ts';
import type { Money } from './model.ts';
import { toMoney } from './money.ts';

/** A fee is paid into Payment Kit's registry, and swept from there into the till's purse. */
const HOLDS_COINS = /^\w+::(payment_kit::BalanceKey|till::PurseKey)</;
/** The leading fields of either. A key with no fields is one byte. */
const Held = bcs.struct('Field', { id: bcs.Address, key: bcs.bool(), amount: bcs.u64() });

/** In each coin, with the fees of open orders. Empty if the office has no counter. */
export async function readTakings(context: Context, office: string): Promise<Money[]> {
  if (!context.config.orders) return [];
  const [counter] = await findCounters(context, [counterId(context, office)]);
  if (!counter) return [];
  const { id, registry } = counter.till;
  const fields = (await Promise.all([fieldsOf(context, id), fieldsOf(context, registry)]))
    .flat()
    .filter(({ name }) => HOLDS_COINS.test(name.type));
  const objects = await readObjects(
    context,
    fields.map(({ fieldId }) => fieldId),
  );
  const amounts = new Map<string, bigint>();
  for (const [index, object] of objects.entries()) {
    const coinType = normalizeStructTag(parseStructTag(fields[index]!.name.type).typeParams[0]!);
    const amount = BigInt(object ? Held.parse(object.content).amount : 0);
    if (amount > 0n) amounts.set(coinType, amount + (amounts.get(coinType) ?? 0n));
  }
  return Promise.all(
    [...amounts].map(([coinType, amount]) => toMoney(context, { coinType, amount })),
  );
}

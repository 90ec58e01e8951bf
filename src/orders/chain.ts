// Finds and reads the orders package's objects.
import { bcs } from '@mysten/sui/bcs';
import { deriveDynamicFieldID, deriveObjectID, normalizeStructTag } from '@mysten/sui/utils';
import type { OrdersConfig } from '../base/config.ts';
import { SheepskinError } from '../base/errors.ts';
import { parseId } from '../base/input.ts';
import type { Context } from '../context.ts';
import { fieldsOf } from '../sui/lists.ts';
import { readObjects, readOwned } from '../sui/objects.ts';
import type { StoredCounter, StoredOrder } from './bcs.ts';
import * as derived from '../sui/ids.ts';
import * as layouts from './bcs.ts';

export function ordersConfig({ config }: Context): OrdersConfig {
  if (config.orders) return config.orders;
  const message = 'This deployment takes no orders: its configuration has no `orders` section.';
  throw new SheepskinError('invalid_config', message);
}

export function ordersType(context: Context, name: `${string}::${string}`): string {
  return `${ordersConfig(context).packageId}::${name}`;
}

export function counterId(context: Context, office: string): string {
  return derived.counterId(ordersConfig(context), office);
}

export function orderId(
  context: Context,
  counter: string,
  key: typeof layouts.OrderKey.$inferInput,
): string {
  const type = ordersType(context, 'order::OrderKey');
  return deriveObjectID(counter, type, layouts.OrderKey.serialize(key).toBytes());
}

export function findCounters(context: Context, ids: string[]): Promise<StoredCounter[]> {
  return findAll(context, ids, 'counter::Counter', layouts.Counter);
}

export function findOrders(context: Context, ids: string[]): Promise<StoredOrder[]> {
  return findAll(context, ids, 'order::Order', layouts.Order);
}

export async function readOrder(
  context: Context,
  id: string,
): Promise<{ order: StoredOrder; counter: StoredCounter }> {
  const [order] = await findOrders(context, [parseId(id)]);
  const [counter] = order ? await findCounters(context, [order.counter]) : [];
  if (order && counter) return { order, counter };
  throw new SheepskinError('not_found', `There is no order with the ID ${id}.`);
}

/** A receipt never changes, so the last transaction to touch it is the one that paid. */
export async function receiptsOf(
  context: Context,
  student: string,
): Promise<Map<string, string | null>> {
  const receipts = await readOwned(context, student, ordersType(context, 'order::Receipt'));
  return new Map(
    receipts.map((it) => [layouts.Receipt.parse(it.content).order, it.previousTransaction]),
  );
}

export async function findSealedKey(
  context: Context,
  { orderKeys }: StoredCounter,
  student: string,
): Promise<Uint8Array | undefined> {
  const id = deriveDynamicFieldID(orderKeys.id, 'address', addressBytes(student));
  const [field] = await readObjects(context, [id]);
  return field && layouts.OrderKeyField.parse(field.content).sealed;
}

/** The queue names the open orders. Deriving an ID leaves a marker on the counter for every order. */
export async function ordersAt(
  context: Context,
  counter: StoredCounter,
  settledToo: boolean,
): Promise<StoredOrder[]> {
  const fields = await fieldsOf(context, settledToo ? counter.id : counter.queue.id);
  return findOrders(
    context,
    fields.map(({ name }) => bcs.Address.parse(name.bcs)),
  );
}

/** Leaves out what does not exist or is of another type. */
async function findAll<T>(
  context: Context,
  ids: string[],
  name: `${string}::${string}`,
  layout: { parse(bytes: Uint8Array): T },
): Promise<T[]> {
  const type = ordersType(context, name);
  return (await readObjects(context, ids)).flatMap((object) =>
    object?.type.includes('::') && normalizeStructTag(object.type) === type
      ? [layout.parse(object.content)]
      : [],
  );
}

function addressBytes(address: string): Uint8Array {
  return bcs.Address.serialize(address).toBytes();
}

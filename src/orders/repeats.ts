// A registrar's new key means a new counter, at which the same reference has another ID.
import { bcs } from '@mysten/sui/bcs';
import type { Signer } from '@mysten/sui/cryptography';
import type { Context } from '../context.ts';
import type { KeyServerSet } from '../seal/seal.ts';
import { simulate } from '../sui/execute.ts';
import { readMigration } from '../sui/members.ts';
import { findOffices } from '../sui/objects.ts';
import type { StoredCounter, StoredOrder } from './bcs.ts';
import { findCounters, findOrders, orderId, receiptsOf } from './chain.ts';
import { findOrderKey } from './secrets.ts';

export interface Request {
  signer: Signer;
  counter: StoredCounter;
  servers: KeyServerSet;
  reference: string;
  after: string | null;
}

export interface Repeats {
  /** The same order, placed with a predecessor or a successor of this office. */
  same?: string;
  /** Open orders with those, whose references cannot be compared as their key is lost. */
  unknown: StoredOrder[];
  /** Open orders at this very counter. */
  open: StoredOrder[];
}

export async function findRepeats(context: Context, request: Request): Promise<Repeats> {
  const { signer, counter, servers, reference, after } = request;
  const student = signer.toSuiAddress();
  const orders = await findOrders(context, [...(await receiptsOf(context, student)).keys()]);
  const openAt = ({ id }: StoredCounter): StoredOrder[] =>
    orders.filter((order) => order.counter === id && order.state.$kind === 'Paid');
  const others = [...new Set(orders.map((order) => order.counter))].filter(
    (id) => id !== counter.id,
  );

  const repeats: Repeats = { unknown: [], open: openAt(counter) };
  for (const other of await findCounters(context, others)) {
    if (!(await areInOneLine(context, counter, other))) continue;
    const orderKey = await findOrderKey(context, signer, other, servers);
    if (!orderKey) repeats.unknown.push(...openAt(other));
    repeats.same ??= orderKey
      ?.knownHashes(reference, after)
      .map((key) => orderId(context, other.id, { student, key }))
      .find((id) => orders.some((order) => order.id === id));
  }
  return repeats;
}

async function areInOneLine(
  context: Context,
  a: StoredCounter,
  b: StoredCounter,
): Promise<boolean> {
  const { federation } = a;
  if (federation !== b.federation) return false;
  const [offices, { isMigrated }] = await Promise.all([
    findOffices(context, [a.office, b.office]),
    readMigration(context, federation),
  ]);
  const numbers = offices.map((office) => office!.accreditation);
  if (!isMigrated) return offices.some((office, index) => office!.successor === numbers[1 - index]);
  const lines = await simulate(context, (tx) => {
    for (const accreditation of numbers) tx.add(context.call.line({ federation, accreditation }));
  });
  return lines.some(([line], index) =>
    bcs
      .vector(bcs.u32())
      .parse(line!)
      .includes(numbers[1 - index]!),
  );
}

// Who did what with an office's money, as `ledger.move` keeps it.
import { bcs } from '@mysten/sui/bcs';
import { deriveDynamicFieldID } from '@mysten/sui/utils';
import { concat, utf8 } from '../base/bytes.ts';
import type { Context } from '../context.ts';
import { Act } from '../sui/bcs.ts';
import { readField } from '../sui/lists.ts';
import { readObjects } from '../sui/objects.ts';

const Entry = bcs.struct('Field', {
  id: bcs.Address,
  name: bcs.u64(),
  deed: bcs.string(),
  act: Act,
});

export type TillAct =
  | 'set_fee'
  | 'set_cashier'
  | 'set_payee'
  | 'withdraw'
  | 'mark_paid'
  | 'waive_fee'
  | 'decline_order';

export interface LedgerEntry {
  act: TillAct;
  by: number;
  at: number;
}

export async function countLedger(context: Context, parent: string): Promise<number> {
  return Number((await readField(context, parent, utf8('ledger'), bcs.u64())) ?? 0);
}

/** Of an order or a till, oldest first. */
export async function readLedger(context: Context, parent: string): Promise<LedgerEntry[]> {
  const length = await countLedger(context, parent);
  const ids = Array.from({ length }, (_, index) =>
    deriveDynamicFieldID(parent, 'u64', bcs.u64().serialize(index).toBytes()),
  );
  return (await readObjects(context, ids))
    .flatMap((field) => (field ? Entry.parse(field.content) : []))
    .map(({ deed, act }) => ({ act: deed as TillAct, by: act.by!, at: Number(act.atMs) }));
}

/** How many of a till's orders have been declined, and the IDs of those from that position on. */
export async function readDeclined(
  context: Context,
  till: string,
  from: number,
): Promise<{ length: number; ids: string[] }> {
  const name = utf8('declined');
  const length = Number((await readField(context, till, name, bcs.u64())) ?? 0);
  const ids = Array.from({ length: Math.max(0, length - from) }, (_, step) =>
    readField(
      context,
      till,
      concat(
        name,
        bcs
          .u64()
          .serialize(from + step)
          .toBytes(),
      ),
      bcs.Address,
    ),
  );
  return { length, ids: (await Promise.all(ids)).filter((it) => it !== undefined) };
}

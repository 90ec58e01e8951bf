import { Inputs } from '@mysten/sui/transactions';
import type { Bulk, Context } from '../context.ts';
import { transactionOf, type Commands } from '../sui/build.ts';
import { readObjects } from '../sui/objects.ts';
import { rpc } from '../sui/rpc.ts';

/**
 * The policy call that a key server simulates. Its objects are all shared and only read, so they
 * are filled in here, from reads that can share a request with others or be known already.
 */
export async function approvalBytes(context: Context, approval: Commands): Promise<Uint8Array> {
  const { inputs } = transactionOf(approval).getData();
  const ids = inputs.flatMap((input) => input.UnresolvedObject?.objectId ?? []);
  const known = context.bulk?.sharedAt ?? {};
  const read = await readSharedAt(
    context,
    ids.filter((id) => !known[id]),
  );
  const resolved: Commands = (tx) => {
    for (const objectId of ids) {
      const initialSharedVersion = known[objectId] ?? read[objectId];
      // A transaction uses one input for each object, whoever names it later.
      if (initialSharedVersion)
        tx.object(Inputs.SharedObjectRef({ objectId, initialSharedVersion, mutable: false }));
    }
    approval(tx);
  };
  return rpc(context, () =>
    transactionOf(resolved).build({ client: context.sui, onlyTransactionKind: true }),
  );
}

export async function readSharedAt(context: Context, ids: string[]): Promise<Bulk['sharedAt']> {
  const objects = await readObjects(context, ids);
  return Object.fromEntries(
    objects.flatMap((it) =>
      it?.owner.$kind === 'Shared' ? [[it.objectId, it.owner.Shared.initialSharedVersion]] : [],
    ),
  );
}

import { join } from 'node:path';
import type { ClientWithCoreApi } from '@mysten/sui/client';
import type { Signer } from '@mysten/sui/cryptography';
import { Transaction } from '@mysten/sui/transactions';
import { buildMovePackage, relink, type MoveBuild } from '../../toolchain/index.ts';
import { ExecutionFailure } from '../chain/aborts.ts';
import { createdObject } from '../chain/execute.ts';

export const MOVE_PACKAGE = join(import.meta.dirname, '../../move');
export const ORDERS_PACKAGE = join(import.meta.dirname, '../../move-orders');

export interface Published {
  packageId: string;
  versionId: string;
}

/** Compiles the Move package and publishes it. The signer gets its upgrade and version caps. */
export async function publishPackage(
  client: ClientWithCoreApi,
  signer: Signer,
): Promise<Published> {
  return publish(client, signer, await buildMovePackage(MOVE_PACKAGE), '::version::Version');
}

export async function publishOrders(
  client: ClientWithCoreApi,
  signer: Signer,
  { packageId }: Published,
): Promise<Published> {
  const sheepskin = { originalId: packageId, latestId: packageId };
  const build = relink(await buildMovePackage(ORDERS_PACKAGE), { sheepskin });
  return publish(client, signer, build, '::gate::Gate');
}

async function publish(
  client: ClientWithCoreApi,
  signer: Signer,
  build: MoveBuild,
  gate: string,
): Promise<Published> {
  const transaction = new Transaction();
  const upgradeCap = transaction.publish(build);
  transaction.transferObjects([upgradeCap], signer.toSuiAddress());
  const include = { effects: true, events: true, objectTypes: true } as const;
  const result = await client.core.signAndExecuteTransaction({ transaction, signer, include });
  const executed = result.Transaction ?? result.FailedTransaction;
  if (!executed.status.success) throw new ExecutionFailure(executed.status.error);
  await client.core.waitForTransaction({ digest: executed.digest });

  const published = executed.effects.changedObjects.find(
    ({ outputState }) => outputState === 'PackageWrite',
  );
  return { packageId: published!.objectId, versionId: createdObject(executed, gate) };
}

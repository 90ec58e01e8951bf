import { NoAccessError, SealClient, SessionKey } from '@mysten/seal';
import type { Signer } from '@mysten/sui/cryptography';
import { Transaction } from '@mysten/sui/transactions';
import { fromHex } from '@mysten/sui/utils';
import { revisionOf } from '../../src/reader/open.ts';
import { identities } from '../../src/sui/ids.ts';
import type { World } from './world.ts';

export function sealClient({ sui, config }: World) {
  const serverConfigs = config.seal.keyServers.map(({ objectId }) => ({ objectId, weight: 1 }));
  return new SealClient({ suiClient: sui, serverConfigs });
}

export function newSession({ sui, config }: World, address: string, signer?: Signer) {
  return SessionKey.create({
    address,
    signer,
    packageId: config.packageId,
    ttlMin: 5,
    suiClient: sui,
  });
}

/** A call of `seal_approve` written out, so that a test can present any identity with any attestation. */
export function approval({ sui, config }: World, attestation: string, identity: string) {
  const tx = new Transaction();
  tx.moveCall({
    target: `${config.packageId}::policy::seal_approve`,
    arguments: [
      tx.pure.vector('u8', fromHex(identity)),
      tx.object(config.versionId),
      tx.object(attestation),
      tx.object.clock(),
    ],
  });
  return tx.build({ client: sui, onlyTransactionKind: true });
}

export async function identityOf(world: World, id: string, revision = 0) {
  return identities.document(id, revisionOf(await world.client.view.credential(id), revision));
}

/** Goes to the key servers with Seal's own client alone, and says whether they release the key. */
export async function keyIsReleased(
  world: World,
  signer: Signer,
  attestation: string,
  given?: string,
) {
  const identity = given ?? (await identityOf(world, attestation));
  const sessionKey = await newSession(world, signer.toSuiAddress(), signer);
  const txBytes = await approval(world, attestation, identity);
  try {
    await sealClient(world).fetchKeys({
      ids: [identity],
      txBytes,
      sessionKey,
      threshold: world.config.seal.threshold,
    });
    return true;
  } catch (error) {
    if (error instanceof NoAccessError) return false;
    throw error;
  }
}

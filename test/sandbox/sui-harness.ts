// A node on a loopback port with the `shop` package published, reached through the real client.
import { mkdtempSync, rmSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serve } from '@hono/node-server';
import type { SuiClientTypes } from '@mysten/sui/client';
import type { Signer } from '@mysten/sui/cryptography';
import { SuiGrpcClient } from '@mysten/sui/grpc';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { Transaction, type TransactionArgument } from '@mysten/sui/transactions';
import { SuiNode } from '../../sandbox/sui/index.ts';
import { buildMovePackage, buildStandIns } from '../../toolchain/index.ts';

export const SUI = '0x2::sui::SUI';
export const ONE_SUI = 1_000_000_000n;

const INCLUDE = { effects: true, events: true, objectTypes: true, balanceChanges: true } as const;
export type Executed = SuiClientTypes.Transaction<typeof INCLUDE>;
export type Build = (tx: Transaction) => unknown;

export const buildShop = () => buildMovePackage(join(import.meta.dirname, 'sui-package'));

export function created(result: Executed, typeName: string): string {
  const change = result.effects.changedObjects.find(
    ({ objectId, idOperation }) =>
      idOperation === 'Created' && result.objectTypes[objectId]?.endsWith(typeName),
  );
  if (!change) throw new Error(`No ${typeName} was created: ${result.status.error?.message}`);
  return change.objectId;
}

export async function startChain() {
  const directory = mkdtempSync(join(tmpdir(), 'sui-node-'));
  const packages = await buildStandIns();
  let node = await SuiNode.open({ directory, packages });
  const server = serve({ fetch: (r) => node.app.fetch(r), hostname: '127.0.0.1', port: 0 });
  await new Promise((resolve) => server.once('listening', resolve));
  const baseUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const client = new SuiGrpcClient({ network: 'localnet', baseUrl });

  function funded<S extends Signer>(signer: S, amount = 1000n * ONE_SUI): S {
    node.fund(signer.toSuiAddress(), SUI, amount);
    return signer;
  }
  const alice = funded(new Ed25519Keypair());

  /** Signs and sends. The node fills in whatever the transaction leaves open. */
  async function run(build: Build, signer: Signer = alice): Promise<Executed> {
    const transaction = new Transaction();
    await build(transaction);
    const result = await client.signAndExecuteTransaction({
      transaction,
      signer,
      include: INCLUDE,
    });
    return result.Transaction ?? result.FailedTransaction;
  }

  const shopBuild = await buildShop();
  const published = await run((tx) =>
    tx.transferObjects([tx.publish(shopBuild)], alice.toSuiAddress()),
  );
  const packageId = created(published, 'package');

  const call = (tx: Transaction, name: string, ...args: TransactionArgument[]) =>
    tx.moveCall({ target: `${packageId}::shop::${name}`, arguments: args });

  return {
    directory,
    packages,
    baseUrl,
    client,
    alice,
    published,
    packageId,
    shop: created(published, '::Shop'),
    get node() {
      return node;
    },
    funded,
    run,
    call,
    /** The reference by which a transaction names the object as it is now. */
    reference(id: string) {
      const { version, digest } = node.getObject(id)!;
      return { objectId: id, version: String(version), digest };
    },
    async newItem(owner = alice.toSuiAddress()): Promise<string> {
      const result = await run((tx) =>
        tx.transferObjects([call(tx, 'item', tx.pure.string('tea'))], owner),
      );
      return created(result, '::Item');
    },
    async reopen(whileClosed?: () => unknown): Promise<void> {
      node.close();
      await whileClosed?.();
      node = await SuiNode.open({ directory, packages });
    },
    stop(): void {
      server.close();
      node.close();
      rmSync(directory, { recursive: true });
    },
  };
}

export type Chain = Awaited<ReturnType<typeof startChain>>;

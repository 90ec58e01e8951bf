// What the tests of the Seal and Walrus services share: the official clients, pointed at a sandbox.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SealClient, SessionKey } from '@mysten/seal';
import type { Signer } from '@mysten/sui/cryptography';
import { SuiGrpcClient } from '@mysten/sui/grpc';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { Transaction } from '@mysten/sui/transactions';
import { toHex } from '@mysten/sui/utils';
import { WalrusClient } from '@mysten/walrus';
import { SandboxControl, type SandboxNetwork } from '../../sandbox/control-client.ts';
import { startSandbox } from '../../sandbox/index.ts';
import { buildMoveFiles } from '../../toolchain/index.ts';

export const DAY = 24 * 60 * 60 * 1000;
export const SECRET = new TextEncoder().encode('a secret');

const POLICY = {
  'Move.toml': '[package]\nname = "gate"\nedition = "2024"\n',
  'sources/gate.move': `module gate::gate;
    use sui::clock::Clock;

    public struct Pass has key { id: UID }

    fun init(ctx: &mut TxContext) {
        transfer::transfer(Pass { id: object::new(ctx) }, ctx.sender())
    }

    entry fun seal_approve(id: vector<u8>, ctx: &TxContext) {
        assert!(id == ctx.sender().to_bytes())
    }

    entry fun seal_approve_before(id: vector<u8>, clock: &Clock) {
        assert!(clock.timestamp_ms() < sui::bcs::new(id).peel_u64())
    }

    entry fun seal_approve_holder(_id: vector<u8>, _pass: &Pass) {}

    entry fun admit_anyone(_id: vector<u8>) {}`,
};

export const temporaryDirectory = () => mkdtempSync(join(tmpdir(), 'sandbox-'));

export class Services {
  readonly control: SandboxControl;
  readonly network: SandboxNetwork;
  readonly sui: SuiGrpcClient;
  readonly walrus: WalrusClient;

  constructor({ url, network }: { url: string; network: SandboxNetwork }) {
    this.control = new SandboxControl(url);
    this.network = network;
    this.sui = new SuiGrpcClient({ network: 'localnet', baseUrl: network.suiUrl });
    this.walrus = new WalrusClient({
      suiClient: this.sui,
      packageConfig: network.walrus,
      uploadRelay: { host: network.walrus.relayUrl, sendTip: { max: 1000 } },
    });
  }

  static async start(shards?: number) {
    const directory = temporaryDirectory();
    const sandbox = await startSandbox({ directory, shards });
    const stop = async () => {
      await sandbox.stop();
      rmSync(directory, { recursive: true });
    };
    return Object.assign(new Services(sandbox), { url: sandbox.url, stop });
  }

  async account() {
    const keypair = new Ed25519Keypair();
    await this.control.fund(keypair.toSuiAddress(), { sui: 10n ** 11n, wal: 10n ** 10n });
    return keypair;
  }

  async execute(signer: Signer, transaction: Transaction) {
    const result = await this.sui.signAndExecuteTransaction({
      signer,
      transaction,
      include: { effects: true, objectTypes: true },
    });
    if (!result.Transaction) throw new Error(result.FailedTransaction.status.error?.message);
    return result.Transaction;
  }

  async publishPolicy(publisher: Signer) {
    const tx = new Transaction();
    tx.transferObjects([tx.publish(await buildMoveFiles(POLICY))], publisher.toSuiAddress());
    const { effects, objectTypes } = await this.execute(publisher, tx);
    return {
      packageId: effects.changedObjects.find((o) => o.outputState === 'PackageWrite')!.objectId,
      pass: Object.keys(objectTypes).find((id) => objectTypes[id]!.endsWith('::Pass'))!,
    };
  }

  /** A new client each time, because a client's cache of keys would skip the policy. */
  seal(verifyKeyServers = false) {
    const serverConfigs = this.network.keyServers.map((objectId) => ({ objectId, weight: 1 }));
    return new SealClient({ suiClient: this.sui, serverConfigs, verifyKeyServers });
  }

  session(packageId: string, signer: Signer) {
    const address = signer.toSuiAddress();
    return SessionKey.create({ address, packageId, ttlMin: 10, signer, suiClient: this.sui });
  }

  async encrypt(packageId: string, id: Uint8Array) {
    const options = { threshold: 2, packageId, id: toHex(id), data: SECRET };
    return (await this.seal().encrypt(options)).encryptedObject;
  }

  async decrypt(data: Uint8Array, packageId: string, signer: Signer, policy: Transaction) {
    policy.setSender(signer.toSuiAddress());
    return this.seal().decrypt({
      data,
      sessionKey: await this.session(packageId, signer),
      txBytes: await policy.build({ client: this.sui, onlyTransactionKind: true }),
    });
  }

  write(signer: Signer, blob: Uint8Array, { epochs = 1, deletable = false } = {}) {
    return this.walrus.writeBlob({ signer, blob, epochs, deletable });
  }

  get(path: string, { aggregator = 0, headers = {} } = {}) {
    return fetch(`${this.network.walrus.aggregatorUrls[aggregator]}/v1/${path}`, { headers });
  }

  async read(path: string, aggregator = 0) {
    const response = await this.get(`blobs/${path}`, { aggregator });
    if (!response.ok) throw new Error(await response.text());
    return new Uint8Array(await response.arrayBuffer());
  }
}

export function policyCall(packageId: string, name: string, id: Uint8Array, ...objects: string[]) {
  const tx = new Transaction();
  tx.moveCall({
    target: `${packageId}::gate::${name}`,
    arguments: [tx.pure.vector('u8', id), ...objects.map((object) => tx.object(object))],
  });
  return tx;
}

export const randomBlob = (size: number) => crypto.getRandomValues(new Uint8Array(size));

// A sandbox with Sheepskin deployed on it, for one test file. Nothing in it is mocked.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Keypair, Signer } from '@mysten/sui/cryptography';
import type { SuiGrpcClient } from '@mysten/sui/grpc';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { Home } from '../../cli/home.ts';
import {
  startLocalNetwork,
  type LocalNetwork,
  type LocalOptions,
} from '../../cli/local/network.ts';
import type { SandboxControl } from '../../sandbox/control-client.ts';
import {
  SheepskinClient,
  suiClientFor,
  type Issued,
  type IssueOptions,
  type NetworkConfig,
  type SheepskinOptions,
} from '../../src/index.ts';

export const DAY = 86_400_000;
export const COIN = 1_000_000_000n;

export class World {
  home!: Home;
  local!: LocalNetwork;
  config!: NetworkConfig;
  client!: SheepskinClient;
  sui!: SuiGrpcClient;
  control!: SandboxControl;
  consortium!: Keypair;
  university!: Keypair;
  faculty!: Keypair;
  registrar!: Keypair;
  alice!: Keypair;
  bob!: Keypair;
  employer!: Keypair;
  stranger!: Keypair;
  worker!: Keypair;
  #serials = 0;

  async start(options: LocalOptions) {
    this.home = new Home(await mkdtemp(join(tmpdir(), 'sheepskin-test-')));
    this.local = await startLocalNetwork(this.home, {
      port: 0,
      worker: false,
      orders: false,
      storageNodes: 'never',
      ...options,
    });
    ({ config: this.config, client: this.client } = this.local);
    this.sui = suiClientFor(this.config);
    this.control = this.local.sandbox.control;
    for (const name of await this.home.accounts()) {
      Object.assign(this, { [name]: await this.home.key(name) });
    }
  }

  async stop() {
    await this.local?.stop();
    await rm(this.home.directory, { recursive: true, force: true });
  }

  /** A client with nothing cached, and any settings changed. */
  clientWith(changes: Partial<SheepskinOptions & NetworkConfig> = {}) {
    const options = { ...this.config, ...changes };
    return new SheepskinClient(suiClientFor(options), options);
  }

  async funded<T extends Signer = Ed25519Keypair>(
    signer: T = Ed25519Keypair.generate() as unknown as T,
    amounts: { sui?: bigint; wal?: bigint } = { sui: 100n * COIN, wal: 100n * COIN },
  ) {
    await this.control.fund(signer.toSuiAddress(), amounts);
    return signer;
  }

  /** Issues to Alice, under a new serial, unless told otherwise. */
  async issue(
    options: Partial<IssueOptions> = {},
  ): Promise<Issued & { bytes: Uint8Array; serial: string }> {
    const serial = options.serial ?? `S-${++this.#serials}`;
    const document = options.document ?? textDocument(`Diploma ${serial}`);
    const defaults = { signer: this.registrar, to: this.alice.toSuiAddress() };
    const issued = await this.client.issue({ ...defaults, ...options, serial, document });
    return { ...issued, bytes: document.bytes, serial };
  }

  async balances(signer: Signer) {
    const owner = signer.toSuiAddress();
    const [sui, wal] = await Promise.all(
      [undefined, this.config.walrus.walType].map((coinType) =>
        this.sui.core.getBalance({ owner, coinType }),
      ),
    );
    return { sui: BigInt(sui!.balance.balance), wal: BigInt(wal!.balance.balance) };
  }
}

/** Pass `{ worker: true }` to run the worker in workerd too, and `oneKeyServer` where their number does not matter. */
export function useWorld(options: LocalOptions = {}): World {
  const world = new World();
  beforeAll(() => world.start(options));
  afterEach(async () => {
    await world.control.clearFaults();
    await world.control.resumeClock();
  });
  afterAll(() => world.stop());
  return world;
}

export function textDocument(text: string, name = 'diploma.txt') {
  return { bytes: new TextEncoder().encode(text), name };
}

/** For `expect(promise).rejects.toMatchObject(...)`. */
export function failure(code: string, message?: RegExp | string) {
  return {
    name: 'SheepskinError',
    code,
    ...(message && { message: expect.stringMatching(message) }),
  };
}

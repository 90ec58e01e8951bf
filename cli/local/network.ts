// A sandbox with Sheepskin deployed on it, and the worker beside it.
import { join } from 'node:path';
import { startSandbox, type Sandbox } from '../../sandbox/index.ts';
import type { OrdersConfig } from '../../src/base/config.ts';
import { messageOf, SheepskinError } from '../../src/base/errors.ts';
import { parseNetworkConfig, suiClientFor, type NetworkConfig } from '../../src/base/network.ts';
import { SheepskinClient } from '../../src/client.ts';
import { createContext } from '../../src/context.ts';
import type { Site } from '../../src/worker-api/site.ts';
import { buildMovePackage } from '../../toolchain/index.ts';
import { examiner } from '../examiner.ts';
import type { Home } from '../home.ts';
import {
  CORE,
  link,
  MOVE_PACKAGE,
  ORDERS,
  ORDERS_PACKAGE,
  ordersLinks,
  publish,
  UNPUBLISHED,
} from '../publish.ts';
import { createAccounts, createConsortium, ensureKey } from './consortium.ts';
import { claimPort, portOf, type PortClaim } from './ports.ts';
import { bringUpToDate } from './upgrading.ts';

const DEFAULT_PORT = 8787;
const TRANSCRIPT_FEE_SUI = '0.05';

export interface LocalOptions {
  /** The worker's. 0 takes any that is free. */
  port?: number;
  /** False leaves the worker out. */
  worker?: boolean;
  /** False leaves out the orders package and the registrar's counter, which starts sooner. */
  orders?: boolean;
  /** True leaves a new deployment as `deploy` does, with no federation. */
  isEmpty?: boolean;
  /** For the landing page to show. */
  sandboxAgent?: Site['sandboxAgent'];
  shards?: number;
  /** A new deployment uses one key server, and not two of three, which more than halves the cost of sealing and opening. */
  oneKeyServer?: boolean;
  /** `never` lets a test see what happens when every aggregator fails. */
  storageNodes?: NetworkConfig['walrus']['storageNodes'];
  say?: (line: string) => void;
}

export interface LocalNetwork {
  sandbox: Sandbox;
  config: NetworkConfig;
  client: SheepskinClient;
  workerUrl: string;
  stop(): Promise<void>;
}

/** Takes up the state in `home`, or deploys if there is none, and writes its config.json. */
export async function startLocalNetwork(
  home: Home,
  options: LocalOptions = {},
): Promise<LocalNetwork> {
  const { say = (): void => undefined, shards } = options;
  const previous = await home.findConfig();
  if (previous && previous.network !== 'sandbox') {
    const message = `${home.configPath} is for ${previous.network}. Give the sandbox another SHEEPSKIN_HOME.`;
    throw new SheepskinError('invalid_config', message);
  }

  say('Starting the sandbox...');
  const directory = join(home.directory, 'sandbox');
  const services = await claimPort(portOf(previous?.suiUrl));
  const sandbox = await startSandbox({ directory, port: services.port, shards })
    .catch((cause: unknown) => {
      throw new SheepskinError('invalid_config', messageOf(cause), { cause });
    })
    .finally(services.release);
  const stops = [(): Promise<void> => sandbox.stop()];
  const stop = async (): Promise<void> => {
    for (const stopOne of stops.splice(0).reverse()) await stopOne();
  };

  try {
    const { port, release } = await claimWorkerPort(options.port, portOf(previous?.worker?.url));
    stops.push(release);
    const workerKey = await ensureKey(home, 'worker');
    // Passkeys and WebCrypto want a name, not an address.
    const worker = {
      url: `http://localhost:${port}`,
      publicKey: workerKey.getPublicKey().toBase64(),
    };
    const deployed = await deployment(home, sandbox, previous, { ...options, say });
    const administrator = (await home.findKey('consortium'))?.toSuiAddress();
    const config = { ...deployed, worker: { ...worker, administrator } };
    if (options.storageNodes) config.walrus.storageNodes = options.storageNodes;
    if (!config.orders && (options.orders ?? true)) {
      say("Opening the registrar's counter for transcript orders...");
      config.orders = await addOrders(home, sandbox, config);
    }
    await home.saveConfig(config);

    if (options.worker ?? true) {
      say('Starting the worker...');
      const { startWorker } = await import('./worker.ts');
      const { sandboxAgent } = options;
      const secrets = sandboxAgent && { SANDBOX_AGENT: JSON.stringify(sandboxAgent) };
      const running = await startWorker(home, config, port, { secrets });
      stops.push(() => running.stop());
    }
    const client = new SheepskinClient(suiClientFor(config), {
      ...config,
      examiner,
    });
    return { sandbox, config, client, workerUrl: worker.url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Keeps to the last port where it can, since links name it. */
async function claimWorkerPort(
  asked: number | undefined,
  last: number | undefined,
): Promise<PortClaim> {
  if (!asked) return claimPort(last, asked ?? DEFAULT_PORT);
  const claim = await claimPort(asked);
  if (claim.port === asked) return claim;
  await claim.release();
  throw new SheepskinError(
    'invalid_input',
    `Port ${asked} is not free. Choose another, or 0 for any.`,
  );
}

/** The configuration is saved only once all this is done, so an interrupted first start begins again. */
async function deployment(
  home: Home,
  { network, control }: Sandbox,
  previous: NetworkConfig | undefined,
  { say, isEmpty, oneKeyServer }: LocalOptions & Required<Pick<LocalOptions, 'say'>>,
): Promise<NetworkConfig> {
  const { suiUrl, chainId } = network;
  const location = { version: 1, network: 'sandbox', suiUrl, chainId } as const;
  const sui = suiClientFor(location);
  const deployed =
    previous && (await sui.core.getObjects({ objectIds: [previous.versionId] })).objects[0];
  if (previous && !(deployed instanceof Error)) {
    const config = { ...previous, ...location, walrus: { ...previous.walrus, ...network.walrus } };
    return bringUpToDate(home, config, say);
  }

  say('Compiling and publishing the Move package...');
  await createAccounts(home, control);
  const keyServers = network.keyServers.map((objectId) => ({ objectId }));
  const settings = parseNetworkConfig({
    ...location,
    ...UNPUBLISHED,
    seal: oneKeyServer
      ? { keyServers: keyServers.slice(0, 1), threshold: 1 }
      : { keyServers, threshold: 2 },
    walrus: network.walrus,
  });
  const context = createContext(sui, settings);
  const build = await link(context, await buildMovePackage(MOVE_PACKAGE));
  const config = {
    ...settings,
    ...(await publish(context, await home.key('consortium'), CORE, build)),
  };
  if (isEmpty) return config;
  say('Setting up the consortium...');
  return {
    ...config,
    federations: [await createConsortium(home, new SheepskinClient(sui, config))],
  };
}

async function addOrders(
  home: Home,
  { network: { paymentKit } }: Sandbox,
  config: NetworkConfig,
): Promise<OrdersConfig> {
  const sui = suiClientFor(config);
  const context = createContext(sui, config);
  const { packageId: originalId, latestPackageId: latestId = originalId } = config;
  const others = ordersLinks({ originalId, latestId }, paymentKit.packageId);
  const build = await link(context, await buildMovePackage(ORDERS_PACKAGE), others);
  const orders = {
    ...(await publish(context, await home.key('consortium'), ORDERS, build)),
    paymentKit,
  };
  if (config.federations.length === 0) return orders;
  const client = new SheepskinClient(sui, { ...config, orders });
  await client.orders.setUp({ signer: await home.key('registrar'), fee: TRANSCRIPT_FEE_SUI });
  return orders;
}

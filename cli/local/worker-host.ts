// Runs the worker of wrangler.toml in workerd. It is a process of its own so that it notices when
// its parent dies, even by `kill -9`, and takes workerd down rather than leave it holding the port.
import { once } from 'node:events';
import { join } from 'node:path';
import { unstable_startWorker } from 'wrangler';
import { ROOT } from '../../toolchain/root.ts';
import { prepareAssets } from '../../web/build.ts';

export interface HostSettings {
  port: number;
  secrets: Record<string, string>;
  /** Where the Durable Objects keep their databases. */
  stateDirectory: string;
  /** For the benchmark: a module that wraps the worker, and a debugger's port. */
  entrypoint?: string;
  inspectorPort?: number;
}

const orphaned = once(process, 'disconnect');
const [settings] = (await once(process, 'message')) as [HostSettings];
const { port, secrets, stateDirectory, entrypoint, inspectorPort } = settings;
/** The test suite starts dozens of workers, so it bundles the script once. */
const bundled = entrypoint ? undefined : process.env.SHEEPSKIN_TEST_BUNDLE;

await prepareAssets(ROOT);
const worker = await unstable_startWorker({
  config: join(ROOT, 'wrangler.toml'),
  entrypoint: entrypoint ?? bundled,
  // The assets were built above, by the Node that is running.
  build: { custom: { command: '' }, bundle: !bundled, findAdditionalModules: Boolean(bundled) },
  bindings: Object.fromEntries(
    Object.entries(secrets).map(([name, value]) => [name, { type: 'secret_text', value }]),
  ),
  dev: {
    server: { hostname: '127.0.0.1', port },
    inspector: inspectorPort ? { hostname: '127.0.0.1', port: inspectorPort } : false,
    watch: false,
    remote: false,
    persist: stateDirectory,
    logLevel: 'error',
  },
});

async function announce(): Promise<void> {
  await worker.ready;
  await (await worker.fetch('http://localhost/')).arrayBuffer();
  process.send?.('ready');
  await orphaned;
}

/** Wrangler prints the errors, and would then wait for the source to be mended. */
async function reportBuildFailure(): Promise<void> {
  await once(worker.raw, 'buildFailed');
  process.send?.('unbuilt');
  await orphaned;
}

try {
  await Promise.race([announce(), reportBuildFailure(), orphaned]);
} catch (error) {
  // Anything else is an event of wrangler's, which it has printed.
  if (error instanceof Error) console.error(error.message);
  // `dispose` may never return after a failed start, as on a busy port. Exiting ends workerd too.
  process.exit(1);
}
await worker.dispose();
process.exit();

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { SheepskinError } from '../../src/base/errors.ts';
import type { NetworkConfig } from '../../src/base/network.ts';
import { EXTENSION } from '../../toolchain/root.ts';
import type { Home } from '../home.ts';
import { ensureFunded } from './consortium.ts';
import type { HostSettings } from './worker-host.ts';

/** With these, wrangler makes no request to Cloudflare. */
export const OFFLINE = {
  WRANGLER_SEND_METRICS: 'false',
  WRANGLER_SEND_ERROR_REPORTS: 'false',
  CLOUDFLARE_CF_FETCH_ENABLED: 'false',
  WRANGLER_HIDE_BANNER: 'true',
  WRANGLER_NO_SKILLS_UPDATE_PROMPTS: 'true',
};

/** Those that the pages offer with one click. */
const PAGE_ACCOUNTS = ['alice', 'bob', 'employer', 'registrar', 'university', 'consortium'];

/** Secrets given here are added to the usual ones, or take their place. */
export type WorkerOptions = Partial<Pick<HostSettings, 'secrets' | 'entrypoint' | 'inspectorPort'>>;

export interface LocalWorker {
  /** Fires the cron trigger and waits for it. */
  runCron(): Promise<void>;
  stop(): Promise<void>;
}

/** Starts the worker on loopback, and resolves once it answers. */
export async function startWorker(
  home: Home,
  config: NetworkConfig,
  port: number,
  options: WorkerOptions = {},
): Promise<LocalWorker> {
  const secrets = {
    SHEEPSKIN_CONFIG: JSON.stringify(config),
    LINK_KEYS: (await home.key('worker')).getSecretKey(),
    ...(config.network === 'sandbox' && (await sandboxSecrets(home, config))),
    ...options.secrets,
  };
  const host = fork(join(import.meta.dirname, `worker-host${EXTENSION}`), {
    env: { ...process.env, ...OFFLINE },
    execArgv: [],
    // Standard output is kept for the command's own result.
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  const exited = once(host, 'exit');
  const stop = async (): Promise<void> => {
    if (host.connected) host.disconnect();
    await exited;
  };
  const stateDirectory = join(home.directory, 'sandbox/worker');
  host.send({ ...options, port, secrets, stateDirectory } satisfies HostSettings);

  const [outcome] = (await Promise.race([once(host, 'message'), exited])) as unknown[];
  if (outcome !== 'ready') {
    await stop();
    const step = outcome === 'unbuilt' ? 'build' : 'start';
    throw new SheepskinError('worker_unavailable', `The worker did not ${step}.`);
  }
  return {
    async runCron() {
      const response = await fetch(`http://127.0.0.1:${port}/cdn-cgi/handler/scheduled`);
      const outcome = await response.text();
      if (!response.ok) throw new Error(`The cron trigger failed: ${outcome}`);
    },
    stop,
  };
}

async function sandboxSecrets(home: Home, config: NetworkConfig): Promise<Record<string, string>> {
  const funded = async (name: string): Promise<string> =>
    (await ensureFunded(home, config, name)).getSecretKey();
  const accounts: Record<string, string | undefined> = {};
  for (const name of PAGE_ACCOUNTS) accounts[name] = (await home.findKey(name))?.getSecretKey();
  return {
    SPONSOR_KEY: await funded('sponsor'),
    RENEWAL_KEY: await funded('renewal'),
    SANDBOX_ACCOUNTS: JSON.stringify(accounts),
  };
}

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { SheepskinError } from '../../errors.ts';
import type { NetworkConfig } from '../../network.ts';
import type { Home } from '../home.ts';
import type { HostSettings } from './worker-host.ts';

/** With these, wrangler makes no request to Cloudflare. */
const OFFLINE = {
  WRANGLER_SEND_METRICS: 'false',
  WRANGLER_SEND_ERROR_REPORTS: 'false',
  CLOUDFLARE_CF_FETCH_ENABLED: 'false',
  WRANGLER_HIDE_BANNER: 'true',
  WRANGLER_NO_SKILLS_UPDATE_PROMPTS: 'true',
};

export interface LocalWorker {
  stop(): Promise<void>;
}

/** Starts the worker on loopback, and resolves once it answers. */
export async function startWorker(
  home: Home,
  config: NetworkConfig,
  port: number,
): Promise<LocalWorker> {
  const secrets = {
    SHEEPSKIN_CONFIG: JSON.stringify(config),
    LINK_KEYS: (await home.key('worker')).getSecretKey(),
  };
  const host = fork(join(import.meta.dirname, 'worker-host.ts'), {
    env: { ...process.env, ...OFFLINE },
    execArgv: [],
    // Standard output is kept for the command's own result.
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  const exited = once(host, 'exit');
  host.send({ port, secrets } satisfies HostSettings);

  const [outcome] = (await Promise.race([once(host, 'message'), exited])) as unknown[];
  if (outcome !== 'ready')
    throw new SheepskinError('worker_unavailable', 'The worker did not start.');
  return {
    async stop() {
      if (host.connected) host.disconnect();
      await exited;
    },
  };
}

// Runs the worker of wrangler.toml in workerd, on loopback, with no request to Cloudflare.
import { join } from 'node:path';
import { prepareAssets } from '../../../scripts/assets.ts';
import type { NetworkConfig } from '../../network.ts';
import type { Home } from '../home.ts';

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

export async function startWorker(
  home: Home,
  config: NetworkConfig,
  port: number,
): Promise<LocalWorker> {
  const secrets = {
    SHEEPSKIN_CONFIG: JSON.stringify(config),
    LINK_KEYS: (await home.key('worker')).getSecretKey(),
  };
  Object.assign(process.env, OFFLINE);
  const [{ unstable_startWorker }] = await Promise.all([import('wrangler'), prepareAssets()]);
  const worker = await unstable_startWorker({
    config: join(import.meta.dirname, '../../../wrangler.toml'),
    // The assets were built above, by the Node that is running.
    build: { custom: { command: '' } },
    bindings: Object.fromEntries(
      Object.entries(secrets).map(([name, value]) => [name, { type: 'secret_text', value }]),
    ),
    dev: {
      server: { hostname: '127.0.0.1', port },
      inspector: false,
      watch: false,
      remote: false,
      persist: false,
      logLevel: 'error',
    },
  });
  try {
    await worker.ready;
    await (await worker.fetch('http://localhost/')).arrayBuffer();
  } catch (error) {
    await worker.dispose();
    throw error;
  }
  return { stop: () => worker.dispose() };
}

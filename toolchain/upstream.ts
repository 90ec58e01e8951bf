// Fetches the real dependencies with git, as the `sui` binary does.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Sources, StandInName } from './dependencies.ts';

const UPSTREAM = 'https://github.com/MystenLabs';

const TIMEOUT_MS = 600_000;

interface Repository {
  name: string;
  revision: string;
  /** Each package's folder. */
  packages: Partial<Record<StandInName, string>>;
}

export interface UpstreamOptions {
  network: 'testnet' | 'mainnet';
  /** Whether Payment Kit is needed. */
  paymentKit: boolean;
  /** A URL or a folder that has the repositories under their own names. */
  mirror?: string;
  onFetched?: (repository: string, commit: string) => void;
}

export function repositoriesFor({ network, paymentKit }: UpstreamOptions): Repository[] {
  const [framework, contracts] = ['crates/sui-framework/packages', `${network}-contracts`];
  return [
    {
      name: 'sui',
      // The release that the compiler comes from.
      revision: 'mainnet-v1.71.1',
      packages: { std: `${framework}/move-stdlib`, sui: `${framework}/sui-framework` },
    },
    {
      name: 'walrus',
      revision: 'main',
      packages: { wal: `${contracts}/wal`, walrus: `${contracts}/walrus` },
    },
    ...(paymentKit
      ? [{ name: 'sui-payment-kit', revision: 'main', packages: { payment_kit: '.' } }]
      : []),
  ];
}

/** Checks out, under `directory`, one commit of each repository and only the folders needed. */
export async function fetchUpstream(directory: string, options: UpstreamOptions): Promise<Sources> {
  const sources: Sources = {};
  for (const { name, revision, packages } of repositoriesFor(options)) {
    const [url, clone] = [`${options.mirror ?? UPSTREAM}/${name}`, join(directory, name)];
    const folders = Object.entries(packages) as [StandInName, string][];
    try {
      const sparingly = ['--depth=1', '--filter=blob:none', '--sparse'];
      await git('clone', '--quiet', ...sparingly, `--branch=${revision}`, '--', url, clone);
      const wanted = folders.map(([, folder]) =>
        folder === '.' ? 'sources' : `${folder}/sources`,
      );
      await git('-C', clone, 'sparse-checkout', 'set', ...wanted);
      options.onFetched?.(name, await git('-C', clone, 'rev-parse', 'HEAD'));
    } catch (cause) {
      const { stderr, message } = cause as Error & { stderr?: string };
      const reason = stderr?.trim().split('\n').at(-1) || message;
      throw new Error(`Could not fetch ${revision} of ${url} with git: ${reason}`, { cause });
    }
    for (const [standIn, folder] of folders) sources[standIn] = join(clone, folder);
  }
  return sources;
}

async function git(...args: string[]): Promise<string> {
  const env = { ...process.env, GIT_TERMINAL_PROMPT: '0' };
  return (await promisify(execFile)('git', args, { env, timeout: TIMEOUT_MS })).stdout.trim();
}

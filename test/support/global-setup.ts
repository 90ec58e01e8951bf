// Does once, for a run of many files, what each file that starts a worker would do again.
import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { TestProject } from 'vitest/node';
import { OFFLINE } from '../../cli/local/worker.ts';
import { ROOT } from '../../toolchain/root.ts';

const MANY_FILES = 30;

export default async function setUp({ vitest }: TestProject) {
  if (vitest.config.watch || vitest.state.getPaths().length < MANY_FILES) return;
  const folder = await mkdtemp(join(tmpdir(), 'sheepskin-bundle-'));
  const wrangler = join(ROOT, 'node_modules/wrangler/bin/wrangler.js');
  const args = [wrangler, 'deploy', '--dry-run', '--outdir', folder];
  const env = { ...process.env, ...OFFLINE };
  await promisify(execFile)(process.execPath, args, { cwd: ROOT, env });
  process.env.SHEEPSKIN_TEST_BUNDLE = join(folder, 'index.js');
  return () => rm(folder, { recursive: true });
}

import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { SlowFirst } from './test/support/sequencer.ts';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/install/**'],
    testTimeout: 240_000,
    hookTimeout: 240_000,
    // Files share a process, which keeps the pairing code warm. Tests often wait, hence three more.
    isolate: false,
    sequence: { sequencer: SlowFirst },
    globalSetup: 'test/support/global-setup.ts',
    // Each worker's host loads wrangler, which is one very large script.
    env: { NODE_COMPILE_CACHE: join(tmpdir(), 'node-compile-cache') },
    unstubEnvs: true,
    unstubGlobals: true,
    maxWorkers: Math.min(availableParallelism() + 3, 6),
  },
});

// Loaded into the command under test, to report what its process used, threads included.
import { subscribe } from 'node:diagnostics_channel';
import { writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { isMainThread } from 'node:worker_threads';

const { SHEEPSKIN_BENCH_USAGE, SHEEPSKIN_BENCH_CORES } = process.env;

if (isMainThread) {
  const requests: Record<string, number> = {};
  subscribe('undici:request:create', (message) => {
    const { origin } = (message as { request: { origin: string } }).request;
    requests[origin] = (requests[origin] ?? 0) + 1;
  });
  process.on('exit', () => {
    writeFileSync(SHEEPSKIN_BENCH_USAGE!, JSON.stringify({ ...process.resourceUsage(), requests }));
  });
  // The command then starts as many threads as it would on such a machine.
  if (SHEEPSKIN_BENCH_CORES) {
    os.availableParallelism = () => Number(SHEEPSKIN_BENCH_CORES);
    syncBuiltinESMExports();
  }
}

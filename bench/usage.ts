// Loaded into the command under test, to report what its process used, threads included.
import { writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  process.on('exit', () => {
    writeFileSync(process.env.SHEEPSKIN_BENCH_USAGE!, JSON.stringify(process.resourceUsage()));
  });
}

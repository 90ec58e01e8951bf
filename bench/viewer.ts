// `node bench/viewer.ts`: what viewing a link costs. docs/reference/benchmarks.md has the method.
import { join } from 'node:path';
import { Command } from 'commander';
import { wholeNumber } from '../cli/arguments.ts';
import { claimPort } from '../cli/local/ports.ts';
import { startWorker } from '../cli/local/worker.ts';
import { withCampus } from './campus.ts';
import { table } from './report.ts';
import { measureMemory } from './viewer/memory.ts';
import { totalOf, withMeter, type Sample } from './viewer/meter.ts';
import { measureRushes } from './viewer/rush.ts';
import { LATENCY_MS, measureCrowd, measureTiming } from './viewer/timing.ts';

/** Reading does not depend on their number, and issuing is quicker with few. */
const SHARDS = 100;
/** An isolate's 128 MB, with a tenth to spare. */
const ISOLATE_BYTES = 115e6;

const flags = new Command('viewer')
  .option('--rounds <n>', 'timed rounds; 0 skips them', wholeNumber, 15)
  .option('--viewers <n>', 'who come at once; 0 skips them', wholeNumber, 50)
  .option('--no-memory', 'skip the largest documents')
  .option('--rush <n>', 'who come at once for the largest PDF; 0 skips them', wholeNumber, 20)
  .parse()
  .opts<{ rounds: number; viewers: number; memory: boolean; rush: number }>();

const rows = [['Measure', 'Figure', 'Target', 'Met']];
const add = (measure: string, figure: string, target: string, isMet: boolean): void =>
  void rows.push([measure, figure, target, isMet ? 'yes' : 'no']);
const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);
const columnsOf = (peak: Sample): string[] =>
  [peak.heap, peak.buffers, peak.wasm, totalOf(peak)].map(megabytes);

process.env.MINIFLARE_WORKERD_V8_FLAGS = '--expose-gc';
const { documents, rushes } = await withCampus(SHARDS, async (campus) => {
  const { port: inspectorPort } = await claimPort();
  const entrypoint = join(import.meta.dirname, 'viewer/probe.ts');
  const port = Number(new URL(campus.workerUrl).port);
  const worker = await startWorker(campus.home, campus.config, port, { entrypoint, inspectorPort });
  try {
    if (flags.rounds > 0) {
      console.error('First and later pages...');
      const timing = await measureTiming(campus, flags.rounds);
      const { bareMs, verdictMs, coldMs, laterMs, coldRequests, laterRequests } = timing;
      const ratio = (ms: number, of: number): string =>
        `${(ms / of).toFixed(2)}× (${ms.toFixed(0)} ms against ${of.toFixed(0)})`;
      add(
        'A cold first page, against the bare work',
        ratio(coldMs, bareMs),
        'at most 1.1×',
        coldMs <= 1.1 * bareMs,
      );
      const lead = `${(coldMs - verdictMs).toFixed(0)} ms earlier`;
      add('The verdict, against the first page', lead, 'earlier', verdictMs < coldMs);
      add('Requests to Sui for a visit', String(coldRequests), 'at most 4', coldRequests <= 4);
      add('The same, for a later page', String(laterRequests), '1', laterRequests === 1);
      add(
        'A later page, against the cold one',
        ratio(laterMs, coldMs),
        'at most 0.5×',
        laterMs <= 0.5 * coldMs,
      );
    }
    if (flags.viewers > 0) {
      console.error(`${flags.viewers} viewers at once...`);
      const { viewers, errors, mixUps, seconds } = await measureCrowd(campus, flags.viewers);
      const figure = `${errors} errors, ${mixUps} mix-ups, in ${seconds.toFixed(1)} s`;
      add(`${viewers} viewers of different credentials`, figure, 'none', errors + mixUps === 0);
    }
    return await withMeter(campus.workerUrl, inspectorPort, async (meter) => {
      if (flags.memory) console.error('The largest documents...');
      const documents = flags.memory ? await measureMemory(campus, meter) : [];
      const rushes = flags.rush > 0 ? await measureRushes(campus, meter, flags.rush) : [];
      return { documents, rushes };
    });
  } finally {
    await worker.stop();
  }
});

const totals = [...documents, ...rushes].map(({ peak }) => totalOf(peak));
if (totals.length > 0) {
  const most = Math.max(...totals);
  add('Peak memory', `${megabytes(most)} MB`, 'under 115 MB', most < ISOLATE_BYTES);
}
console.log(
  `Sandbox figures, in local workerd. Pages are timed with ${LATENCY_MS} ms added to every service's answers.\n\n${table(rows)}`,
);
const MEMORY = ['JS heap', 'Array buffers', 'WASM', 'In all'];
if (documents.length > 0) {
  const details = documents.map(({ document, isShown, peak }) => [
    document,
    isShown ? 'shown' : 'refused',
    ...columnsOf(peak),
  ]);
  console.log(`\n${table([['At its fullest, in MB', 'Outcome', ...MEMORY], ...details])}`);
}
if (rushes.length > 0) {
  const details = rushes.map(({ viewers, line, served, downloads, peak }) => [
    ...[viewers, line, String(served), String(downloads)],
    ...columnsOf(peak),
  ]);
  const header = [`${flags.rush} viewers of`, 'Aggregators', 'Served', 'Downloads', ...MEMORY];
  console.log(`\n${table([header, ...details])}`);
}

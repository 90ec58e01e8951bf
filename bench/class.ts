// Issues a class with the real command, in a process of its own, and reads the bill off the chain.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import type { BatchPlan, BatchResult, BlobStatus, IssuedRow } from '../src/index.ts';
import { readLedger, spentSince, studentOf, type Campus, type Ledger } from './campus.ts';

const BIN = join(import.meta.dirname, '../bin/sheepskin.js');
const USAGE = new URL('./usage.ts', import.meta.url).href;

export interface ClassRun extends Ledger {
  count: number;
  cores: number;
  seconds: number;
  /** Wall time by step. Sealing goes on during the later ones too. */
  steps: Map<string, number>;
  commandCpuSeconds: number;
  sandboxCpuSeconds: number;
  peakBytes: number;
  /** All the SUI spent, less the computation of attesting, in MIST. */
  storageFee: bigint;
  /** The SUI that the command said it would cost. */
  quoted: bigint;
  quiltSizes: number[];
  opening: Opening;
}

type Answer = BatchResult & Pick<BatchPlan, 'documentCheck'> & { cost: { sui: string } };

interface Opening {
  patches: number;
  quiltBytes: number;
  downloads: string[];
  downloadedBytes: number;
}

export interface ClassOptions {
  /** A class can be issued once for each kind. */
  kind?: string;
  badge?: boolean;
  update?: boolean;
  /** How many the command is told that the machine has. */
  cores?: number;
}

export async function measureClass(
  campus: Campus,
  folder: string,
  options: ClassOptions = {},
): Promise<ClassRun> {
  const before = await readLedger(campus);
  const [began, cpu] = [performance.now(), process.cpuUsage()];
  const { rows, quoted, steps, usage } = await runCommand(campus, folder, options);
  const seconds = (performance.now() - began) / 1000;
  const { user, system } = process.cpuUsage(cpu);
  const spent = await spentSince(campus, before);
  const ids = new Set(rows.map(({ id }) => id));
  const { blobs } = await campus.client.storage.status();
  const quilts = blobs.filter(({ credentials }) => ids.has(credentials[0]!));

  return {
    ...spent,
    count: rows.length,
    cores: options.cores ?? availableParallelism(),
    seconds,
    steps,
    commandCpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    sandboxCpuSeconds: (user + system) / 1e6,
    peakBytes: usage.maxRSS * 1024,
    storageFee: spent.sui - (await computationOf(campus, rows)),
    quoted,
    quiltSizes: quilts.map(({ size }) => size),
    opening: await openFromFullestQuilt(campus, rows, quilts),
  };
}

async function runCommand(
  { home }: Campus,
  cwd: string,
  { kind = 'diploma', badge, update, cores }: ClassOptions,
): Promise<{
  rows: IssuedRow[];
  quoted: bigint;
  steps: Map<string, number>;
  usage: NodeJS.ResourceUsage;
}> {
  const usagePath = join(cwd, 'usage.json');
  const env = {
    ...process.env,
    SHEEPSKIN_HOME: home.directory,
    SHEEPSKIN_BENCH_USAGE: usagePath,
    SHEEPSKIN_BENCH_CORES: cores?.toString(),
  };
  const flags = ['--kind', kind, ...(badge ? ['--badge'] : []), ...(update ? ['--update'] : [])];
  const args = ['batch', 'roster.csv', '--documents', 'documents', '--as', 'registrar', '--json'];
  const child = spawn(process.execPath, ['--import', USAGE, BIN, ...args, ...flags], { cwd, env });

  const steps = new Map<string, number>();
  let [step, since] = ['starting and checking', performance.now()];
  const enter = (next: string): void => {
    steps.set(step, (steps.get(step) ?? 0) + (performance.now() - since) / 1000);
    [step, since] = [next, performance.now()];
  };
  createInterface(child.stderr).on('line', (line) => {
    console.error(`  ${line}`);
    enter(/\((.+)\)/.exec(line)?.[1] ?? step);
  });
  const [output] = await Promise.all([text(child.stdout), once(child, 'close')]);
  enter('');
  if (child.exitCode !== 0) throw new Error(`The batch failed: ${output}`);
  const usage = JSON.parse(await readFile(usagePath, 'utf8')) as NodeJS.ResourceUsage;
  const { rows, cost, documentCheck } = JSON.parse(output) as Answer;
  if (documentCheck?.confirmed !== rows.length)
    throw new Error(`Not every document was checked: ${JSON.stringify(documentCheck)}`);
  return { rows, quoted: BigInt(cost.sui), steps, usage };
}

/** Also proves that every credential is there. */
async function computationOf({ sui }: Campus, rows: IssuedRow[]): Promise<bigint> {
  const objectIds = rows.map(({ id }) => id);
  const { objects } = await sui.core.getObjects({
    objectIds,
    include: { previousTransaction: true },
  });
  const digests = objects.map((object) => {
    if (object instanceof Error) throw object;
    return object.previousTransaction!;
  });
  let total = 0n;
  for (const digest of new Set(digests)) {
    const { Transaction } = await sui.core.getTransaction({ digest, include: { effects: true } });
    total += BigInt(Transaction!.effects.gasUsed.computationCost);
  }
  return total;
}

async function openFromFullestQuilt(
  { client, config }: Campus,
  rows: IssuedRow[],
  quilts: BlobStatus[],
): Promise<Opening> {
  const serials = new Map(rows.map(({ id, serial }) => [id, serial]));
  const { credentials, size } = quilts.reduce((a, b) =>
    b.credentials.length > a.credentials.length ? b : a,
  );
  const id = credentials[0]!;

  const opening: Opening = {
    patches: credentials.length,
    quiltBytes: size,
    downloads: [],
    downloadedBytes: 0,
  };
  const { fetch } = globalThis;
  globalThis.fetch = async (input, init) => {
    const response = await fetch(input, init);
    if (config.walrus.aggregatorUrls.some((url) => response.url.startsWith(url))) {
      opening.downloads.push(response.url);
      opening.downloadedBytes += (await response.clone().arrayBuffer()).byteLength;
    }
    return response;
  };
  try {
    await client.open({ id, signer: studentOf(serials.get(id)!).key });
  } finally {
    globalThis.fetch = fetch;
  }
  return opening;
}

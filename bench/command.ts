// Runs the real command in a process of its own, and says what that took.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import type { Campus } from './campus.ts';

const BIN = join(import.meta.dirname, '../bin/sheepskin.js');
const USAGE = new URL('./usage.ts', import.meta.url).href;

export interface Took {
  seconds: number;
  /** Wall time by step. Sealing goes on during the later ones too. */
  steps: Map<string, number>;
  commandCpuSeconds: number;
  sandboxCpuSeconds: number;
  peakBytes: number;
  workerRequests: number;
}

interface Usage extends NodeJS.ResourceUsage {
  /** Of the main thread, by origin. */
  requests: Record<string, number>;
}

/** `cores` is how many the command is told that the machine has. */
export async function runCommand<Answer>(
  { home, workerUrl }: Campus,
  args: string[],
  { cwd, cores }: { cwd?: string; cores?: number } = {},
): Promise<{ answer: Answer; took: Took }> {
  const usagePath = join(home.directory, 'usage.json');
  const env = {
    ...process.env,
    SHEEPSKIN_HOME: home.directory,
    SHEEPSKIN_BENCH_USAGE: usagePath,
    SHEEPSKIN_BENCH_CORES: cores?.toString(),
    // A benchmark must mail nobody.
    SMTP_URL: undefined,
  };
  const [began, cpu] = [performance.now(), process.cpuUsage()];
  const child = spawn(process.execPath, ['--import', USAGE, BIN, ...args, '--json'], { cwd, env });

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
  const seconds = (performance.now() - began) / 1000;
  const { user, system } = process.cpuUsage(cpu);
  if (child.exitCode !== 0) throw new Error(`\`${args[0]}\` failed: ${output}`);
  const usage = JSON.parse(await readFile(usagePath, 'utf8')) as Usage;
  return {
    answer: JSON.parse(output) as Answer,
    took: {
      seconds,
      steps,
      commandCpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
      sandboxCpuSeconds: (user + system) / 1e6,
      peakBytes: usage.maxRSS * 1024,
      workerRequests: usage.requests[workerUrl] ?? 0,
    },
  };
}

export interface Counted extends Took {
  /** What reached the sandbox, from the command and from the worker. */
  requests: Record<'sui' | 'keyServers' | 'walrus', number>;
}

export async function runCounted<Answer>(
  campus: Campus,
  args: string[],
  options?: { cwd?: string },
): Promise<{ answer: Answer; took: Counted }> {
  const { control } = campus.sandbox;
  const before = await control.requestCounts();
  const { answer, took } = await runCommand<Answer>(campus, args, options);
  const requests = { sui: 0, keyServers: 0, walrus: 0 };
  for (const [service, total] of Object.entries(await control.requestCounts())) {
    const kind = service === 'sui' ? 'sui' : service.startsWith('seal') ? 'keyServers' : 'walrus';
    requests[kind] += total - before[service as keyof typeof before]!;
  }
  return { answer, took: { ...took, requests } };
}

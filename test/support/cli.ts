import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { vi } from 'vitest';
import { main } from '../../cli/main.ts';

const BIN = join(import.meta.dirname, '../../bin/sheepskin.js');

/** Starts the real command, with `home` as SHEEPSKIN_HOME and as its working folder. */
export function spawnCli(home: string, args: string[], more: NodeJS.ProcessEnv = {}) {
  const env = { ...process.env, ...more, SHEEPSKIN_HOME: home, SHEEPSKIN_ACCOUNT: '' };
  return spawn(process.execPath, [BIN, ...args], { cwd: home, env });
}

export async function runCli(home: string, args: string[], input = '', env?: NodeJS.ProcessEnv) {
  const child = spawnCli(home, args, env);
  child.stdin.on('error', () => undefined).end(input);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return outcome(status as number, stdout, stderr);
}

/**
 * The same in this process, which saves a second of loading. For one command at a time.
 * Standard input needs a real process.
 */
export async function callCli(home: string, args: string[], input?: string) {
  if (input !== undefined) return runCli(home, args, input);
  const [folder, { env }] = [process.cwd(), process];
  const spies = [process.stdout, process.stderr].map((it) =>
    vi.spyOn(it, 'write').mockReturnValue(true),
  );
  process.env = { ...env, SHEEPSKIN_HOME: home, SHEEPSKIN_ACCOUNT: '' };
  process.chdir(home);
  try {
    await main(args);
    const [stdout, stderr] = spies.map(({ mock }) => mock.calls.map(([it]) => it).join(''));
    return outcome(Number(process.exitCode ?? 0), stdout!, stderr!);
  } finally {
    process.chdir(folder);
    process.env = env;
    process.exitCode = undefined;
    spies.forEach((it) => it.mockRestore());
  }
}

function outcome(status: number, stdout: string, stderr: string) {
  return {
    status,
    stdout,
    stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

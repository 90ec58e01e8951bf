import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

const held = new Set<string>();

/** Keeps a second node out of a directory. A lock whose process has died is taken over. */
export function lock(path: string): () => void {
  if (existsSync(path)) {
    const pid = Number(readFileSync(path, 'utf8'));
    if (pid === process.pid ? held.has(path) : isRunning(pid)) {
      throw new Error(`Process ${pid} is using this chain. If it is not a sandbox, delete ${path}`);
    }
    rmSync(path);
  }
  writeFileSync(path, String(process.pid), { flag: 'wx' });
  held.add(path);
  return () => {
    held.delete(path);
    rmSync(path, { force: true });
  };
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

import { sleep } from '../src/common.ts';

const RETRY_MS = 200;

/** The lock is the operating system's, so a run that is killed leaves none behind. */
export async function whileLocked<T>(
  directory: string,
  work: () => Promise<T>,
  onBusy: () => void,
): Promise<T> {
  const { lockDirectory, LockedError } = await import('../sandbox/lock.ts');
  for (let tries = 0; ; tries++) {
    let unlock: () => void;
    try {
      unlock = lockDirectory(directory);
    } catch (error) {
      if (!(error instanceof LockedError)) throw error;
      if (tries === 0) onBusy();
      await sleep(RETRY_MS);
      continue;
    }
    return work().finally(unlock);
  }
}

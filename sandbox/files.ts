import { renameSync, writeFileSync } from 'node:fs';

/** A process killed meanwhile leaves the old file or the new one, never a part. */
export function writeAtomically(path: string, data: string | Uint8Array): void {
  writeFileSync(`${path}.draft`, data, { mode: 0o600 });
  renameSync(`${path}.draft`, path);
}

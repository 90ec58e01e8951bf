import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { writeAtomically } from './files.ts';

/** Raise this when state written by older code can no longer be read. */
const STATE_VERSION = 1;

const DEFAULT_SHARDS = 100;

const Settings = z.object({
  version: z.literal(STATE_VERSION),
  /** Every key and fixed object ID of the services derives from this. */
  seed: z.hex().length(64),
  shards: z.int(),
  /** When Walrus's first epoch began. */
  genesisMs: z.int(),
});

export type Settings = z.infer<typeof Settings>;

/** What was fixed when the directory was first used. `shards` must agree with it, if given. */
export function loadSettings(directory: string, shards?: number): Settings {
  const path = join(directory, 'sandbox.json');
  if (!existsSync(path)) {
    const settings: Settings = {
      version: STATE_VERSION,
      seed: randomBytes(32).toString('hex'),
      shards: shards ?? DEFAULT_SHARDS,
      genesisMs: Date.now(),
    };
    writeAtomically(path, JSON.stringify(settings, null, 2));
    return settings;
  }

  let settings: Settings;
  try {
    settings = Settings.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch (cause) {
    throw new Error(
      `The sandbox in ${directory} is damaged, or was made by another version. Delete that folder to start afresh.`,
      { cause },
    );
  }
  if (shards !== undefined && shards !== settings.shards) {
    throw new Error(
      `The sandbox in ${directory} has ${settings.shards} shards. Blob IDs depend on that number, so it cannot become ${shards}.`,
    );
  }
  return settings;
}

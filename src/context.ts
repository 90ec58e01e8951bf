import type { ClientWithCoreApi } from '@mysten/sui/client';
import { callsFor, type Calls } from './chain/calls/index.ts';
import {
  configSchema,
  parseSettings,
  type SheepskinConfig,
  type SheepskinConfigInput,
} from './config.ts';
import { memoryJournal, type Journal } from './storage/journal.ts';

export interface SheepskinOptions extends SheepskinConfigInput {
  /** Defaults to one in memory. With a durable one, an interrupted upload survives a restart. */
  journal?: Journal;
}

/** What every operation needs. Modules key their caches on it, so clients share nothing. */
export interface Context {
  readonly sui: ClientWithCoreApi;
  readonly config: SheepskinConfig;
  readonly call: Calls;
  readonly journal: Journal;
}

export function createContext(sui: ClientWithCoreApi, options: SheepskinOptions): Context {
  const config = parseSettings(configSchema, options, "Sheepskin's configuration");
  return { sui, config, call: callsFor(config), journal: options.journal ?? memoryJournal() };
}

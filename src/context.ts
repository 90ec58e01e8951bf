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
  /** Has the worker pay the gas of a student's own calls. If it declines, the signer pays. */
  sponsored?: boolean;
  /** Carries requests to key servers, as a page does through the worker's relay. */
  keyServerFetch?: typeof fetch;
}

/** What every operation needs. Modules key their caches on it, so clients share nothing. */
export interface Context {
  readonly sui: ClientWithCoreApi;
  readonly config: SheepskinConfig;
  readonly call: Calls;
  readonly journal: Journal;
  readonly sponsored: boolean;
  readonly keyServerFetch: typeof fetch | undefined;
}

export function createContext(sui: ClientWithCoreApi, options: SheepskinOptions): Context {
  const config = parseSettings(configSchema, options, "Sheepskin's configuration");
  const { journal = memoryJournal(), sponsored = false, keyServerFetch } = options;
  return { sui, config, call: callsFor(config), journal, sponsored, keyServerFetch };
}

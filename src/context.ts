import type { SealClient, SessionKey } from '@mysten/seal';
import type { ClientWithCoreApi, SuiClientTypes } from '@mysten/sui/client';
import type { Signer } from '@mysten/sui/cryptography';
import {
  configSchema,
  parseSettings,
  type SheepskinConfig,
  type SheepskinConfigInput,
} from './base/config.ts';
import { memoryJournal, type Journal } from './base/journal.ts';
import { Pace, Pacer, type Patience } from './base/pace.ts';
import type { Examiner, PreviewCheck } from './documents/previews.ts';
import type { OfficeKeys } from './formats/office-keys.ts';
import { callsFor, type Calls } from './sui/calls/index.ts';

export interface SheepskinOptions extends SheepskinConfigInput, Patience {
  /** Defaults to one in memory. With a durable one, an interrupted upload survives a restart. */
  journal?: Journal;
  /** Where an office's records are kept between calls, encrypted. Defaults to the journal. */
  cache?: Journal;
  /** Has the worker pay the gas of a student's own calls. If it declines, the signer pays. */
  sponsored?: boolean;
  /** Saves a signature for each upload: a key that is kept in the journal certifies the blob. */
  selfCertifying?: boolean;
  /** Carries requests to key servers, as a page does through the worker's relay. */
  keyServerFetch?: typeof fetch;
  /**
   * Opens a document as a link would, to warn when issuing and sharing. Without it, issuing warns
   * by type and size alone, and sharing does not open the document.
   */
  checkPreview?: PreviewCheck;
  /** Reads PDFs before they are issued. Without it, whose a PDF is cannot be checked, and a warning says so. */
  examiner?: Examiner;
}

export interface Denomination {
  symbol: string;
  decimals: number;
}

/** All that a client keeps between calls. Two clients share none of it. */
export class ClientState {
  /** Object reads that were asked for in this tick, and will go as one request. */
  pendingReads?: {
    ids: string[];
    found: Promise<(SuiClientTypes.Object<{ content: true }> | undefined)[]>;
  };
  /** Set by a context that serves one moment only, such as a link's request: each object is read once. */
  snapshot?: Map<string, Promise<SuiClientTypes.Object<{ content: true }> | undefined>>;
  /** The core package's gate, as it was last read. */
  coreVersion = 0;
  /** The last transaction of each paying address, for the next to wait on. */
  readonly transactionQueues = new Map<string, Promise<unknown>>();
  readonly sessions = new WeakMap<Signer, SessionKey>();
  /** By set of key servers. */
  readonly encrypters = new Map<string, SealClient>();
  /** The package and the key servers' objects, by ID. */
  sealObjects = new Map<
    string,
    { object: SuiClientTypes.Object<{ content: true }>; until: number }
  >();
  readonly verifiedKeyServers = new Set<string>();
  /** See `seal/sparing.ts`. */
  askAllKeyServersUntil = 0;
  /** By the account that the policy admitted, and the ciphertext. */
  readonly officeKeys = new Map<string, OfficeKeys>();
  /** By their owner. */
  readonly inboxSecrets = new Map<string, Uint8Array>();
  /** By coin type. */
  readonly denominations = new Map<string, Denomination>();
  /** For a Sui client that does not pace itself. */
  readonly pace = new Pace();
  readonly pacer: Pacer;

  constructor(patience: Patience = {}) {
    this.pacer = new Pacer(patience);
  }
}

export interface Bulk {
  /** The versions at which objects were shared, by ID. They never change. */
  sharedAt: Record<string, string>;
}

/** What every operation needs. */
export interface Context {
  readonly sui: ClientWithCoreApi;
  readonly config: SheepskinConfig;
  readonly call: Calls;
  readonly journal: Journal;
  readonly cache: Journal;
  readonly sponsored: boolean;
  readonly selfCertifying: boolean;
  readonly keyServerFetch: typeof fetch | undefined;
  readonly onWait: Patience['onWait'];
  readonly checkPreview: PreviewCheck | undefined;
  readonly examiner: Examiner | undefined;
  readonly state: ClientState;
  /** Prices and the like, which one action reads only once. See `sui/once.ts`. */
  readonly answers?: Map<string, Promise<unknown>>;
  /** Set while it opens one of many documents, which spares the key servers and the Sui node. */
  readonly bulk?: Bulk;
}

export function createContext(sui: ClientWithCoreApi, options: SheepskinOptions): Context {
  const config = parseSettings(configSchema, options, "Sheepskin's configuration");
  const {
    journal = memoryJournal(),
    cache = journal,
    sponsored = false,
    selfCertifying = false,
    keyServerFetch,
    onWait,
    checkPreview,
    examiner,
  } = options;
  const state = new ClientState(options);
  const call = callsFor(config);
  return {
    sui,
    config,
    call,
    journal,
    cache,
    sponsored,
    selfCertifying,
    keyServerFetch,
    onWait,
    checkPreview,
    examiner,
    state,
  };
}

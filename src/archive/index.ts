import type { Context } from '../context.ts';
import { forOneAction } from '../sui/once.ts';
import { check, type ArchiveCheck } from './check.ts';
import type { SyncOptions, ArchiveOptions } from './model.ts';
import { readArchiveStatus, type ArchiveStatus } from './reports.ts';
import { restoreArchive, type ArchiveRestoreOptions, type Restored } from './restore.ts';
import { everyFederation, scopesOf } from './scopes.ts';
import { sync, type Synced } from './sync.ts';

export type { ArchiveOptions, ArchiveProgress, BlobReport, SyncOptions } from './model.ts';
export type { RestoreQuote } from './restore.ts';
export type { ArchiveCheck, ArchiveRestoreOptions, ArchiveStatus, Restored, Synced };

/** `client.archive`: a copy of the ciphertext, from which ended storage is brought back. Nothing here decrypts. */
export class Archive {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  /** Fetches what is new, mends what is damaged, and drops what only erased credentials were in. It costs no coins. */
  sync(options: SyncOptions): Promise<Synced> {
    return sync(this.#context, options);
  }

  /** Reads every credential and every file, and changes nothing. */
  check(options: ArchiveOptions): Promise<ArchiveCheck> {
    return check(this.#context, options);
  }

  /** Stores again whatever has ended. Revisions, proofs and links stay as they were. */
  restore(options: ArchiveRestoreOptions): Promise<Restored> {
    return restoreArchive(this.#context, options);
  }

  /** When the offices below that account, or with none all offices, were last archived. It needs no folder. */
  async status({ account }: { account?: string } = {}): Promise<ArchiveStatus> {
    const context = forOneAction(this.#context);
    return readArchiveStatus(
      context,
      account === undefined ? everyFederation(context) : await scopesOf(context, account),
    );
  }
}

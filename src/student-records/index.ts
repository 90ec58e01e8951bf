import type { Signer } from '@mysten/sui/cryptography';
import type { Context } from '../context.ts';
import { erase, planErase, type Erasure } from './erasing.ts';
import { describeFile, openFile, type ShowOptions, type StudentOptions } from './file.ts';
import type { Notice, StudentFile } from './model.ts';
import { readNotices } from './notices.ts';
import { planRename, rename, type RenameOptions, type Renaming } from './renaming.ts';
import { confirm, hold, release, type Changed, type HoldOptions } from './standing.ts';

export type * from './model.ts';
export type { Erasure, HoldOptions, RenameOptions, Renaming, ShowOptions, StudentOptions };

/** `client.students`: an office's record of each student. A clerk may see one, and a registrar change it. */
export class Students {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  async show(options: ShowOptions): Promise<StudentFile> {
    return describeFile(this.#context, await openFile(this.#context, options));
  }

  /** Their orders wait until it is released. No verdict changes. */
  hold(options: HoldOptions): Promise<Changed> {
    return hold(this.#context, options);
  }

  /** The hold with that reason, or all of them. */
  release(options: StudentOptions & Partial<HoldOptions>): Promise<Changed> {
    return release(this.#context, options);
  }

  /** The office's word that this account is the student's, so that what it issues later goes there. */
  confirm(options: StudentOptions & { account: string }): Promise<Changed> {
    return confirm(this.#context, options);
  }

  /** What `rename` would change. It pays nothing. */
  planRename(options: RenameOptions): Promise<Renaming> {
    return planRename(this.#context, options);
  }

  rename(options: RenameOptions): Promise<Renaming> {
    return rename(this.#context, options);
  }

  planErase(options: StudentOptions): Promise<Erasure> {
    return planErase(this.#context, options);
  }

  /** Voids what was never claimed, and stops showing the record. */
  erase(options: StudentOptions): Promise<Erasure> {
    return erase(this.#context, options);
  }

  /** For the student: the holds on their record, and their last change of name. */
  notices(options: { signer: Signer }): Promise<Notice[]> {
    return readNotices(this.#context, options);
  }
}

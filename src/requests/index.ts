import type { Signer } from '@mysten/sui/cryptography';
import type { CredentialOptions } from '../base/options.ts';
import type { Context } from '../context.ts';
import type { IssuerOptions } from '../office/choosing.ts';
import type { StorageOptions } from '../office/revisions.ts';
import { askForRecovery, followRecoveries, type AskOptions } from './asking.ts';
import { reachableOffices } from './chain.ts';
import { askForCopy, followCopies, storeCopy, type AskForCopyOptions } from './copies.ts';
import { readCoverage } from './covering.ts';
import { reviewRecovery, type ReviewOptions } from './descriptions.ts';
import { listEnded, type EndedOptions } from './endings.ts';
import { declineRequest, readRequests, type DeclineRequestOptions } from './queue.ts';
import type { ApproveOptions, StartOptions } from './recovering.ts';
import {
  approveWhole,
  declineWhole,
  describeWhole,
  finishWhole,
  vetoWhole,
} from './whole-recovery.ts';
import type * as model from './model.ts';
import * as recovering from './recovering.ts';

export type * from './model.ts';
export { ASKER_LIMITS } from './asking.ts';
export { recoveryCode } from './code.ts';
export type {
  ApproveOptions,
  AskForCopyOptions,
  AskOptions,
  DeclineRequestOptions,
  EndedOptions,
  ReviewOptions,
  StartOptions,
};

/** `client.recoveries`: for a graduate who has lost their key. */
export class Recoveries {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  /** The offices that a graduate can ask. */
  offices(): Promise<model.ReachableOffice[]> {
    return reachableOffices(this.#context);
  }

  /** Signed by the new account. Only the office can read who is asking. */
  ask(options: AskOptions): Promise<void> {
    return askForRecovery(this.#context, options);
  }

  /** Where each recovery to that address stands. */
  follow({ address }: { address: string }): Promise<model.FollowedRecovery[]> {
    return followRecoveries(this.#context, address);
  }

  /** What `start` would move, given any one of the graduate's credentials. */
  async covered(options: CredentialOptions): Promise<model.NamedCredential[]> {
    return (await this.coverage(options)).covered;
  }

  /** The same, with what it would leave at that address. */
  coverage(options: CredentialOptions): Promise<model.Coverage> {
    return readCoverage(this.#context, options);
  }

  /** Covers what the signer's offices issued to that student and is at that address, and answers any request. */
  start(options: StartOptions): Promise<string[]> {
    return recovering.startRecoveries(this.#context, options);
  }

  /** Those under way at the signer's offices, with names. */
  started(options: IssuerOptions): Promise<model.PendingRecovery[]> {
    return recovering.listStarted(this.#context, options);
  }

  /** All that are under way, and whether each waits for the signer. It asks for no signature. */
  pending(options: { signer?: Signer } = {}): Promise<model.ListedRecovery[]> {
    return recovering.listPending(this.#context, options.signer);
  }

  /** Those that are over, of the last 30 credentials' that began within 90 days, newest first. */
  ended(options: EndedOptions): Promise<model.EndedRecovery[]> {
    return listEnded(this.#context, options);
  }

  /** What is moving with that credential, by the office that started it. It asks for no signature. */
  of({ id }: { id: string }): Promise<model.PendingRecovery[]> {
    return describeWhole(this.#context, id);
  }

  /** For an approver: whose each credential is, by the word of the office that started it. */
  review(options: ReviewOptions): Promise<model.ReviewedRecovery> {
    return reviewRecovery(this.#context, options);
  }

  /** Starts the 7 days, after which the worker finishes it. */
  approve(options: ApproveOptions): Promise<void> {
    return recovering.approveRecoveries(this.#context, options);
  }

  /** `approve`, given one credential: for all of its holder's that the signer can approve to `to`. */
  approveAll(options: StartOptions): Promise<string[]> {
    return approveWhole(this.#context, options);
  }

  /** An ancestor's no, before or after an approval. Returns what it stopped. */
  decline(options: ApproveOptions): Promise<string[]> {
    return recovering.declineRecoveries(this.#context, options);
  }

  /** `decline`, given one credential: for all that is moving with it and that the signer oversees. */
  declineAll(options: CredentialOptions): Promise<string[]> {
    return declineWhole(this.#context, options);
  }

  /** Stops all that is moving to the same address as that credential. Returns what it stopped. */
  veto(options: CredentialOptions): Promise<string[]> {
    return vetoWhole(this.#context, options);
  }

  /** Moves that credential, and the others that are due to go with it. Returns what it moved. */
  finish(options: CredentialOptions): Promise<string[]> {
    return finishWhole(this.#context, options);
  }
}

/** `client.requests`: an office's queue, and the copies that it stores for students with no WAL. */
export class Requests {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  /** Restores or reseals at the office's cost. False if there was no need to ask. */
  askForCopy(options: AskForCopyOptions): Promise<boolean> {
    return askForCopy(this.#context, options);
  }

  /** The last such request about each of those credentials. */
  copies({ ids }: { ids: string[] }): Promise<model.FollowedCopy[]> {
    return followCopies(this.#context, ids);
  }

  /** Requests for recoveries and for copies, oldest first. */
  queue(options: IssuerOptions): Promise<model.OfficeRequest[]> {
    return readRequests(this.#context, options);
  }

  storeCopy(options: CredentialOptions & StorageOptions): Promise<void> {
    return storeCopy(this.#context, options);
  }

  decline(options: DeclineRequestOptions): Promise<void> {
    return declineRequest(this.#context, options);
  }
}

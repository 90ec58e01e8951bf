import type { Signer } from '@mysten/sui/cryptography';
import type { Context } from '../context.ts';
import { titleOfAnswer } from '../formats/inbox-words.ts';
import { matchingText } from '../reader/search.ts';
import type { InboxRequest } from '../student/delivery.ts';
import { checkInbox } from './checking.ts';
import type { InboxOptions, Received } from './model.ts';
import { pull, type PullOptions, type Pulled } from './pull.ts';
import { openReceived, type OpenAnswerOptions, type OpenedAnswer } from './reading.ts';
import { makeRequest, listRequests, endRequest, type RequestOptions } from './requests.ts';

export type { InboxOptions, Opener, OpeningJob, Received } from './model.ts';
export type { OpenAnswerOptions, OpenedAnswer, PullOptions, Pulled, RequestOptions };

/** `client.inbox`, for those who receive credentials. Nothing here needs coins. */
export class Inbox {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  /** A standing link for an application form. The first also makes the account's inbox. */
  request(options: RequestOptions): Promise<InboxRequest> {
    return makeRequest(this.#context, options);
  }

  /** Oldest first. It asks for no signature from an account that has no inbox. */
  requests({ signer }: { signer: Signer }): Promise<InboxRequest[]> {
    return listRequests(this.#context, signer);
  }

  /** It takes no more answers. Those that it has stay, and transcripts that were ordered still arrive. */
  close(options: { signer: Signer; request: string }): Promise<InboxRequest> {
    return endRequest(this.#context, options, false);
  }

  /** Deletes a request and its answers from the worker, for good. */
  delete(options: { signer: Signer; request: string }): Promise<InboxRequest> {
    return endRequest(this.#context, options, true);
  }

  /** Every document, oldest first, with its verdict as of now. Each new one is opened once, for its name. */
  async list({ search, ...options }: InboxOptions & { search?: string }): Promise<Received[]> {
    const { documents } = await checkInbox(this.#context, options);
    return search === undefined ? documents : matchingAnswers(documents, search);
  }

  /** Checks one document again, and gives its original or its pages if it is valid. */
  open(options: OpenAnswerOptions): Promise<OpenedAnswer> {
    return openReceived(this.#context, options);
  }

  /** Writes the checked originals that the folder lacks, with `index.txt` and `status.csv`. */
  pull(options: PullOptions): Promise<{ documents: Pulled[]; fetched: number }> {
    return pull(this.#context, options);
  }
}

/** Those that have every word in their reference, name, kind, issuer or verdict. */
export function matchingAnswers<T extends Received>(documents: T[], search: string): T[] {
  return matchingText(documents, search, ({ reference, name, kind, issuer, verdict }) =>
    [reference, name, kind, ...issuer, titleOfAnswer(verdict)[1]].join(' '),
  );
}

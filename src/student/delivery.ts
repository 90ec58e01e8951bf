// A graduate's dealings with the worker that holds an inbox: reading a request, and leaving an answer.

import { fromBase64Url, toBase64Url } from '../base/bytes.ts';
import { hasCode, SheepskinError } from '../base/errors.ts';
import { retry } from '../base/retry.ts';
import type { Context } from '../context.ts';
import { sealAnswer, type AnswerContents } from '../formats/answer.ts';
import {
  parseRequestLink,
  unlockRequest,
  formatRequestLink,
  requestId,
  type Asked,
  type RequestAddress,
} from '../formats/inbox-request.ts';
import { linkKeypair } from '../formats/link.ts';
import type { Note } from '../formats/note.ts';
import type { Terms } from '../formats/terms.ts';
import {
  workerOf,
  askInbox,
  keptRequestSchema,
  postingMessage,
  receiptSchema,
  slotOf,
  type KeptRequest,
  type Posting,
} from '../worker-api/inboxes.ts';

/** The worker's node may not have seen the grant yet, and an answer that is left twice is kept once. */
const DELAYS_MS = [300, 1200, 3000];

export interface InboxRequest extends Asked {
  id: string;
  link: string;
  isClosed: boolean;
}

export interface Addressee {
  request: InboxRequest;
  address: RequestAddress;
  publicKey: string;
}

/** Only the configured worker is asked, so a link cannot make this program call another host. */
export async function readAddressee(context: Context, link: string): Promise<Addressee> {
  const { workerUrl, address } = parseRequestLink(link);
  return findAddressee(context, address).catch((cause: unknown) => {
    const { url } = workerOf(context);
    if (!hasCode(cause, 'not_found') || workerUrl === url) throw cause;
    const message = `That request was made on ${new URL(workerUrl).host}, and ${new URL(url).host} does not have it. Ask the receiver for one that is made there.`;
    throw new SheepskinError('not_found', message, {
      cause,
      details: { reason: 'other_site', subject: new URL(workerUrl).host },
    });
  });
}

async function findAddressee(context: Context, address: RequestAddress): Promise<Addressee> {
  return addresseeOf(context, address, await askInbox(context, pathOf(address), keptRequestSchema));
}

export async function addresseeOf(
  context: Context,
  address: RequestAddress,
  { locked, isClosed }: KeptRequest,
): Promise<Addressee> {
  const { asked, publicKey } = await unlockRequest(address.digest, fromBase64Url(locked));
  const link = formatRequestLink(workerOf(context).url, address);
  return {
    request: { id: requestId(address.digest), link, ...asked, isClosed },
    address,
    publicKey,
  };
}

/** Leaves a share that is on chain in the inbox that its terms name. Safe to repeat. */
export async function deliverAnswer(
  context: Context,
  { request: address, reference }: NonNullable<Terms['answer']>,
  { secret, link }: Note,
  of: AnswerContents['of'],
): Promise<void> {
  const keypair = linkKeypair(secret);
  const workerKey = link ? toBase64Url(link.workerKey) : undefined;
  async function attempt(): Promise<void> {
    const { request, publicKey } = await findAddressee(context, address);
    const answer = { secret: toBase64Url(secret), workerKey, of, reference };
    const sealed = toBase64Url(await sealAnswer(publicKey, request.id, answer));
    const body: Posting = {
      sealed,
      postage: 'ids' in of ? { id: of.ids[0]! } : of,
      linkKey: linkKeyOf(secret),
      workerKey,
      signature: toBase64Url(await keypair.sign(postingMessage(address.inbox, request.id, sealed))),
    };
    await askInbox(context, `${pathOf(address)}/answers`, receiptSchema, { body });
  }
  const mayPass = (error: unknown): boolean =>
    error instanceof SheepskinError && (error.retryable || error.details?.reason === 'no_postage');

  await retry(DELAYS_MS, mayPass, attempt).catch((cause: unknown) => {
    if (!(cause instanceof SheepskinError)) throw cause;
    const next = cause.retryable
      ? 'Do the same again to send it: nothing is shared or paid twice.'
      : 'The receiver can open nothing.';
    const details = { reason: 'undelivered', ...cause.details } as const;
    throw new SheepskinError(
      cause.code,
      `Your answer was not delivered. ${cause.message} ${next}`,
      { cause, details },
    );
  });
}

/** Null if the worker does not say. */
export async function isDelivered(
  context: Context,
  { inbox }: RequestAddress,
  { secret }: Note,
): Promise<boolean | null> {
  try {
    const path = `${inbox}/answers/${slotOf(linkKeyOf(secret))}`;
    return (await askInbox(context, path, receiptSchema)).isDelivered;
  } catch (error) {
    if (hasCode(error, 'worker_unavailable', 'rate_limited', 'invalid_config')) return null;
    throw error;
  }
}

function linkKeyOf(secret: Uint8Array): string {
  return toBase64Url(linkKeypair(secret).getPublicKey().toRawBytes());
}

function pathOf({ inbox, digest }: RequestAddress): string {
  return `${inbox}/requests/${requestId(digest)}`;
}

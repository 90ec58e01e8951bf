// A receiver's requests: making them, listing them, and ending them.
import type { Signer } from '@mysten/sui/cryptography';
import * as z from 'zod';
import { fromBase64Url, toBase64Url } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { parseGrantDuration } from '../base/grants.ts';
import { parseDuration, quote, parseLabel, type Duration } from '../base/input.ts';
import { lock, unlock, deriveKey } from '../base/symmetric.ts';
import type { Context } from '../context.ts';
import { inboxKeys } from '../formats/answer.ts';
import {
  lockRequest,
  requestId,
  parseRequestLink,
  REQUEST_LIMITS,
  type Asked,
} from '../formats/inbox-request.ts';
import { looksLikeLink } from '../formats/link.ts';
import { ORDERED_KIND } from '../orders/model.ts';
import { addresseeOf, type InboxRequest, type Addressee } from '../student/delivery.ts';
import { readClock } from '../sui/objects.ts';
import { askInbox, contentsSchema, type InboxContents } from '../worker-api/inboxes.ts';
import { findOwner, makeOwner, readOwner, type Owner } from './owner.ts';

const LONGEST_MS = parseDuration('5y');

export interface RequestOptions {
  signer: Signer;
  /** Who asks. Graduates are told that nobody has checked it. */
  name: string;
  purpose: string;
  /** Asks for the files themselves, and not for watermarked pages. */
  originals?: boolean;
  /** Such as `diploma` and `transcript`. Defaults to any. */
  kinds?: string[];
  /** How long ago a transcript may have been issued. */
  maxAge?: Duration;
  /** For how long each answer should stay open. Defaults to 30 days. */
  duration?: Duration;
}

/** Makes the account's inbox too, if it has none. */
export async function makeRequest(
  context: Context,
  options: RequestOptions,
): Promise<InboxRequest> {
  const { signer } = options;
  const asked = { ...askedBy(options), createdAt: await readClock(context) };
  const owner = (await findOwner(context, signer)) ?? (await makeOwner(context, signer));
  const { publicKey } = await inboxKeys(owner.secret);
  const { digest, locked } = await lockRequest({ ...asked, publicKey });
  const id = requestId(digest);
  const kept = await lock(keyOf(owner), id, fromBase64Url(digest));
  const body = { id, locked: toBase64Url(locked), kept: toBase64Url(kept) };
  await askInbox(context, `${owner.name}/requests`, z.object({}), { token: owner.token, body });
  return (await openRequest(context, owner, { ...body, isClosed: false })).request;
}

/** Oldest first. */
export async function listRequests(context: Context, signer: Signer): Promise<InboxRequest[]> {
  const owner = await findOwner(context, signer);
  if (!owner) return [];
  const { requests } = await readContents(context, owner, Number.MAX_SAFE_INTEGER);
  return Promise.all(requests.map(async (it) => (await openRequest(context, owner, it)).request));
}

export async function endRequest(
  context: Context,
  { signer, request }: { signer: Signer; request: string },
  isDeleted: boolean,
): Promise<InboxRequest> {
  const owner = await readOwner(context, signer);
  const found = chooseRequest(await listRequests(context, signer), request);
  await askInbox(context, `${owner.name}/requests/${found.id}/end`, z.object({}), {
    token: owner.token,
    body: { isDeleted },
  });
  return { ...found, isClosed: true };
}

/** By its ID or its link. */
export function chooseRequest(requests: InboxRequest[], given: string): InboxRequest {
  const id = looksLikeLink(given)
    ? requestId(parseRequestLink(given).address.digest)
    : given.trim().toLowerCase();
  const found = requests.find((it) => it.id === id);
  if (found) return found;
  throw new SheepskinError('not_found', `This inbox has no request ${quote(id)}.`);
}

export function readContents(
  context: Context,
  { name, token }: Owner,
  after: number,
): Promise<InboxContents> {
  return askInbox(context, `${name}/contents`, contentsSchema, { token, body: { after } });
}

export async function openRequest(
  context: Context,
  owner: Owner,
  stored: InboxContents['requests'][number],
): Promise<Addressee> {
  const digest = await unlock(keyOf(owner), stored.id, fromBase64Url(stored.kept));
  if (!digest)
    throw new SheepskinError(
      'tampered',
      'The worker lists a request that this inbox did not make.',
    );
  return addresseeOf(context, { inbox: owner.name, digest: toBase64Url(digest) }, stored);
}

function askedBy({
  name,
  purpose,
  originals = false,
  maxAge,
  duration = '30d',
  ...options
}: RequestOptions): Omit<Asked, 'createdAt'> {
  const kinds = [...new Set(options.kinds?.map((kind) => kind.trim().toLowerCase()))];
  const odd = kinds.find((kind) => !/^[a-z\d_.-]{1,64}$/.test(kind));
  if (odd !== undefined)
    throw new SheepskinError(
      'invalid_input',
      `${quote(odd)} is not a kind of credential, such as diploma or transcript.`,
    );
  if (kinds.length > REQUEST_LIMITS.kinds)
    throw new SheepskinError(
      'invalid_input',
      `A request names at most ${REQUEST_LIMITS.kinds} kinds.`,
    );
  if (maxAge !== undefined && kinds.length > 0 && !kinds.includes(ORDERED_KIND)) {
    throw new SheepskinError(
      'invalid_input',
      'A limit on age applies to transcripts, and this request asks for none.',
    );
  }
  const durationMs = parseGrantDuration(duration);
  if (durationMs > LONGEST_MS)
    throw new SheepskinError('invalid_duration', 'A share lasts at most five years.');
  return {
    name: parseLabel('name', name, REQUEST_LIMITS.name),
    purpose: parseLabel('purpose', purpose, REQUEST_LIMITS.purpose),
    originals,
    kinds,
    maxAgeMs: maxAge === undefined ? null : parseDuration(maxAge),
    durationMs,
  };
}

function keyOf({ secret }: Owner): Uint8Array {
  return deriveKey(secret, 'inbox requests');
}

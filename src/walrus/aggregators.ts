// Asks aggregators for a blob or a patch, and takes the first answer that has the right bytes.
import { isPassingStatus, mayPass } from '../base/blame.ts';
import { messageOf, SheepskinError } from '../base/errors.ts';
import { MAX_DOCUMENT_BYTES } from '../base/input.ts';
import type { Location } from '../base/model.ts';
import { DEFAULT_PATIENCE_MS, retryAfterMs } from '../base/pace.ts';
import { DeadlineError, sleep, withDeadline } from '../base/retry.ts';
import type { Context } from '../context.ts';

/** A document with its claims and Seal's header. An aggregator cannot make a reader hold more. */
export const MAX_CIPHERTEXT_BYTES = MAX_DOCUMENT_BYTES + 1024 * 1024;
/** An aggregator is silent until it has decoded the blob, and for a patch maybe the whole quilt. */
export const COLD_READ_FACTOR = 6;
/** An aggregator that sheds load names no time. Its queue moves at the pace of cold reads. */
const OVERLOADED_MS = 5000;

/**
 * A new blob takes a moment to reach aggregators, and a CDN may have cached its absence. Walrus
 * refuses a parameter that it does not know, so each new URL spells out one of its defaults.
 */
const ROUNDS = [
  { delayMs: 0, query: '' },
  { delayMs: 300, query: '?strict_consistency_check=false' },
  { delayMs: 1200, query: '?skip_consistency_check=false' },
];

export interface Wanted extends Pick<Location, 'blobId'> {
  path: string;
  isRight: (bytes: Uint8Array) => Promise<boolean>;
  /** Awaited between an aggregator's first answer and the reading of its bytes. */
  beforeBody?: () => Promise<Room>;
}

/** Where a caller that is short of memory has a body put. One that does not fit is a lie. */
export interface Room {
  bytes: Uint8Array;
  /** Is told how many bytes have come, and rejects to give up on this aggregator. */
  watch<T>(read: Promise<T>, size: number): Promise<T>;
}

interface Miss {
  problem: string;
  kind: 'lied' | 'passing' | 'down';
  askedMs?: number;
}

/** The bytes, or what was wrong with each aggregator. */
export async function askAggregators(
  context: Context,
  wanted: Wanted,
): Promise<Uint8Array | SheepskinError> {
  const { walrus, timeoutMs, patienceMs = DEFAULT_PATIENCE_MS } = context.config;
  const misses = new Map<string, Miss>();
  for (const { delayMs, query } of ROUNDS) {
    const left = walrus.aggregatorUrls.filter((url) => {
      const { kind, askedMs = 0 } = misses.get(url) ?? { kind: 'passing' };
      return kind === 'passing' && askedMs <= patienceMs / 2;
    });
    if (left.length === 0) break;
    const askedMs = Math.max(...left.map((url) => misses.get(url)?.askedMs ?? 0));
    if (askedMs > 0) context.onWait?.(`Walrus is busy. Waiting ${Math.ceil(askedMs / 1000)} s.`);
    if (delayMs > 0) await sleep(Math.max(delayMs, askedMs));

    for await (const [aggregator, answer] of answersOf(context, left, wanted.path + query)) {
      const result = 'problem' in answer ? answer : await download(answer, wanted, timeoutMs);
      if (result instanceof Uint8Array) return result;
      misses.set(aggregator, result);
    }
  }

  return new SheepskinError(
    [...misses.values()].some(({ kind }) => kind === 'lied')
      ? 'storage_corrupt'
      : 'storage_unavailable',
    `No aggregator gave the document (blob ${wanted.blobId}). ` +
      [...misses].map(([aggregator, { problem }]) => `${aggregator} ${problem}.`).join(' '),
  );
}

type Answer = [aggregator: string, ReadableStream<Uint8Array> | Miss];

/** In the order in which they come. A slow aggregator is still waited for while the next is asked. */
async function* answersOf(
  { config: { timeoutMs }, onWait }: Context,
  aggregators: string[],
  path: string,
): AsyncGenerator<Answer> {
  const connections = new AbortController();
  const unasked = [...aggregators];
  const pending = new Map<string, Promise<Answer>>();
  let hasSaidSo = false;
  try {
    while (unasked.length + pending.size > 0) {
      const next = unasked.shift();
      if (next) {
        const answer = begin(next + path, timeoutMs * COLD_READ_FACTOR, connections.signal);
        pending.set(
          next,
          answer.then((it) => [next, it]),
        );
      }
      try {
        const first = await withDeadline(timeoutMs / 3, () => Promise.race(pending.values()));
        pending.delete(first[0]);
        yield first;
      } catch (error) {
        if (!(error instanceof DeadlineError)) throw error;
        if (!hasSaidSo) onWait?.('Walrus is slow to give this document. Still waiting.');
        hasSaidSo = true;
      }
    }
  } finally {
    connections.abort();
  }
}

async function begin(url: string, waitMs: number, signal: AbortSignal): Promise<Answer[1]> {
  try {
    const { ok, status, headers, body } = await withDeadline(waitMs, () => fetch(url, { signal }));
    if (ok && body) return body;
    const problems: Record<number, string> = {
      403: 'refused it; it may be larger than this aggregator serves',
      404: 'does not have it; it may have expired',
    };
    return {
      problem: problems[status] ?? `said ${status}`,
      kind: status === 404 || isPassingStatus(status) ? 'passing' : 'down',
      askedMs: retryAfterMs(headers.get('Retry-After')) || (status === 429 ? OVERLOADED_MS : 0),
    };
  } catch (error) {
    return silence(error);
  }
}

async function download(
  body: ReadableStream<Uint8Array>,
  { isRight, beforeBody }: Wanted,
  timeoutMs: number,
): Promise<Uint8Array | Miss> {
  const room = await beforeBody?.();
  try {
    const bytes = await readBody(body, timeoutMs, room);
    if (bytes && (await isRight(bytes))) return bytes;
    return { problem: 'returned bytes that do not match the attestation', kind: 'lied' };
  } catch (error) {
    return silence(error);
  }
}

function silence(error: unknown): Miss {
  return {
    problem: `did not answer (${messageOf(error)})`,
    kind: mayPass(error) ? 'passing' : 'down',
  };
}

/** Each mebibyte earns another timeout: a slow line gets through, and a trickle does not. */
async function readBody(
  body: ReadableStream<Uint8Array>,
  timeoutMs: number,
  room?: Room,
): Promise<Uint8Array | undefined> {
  const reader = body.getReader();
  const chunks: Uint8Array[] = [];
  const started = Date.now();
  for (let size = 0; ;) {
    const left = started + timeoutMs * (1 + size / 2 ** 20) - Date.now();
    const read = withDeadline(Math.ceil(Math.min(left, timeoutMs)), () => reader.read());
    const { done, value } = await (room?.watch(read, size) ?? read);
    if (done) return room?.bytes.subarray(0, size) ?? join(chunks, size);
    if (size + value.length > (room?.bytes.length ?? MAX_CIPHERTEXT_BYTES)) return undefined;
    if (room) room.bytes.set(value, size);
    else chunks.push(value);
    size += value.length;
  }
}

/** There can be more chunks than a call takes arguments. */
function join(chunks: Uint8Array[], size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

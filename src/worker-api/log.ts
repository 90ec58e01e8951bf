// A link's view log. Its key is in the student's sealed note, and the terms hold only a hash of it,
// so the link's holder can add to the log and only the student can read it.
import type * as z from 'zod';
import { toBase64Url } from '../base/bytes.ts';
import { hasCode } from '../base/errors.ts';
import { deriveKey } from '../base/symmetric.ts';
import type { Context } from '../context.ts';
import { linkLogSchema, linkLogsSchema, LOGS_AT_ONCE, type LinkLog } from './links.ts';
import { asJson, askWorker } from './request.ts';

export function logName(logKey: Uint8Array): string {
  return toBase64Url(deriveKey(logKey, 'log name'));
}

/** Gives null where the worker cannot be asked: the rest of a share is on chain, and worth showing. */
export async function readLogs(
  { config: { worker, timeoutMs } }: Context,
  student: string,
  keys: Uint8Array[],
): Promise<(LinkLog | null)[]> {
  if (!worker) return keys.map(() => null);
  const ask = <T>(path: string, body: object, schema: z.ZodType<T>): Promise<T> =>
    askWorker(
      { url: `${worker.url}${path}`, timeoutMs, body: { student, ...body } },
      asJson(schema),
    );

  async function read(logKeys: string[]): Promise<LinkLog[]> {
    try {
      return (await ask('/v1/logs/batches', { logKeys }, linkLogsSchema)).logs;
    } catch (error) {
      if (!hasCode(error, 'not_found')) throw error;
      // An older worker takes one at a time.
      return Promise.all(logKeys.map((logKey) => ask('/v1/logs', { logKey }, linkLogSchema)));
    }
  }

  const logs: LinkLog[] = [];
  try {
    for (let start = 0; start < keys.length; start += LOGS_AT_ONCE) {
      logs.push(...(await read(keys.slice(start, start + LOGS_AT_ONCE).map(toBase64Url))));
    }
  } catch (error) {
    if (!hasCode(error, 'worker_unavailable', 'rate_limited')) throw error;
  }
  return keys.map((_, index) => logs[index] ?? null);
}

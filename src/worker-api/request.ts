import type * as z from 'zod';
import { unshared } from '../base/bytes.ts';
import { isErrorCode, messageOf, SheepskinError, type ErrorDetails } from '../base/errors.ts';
import { withDeadline } from '../base/retry.ts';
import { errorSchema } from './links.ts';

export interface WorkerRequest {
  url: string;
  timeoutMs: number;
  /** Makes it a POST of this JSON, or of these bytes. */
  body?: unknown;
  token?: string;
}

/** The worker's errors come back as the same errors. Any other failure is `worker_unavailable`. */
export async function askWorker<T>(
  { url, timeoutMs, body, token }: WorkerRequest,
  read: (response: Response) => Promise<T>,
): Promise<T> {
  const headers = new Headers();
  if (token) headers.set('Authorization', `Bearer ${token}`);
  const [type, sent] =
    body instanceof Uint8Array
      ? ['application/octet-stream', unshared(body)]
      : ['application/json', JSON.stringify(body)];
  if (body !== undefined) headers.set('Content-Type', type);
  const init = body === undefined ? { headers } : { headers, method: 'POST', body: sent };
  try {
    return await withDeadline(timeoutMs, async (signal) => {
      const response = await fetch(url, { ...init, signal, redirect: 'error' });
      if (response.ok) return read(response);
      const { error } = errorSchema.safeParse(await response.json().catch(() => null)).data ?? {};
      if (error && isErrorCode(error.code)) {
        const details = error.details as ErrorDetails | undefined;
        throw new SheepskinError(error.code, error.message, { details });
      }
      throw new Error(error?.message ?? `status ${response.status}`);
    });
  } catch (cause) {
    if (cause instanceof SheepskinError) throw cause;
    const message = `Could not get an answer from ${new URL(url).origin}: ${messageOf(cause)}`;
    throw new SheepskinError('worker_unavailable', message, { cause });
  }
}

export function asJson<T>(schema: z.ZodType<T>): (response: Response) => Promise<T> {
  return async (response) => schema.parse(await response.json());
}

export async function asBytes(response: Response): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await response.arrayBuffer());
}

// What receivers and graduates say to the worker about an inbox. Bytes are in base64url.
import { fromHex } from '@mysten/sui/utils';
import * as z from 'zod';
import { toBase64Url, utf8, fromBase64Url } from '../base/bytes.ts';
import type { SheepskinConfig } from '../base/config.ts';
import { SheepskinError } from '../base/errors.ts';
import { deriveKey } from '../base/symmetric.ts';
import type { Context } from '../context.ts';
import { idSchema, keySchema } from '../formats/schemas.ts';
import { askWorker, asJson, type WorkerRequest } from './request.ts';

export const INBOX_LIMITS = {
  requests: 100,
  /** Of one credential, to all inboxes together, in any 365 days. */
  answers: 200,
  /** An inbox that its owner does not open for this long is deleted. */
  idleDays: 730,
};

const bytes = (most: number): z.ZodBase64URL => z.base64url().max(Math.ceil((most * 4) / 3));
export const requestIdSchema = z.string().regex(/^[0-9a-f]{16}$/);

const inboxKeySchema = z.object({
  sealed: bytes(4096).describe("The inbox's secret, sealed to its owner's notes"),
  signature: z
    .base64()
    .max(4096)
    .describe("The owner's, so that nobody can put another secret there"),
});
export const keptKeySchema = z.object({ key: inboxKeySchema.nullable() });
export const newKeySchema = inboxKeySchema.extend({ address: idSchema });

export const newRequestSchema = z.strictObject({
  id: requestIdSchema,
  locked: bytes(2560).describe('The request, for those who have its link'),
  kept: bytes(128).describe("Its link's digest, for the owner"),
});
export const keptRequestSchema = z.object({ locked: z.string(), isClosed: z.boolean() });

export const postingSchema = z.strictObject({
  sealed: bytes(1700).describe('The answer, encrypted to the inbox'),
  postage: z
    .union([z.strictObject({ id: idSchema }), z.strictObject({ order: idSchema })])
    .describe('A credential with a live grant to these keys, or an order with a consent to them'),
  linkKey: keySchema,
  workerKey: keySchema.optional(),
  signature: bytes(64).describe("The link key's"),
});
export const receiptSchema = z.object({ isDelivered: z.boolean() });

export const contentsSchema = z.object({
  requests: z.array(z.object({ ...newRequestSchema.shape, isClosed: z.boolean() })),
  answers: z.array(z.object({ number: z.number(), request: z.string(), sealed: z.string() })),
  hasMore: z.boolean(),
});

export type InboxKey = z.infer<typeof inboxKeySchema>;
export type NewRequest = z.infer<typeof newRequestSchema>;
export type KeptRequest = z.infer<typeof keptRequestSchema>;
export type Posting = z.infer<typeof postingSchema>;
export type InboxContents = z.infer<typeof contentsSchema>;

export function inboxName(owner: string): string {
  return toBase64Url(deriveKey(fromHex(owner), 'inbox name'));
}

/** All that the worker keeps of the owner's bearer token. */
export function tokenCheck(token: string): string {
  return toBase64Url(deriveKey(utf8(token), 'inbox token check'));
}

/** It names the package and not the worker's address, which may change. */
export function inboxMessage(packageId: string, token: string): Uint8Array {
  return utf8(`Open a Sheepskin inbox for package ${packageId}: ${tokenCheck(token)}`);
}

export function postingMessage(inbox: string, request: string, sealed: string): Uint8Array {
  return utf8(`sheepskin delivery ${inbox} ${request} ${sealed}`);
}

/** An answer's place in an inbox. The chain shows only a hash of the link key, so this leads nowhere. */
export function slotOf(linkKey: string): string {
  return toBase64Url(deriveKey(fromBase64Url(linkKey), 'answer slot'));
}

export function workerOf({ config: { worker } }: Context): NonNullable<SheepskinConfig['worker']> {
  if (worker) return worker;
  throw new SheepskinError('invalid_config', 'An inbox needs a worker; none is configured.');
}

/** Always of the configured worker, whatever host a link names. */
export async function askInbox<T>(
  context: Context,
  path: string,
  answer: z.ZodType<T>,
  sent: Pick<WorkerRequest, 'body' | 'token'> = {},
): Promise<T> {
  const url = `${workerOf(context).url}/v1/inboxes/${path}`;
  return askWorker({ url, timeoutMs: context.config.timeoutMs, ...sent }, asJson(answer));
}

// The messages of an invitation, which the worker passes on and is not trusted with.
import * as z from 'zod';
import { fromBase64Url, sha256, toBase64Url } from '../base/bytes.ts';
import { idSchema, keySchema } from '../formats/schemas.ts';

export const INVITATION_DAYS = 14;

export const replySchema = z.strictObject({
  address: idSchema,
  nonce: keySchema,
});

export const mailboxSchema = z.object({
  reply: replySchema.nullable().describe('The first that anyone gave'),
  secret: keySchema.nullable().describe("The inviter's, once they have seen the reply"),
  withdrawal: keySchema.optional().describe("The inviter's key, if they have withdrawn it"),
});

export type Reply = z.infer<typeof replySchema>;
export type Mailbox = z.infer<typeof mailboxSchema>;

/** An invitation's ID commits the inviter to their secret. */
export async function invitationId(secret: string): Promise<string> {
  return toBase64Url(await sha256(fromBase64Url(secret)));
}

/** The secret is the hash of a key, so the invitee, who learns the secret, still cannot withdraw. */
export function secretOf(key: string): Promise<string> {
  return invitationId(key);
}

export async function withdraws(key: string, id: string): Promise<boolean> {
  return (await invitationId(await secretOf(key))) === id;
}

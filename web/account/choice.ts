// Which account a browser uses in each role. Roles are kept apart, so one person can try all three.
import * as z from 'zod';
import { storedValue, type StoredValue } from '../stored-value.ts';
import type { Passkey } from './passkey.ts';

const passkeySchema = z.object({ publicKey: z.string(), credentialId: z.string() });

const choiceSchema = z.discriminatedUnion('kind', [
  passkeySchema.extend({ kind: z.literal('passkey') }),
  z.object({ kind: z.literal('wallet') }),
  z.object({ kind: z.literal('sandbox'), name: z.string() }),
]);

export const ROLES = ['student', 'employer', 'registrar', 'administrator', 'invitee'] as const;

export type Role = (typeof ROLES)[number];
export type AccountChoice = z.infer<typeof choiceSchema>;

export function choiceFor(role: Role): StoredValue<AccountChoice> {
  return storedValue('localStorage', `account.${role}`, choiceSchema);
}

/** The passkey that a graduate chose in place of this one, so that a move cut short can go on. */
export function successorOf({ credentialId }: Passkey): StoredValue<Passkey> {
  return storedValue('localStorage', `successor.${credentialId}`, passkeySchema);
}

/** Set while a graduate goes from "I lost my passkey", through making a new one, to the request. */
export const hasLostPasskey = storedValue('sessionStorage', 'lost-passkey', z.boolean());

// A viewer carries their own Seal session, encrypted under a worker key. So any isolate can serve
// them, the worker stores nothing that opens a document, and the viewer never learns the session.
import * as z from 'zod';
import {
  deriveKey,
  fromBase64Url,
  fromUtf8,
  lock,
  SheepskinError,
  toBase64Url,
  unlock,
  utf8,
} from '../../src/common.ts';
import { termsSchema } from '../../src/links.ts';
import type { WorkerKey } from '../environment.ts';

const offer = z.object({
  id: z.string(),
  linkKey: z.string(),
  session: z.object({
    address: z.string(),
    packageId: z.string(),
    creationTimeMs: z.number(),
    ttlMin: z.number(),
    sessionKey: z.string(),
    personalMessageSignature: z.string().optional(),
  }),
});

// Carrying the certificate's text saves rebuilding the session just to read it.
const ticket = offer.extend({ message: z.string() });

const token = offer.extend({
  grant: z.number(),
  terms: termsSchema,
  visit: z.object({ link: z.string(), beganAt: z.number() }),
});

/** A ticket holds a session that is not certified yet, and a token one that is. */
const SCHEMAS = { ticket, token };

/** Tokens that are in use derive their key under this label. */
const KEY_PURPOSE = 'passes';

type Kind = keyof typeof SCHEMAS;
export type TokenContents<K extends Kind> = z.infer<(typeof SCHEMAS)[K]>;

export async function writeToken<K extends Kind>(
  key: WorkerKey,
  kind: K,
  contents: TokenContents<K>,
): Promise<string> {
  return toBase64Url(
    await lock(deriveKey(key.secret, KEY_PURPOSE), kind, utf8(JSON.stringify(contents))),
  );
}

export async function readToken<K extends Kind>(
  keys: WorkerKey[],
  kind: K,
  text: string,
): Promise<{ key: WorkerKey; contents: TokenContents<K> }> {
  const isBase64 = /^[\w-]+$/.test(text) && text.length % 4 !== 1;
  for (const key of isBase64 ? keys : []) {
    const json = await unlock(deriveKey(key.secret, KEY_PURPOSE), kind, fromBase64Url(text));
    if (json)
      return { key, contents: SCHEMAS[kind].parse(JSON.parse(fromUtf8(json))) as TokenContents<K> };
  }
  throw sessionExpired();
}

export function sessionExpired(): SheepskinError {
  return new SheepskinError('session_expired', 'This visit is over. Open the link again.', {
    details: { reason: 'visit_over' },
  });
}

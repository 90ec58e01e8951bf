// The 2-of-2 exchange. The worker makes a Seal session and keeps its secret, the viewer signs its
// certificate with the link key, and the worker adds the second signature. It co-signs nothing else.
import { SessionKey } from '@mysten/seal';
import { isValidPersonalMessageSignature } from '@mysten/sui/verify';
import { Ed25519PublicKey } from '@mysten/sui/keypairs/ed25519';
import type * as z from 'zod';
import { fromBase64Url, fromUtf8, SheepskinError, utf8 } from '../../src/common.ts';
import {
  linkGrantee,
  unlockTerms,
  type challengeRequestSchema,
  type challengeSchema,
  type visitRequestSchema,
} from '../../src/links.ts';
import { createSession, type Context } from '../../src/server.ts';
import type { WorkerKey } from '../environment.ts';
import { admit, linkEnded, type Admitted } from './admission.ts';
import { readToken, sessionExpired, writeToken, type TokenContents } from './visit-tokens.ts';

export async function challenge(
  context: Context,
  keys: WorkerKey[],
  { id, linkKey, workerKey }: z.infer<typeof challengeRequestSchema>,
): Promise<z.infer<typeof challengeSchema>> {
  const key = keys.find(({ name }) => name === workerKey);
  if (!key) throw linkEnded({ reason: 'other_worker' });
  const grantee = linkGrantee(fromBase64Url(linkKey), fromBase64Url(workerKey)).toSuiAddress();
  // The chain is asked in the second step. Until then the session is nobody's, and opens nothing.
  const session = createSession(context, grantee);
  const message = fromUtf8(session.getPersonalMessage());
  const offer = { id, linkKey, message, session: { ...session.export() } };
  return { message, ticket: await writeToken(key, 'ticket', offer) };
}

export interface Certified {
  key: WorkerKey;
  admitted: Admitted;
  contents: Omit<TokenContents<'token'>, 'visit'>;
}

/** The certified session stays with the caller, which still has the PIN and the limit to check. */
export async function answer(
  context: Context,
  keys: WorkerKey[],
  { ticket, signature, termsKey }: z.infer<typeof visitRequestSchema>,
): Promise<Certified> {
  const {
    key,
    contents: { message: text, ...offered },
  } = await readToken(keys, 'ticket', ticket);
  const message = utf8(text);
  const linkKey = new Ed25519PublicKey(fromBase64Url(offered.linkKey));
  const address = linkKey.toSuiAddress();
  const [admitted, isSigned] = await Promise.all([
    admit(context, offered.id, offered.session.address),
    isValidPersonalMessageSignature(message, signature, { address }).catch(() => false),
  ]);
  if (!isSigned) throw notTheLink();

  const { grant } = admitted;
  const terms = await unlockTerms(fromBase64Url(termsKey), offered.id, grant.terms);
  if (!terms) throw notTheLink();

  const own = await key.keypair.signPersonalMessage(message);
  const personalMessageSignature = linkGrantee(
    linkKey.toRawBytes(),
    fromBase64Url(key.name),
  ).combinePartialSignatures([signature, own.signature]);
  const certified = { ...offered.session, personalMessageSignature };
  const contents = { ...offered, session: certified, grant: grant.number, terms };
  return { key, admitted, contents };
}

export function resume(
  context: Context,
  { session }: Pick<TokenContents<'token'>, 'session'>,
): SessionKey {
  try {
    return SessionKey.import(session, context.sui);
  } catch {
    throw sessionExpired();
  }
}

function notTheLink(): SheepskinError {
  return new SheepskinError('access_denied', "The request was not made with this link's key.");
}

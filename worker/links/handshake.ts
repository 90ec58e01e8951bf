// The 2-of-2 exchange. The worker makes a Seal session and keeps its secret, the viewer signs its
// certificate with the link key, and the worker adds the second signature. It co-signs nothing else.
import { SessionKey } from '@mysten/seal';
import { isValidPersonalMessageSignature } from '@mysten/sui/verify';
import { Ed25519PublicKey } from '@mysten/sui/keypairs/ed25519';
import type * as z from 'zod';
import { fromBase64Url, fromUtf8, utf8 } from '../../src/bytes.ts';
import type { Context } from '../../src/context.ts';
import { SheepskinError } from '../../src/errors.ts';
import { linkGrantee } from '../../src/formats/link.ts';
import { unlockTerms } from '../../src/formats/terms.ts';
import type {
  challengeRequestSchema,
  challengeSchema,
  visitRequestSchema,
} from '../../src/links/protocol.ts';
import { createSession } from '../../src/secrets/sessions.ts';
import type { WorkerKey } from '../environment.ts';
import { admit, type Admitted } from './admission.ts';
import { readPass, sessionExpired, writePass, type Pass } from './passes.ts';

export async function challenge(
  context: Context,
  keys: WorkerKey[],
  { id, linkKey, workerKey }: z.infer<typeof challengeRequestSchema>,
): Promise<z.infer<typeof challengeSchema>> {
  const key = keys.find(({ name }) => name === workerKey);
  if (!key) {
    const message =
      'This link was made for a key that this service does not hold. Ask for a new link.';
    throw new SheepskinError('link_ended', message);
  }
  const grantee = linkGrantee(fromBase64Url(linkKey), fromBase64Url(workerKey)).toSuiAddress();
  // The chain is asked in the second step. Until then the session is nobody's, and opens nothing.
  const session = await createSession(context, grantee);
  const message = fromUtf8(session.getPersonalMessage());
  const offer = { id, linkKey, message, session: { ...session.export() } };
  return { message, ticket: await writePass(key, 'ticket', offer) };
}

export interface Certified {
  key: WorkerKey;
  admitted: Admitted;
  pass: Omit<Pass<'token'>, 'visit'>;
}

/** The certified session stays with the caller, which still has the PIN and the limit to check. */
export async function answer(
  context: Context,
  keys: WorkerKey[],
  { ticket, signature, termsKey }: z.infer<typeof visitRequestSchema>,
): Promise<Certified> {
  const {
    key,
    pass: { message: text, ...offered },
  } = await readPass(keys, 'ticket', ticket);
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
  const pass = { ...offered, session: certified, grant: grant.number, terms };
  return { key, admitted, pass };
}

export function resume(context: Context, { session }: Pick<Pass<'token'>, 'session'>): SessionKey {
  try {
    return SessionKey.import(session, context.sui);
  } catch {
    throw sessionExpired();
  }
}

function notTheLink(): SheepskinError {
  return new SheepskinError('access_denied', "The request was not made with this link's key.");
}

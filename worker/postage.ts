// What an answer must come with: a share on chain, to keys that have signed for this very answer.
// A stranger cannot make a grant on a trusted credential, and each order takes a transaction.
import { Ed25519PublicKey } from '@mysten/sui/keypairs/ed25519';
import { fromBase64Url, SheepskinError, toBase64Url, deriveKey } from '../src/common.ts';
import { addressOfKeys } from '../src/links.ts';
import {
  postingMessage,
  readClock,
  type Context,
  type Posting,
  INBOX_LIMITS,
  findCredentials,
  findOrders,
  awaitedBy,
  findCounters,
} from '../src/server.ts';
import { type Bindings, contextOf, workerKeysOf } from './environment.ts';

export async function takePostage(
  bindings: Bindings,
  inbox: string,
  request: string,
  delivery: Posting,
): Promise<void> {
  const { postage, workerKey, sealed } = delivery;
  const linkKey = fromBase64Url(delivery.linkKey);
  const isSigned = await new Ed25519PublicKey(linkKey)
    .verify(postingMessage(inbox, request, sealed), fromBase64Url(delivery.signature))
    .catch(() => false);
  if (!isSigned)
    throw new SheepskinError('not_authorized', "The answer was not signed with its share's key.");

  const context = contextOf(bindings);
  const grantee = addressOfKeys(linkKey, workerKey ? fromBase64Url(workerKey) : undefined);
  // Nobody could open it, and its sender would take it for delivered.
  if (workerKey && !workerKeysOf(bindings).some(({ name }) => name === workerKey)) {
    const message =
      "It was made for a key that this site no longer holds. Answer again with the site's present configuration.";
    throw new SheepskinError('wrong_state', message);
  }
  const now = await readClock(context);
  const payer = await payerOf(context, postage, grantee, now);
  if (!payer) {
    const message =
      'An answer needs a live share of a credential, or an open order, from a federation that this site trusts.';
    throw new SheepskinError('not_authorized', message, { details: { reason: 'no_postage' } });
  }

  const use = toBase64Url(deriveKey(linkKey, `postage ${inbox} ${request}`));
  const outcome = await bindings.POSTAGE.getByName(payer).spend(grantee, use, now);
  if (outcome === 'used')
    throw new SheepskinError('wrong_state', 'That share has answered another request.');
  if (outcome === 'too_many') {
    const count = INBOX_LIMITS.answers;
    throw new SheepskinError(
      'wrong_state',
      `A credential answers at most ${count} requests in a year. Send a link instead.`,
      { details: { reason: 'too_many_answers', count } },
    );
  }
}

/** The credential or the order that the answer counts against. */
async function payerOf(
  context: Context,
  postage: Posting['postage'],
  grantee: string,
  now: number,
): Promise<string | undefined> {
  const { federations, orders } = context.config;
  if ('id' in postage) {
    const [credential] = await findCredentials(context, [postage.id]);
    const isShared = credential?.grants.some((it) => it.grantee === grantee && now < it.expiresAt);
    return isShared && federations.includes(credential!.federation) ? postage.id : undefined;
  }
  const [order] = orders ? await findOrders(context, [postage.order]) : [];
  // An agent may have fulfilled it within the moment.
  if (order?.state.Fulfilled)
    return payerOf(context, { id: order.state.Fulfilled.attestation }, grantee, now);
  if (!order || (await awaitedBy(context, order, now)) !== grantee) return undefined;
  const [counter] = await findCounters(context, [order.counter]);
  return federations.includes(counter?.federation ?? '') ? order.id : undefined;
}

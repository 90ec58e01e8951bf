// An order that answers a request. Its answer goes to the inbox at once, and opens nothing until
// Move turns the student's consent into a grant on the new transcript.
import type { Signer } from '@mysten/sui/cryptography';
import { bcs } from '@mysten/sui/bcs';
import { SheepskinError } from '../base/errors.ts';
import { parseGrantDuration } from '../base/grants.ts';
import { parseId } from '../base/input.ts';
import type { Context } from '../context.ts';
import type { Note } from '../formats/note.ts';
import { type Terms, isOfOrder, lockTerms, termsKey, unlockTerms } from '../formats/terms.ts';
import type { KeyServerSet } from '../seal/seal.ts';
import type { Prepared } from '../student/answer.ts';
import { isDelivered, deliverAnswer } from '../student/delivery.ts';
import { redeliverShare, notAnAnswer } from '../student/share-changes.ts';
import { noteReader } from '../student/shares.ts';
import { termsOf, sealNote } from '../student/sharing.ts';
import { execute } from '../sui/execute.ts';
import { readField, nameAbout } from '../sui/lists.ts';
import { readClock, readCredential } from '../sui/objects.ts';
import type { StoredOrder } from './bcs.ts';
import { type ConsentInput, CounterCalls } from './calls.ts';
import { findCounters, receiptsOf, findOrders, readOrder } from './chain.ts';

const Waiting = bcs.struct('Waiting', {
  untilMs: bcs.u64(),
  student: bcs.Address,
  grantee: bcs.Address,
  durationMs: bcs.u64(),
  terms: bcs.byteVector(),
  note: bcs.byteVector(),
});

export type StoredConsent = typeof Waiting.$inferType;

/** What an open order's transcript will be shared for. */
export interface Consent {
  order: string;
  /** A transcript that is issued after this is shared with nobody. */
  expiresAt: number;
  durationMs: number;
  terms: Terms;
  /** Whether the inbox has the answer. Null if the worker did not say. */
  isDelivered: boolean | null;
}

/** It may have expired. Undefined once it is used or withdrawn, or the order is settled. */
export async function findConsent(
  context: Context,
  order: StoredOrder,
): Promise<StoredConsent | undefined> {
  if (!order.state.Paid) return undefined;
  const [counter] = await findCounters(context, [order.counter]);
  return counter && readField(context, counter.till.id, nameAbout('consent', order.id), Waiting);
}

/** To whom an order's transcript would be granted, if it were issued at that time. */
export async function awaitedBy(
  context: Context,
  order: StoredOrder,
  now: number,
): Promise<string | undefined> {
  const consent = await findConsent(context, order);
  return consent && now < Number(consent.untilMs) ? consent.grantee : undefined;
}

export async function consentFor(
  context: Context,
  { consented, note, grantee }: Prepared,
  servers: KeyServerSet,
): Promise<ConsentInput> {
  return {
    grantee,
    durationMs: parseGrantDuration(consented.duration),
    terms: await lockTerms(termsKey(note.secret), null, termsOf(consented, [], note)),
    note: await sealNote(context, consented.signer, servers, note),
  };
}

/** Of the account's open orders, or of that one. Its note is sealed to the student, so only they can. */
export async function readConsents(
  context: Context,
  signer: Signer,
  id?: string,
): Promise<{ consent: Consent; note: Note }[]> {
  const ids = id ? [parseId(id)] : [...(await receiptsOf(context, signer.toSuiAddress())).keys()];
  const orders = await findOrders(context, ids);
  const stored = await Promise.all(orders.map((order) => findConsent(context, order)));
  const readNote = noteReader(context, signer);
  const read = [];
  for (const [index, found] of stored.entries()) {
    if (found?.student !== signer.toSuiAddress()) continue;
    const note = await readNote(found.note);
    const terms = await unlockTerms(termsKey(note.secret), '', found.terms);
    if (!terms?.answer) continue;
    const consent = {
      order: orders[index]!.id,
      expiresAt: Number(found.untilMs),
      durationMs: Number(found.durationMs),
      terms,
      isDelivered: await isDelivered(context, terms.answer.request, note),
    };
    read.push({ consent, note });
  }
  return read;
}

export async function withdrawConsent(
  context: Context,
  { signer, id }: { signer: Signer; id: string },
): Promise<void> {
  const { order, counter } = await readOrder(context, id);
  if (order.state.Fulfilled) {
    const message =
      'The order is fulfilled, so its transcript is shared already. End that share instead.';
    throw new SheepskinError('wrong_state', message, { details: { abort: 'ESettled' } });
  }
  await execute(context, signer, (tx) =>
    new CounterCalls(context, tx, counter).withdrawConsent(order),
  );
}

/** Leaves an answer in its inbox again: that of a share, or with no `grant`, that of an order. */
export async function redeliver(
  context: Context,
  { signer, id, grant }: RedeliverOptions,
): Promise<void> {
  if (grant !== undefined) return redeliverShare(context, { signer, id, grant });
  const { order } = await readOrder(context, id);
  if (order.state.Fulfilled) {
    const transcript = await readCredential(context, order.state.Fulfilled.attestation);
    const made = transcript.grants.find(({ terms }) => isOfOrder(terms));
    if (!made) throw notAnAnswer();
    return redeliverShare(context, { signer, id: transcript.id, grant: made.number });
  }
  const [[found], now] = await Promise.all([readConsents(context, signer, id), readClock(context)]);
  if (!found || now >= found.consent.expiresAt) throw notAnAnswer();
  await deliverAnswer(context, found.consent.terms.answer!, found.note, { order: order.id });
}

export interface RedeliverOptions {
  signer: Signer;
  /** A credential, or an order. */
  id: string;
  grant?: string | number;
}

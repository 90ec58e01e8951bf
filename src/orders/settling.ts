// What a registrar does with an order, short of fulfilling it. Each is safe to repeat.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import { quote } from '../base/input.ts';
import type { Context } from '../context.ts';
import { byWhom, issueOf } from '../office/colleagues.ts';
import { findIssued } from '../office/earlier.ts';
import { inOfficesTurn } from '../office/pipeline/index.ts';
import { unlockKeptOffices, type Registrar } from '../office/registrar.ts';
import { execute } from '../sui/execute.ts';
import { readBookmarked, readCredential } from '../sui/objects.ts';
import type { StoredOrder } from './bcs.ts';
import { CounterCalls } from './calls.ts';
import { readBill } from './cashier.ts';
import { readOrder } from './chain.ts';
import { oneKept } from './counters.ts';
import { DECLINE_REASONS, ORDERED_KIND, type DeclineReason, type Order } from './model.ts';
import { explainShortfall } from './money.ts';
import { getOrder } from './student.ts';

export interface DeclineOptions {
  signer: Signer;
  id: string;
  reason?: DeclineReason;
}

/** Refunds in the same transaction: from the till, or from the signer if a payee got the fee. */
export async function decline(context: Context, options: DeclineOptions): Promise<Order> {
  const { signer, id, reason = 'unspecified' } = options;
  const code = DECLINE_REASONS.indexOf(reason);
  if (code < 0) {
    const message = `${quote(reason)} is not a reason. Give one of: ${DECLINE_REASONS.join(', ')}.`;
    throw new SheepskinError('invalid_input', message);
  }
  // A fulfilment that is under way may have paid for its storage, so it goes first.
  await inOfficesTurn(context, signer, async () => {
    const { order, counter } = await readOrder(context, id);
    const { registrar } = await oneKept(context, { signer, office: counter.office });
    if (order.state.Declined) return;
    if (order.state.Fulfilled) {
      const issue = issueOf(await readCredential(context, order.state.Fulfilled.attestation));
      const by = (await byWhom(context, registrar, [issue]))(issue);
      const details = { abort: 'ESettled' };
      throw new SheepskinError('wrong_state', `The order is already fulfilled${by}.`, { details });
    }
    await checkNotIssued(context, registrar, order);
    const owed = order.payment?.held ? null : order.payment;
    await execute(context, signer, (tx) => {
      const calls = new CounterCalls(context, tx, counter);
      calls.decline(calls.site(counter), registrar.actor, order, code);
    }).catch(explainShortfall(context, signer.toSuiAddress(), owed, 'the refund'));
  });
  return getOrder(context, id);
}

/** A program that issues first and settles second may have been cut off between the two. */
async function checkNotIssued(
  context: Context,
  registrar: Registrar,
  order: StoredOrder,
): Promise<void> {
  // The office's secret is asked for only if there is a transcript that this could be.
  const isDoubtful = (await readBookmarked(context, order.student)).some(
    ({ kind, revisions }) =>
      kind === ORDERED_KIND && revisions[0]!.issuedAt >= Number(order.placedMs),
  );
  if (!isDoubtful) return;
  const { keptOffices } = await unlockKeptOffices(context, registrar, { isReadOnly: true });
  const [transcript] = await findIssued(context, keptOffices, ORDERED_KIND, [order.id]);
  if (!transcript || transcript.status === 'voided') return;
  const message = `This order's transcript is already issued, as ${transcript.id}. Fulfil the order with the same file to settle it, or void that first.`;
  throw new SheepskinError('wrong_state', message);
}

export async function clearBill(
  context: Context,
  { signer, id }: { signer: Signer; id: string },
  state: 'paid' | 'waived',
): Promise<Order> {
  const { order, counter } = await readOrder(context, id);
  const { registrar } = await oneKept(context, { signer, office: counter.office });
  if ((await readBill(context, order))?.state !== state) {
    await execute(context, signer, (tx) =>
      new CounterCalls(context, tx, counter).clearBill(registrar.actor, order, state === 'waived'),
    );
  }
  return getOrder(context, id);
}

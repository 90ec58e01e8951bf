import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { DECLINE_REASONS, type DeclineReason, type QueuedOrder } from '../../src/index.ts';
import { hrefOf, usePlace } from '../address.tsx';
import type { Tone } from '../components/banner.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Fact } from '../components/facts.tsx';
import { Notice } from '../components/feedback.tsx';
import { Form, type Entered } from '../components/forms.tsx';
import { OrderFacts, OrderPill } from '../components/order.tsx';
import { kindsOf } from '../components/recovery.tsx';
import { useWhyLeft } from './agent.tsx';
import { FulfilForm } from './fulfil-form.tsx';
import type { OfficeSession } from './office.ts';
import { ReasonField } from './reason-field.tsx';
import { numberOf } from './record-columns.tsx';

const IDENTITIES: Record<QueuedOrder['identity'], [Tone, string]> = {
  holds_credential: [
    'good',
    'This account holds a credential of yours. Send that student’s transcript.',
  ],
  unconfirmed: [
    'caution',
    'The student’s credentials have moved, or are being recovered. Confirm who ordered before you send anything.',
  ],
  unknown: [
    'caution',
    'This account holds nothing that you issued. Confirm who ordered before you send anything.',
  ],
  quotes_another: [
    'bad',
    'The number quoted belongs to a student with another account. Confirm who ordered before you send anything.',
  ],
};

/** A reason is public, and a hold is not. */
const REASONS = DECLINE_REASONS.filter((reason) => reason !== 'account_hold');

const DIALOGS = {
  Fulfil: 'Fulfil the order',
  Decline: 'Decline the order',
  'Mark paid': 'Mark the order paid',
  'Waive the fee': 'Waive the fee',
};

interface OrderProps extends OfficeSession {
  order: QueuedOrder;
  onDone: (news: string) => void;
}

/** A fee in coins goes back by itself, and one that the cashier took does not. */
export function isRefundOwed({ status, bill }: QueuedOrder): boolean {
  return status === 'declined' && bill?.state === 'paid';
}

export function OrderCard(props: OrderProps): JSX.Element {
  const { order, office } = props;
  const { address } = usePlace();
  const [open, setOpen] = useState<keyof typeof DIALOGS>();
  const [tone, advice] = IDENTITIES[order.identity];
  const whyLeft = useWhyLeft(props, order.id);
  // The advice to send would contradict the agent, which may know of a hold in the student system.
  const isAdvised = order.onHold.length === 0 && !(whyLeft && tone === 'good');
  const isOpen = order.settledAt === null;
  const isDue = order.status === 'due';
  const offered = [
    ['Mark paid', isDue && office.may('keep_till')],
    ['Waive the fee', isDue && office.may('keep_till')],
    ['Fulfil', order.status === 'paid' && order.onHold.length === 0 && office.may('fulfil')],
    ['Decline', isOpen && office.may('keep_till')],
  ] as const;
  const actions = offered.flatMap(([action, applies]) => (applies ? action : []));
  return (
    <article class="card">
      <h2>
        Student number <bdi>{order.reference ?? 'unreadable'}</bdi> <OrderPill order={order} />
      </h2>
      {isOpen && whyLeft && (
        <Notice tone="caution" isStanding>
          <p>
            <strong>The agent left this for you.</strong> {whyLeft}
          </p>
        </Notice>
      )}
      {isOpen &&
        order.onHold.map(({ reason }) => (
          <Notice key={reason} tone="caution" isStanding>
            <p>
              On hold: <bdi>{reason}</bdi>. It cannot be fulfilled until a registrar releases that,
              in the student’s record.
            </p>
          </Notice>
        ))}
      {isOpen && isAdvised && (
        <Notice tone={tone} isStanding>
          {advice}
        </Notice>
      )}
      {isRefundOwed(order) && (
        <Notice tone="caution" isStanding>
          <p>
            It was declined after it was paid, so your cashier refunds{' '}
            <bdi>{order.bill?.price}</bdi>.
          </p>
        </Notice>
      )}
      <OrderFacts order={order}>
        {[...Map.groupBy(order.holds, ({ serial }) => serial)].map(([serial, held]) => (
          <Fact key={serial} name="This account has">
            {serial === null ? (
              'From another office'
            ) : (
              <a href={hrefOf({ tab: 'records', student: held[0]!.id })}>
                <bdi>{[held.at(-1)!.name, numberOf(serial)].filter(Boolean).join(', ')}</bdi>
              </a>
            )}
            : {kindsOf(held)}
          </Fact>
        ))}
      </OrderFacts>
      <div class="actions">
        {actions.map((action, index) => (
          <button
            key={action}
            class={index > 0 ? 'plain' : undefined}
            onClick={() => setOpen(action)}
          >
            {action}
          </button>
        ))}
        {order.transcript && (
          <a href={hrefOf({ tab: 'records', credential: order.transcript })}>Its transcript</a>
        )}
        {!address.order && <a href={hrefOf({ ...address, order: order.id })}>This order alone</a>}
      </div>
      {isDue && actions.length === 0 && (
        <p class="quiet">A registrar marks it paid, or waives the fee.</p>
      )}
      {open && (
        <Dialog title={DIALOGS[open]} onClose={() => setOpen(undefined)}>
          {open === 'Fulfil' && <FulfilForm {...props} />}
          {open === 'Decline' && <DeclineForm {...props} />}
          {(open === 'Mark paid' || open === 'Waive the fee') && (
            <BillForm {...props} isWaived={open === 'Waive the fee'} />
          )}
        </Dialog>
      )}
    </article>
  );
}

function BillForm(props: OrderProps & { isWaived: boolean }): JSX.Element {
  const { session, order, isWaived, onDone } = props;
  async function clear(): Promise<void> {
    await session.client.orders[isWaived ? 'waive' : 'markPaid']({
      signer: session.signer,
      id: order.id,
    });
    onDone(
      `${isWaived ? 'The fee is waived' : 'The order is marked paid'}. You can fulfil it now.`,
    );
  }

  return (
    <Form submit={isWaived ? 'Waive it' : 'It is paid'} onSubmit={clear}>
      <p>
        The student will see that <bdi>{order.bill?.price}</bdi>{' '}
        {isWaived ? 'is no longer owed' : 'has reached your cashier'}. This cannot be undone.
      </p>
    </Form>
  );
}

function DeclineForm({ session: { client, signer }, order, onDone }: OrderProps): JSX.Element {
  async function decline(entered: Entered): Promise<void> {
    const reason = entered.text('reason') as DeclineReason;
    const { fee } = await client.orders.decline({ signer, id: order.id, reason });
    onDone(`The order is declined${fee ? `, and ${fee.display} is refunded` : ''}.`);
  }

  return (
    <Form submit={order.fee ? 'Decline and refund' : 'Decline it'} isDangerous onSubmit={decline}>
      <ReasonField reasons={REASONS} />
      {order.bill?.state === 'paid' && <p>Your cashier must refund the fee. Nothing here does.</p>}
    </Form>
  );
}

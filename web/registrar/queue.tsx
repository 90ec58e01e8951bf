import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { DECLINE_REASONS, type DeclineReason, type QueuedOrder } from '../../src/index.ts';
import type { Tone } from '../components/banner.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Fact } from '../components/facts.tsx';
import { Empty, Loaded, Notice } from '../components/feedback.tsx';
import { Form, type Entered } from '../components/forms.tsx';
import { OrderFacts, OrderPill } from '../components/order.tsx';
import { useLoad } from '../hooks.ts';
import { Fee } from './fee.tsx';
import { FulfilForm } from './fulfil-form.tsx';
import type { OfficeSession } from './office.ts';
import { ReasonField } from './reason-field.tsx';

const IDENTITIES: Record<QueuedOrder['identity'], [Tone, string]> = {
  holds_credential: [
    'good',
    'This account holds a credential of yours. Send that student’s transcript.',
  ],
  unconfirmed: ['caution', 'The student’s credentials have moved, or are being recovered.'],
  unknown: [
    'caution',
    'This account holds nothing that you issued. Confirm who ordered before you send anything.',
  ],
  quotes_another: [
    'bad',
    'The number quoted belongs to a student with another account. Confirm who ordered before you send anything.',
  ],
};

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

export function Queue(registrar: OfficeSession): JSX.Element {
  const { client, signer } = registrar.session;
  const loading = useLoad(() => client.orders.queue({ signer }), []);
  const [news, setNews] = useState<string>();

  function onDone(what: string): void {
    setNews(what);
    loading.reload();
  }

  return (
    <div class="workspace">
      <div class="stack">
        {news && <Notice tone="good">{news}</Notice>}
        <Loaded from={loading} doing="Reading the queue">
          {(orders) =>
            orders.length === 0 ? (
              <Empty title="No orders are waiting">
                <p>Orders for transcripts appear here, oldest first.</p>
              </Empty>
            ) : (
              orders.map((order) => (
                <OrderCard
                  key={`${order.id} ${order.status}`}
                  {...registrar}
                  order={order}
                  onDone={onDone}
                />
              ))
            )
          }
        </Loaded>
      </div>
      {!registrar.office.isClerk && <Fee {...registrar} />}
    </div>
  );
}

function OrderCard(props: OrderProps): JSX.Element {
  const { order } = props;
  const [open, setOpen] = useState<keyof typeof DIALOGS>();
  const [tone, advice] = IDENTITIES[order.identity];
  const offered =
    order.status === 'due'
      ? (['Mark paid', 'Waive the fee', 'Decline'] as const)
      : (['Fulfil', 'Decline'] as const);
  const actions = [...offered].filter((it) => it === 'Fulfil' || !props.office.isClerk);
  return (
    <article class="card">
      <h2>
        Student number <bdi>{order.reference ?? 'unreadable'}</bdi> <OrderPill order={order} />
      </h2>
      <Notice tone={tone} isStanding>
        {advice}
      </Notice>
      <OrderFacts order={order}>
        {order.holds.map(({ id, kind, name, serial }) => (
          <Fact key={id} name={`Holds a ${kind}`}>
            {[name, serial].filter(Boolean).join(', ') || 'From another office'}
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
      </div>
      {actions.length === 0 && <p class="quiet">A registrar marks it paid, or waives the fee.</p>}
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
      <ReasonField reasons={DECLINE_REASONS} />
      {order.bill?.state === 'paid' && <p>Your cashier must refund the fee. Nothing here does.</p>}
    </Form>
  );
}

import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Counter, Order, Placed, PlaceOptions } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { Empty, Loaded, Notice } from '../components/feedback.tsx';
import { Choice, Field, Form, Group } from '../components/forms.tsx';
import { OrderFacts, OrderPill } from '../components/order.tsx';
import { useLoad } from '../hooks.ts';
import type { Held, Holdings } from './holdings.ts';
import { Holds, WithNotices } from './notices.tsx';

const PAUSE_MS = 3000;

type Wanted = Pick<PlaceOptions, 'reference' | 'atCashier'>;

/** With `isArrival`, the page's address opened this tab. */
export function Orders(props: Holdings & { isArrival: boolean }): JSX.Element {
  const { session, held, notices, onChange, isArrival } = props;
  const { client, signer } = session;
  const address = signer.toSuiAddress();
  const counters = useLoad(() => client.orders.counters(), []);
  const orders = useLoad(() => client.orders.list({ address }), []);
  // A fulfilled order is a new credential.
  useEffect(onChange, [orders.value?.filter(({ transcript }) => transcript).length ?? 0]);
  // An agent answers within a minute, and a person may take days, so each pause is longer than the last.
  const pauses = useRef(0);
  useEffect(() => {
    if (!orders.value?.some(({ status }) => status === 'paid')) return;
    const timer = setTimeout(orders.reload, ++pauses.current * PAUSE_MS);
    return () => clearTimeout(timer);
  }, [orders.value]);

  return (
    <div class="columns">
      <div class="cards">
        <Loaded from={counters} doing="Finding offices">
          {(all) => {
            const open = all.filter(({ takingOrders }) => takingOrders);
            if (open.length === 0)
              return <Notice tone="neutral">No office is taking orders.</Notice>;
            const forms = open.map((counter) => (
              <OrderForm key={counter.id} {...{ session, counter }} onPlaced={orders.reload} />
            ));
            return (
              <WithNotices
                notices={notices}
                startLabel={isArrival ? 'Order a transcript' : undefined}
              >
                {(told) => (
                  <>
                    <Holds told={told} />
                    {forms}
                  </>
                )}
              </WithNotices>
            );
          }}
        </Loaded>
      </div>
      <div class="stack">
        <Loaded from={orders} doing="Finding your orders">
          {(all) =>
            all.length === 0 ? (
              <Empty title="No orders yet">
                <p>Each order appears here with its receipt, and says where it stands.</p>
              </Empty>
            ) : (
              all
                .toReversed()
                .map((order) => (
                  <OrderCard
                    key={order.id}
                    order={order}
                    counter={counters.value?.find(({ office }) => office === order.office)}
                    transcript={held.find(({ id }) => id === order.transcript)}
                  />
                ))
            )
          }
        </Loaded>
      </div>
    </div>
  );
}

function OrderCard(props: { order: Order; counter?: Counter; transcript?: Held }): JSX.Element {
  const { order, counter, transcript } = props;
  return (
    <article class="card">
      <h2>
        Transcript from <bdi>{order.issuer[0]}</bdi> <OrderPill order={order} />
      </h2>
      {order.status === 'due' && (
        <Notice tone="caution" isStanding>
          <p>
            Pay <bdi>{order.bill?.price}</bdi> to the office, and give them the order number.
          </p>
          <p dir="auto">{counter?.cashier?.instructions ?? 'Ask the registrar how.'}</p>
        </Notice>
      )}
      {order.status === 'paid' && <p>The registrar has your order.</p>}
      {order.status === 'declined' && order.bill?.state === 'paid' && (
        <p>Ask the office to refund what you paid them.</p>
      )}
      {transcript && <p>It is under Credentials, as “{transcript.title}”.</p>}
      <OrderFacts order={order} />
    </article>
  );
}

function OrderForm(props: {
  session: Session;
  counter: Counter;
  onPlaced: () => void;
}): JSX.Element {
  const { client, signer } = props.session;
  const { office, issuer, cashier } = props.counter;
  const fee = props.counter.fee!;
  const takesCoins = fee.amount !== '0';
  const [last, setLast] = useState<{ placed: Placed; order: Wanted }>();

  async function place(order: Wanted): Promise<void> {
    const placed = await client.orders.place({ signer, from: office, fee, ...order });
    setLast({ placed, order });
    props.onPlaced();
  }

  /** Past every settled order under that number, to one that is open or new. */
  async function placeAnother({ placed, order }: NonNullable<typeof last>): Promise<void> {
    while (placed.alreadyOrdered && placed.settledAt) {
      placed = await client.orders.place({ signer, from: office, fee, ...order, after: placed.id });
    }
    setLast({ placed, order });
    props.onPlaced();
  }

  const pay = takesCoins && !cashier ? ` and pay ${fee.display}` : '';
  return (
    <section class="card">
      <h2>Order an official transcript</h2>
      <p dir="auto">
        {issuer.at(-1)}, {issuer[0]}
      </p>
      <Form
        submit={`Order${pay}`}
        onSubmit={(entered) =>
          place({
            reference: entered.text('reference') ?? '',
            atCashier: cashier !== null && entered.text('way') !== 'coins',
          })
        }
      >
        <Field label="Your student number" hint="Only the office can read it.">
          <input name="reference" required autocomplete="off" />
        </Field>
        {cashier && takesCoins ? (
          <Group legend="Pay">
            <Choice type="radio" name="way" value="cashier" isChosen>
              <bdi>{cashier.price}</bdi> to the office, after ordering
            </Choice>
            <Choice type="radio" name="way" value="coins">
              {fee.display} now, from a wallet
            </Choice>
          </Group>
        ) : (
          <p>{priceOf(props.counter)}</p>
        )}
      </Form>
      {last && (
        <Notice tone={last.placed.alreadyOrdered ? 'neutral' : 'good'}>
          {last.placed.alreadyOrdered
            ? 'You had already ordered this, so you were not charged again.'
            : 'Your order is placed.'}
        </Notice>
      )}
      {last?.placed.alreadyOrdered && last.placed.settledAt && (
        <Form submit={`Order another${pay}`} onSubmit={() => placeAnother(last)} />
      )}
    </section>
  );
}

function priceOf({ cashier, fee }: Counter): string {
  if (cashier) return `It costs ${cashier.price}, which you pay to the office after ordering.`;
  if (fee?.amount === '0') return 'It is free.';
  return 'This office takes its fee only from a wallet, and refunds an order that it declines. If you have no wallet, ask the registrar for another way to pay.';
}

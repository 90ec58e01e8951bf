import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Counter, Placed, PlaceOptions } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { Empty, Loaded, Notice } from '../components/feedback.tsx';
import { Field, Form } from '../components/forms.tsx';
import { OrderFacts, OrderPill } from '../components/order.tsx';
import { useLoad } from '../hooks.ts';
import type { Holdings } from './page.tsx';

export function Orders({ session, onChange }: Holdings): JSX.Element {
  const { client, signer } = session;
  const address = signer.toSuiAddress();
  const counters = useLoad(() => client.orders.counters(), []);
  const orders = useLoad(() => client.orders.list({ address }), []);
  // A fulfilled order is a new credential.
  useEffect(onChange, []);

  return (
    <div class="columns">
      <div class="cards">
        <Loaded from={counters} doing="Finding offices">
          {(all) => {
            const open = all.filter(({ takingOrders }) => takingOrders);
            if (open.length === 0)
              return <Notice tone="neutral">No office is taking orders.</Notice>;
            return open.map((counter) => (
              <OrderForm key={counter.id} {...{ session, counter }} onPlaced={orders.reload} />
            ));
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
              all.toReversed().map((order) => (
                <article key={order.id} class="card">
                  <h2>
                    Transcript from <bdi>{order.issuer[0]}</bdi> <OrderPill order={order} />
                  </h2>
                  {order.status === 'paid' && <p>The registrar has your order.</p>}
                  {order.transcript && <p>Your transcript is under Credentials.</p>}
                  <dl>
                    <OrderFacts order={order} />
                  </dl>
                </article>
              ))
            )
          }
        </Loaded>
      </div>
    </div>
  );
}

function OrderForm(props: {
  session: Session;
  counter: Counter;
  onPlaced: () => void;
}): JSX.Element {
  const { client, signer } = props.session;
  const { office, issuer } = props.counter;
  const fee = props.counter.fee!;
  const [last, setLast] = useState<{ placed: Placed; reference: string }>();

  async function place(order: Pick<PlaceOptions, 'reference' | 'after'>): Promise<void> {
    const placed = await client.orders.place({ signer, from: office, fee, ...order });
    setLast({ placed, reference: order.reference });
    props.onPlaced();
  }

  const pay = fee.amount === '0' ? '' : ` and pay ${fee.display}`;
  return (
    <section class="card">
      <h2>Order an official transcript</h2>
      <p dir="auto">
        {issuer.at(-1)}, {issuer[0]}
      </p>
      <Form
        submit={`Order${pay}`}
        onSubmit={(entered) => place({ reference: entered.text('reference')! })}
      >
        <Field label="Your student number" hint="Only the office can read it.">
          <input name="reference" required autocomplete="off" />
        </Field>
      </Form>
      {last && (
        <Notice tone={last.placed.alreadyOrdered ? 'neutral' : 'good'}>
          {last.placed.alreadyOrdered
            ? 'You had already ordered this, so you were not charged again.'
            : 'Your order is placed.'}
        </Notice>
      )}
      {last?.placed.alreadyOrdered && last.placed.status !== 'paid' && (
        <Form
          submit={`Order another${pay}`}
          onSubmit={() => place({ reference: last.reference, after: last.placed.id })}
        />
      )}
      <p class="quiet">
        The fee and a little gas come from this account’s own coins. A declined order is refunded.
      </p>
    </section>
  );
}

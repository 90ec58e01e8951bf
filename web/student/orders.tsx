import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Counter, Order } from '../../src/index.ts';
import { Empty, Loaded, Notice } from '../components/feedback.tsx';
import { OrderFacts, OrderPill } from '../components/order.tsx';
import { useLoad } from '../hooks.ts';
import { ConsentNotice } from './consent.tsx';
import type { Held, Holdings } from './holdings.ts';
import { OrderForms } from './order-forms.tsx';

const PAUSE_MS = 3000;

/** With `isArrival`, the page's address opened this tab. */
export function Orders(props: Holdings & { isArrival: boolean }): JSX.Element {
  const { session, held, notices, now, onChange, isArrival } = props;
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
  const open = orders.value?.filter(({ settledAt }) => !settledAt).map(({ id }) => id) ?? [];
  // It asks for a signature only if some order answers a request.
  const consents = useLoad(
    async () => (open.length > 0 ? client.orders.consents({ signer }) : []),
    [open.join()],
  );
  const [news, setNews] = useState<{ order: string; text: string }>();

  function cardOf(order: Order): JSX.Element {
    const { id } = order;
    const consent = consents.value?.find((it) => it.order === id);
    const transcript = held.find((it) => it.id === order.transcript);
    const tell = (text: string): void => {
      setNews({ order: id, text });
      consents.reload();
    };
    return (
      <OrderCard key={id} {...{ order, transcript }} counters={counters.value}>
        {news?.order === id && <Notice tone="good">{news.text}</Notice>}
        {open.includes(id) && (
          <Loaded from={consents} doing="Reading whom it goes to">
            {() => consent && <ConsentNotice {...{ session, consent, now }} onChange={tell} />}
          </Loaded>
        )}
      </OrderCard>
    );
  }

  return (
    <div class="columns">
      <div class="cards">
        <OrderForms
          {...{ session, counters, notices }}
          startLabel={isArrival ? 'Order a transcript' : undefined}
          onPlaced={orders.reload}
        />
      </div>
      <div class="stack">
        <Loaded from={orders} doing="Finding your orders">
          {(all) =>
            all.length === 0 ? (
              <Empty title="No orders yet">
                <p>Each order appears here with its receipt, and says where it stands.</p>
              </Empty>
            ) : (
              all.toReversed().map(cardOf)
            )
          }
        </Loaded>
      </div>
    </div>
  );
}

export function OrderCard(props: {
  order: Order;
  counters?: Counter[];
  transcript?: Held;
  children: ComponentChildren;
}): JSX.Element {
  const { order, transcript } = props;
  const counter = props.counters?.find(({ office }) => office === order.office);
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
      {props.children}
      <OrderFacts order={order} />
    </article>
  );
}

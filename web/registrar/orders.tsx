// An office's orders: those that wait, those that are settled, and the one that the address names.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { matchingText, type Order, type QueuedOrder } from '../../src/index.ts';
import { hrefOf, Pane, usePlace } from '../address.tsx';
import { Empty, Loaded, Notice } from '../components/feedback.tsx';
import { Field } from '../components/forms.tsx';
import { orderNumber, OrderPill } from '../components/order.tsx';
import { Table } from '../components/table.tsx';
import { Tabs } from '../components/tabs.tsx';
import { formatDate } from '../format.ts';
import { Fee } from './fee.tsx';
import type { OfficeSession } from './office.ts';
import { isRefundOwed, OrderCard } from './order-card.tsx';
import { useSearch } from './search.tsx';
import { useNews, useShared } from './store.ts';

interface Props extends OfficeSession {
  onDone: (news: string) => void;
}

export function Orders(registrar: OfficeSession): JSX.Element {
  const { order: id, ...list } = usePlace().address;
  const [news, onDone] = useNews();
  const props = { ...registrar, onDone };
  const tabs = [
    { name: 'Waiting', panel: () => <Waiting {...props} /> },
    { name: 'Settled', panel: () => <Settled {...registrar} /> },
    { name: 'Refunds owed', panel: () => <Refunds {...registrar} /> },
  ];
  return (
    <div class="workspace">
      <div class="stack">
        {news && <Notice tone="good">{news}</Notice>}
        <Pane isShown={!id}>
          <Tabs label="Which orders" tabs={tabs} addressAs="part" />
        </Pane>
        <Pane isShown={!!id}>
          <a href={hrefOf(list)}>All orders</a>
          <OneOrder {...props} />
        </Pane>
      </div>
      {registrar.office.may('keep_till') && <Fee {...registrar} />}
    </div>
  );
}

/** The settled ones are many, so they are read only where they are asked for. */
function Read({
  session: { client },
  office,
  all = false,
  children,
}: OfficeSession & {
  all?: boolean;
  children: (orders: QueuedOrder[]) => JSX.Element;
}): JSX.Element {
  const [progress, setProgress] = useState('');
  const onProgress = (done: number, total: number): void => setProgress(`: ${done} of ${total}`);
  const loading = useShared(all ? 'orders' : 'queue', () =>
    client.orders.queue({ ...office.acting, all, onProgress }),
  );
  return (
    <Loaded from={loading} doing={`Reading the orders${progress}`}>
      {children}
    </Loaded>
  );
}

function Waiting(props: Props): JSX.Element {
  return (
    <Read {...props}>
      {(orders) => (
        <>
          {orders.length === 0 && (
            <Empty title="No orders are waiting">
              <p>Orders for transcripts appear here, oldest first.</p>
            </Empty>
          )}
          {orders.map((order) => (
            <OrderCard key={`${order.id} ${order.status}`} {...props} order={order} />
          ))}
        </>
      )}
    </Read>
  );
}

function OneOrder(props: Props): JSX.Element {
  const { order: id } = usePlace().address;
  const cardIn = (orders: QueuedOrder[]): JSX.Element | undefined => {
    const order = orders.find((it) => it.id === id);
    return order && <OrderCard key={`${id} ${order.status}`} {...props} order={order} />;
  };
  const missing = <Notice tone="caution">This office has no order with that address.</Notice>;
  return (
    <Read {...props}>
      {(waiting) =>
        cardIn(waiting) ?? (
          <Read {...props} all>
            {(all) => cardIn(all) ?? missing}
          </Read>
        )
      }
    </Read>
  );
}

function Settled(registrar: OfficeSession): JSX.Element {
  return (
    <Read {...registrar} all>
      {(orders) => {
        const settled = orders.filter(({ settledAt }) => settledAt);
        return settled.length > 0 ? (
          <Searchable {...registrar} orders={settled} />
        ) : (
          <Empty title="No order is settled yet">
            <p>Those that you fulfil or decline can be found here.</p>
          </Empty>
        );
      }}
    </Read>
  );
}

function Searchable({
  orders,
  ...registrar
}: OfficeSession & { orders: QueuedOrder[] }): JSX.Element {
  const { typed, settled, type, trouble } = useSearch<{ search: string }>(registrar);
  const textOf = (order: QueuedOrder): string => `${orderNumber(order.id)} ${whose(order)}`;
  return (
    <section class="card">
      {trouble}
      <Field label="Find an order">
        <input
          type="search"
          placeholder="Name, student number or order number"
          value={typed.search ?? ''}
          onInput={({ currentTarget }) => type({ search: currentTarget.value })}
        />
      </Field>
      {settled && (
        <OrderTable
          label="Settled orders"
          orders={matchingText(orders, settled.search ?? '', textOf)}
          whose={whose}
        />
      )}
    </section>
  );
}

function Refunds(registrar: OfficeSession): JSX.Element {
  return (
    <Read {...registrar} all>
      {(orders) => (
        <section class="card">
          <p>
            These were declined after they were marked paid, so your cashier refunds them. Nothing
            here records that, and each stays listed.
          </p>
          <OrderTable label="Refunds owed" orders={orders.filter(isRefundOwed)} whose={whose} />
        </section>
      )}
    </Read>
  );
}

function whose({ reference, known }: QueuedOrder): string {
  return [known?.name, reference].filter(Boolean).join(', ');
}

/** `orders` are oldest first, and are shown newest first. */
export function OrderTable<T extends Order>(props: {
  label: string;
  orders: T[];
  whose?: (order: T) => string;
}): JSX.Element {
  const { label, orders, whose } = props;
  const { address } = usePlace();
  const list = address.tab === 'orders' ? address : { tab: 'orders' };
  if (orders.length === 0) return <p class="quiet">There are none.</p>;
  return (
    <Table<T>
      label={label}
      items={orders.toReversed()}
      columns={{
        'Order number': ({ id }) => <a href={hrefOf({ ...list, order: id })}>{orderNumber(id)}</a>,
        ...(whose && { Student: whose }),
        Placed: ({ placedAt }) => formatDate(placedAt),
        Settled: ({ settledAt }) => settledAt && formatDate(settledAt),
        Fee: ({ bill, fee }) =>
          bill?.state === 'waived' ? 'Waived' : (bill?.price ?? fee?.display ?? 'None'),
        Status: (order) => <OrderPill order={order} />,
      }}
    />
  );
}

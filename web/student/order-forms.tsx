import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Answering, Counter, Placed, PlaceOptions } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { Loaded, Notice } from '../components/feedback.tsx';
import { Choice, Field, Form, Group } from '../components/forms.tsx';
import type { Loading } from '../hooks.ts';
import type { Notices } from './holdings.ts';
import { Holds, WithNotices } from './notices.tsx';

type Wanted = Pick<PlaceOptions, 'reference' | 'atCashier' | 'answer'>;

interface Ordering {
  session: Session;
  /** The request that the transcript is to answer, and what the form adds for it. */
  answering?: { answer: Answering; fields: ComponentChildren };
  onPlaced: (placed: Placed) => void;
}

/** One for each office that takes orders. */
export function OrderForms({
  counters,
  notices,
  startLabel,
  ...ordering
}: Ordering & {
  counters: Loading<Counter[]>;
  notices: Notices;
  startLabel?: string;
}): JSX.Element {
  return (
    <Loaded from={counters} doing="Finding offices">
      {(all) => {
        const open = all.filter(({ takingOrders }) => takingOrders);
        if (open.length === 0) return <Notice tone="neutral">No office is taking orders.</Notice>;
        const forms = open.map((counter) => (
          <OrderForm key={counter.id} counter={counter} {...ordering} />
        ));
        return (
          <WithNotices notices={notices} startLabel={startLabel}>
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
  );
}

function OrderForm(props: Ordering & { counter: Counter }): JSX.Element {
  const { answering } = props;
  const { client, signer } = props.session;
  const { office, issuer, cashier } = props.counter;
  const fee = props.counter.fee!;
  const takesCoins = fee.amount !== '0';
  const [last, setLast] = useState<{ placed: Placed; order: Wanted }>();

  async function place(order: Wanted): Promise<void> {
    const placed = await client.orders.place({ signer, from: office, fee, ...order });
    setLast({ placed, order });
    props.onPlaced(placed);
  }

  /** Past every settled order under that number, to one that is open or new. */
  async function placeAnother({ placed, order }: NonNullable<typeof last>): Promise<void> {
    while (placed.alreadyOrdered && placed.settledAt) {
      placed = await client.orders.place({ signer, from: office, fee, ...order, after: placed.id });
    }
    setLast({ placed, order });
    props.onPlaced(placed);
  }

  const paysNow = takesCoins && !cashier;
  const pay = paysNow ? ` and pay ${fee.display}` : '';
  const send = `Order${paysNow ? `, pay ${fee.display}` : ''} and send`;
  return (
    <section class="card">
      <h2>Order an official transcript</h2>
      <p dir="auto">
        {issuer.at(-1)}, {issuer[0]}
      </p>
      <Form
        submit={answering ? send : `Order${pay}`}
        onSubmit={(entered) =>
          place({
            reference: entered.text('reference') ?? '',
            atCashier: cashier !== null && entered.text('way') !== 'coins',
            answer: answering?.answer,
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
        {answering?.fields}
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

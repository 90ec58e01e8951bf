import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { CASHIER_LIMITS, type Counter, type CounterOptions } from '../../src/index.ts';
import { Fact } from '../components/facts.tsx';
import { Loaded, Notice, Outcome } from '../components/feedback.tsx';
import { optionsOf, Field, Form, type Entered } from '../components/forms.tsx';
import { shortAddress } from '../format.ts';
import { useAction } from '../hooks.ts';
import type { OfficeSession } from './office.ts';
import { useShared } from './store.ts';

const WAYS = {
  cashier: 'To our own cashier',
  free: 'Nothing: transcripts are free',
  coins: 'In coins, from a wallet',
  either: 'To our cashier, or in coins',
};

type Way = keyof typeof WAYS;
type Terms = Pick<CounterOptions, 'fee' | 'coin' | 'cashier'>;

/** The office's counter: its fee, and what it has earned. */
export function Fee({ session: { client }, office }: OfficeSession): JSX.Element {
  const action = useAction();
  const [news, setNews] = useState<string>();
  const loading = useShared('counter', async () => {
    const counters = await client.orders.counters();
    return (
      counters.findLast(
        ({ federation, registrar, issuer }) =>
          federation === office.acting.federation &&
          registrar === office.member.holder &&
          issuer.join() === office.names.join(),
      ) ?? null
    );
  });

  async function setTerms(terms: Terms): Promise<void> {
    const counter = await client.orders.setUp({ ...office.acting, ...terms });
    setNews(counter.fee ? `Orders are now ${priceOf(counter)}.` : 'No new orders are taken.');
    loading.reload();
  }

  async function withdraw(counter: Counter): Promise<void> {
    setNews(undefined);
    const { display } = await client.orders.withdraw({ ...office.acting, office: counter.office });
    setNews(`Withdrew ${display}.`);
  }

  return (
    <section class="card">
      <h2>Your fee</h2>
      <Loaded from={loading} doing="Reading it">
        {(counter) => (
          <>
            {counter?.hasStolenTerms && (
              <Notice tone="bad" isStanding>
                A stolen key changed these terms, so no order is taken. Set them again.
              </Notice>
            )}
            <dl>
              <Fact name="A transcript">
                {counter?.fee ? priceOf(counter) : 'Not taking orders'}
              </Fact>
              {counter?.payee && <Fact name="Paid to">{shortAddress(counter.payee)}</Fact>}
            </dl>
            <TermsForm counter={counter?.hasStolenTerms ? null : counter} onSubmit={setTerms} />
            <div class="actions">
              {counter && !counter.payee && (
                <button class="plain small" onClick={() => action.run(() => withdraw(counter))}>
                  Withdraw earnings
                </button>
              )}
              {counter?.fee && (
                <button
                  class="plain small"
                  onClick={() => action.run(() => setTerms({ fee: null }))}
                >
                  Stop taking orders
                </button>
              )}
            </div>
          </>
        )}
      </Loaded>
      <Outcome action={action} />
      {news && <Notice tone="good">{news}</Notice>}
    </section>
  );
}

function TermsForm(props: {
  counter: Counter | null;
  onSubmit: (terms: Terms) => Promise<void>;
}): JSX.Element {
  const { counter } = props;
  const [way, setWay] = useState(wayOf(counter));
  const hasCashier = way === 'cashier' || way === 'either';
  const hasCoins = way === 'coins' || way === 'either';
  const submit = (entered: Entered): Promise<void> =>
    props.onSubmit({
      fee: hasCoins ? (entered.text('fee') ?? '') : 0n,
      coin: entered.text('coin'),
      // The first version of the packages has no cashier to remove.
      cashier: hasCashier
        ? { price: entered.text('price') ?? '', instructions: entered.text('instructions') ?? '' }
        : (counter?.cashier ?? undefined) && null,
    });

  return (
    <Form submit={counter?.fee ? 'Change the fee' : 'Start taking orders'} onSubmit={submit}>
      <Field
        label="Students pay"
        hint={
          way === 'coins' ? 'A graduate who has only a passkey cannot pay this way.' : undefined
        }
      >
        <select value={way} onChange={(event) => setWay(event.currentTarget.value as Way)}>
          {optionsOf(WAYS)}
        </select>
      </Field>
      {hasCashier && (
        <>
          <Field label="Price" hint="Such as €10. You can waive it for any order.">
            <input
              name="price"
              required
              maxLength={CASHIER_LIMITS.price}
              defaultValue={counter?.cashier?.price}
            />
          </Field>
          <Field
            label="How to pay"
            hint="A desk, an account or a web address. Anyone can read this."
          >
            <input
              name="instructions"
              required
              maxLength={CASHIER_LIMITS.instructions}
              defaultValue={counter?.cashier?.instructions}
            />
          </Field>
        </>
      )}
      {hasCoins && (
        <>
          <Field label="Price in coins" hint="Such as 2.50.">
            <input name="fee" inputMode="decimal" required autocomplete="off" />
          </Field>
          <Field
            label="Coin (optional)"
            hint="Leave it empty for SUI, or give a stablecoin’s full type."
          >
            <input name="coin" class="code" autocomplete="off" />
          </Field>
        </>
      )}
    </Form>
  );
}

function wayOf(counter: Counter | null): Way {
  if (!counter?.fee) return 'cashier';
  if (counter.fee.amount === '0') return counter.cashier ? 'cashier' : 'free';
  return counter.cashier ? 'either' : 'coins';
}

function priceOf({ fee, cashier }: Counter): string {
  const prices = [cashier?.price, fee?.amount !== '0' && fee?.display];
  return prices.filter(Boolean).join(' or ') || 'free';
}

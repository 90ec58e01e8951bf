import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { costOf, enoughFor, type Cost, type Prices } from '../../src/index.ts';
import { Dialog } from '../components/dialog.tsx';
import { Loaded, Notice } from '../components/feedback.tsx';
import { Field, Form } from '../components/forms.tsx';
import { inCoins, inDiplomas } from '../components/money.tsx';
import { plural } from '../format.ts';
import { useLoad, type Loading } from '../hooks.ts';
import type { Governing } from './governing.ts';

const USUAL_COUNT = 500;

export interface Payee {
  name: string;
  address: string;
  /** What its budget pays for, if not for issuing. */
  price?: 'sponsoring';
}

export function usePrices({ session: { client, signer }, tree }: Governing): Loading<Prices> {
  const options = { federation: tree.id, address: signer.toSuiAddress() };
  return useLoad(() => client.admin.prices(options), []);
}

interface Props extends Governing {
  payee: Payee;
  onClose: () => void;
}

export function TopUpDialog(props: Props): JSX.Element {
  const { client, signer } = props.session;
  const balance = useLoad(() => client.admin.balance(signer.toSuiAddress()), []);
  return (
    <Dialog title={`Top up ${props.payee.name}`} onClose={props.onClose}>
      <Loaded from={usePrices(props)} doing="Reading today’s prices">
        {(prices) => (
          <Loaded from={balance} doing="Reading the balance">
            {(held) => <TopUpForm {...props} prices={prices} held={held} />}
          </Loaded>
        )}
      </Loaded>
    </Dialog>
  );
}

function TopUpForm(props: Props & { prices: Prices; held: Cost }): JSX.Element {
  const { session, payee, prices, held, onClose, announce } = props;
  const price = prices[payee.price ?? 'inClass'];
  const most = enoughFor(held, price);
  // A faculty passes on part of its own budget, and needs the rest to act.
  const proposed = Math.min(USUAL_COUNT, Math.ceil(most / 2));
  const [count, setCount] = useState(proposed);
  const cost = Number.isSafeInteger(count) && count > 0 ? costOf(count, price) : undefined;
  const remedy = 'Ask whoever accredited you, or your treasurer, to top it up.';
  if (most === 0) {
    return <Notice tone="caution">This account has nothing to pass on. {remedy}</Notice>;
  }

  async function send(): Promise<void> {
    const { client, signer } = session;
    if (count > most) {
      throw new Error(`This account has enough for only ${inDiplomas(held, price)}. ${remedy}`);
    }
    await client.admin.topUp({ signer, to: payee.address, amount: costOf(count, price) });
    announce(`${payee.name} is topped up for about ${plural(count, 'diploma')}.`);
    onClose();
  }

  return (
    <Form submit="Send it" onSubmit={send}>
      <Field
        label="For how many diplomas"
        hint={`This account has enough for ${inDiplomas(held, price)}.`}
      >
        <input
          type="number"
          min={1}
          required
          defaultValue={String(proposed)}
          onInput={(event) => setCount(event.currentTarget.valueAsNumber)}
        />
      </Field>
      {cost && (
        <p role="status">
          This sends <strong>{inCoins(cost)}</strong> from your account, and cannot be taken back.
          {!payee.price &&
            ` Issued one at a time, and not in classes, it pays for ${inDiplomas(cost, prices.alone)}.`}
        </p>
      )}
    </Form>
  );
}

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { matchingText } from '../../src/common.ts';
import { Fact } from '../components/facts.tsx';
import { Loaded } from '../components/feedback.tsx';
import { Field } from '../components/forms.tsx';
import { Balance, inCoins, inDiplomas, inYears } from '../components/money.tsx';
import { Table } from '../components/table.tsx';
import { useLoad } from '../hooks.ts';
import { fullNameOf, isBelowMe, lapseIn, type Governing } from './governing.ts';
import { TopUpDialog, usePrices, type Payee } from './top-up.tsx';
import { Upkeep } from './upkeep.tsx';

/** Each row asks for its own balance. */
const ROWS = 10;

export function Budgets(governing: Governing): JSX.Element {
  const { session, tree } = governing;
  const own = session.signer.toSuiAddress();
  const [payee, setPayee] = useState<Payee>();
  const [search, setSearch] = useState('');
  const [round, setRound] = useState(0);
  const balance = useLoad(() => session.client.admin.balance(own), [round]);
  const payees = tree.members
    .filter((it) => it.holder !== own && isBelowMe(governing, it))
    // A member can be given a budget before its term begins.
    .filter((it) => [null, 'not_begun'].includes(lapseIn(governing, it)))
    .map((it) => ({ name: fullNameOf(tree, it), address: it.holder }));

  function onClose(): void {
    setPayee(undefined);
    setRound(round + 1);
  }

  return (
    <Loaded from={usePrices(governing)} doing="Reading today’s prices">
      {(prices) => (
        <>
          <section class="card">
            <h2>This account</h2>
            <Loaded from={balance} doing="Reading the balance">
              {(held) => (
                <dl class="figures">
                  <Fact name="Budget">Enough for {inDiplomas(held, prices.inClass)}</Fact>
                  <Fact name="Holds">{inCoins(held)}</Fact>
                </dl>
              )}
            </Loaded>
            <p class="quiet">
              These are estimates at today’s prices, for diplomas of 200 KB that are issued in
              classes of a hundred and stored for {inYears(prices.storageMs)}.
            </p>
          </section>
          <section class="card" hidden={payees.length === 0}>
            <h2>Offices</h2>
            {payees.length > ROWS && (
              <Field label="Find an office">
                <input type="search" onInput={(event) => setSearch(event.currentTarget.value)} />
              </Field>
            )}
            <Table
              label="Budgets"
              page={ROWS}
              items={matchingText(payees, search, ({ name }) => name)}
              columns={{
                Office: ({ name }) => <strong>{name}</strong>,
                Budget: ({ address }) => (
                  <Balance
                    key={address + round}
                    client={session.client}
                    address={address}
                    price={prices.inClass}
                  />
                ),
                Action: (it) => (
                  <button
                    class="plain small"
                    aria-label={`Top up ${it.name}`}
                    onClick={() => setPayee(it)}
                  >
                    Top up
                  </button>
                ),
              }}
            />
          </section>
          <Upkeep {...governing} prices={prices} round={round} topUp={setPayee} />
          {payee && <TopUpDialog {...governing} payee={payee} onClose={onClose} />}
        </>
      )}
    </Loaded>
  );
}

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { matchingText, type Accreditation } from '../../src/index.ts';
import { Dialog } from '../components/dialog.tsx';
import { Fact } from '../components/facts.tsx';
import { Loaded, Working } from '../components/feedback.tsx';
import { Field } from '../components/forms.tsx';
import { Balance, inCoins, inDiplomas, inYears } from '../components/money.tsx';
import { Table } from '../components/table.tsx';
import { plural } from '../format.ts';
import { useLoad } from '../hooks.ts';
import { isWhole, ReadAll, useBelow } from './below.tsx';
import { fullNameOf, lapseIn, topsOf, type Governing } from './governing.ts';
import { Staff } from './staff.tsx';
import { TopUpDialog, usePrices, type Payee } from './top-up.tsx';
import { Upkeep, type Funding } from './upkeep.tsx';

/** Each row asks for its own balance. */
const ROWS = 10;

/** `payments` counts those that were made elsewhere on the page. */
export function Budgets({ payments, ...governing }: Governing & { payments: number }): JSX.Element {
  const { session } = governing;
  const own = session.signer.toSuiAddress();
  const [payee, setPayee] = useState<Payee>();
  const [closed, setClosed] = useState(0);
  const round = payments + closed;
  const balance = useLoad(() => session.client.admin.balance(own), [round]);

  function onClose(): void {
    setPayee(undefined);
    setClosed(closed + 1);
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
          <Offices {...governing} prices={prices} round={round} topUp={setPayee} />
          <Upkeep {...governing} prices={prices} round={round} topUp={setPayee} />
          {payee && <TopUpDialog {...governing} payee={payee} onClose={onClose} />}
        </>
      )}
    </Loaded>
  );
}

function Offices({ prices, round, topUp, ...governing }: Funding): JSX.Element {
  const { session, tree } = governing;
  const [search, setSearch] = useState('');
  const listing = useBelow(governing, topsOf(governing));
  const [open, setOpen] = useState<Accreditation>();
  const offices = listing.value?.members.flatMap((it) => (it.right === 'attest' ? it.number : []));
  const teams = useLoad(() => governing.directory.withStaff(offices ?? []), [listing.value]);
  return (
    <Loaded from={listing} doing="Reading the offices">
      {(below) => {
        // Until this is known, a budget might be sent to a founder who has left.
        if (teams.isBusy) return <Working>Reading the offices</Working>;
        const staffed = teams.value ?? offices!;
        const payees = below.members
          .filter(
            (it) => it.holder !== session.signer.toSuiAddress() || staffed.includes(it.number),
          )
          // A member can be given a budget before its term begins.
          .filter((it) => [null, 'not_begun'].includes(lapseIn(governing, it)))
          .map((it) => ({ name: fullNameOf(tree, it), address: it.holder, member: it }));
        return (
          <section class="card" hidden={payees.length === 0 && isWhole(below)}>
            <h2>Offices</h2>
            {payees.length > ROWS && (
              <Field label="Find an office">
                <input type="search" onInput={(event) => setSearch(event.currentTarget.value)} />
              </Field>
            )}
            <ReadAll listing={listing}>
              {`These are from the first ${plural(below.members.length, 'member')} below you.`}
            </ReadAll>
            <Table
              label="Budgets"
              page={ROWS}
              items={matchingText(payees, search, ({ name }) => name)}
              columns={{
                Office: ({ name }) => <strong>{name}</strong>,
                Budget: ({ address, member }) =>
                  staffed.includes(member.number) ? (
                    'Each person has their own'
                  ) : (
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
                    onClick={() =>
                      staffed.includes(it.member.number) ? setOpen(it.member) : topUp(it)
                    }
                  >
                    Top up
                  </button>
                ),
              }}
            />
            {open && (
              <Dialog title={open.name} size="roomy" onClose={() => setOpen(undefined)}>
                <Staff {...governing} member={open} />
              </Dialog>
            )}
          </section>
        );
      }}
    </Loaded>
  );
}

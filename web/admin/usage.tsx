// What each office has issued and spent, and what retired ones hold. Nothing is counted until it is asked for.
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import {
  usageCsv,
  type MonthlyUsage,
  type RetiredOffice,
  type Usage as Report,
} from '../../src/index.ts';
import { Fact } from '../components/facts.tsx';
import { Loaded, Outcome } from '../components/feedback.tsx';
import { Field } from '../components/forms.tsx';
import { inCoins } from '../components/money.tsx';
import { Table } from '../components/table.tsx';
import { saveFile } from '../files.ts';
import { plural, shortAddress } from '../format.ts';
import { useAction } from '../hooks.ts';
import { ReadAll, useBelow } from './below.tsx';
import { fullNameOf, LAPSES, topsOf, type Governing } from './governing.ts';

export function Usage(governing: Governing): JSX.Element {
  const { session, tree } = governing;
  const tops = topsOf(governing);
  const listing = useBelow(governing, tops, { mayBeStale: true });
  const [office, setOffice] = useState('');
  const [report, setReport] = useState<Report>();
  const action = useAction();
  const stopper = useRef<AbortController>(null);
  useEffect(() => () => stopper.current?.abort(), []);
  // A member has changed, so an office may have another state or keeper.
  useEffect(() => setReport(undefined), [tree]);

  async function count(say: (step: string) => void): Promise<void> {
    const { signal } = (stopper.current = new AbortController());
    const mine = tops.every((it) => it !== null) ? tops : undefined;
    setReport(undefined);
    try {
      const usage = await session.client.admin.usage({
        federation: tree.id,
        under: office ? [Number(office)] : mine,
        signal,
        onProgress: (at) =>
          say(
            `Read ${plural(at.credentials, 'credential')}, at office ${at.office} of ${at.offices}`,
          ),
      });
      if (!signal.aborted) setReport(usage);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  function choose(number: string): void {
    stopper.current?.abort();
    setOffice(number);
    setReport(undefined);
  }

  return (
    <>
      <section class="card">
        <h2>What offices have issued and spent</h2>
        <p>This reads every credential, so for a large university it takes a while.</p>
        <Loaded from={listing} doing="Reading the offices">
          {({ members }) => (
            <>
              <Field label="Office">
                <select value={office} onChange={(event) => choose(event.currentTarget.value)}>
                  <option value="">All offices below you</option>
                  {members
                    .filter(({ right }) => right === 'attest')
                    .map((it) => (
                      <option key={it.number} value={it.number}>
                        {fullNameOf(tree, it)}
                      </option>
                    ))}
                </select>
              </Field>
              <ReadAll listing={listing}>
                {`The list has the offices among the first ${plural(members.length, 'member')} below you.`}
              </ReadAll>
            </>
          )}
        </Loaded>
        <Outcome action={action} />
        <div class="toolbar">
          <button onClick={() => (action.isBusy ? stopper.current?.abort() : action.run(count))}>
            {action.isBusy ? 'Stop counting' : 'Count'}
          </button>
        </div>
      </section>
      {report && <Months months={report.months} />}
      {report && <Retired offices={report.retired} />}
    </>
  );
}

/** As `fullNameOf`. */
function nameOf({ names }: { names: string[] }): JSX.Element {
  return <strong>{names.slice(-2).reverse().join(', ')}</strong>;
}

function Months({ months }: { months: MonthlyUsage[] }): JSX.Element {
  const saving = useAction();
  const sum = (of: (month: MonthlyUsage) => number): number =>
    months.reduce((total, it) => total + of(it), 0);
  const spent = (coin: 'sui' | 'wal'): bigint =>
    months.reduce((total, { cost }) => total + cost[coin], 0n);
  const issued = sum((it) => it.issued.reduce((total, { count }) => total + count, 0));
  const assumed = sum((it) => it.assumedTerms);
  const save = async (): Promise<void> => saveFile('usage.csv', await usageCsv({ months }));
  return (
    <section class="card">
      <h2>By month</h2>
      {months.length === 0 ? (
        <p role="status">Nothing has been issued or corrected.</p>
      ) : (
        <>
          <div role="status">
            <dl class="figures">
              <Fact name="Issued">{plural(issued, 'credential')}</Fact>
              <Fact name="Estimated cost">{inCoins({ sui: spent('sui'), wal: spent('wal') })}</Fact>
            </dl>
          </div>
          <Table
            label="Usage by month"
            items={months}
            columns={{
              'Month (UTC)': ({ month }) => month,
              Office: nameOf,
              Issued: ({ issued }) =>
                issued.map((it) => `${it.kind}: ${it.count.toLocaleString('en')}`).join(', ') || 0,
              Corrections: ({ corrections }) => corrections.toLocaleString('en'),
              'Estimated cost': ({ cost }) => inCoins(cost),
            }}
          />
          <p class="quiet">
            The counts are exact. The costs are estimates for issuing and correcting, worked out
            from the size of what is stored, at today’s prices. They leave out renewals, restores,
            opening an office and renewing its keys, changes of status, claim links, recoveries,
            staff, orders, mail, transfers and failed attempts.
          </p>
          {assumed > 0 && (
            <p class="quiet">
              A renewal hides how long storage was first bought for, so this site’s usual term is
              assumed for {plural(assumed, 'upload')}.
            </p>
          )}
          <Outcome action={saving} />
          <div class="toolbar">
            <button class="plain" onClick={() => saving.run(save)}>
              Download as CSV
            </button>
          </div>
        </>
      )}
    </section>
  );
}

function Retired({ offices }: { offices: RetiredOffice[] }): JSX.Element | null {
  if (offices.length === 0) return null;
  return (
    <section class="card">
      <h2>What retired offices still hold</h2>
      <Table
        label="Retired offices"
        items={offices}
        columns={{
          Office: nameOf,
          State: ({ lapse }) => LAPSES[lapse],
          Accounts: ({ accounts }) =>
            accounts.length === 0
              ? 'Empty'
              : accounts.map(({ address, balance, isInUse }) => (
                  <div key={address} title={address}>
                    {inCoins(balance)} in {shortAddress(address)}
                    {isInUse && ', which is still in use here'}
                  </div>
                )),
          Till: ({ till }) => till.map(({ display }) => display).join(', ') || 'Empty',
          Credentials: ({ credentials, keeper }) =>
            credentials === 0
              ? 'None'
              : `${credentials.toLocaleString('en')}, kept by ${keeper?.name ?? 'nobody'}`,
        }}
      />
      <p class="quiet">
        These are today’s balances, rounded. Only an account’s own key can send its coins back. A
        till holds students’ fees, with those of open orders, and only the office’s successor can
        withdraw them. Where nobody keeps an office, appoint a successor under Members.
      </p>
    </section>
  );
}

// The two accounts that the site itself spends from.
import type { JSX } from 'preact';
import { lackOf, type Cost, type Prices, type Upkeep as Report } from '../../src/index.ts';
import { Fact } from '../components/facts.tsx';
import { Loaded, Notice, Outcome } from '../components/feedback.tsx';
import { Balance, inCoins, inFull, inYears } from '../components/money.tsx';
import { Technical } from '../components/problem.tsx';
import { formatDate, formatTime } from '../format.ts';
import { useAction, useLoad } from '../hooks.ts';
import type { Governing } from './governing.ts';
import { CAUSES } from './outlook.tsx';
import type { Payee } from './top-up.tsx';

export interface Funding extends Governing {
  prices: Prices;
  /** Changes when a balance may have. */
  round: number;
  topUp: (payee: Payee) => void;
}

export function Upkeep(funding: Funding): JSX.Element {
  const {
    session: { client },
    now,
    prices,
    round,
    topUp,
  } = funding;
  const name = 'students’ fees';
  return (
    <Loaded from={useLoad(() => client.admin.upkeep(), [])} doing="Asking about renewal">
      {({ renewal: { address, problems, earliestEnd, lastRun }, renewal, sponsor }) => (
        <div class="cards">
          <section class="card">
            <h2>The next renewal</h2>
            <p>
              Each day the site looks for documents whose storage is about to run out, and pays for
              another {inYears(prices.storageMs)}.
            </p>
            {problems.length > 0 && (
              <Notice tone="caution" isStanding>
                <p>{troubleOf(renewal)}</p>
                <Technical>{problems.join(' ')}</Technical>
              </Notice>
            )}
            <dl>
              <Fact name="Last looked">{lastRun ? formatTime(lastRun.finishedAt) : 'Not yet'}</Fact>
              {earliestEnd !== null && (
                <Fact name="Next due by">
                  {formatDate(earliestEnd)}
                  {earliestEnd > now && `, in ${inYears(earliestEnd - now)}`}
                </Fact>
              )}
            </dl>
            {address && <RenewalAccount {...funding} address={address} />}
          </section>
          <section class="card">
            <h2>Students’ fees</h2>
            {sponsor ? (
              <>
                <p>The site pays for each diploma to be claimed and shared a few times.</p>
                <div class="toolbar">
                  <strong>
                    <Balance
                      key={round}
                      client={client}
                      address={sponsor.address}
                      price={prices.sponsoring}
                    />
                  </strong>
                  <button
                    class="plain small"
                    onClick={() => topUp({ name, address: sponsor.address, price: 'sponsoring' })}
                  >
                    Top up {name}
                  </button>
                </div>
              </>
            ) : (
              <p>
                This site does not pay them, so students need coins. Its IT department can change
                that.
              </p>
            )}
          </section>
        </div>
      )}
    </Loaded>
  );
}

/** Priced from what is stored, since a diploma by itself costs far more to renew than one of a class. */
function RenewalAccount({
  session,
  announce,
  address,
}: Funding & { address: string }): JSX.Element {
  const { client, signer } = session;
  const loading = useLoad(
    () => Promise.all([client.admin.balance(address), client.admin.renewalCost({ address })]),
    [],
  );
  const action = useAction();

  async function send(cost: Cost): Promise<void> {
    // Someone else may have sent it since this was shown.
    const amount = lackOf(await client.admin.balance(address), cost);
    if (amount.sui + amount.wal > 0n) await client.admin.topUp({ signer, to: address, amount });
    announce('The renewal account has enough to renew everything once.');
    loading.reload();
  }

  return (
    <Loaded from={loading} doing="Pricing the next renewal">
      {([held, cost]) => {
        const lack = lackOf(held, cost);
        return (
          <>
            <dl>
              <Fact name="Its account holds">{inCoins(held)}</Fact>
              <Fact name="Renewing everything once takes">{inFull(cost) || 'Nothing yet'}</Fact>
            </dl>
            {lack.sui + lack.wal > 0n && (
              <div class="actions">
                <button
                  class="plain small"
                  disabled={action.isBusy || loading.isBusy}
                  onClick={() => action.run(() => send(cost))}
                >
                  Top up renewal
                </button>
                <span>This sends the {inFull(lack)} that it lacks.</span>
              </div>
            )}
            <Outcome action={action} />
          </>
        );
      }}
    </Loaded>
  );
}

function troubleOf({ state, lastRun }: Report['renewal']): string {
  if (state === 'no_key') return `It renews nothing. ${CAUSES.no_key}`;
  if (state === 'overdue') return CAUSES.overdue;
  const found = lastRun?.unfunded
    ? 'could not pay for all the documents that were due'
    : lastRun?.expired && 'found documents whose storage had ended';
  return found
    ? `When it last looked, it ${found}. If any below you are still in danger, the top of this page says so.`
    : CAUSES.failing;
}

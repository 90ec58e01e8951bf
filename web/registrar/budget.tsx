// One person's coins, and what a plan takes of them, in diplomas and years.
import type { JSX } from 'preact';
import type { BatchPlan, Cost, Prices } from '../../src/index.ts';
import { Fact } from '../components/facts.tsx';
import { Notice } from '../components/feedback.tsx';
import { inCoins, inDiplomas, inYears } from '../components/money.tsx';
import type { OfficeSession } from './office.ts';
import { useShared } from './store.ts';

/** Undefined until it is read. If that fails the work goes on, as a plan has its own check. */
function useBudget({ session, office }: OfficeSession): [Cost, Prices] | undefined {
  const [{ admin }, address] = [session.client, session.signer.toSuiAddress()];
  const { federation } = office.acting;
  return useShared('budget', () =>
    Promise.all([admin.balance(address), admin.prices({ federation, address })]),
  ).value;
}

export function Budget(registrar: OfficeSession): JSX.Element | null {
  const budget = useBudget(registrar);
  if (!budget) return null;
  const [balance, { inClass, alone }] = budget;
  return (
    <p>
      Your budget is enough for {inDiplomas(balance, inClass)} in classes, or{' '}
      {inDiplomas(balance, alone)} one at a time. Your administrator tops it up.
    </p>
  );
}

export function PlanCost({ plan, ...registrar }: OfficeSession & { plan: BatchPlan }): JSX.Element {
  const { toIssue, toAmend, cost, shortfall, epochs, transactions, quilts } = plan;
  const [, prices] = useBudget(registrar) ?? [];
  return (
    <>
      <dl class="figures">
        {(toIssue > 0 || toAmend === 0) && (
          <Fact name="To issue">{toIssue.toLocaleString('en')}</Fact>
        )}
        {toAmend > 0 && <Fact name="To correct">{toAmend.toLocaleString('en')}</Fact>}
        {prices && <Fact name="Storage paid for">{inYears(prices.storageMs)}</Fact>}
        <BudgetShare {...registrar} cost={cost} />
        {/* The page certifies each upload by itself. */}
        <Fact name="Steps to sign">{transactions - quilts}</Fact>
      </dl>
      {shortfall && (
        <Notice tone="bad">
          Your budget does not cover this. Ask your administrator to top it up.
        </Notice>
      )}
      <details class="technical">
        <summary>Technical details</summary>
        <p class="quiet">
          About {inCoins(cost)}, for {epochs} Walrus epochs. {shortfall}
        </p>
      </details>
    </>
  );
}

export function BudgetShare({
  cost,
  ...registrar
}: OfficeSession & { cost: Cost }): JSX.Element | null {
  const [balance] = useBudget(registrar) ?? [];
  return balance ? <Fact name="Cost">{shareOf(cost, balance)}</Fact> : null;
}

function shareOf(cost: Cost, balance: Cost): string {
  const shares = (['sui', 'wal'] as const).map((coin) =>
    cost[coin] === 0n ? 0 : Number(cost[coin]) / Number(balance[coin]),
  );
  const percent = 100 * Math.max(...shares);
  if (percent === 0) return 'Nothing';
  if (percent > 100) return 'More than the budget';
  return `${percent < 1 ? 'Under 1' : `About ${Math.round(percent)}`}% of the budget`;
}

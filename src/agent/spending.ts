// The day's limit. A run's cost is counted in the office's book before it is paid, so the count is the same
// on every computer, and outlasts a lost memory. Each entry has the day's total, and is taken like a message.
import { DAY_MS } from '../base/time.ts';
import type { Context } from '../context.ts';
import { messageKey } from '../office/mail/letters.ts';
import { eachCoin, balancesOf, type Cost } from '../walrus/funds.ts';
import { newMark, type Amounts } from './memory.ts';
import { readReports, report } from './reports.ts';
import type { Shift } from './shift.ts';

const DAILY_LIMIT = 25_000_000_000n;
const NOTHING: Cost = { sui: 0n, wal: 0n };
const ENTRY = /^(\w+) (\d+) (\d+)$/;

export interface Budget {
  allows(cost: Cost): boolean;
  /** False if another computer has counted a run meanwhile, which is then answering the same orders. */
  count(cost: Cost): Promise<boolean>;
}

export async function readBudget(context: Context, shift: Shift): Promise<Budget> {
  const { agent, keptOffices, memory, now, options } = shift;
  const keyAt = (place: number): string =>
    messageKey('spending', agent.number, Math.floor(now / DAY_MS), place);
  const reports = await readReports(context, keptOffices);
  let places = 0;
  let total = NOTHING;
  let spare = NOTHING;
  for (; reports.has(keyAt(places)); places++) {
    const [, mark, sui, wal] = ENTRY.exec(reports.get(keyAt(places))!.detail ?? '') ?? [];
    if (sui && wal) total = costOf({ sui, wal });
    if (memory.counted?.key === keyAt(places) && memory.counted.mark === mark)
      spare = await unspent(context, shift);
  }

  return {
    allows: (cost) =>
      (['sui', 'wal'] as const).every(
        (coin) =>
          total[coin] - spare[coin] + cost[coin] <= (options.dailyLimit?.[coin] ?? DAILY_LIMIT),
      ),
    async count(cost) {
      const held = eachCoin((coin) => (cost[coin] > spare[coin] ? cost[coin] : spare[coin]));
      const isMore = held.sui > spare.sui || held.wal > spare.wal;
      const { key, mark } = isMore ? { key: keyAt(places), mark: newMark() } : memory.counted!;
      memory.counted = { key, mark, cost: amountsOf(held) };
      if (isMore) {
        const { sui, wal } = eachCoin((coin) => total[coin] - spare[coin] + held[coin]);
        const entry = `${mark} ${sui} ${wal}`;
        await shift.save();
        await report(context, shift, [[key, 'taken', entry]]);
        if ((await readReports(context, keptOffices)).get(key)?.detail !== entry) return false;
      }
      memory.counted.balances = amountsOf(await balancesOf(context, agent.holder));
      await shift.save();
      return true;
    },
  };
}

/** What a run that stopped did not pay. Otherwise an outage would use up the day's limit, a round at a time. */
async function unspent(context: Context, { agent, memory }: Shift): Promise<Cost> {
  const { cost, balances } = memory.counted!;
  if (!balances) return costOf(cost);
  const present = await balancesOf(context, agent.holder);
  return eachCoin((coin) => {
    const [counted, paid] = [BigInt(cost[coin]), BigInt(balances[coin]) - present[coin]];
    // After a top-up there is no telling.
    return paid < 0n || paid > counted ? 0n : counted - paid;
  });
}

function costOf(amounts: Amounts): Cost {
  return eachCoin((coin) => BigInt(amounts[coin]));
}

function amountsOf(cost: Cost): Amounts {
  return eachCoin((coin) => String(cost[coin]));
}

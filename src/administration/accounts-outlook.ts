// The accounts that have run dry: the sponsor's, and those that issue.
import { SheepskinError } from '../base/errors.ts';
import { chainOf, lapseOf } from '../base/force.ts';
import type { Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import type { Directory } from '../institution/directory.ts';
import { readStaff } from '../staff/list.ts';
import { COIN_STORAGE, gasPrice, LEAST_UNITS, quoteFor } from '../sui/fees.ts';
import { readClock } from '../sui/objects.ts';
import { eachCoin, type Cost } from '../walrus/funds.ts';
import { costOf, enoughFor, lackOf, readBalance, totalOf, type Prices } from './budget.ts';
import type { IssuerPayment, IssuersEmpty, Payment, SponsorShort } from './concerns.ts';
import type { Upkeep } from './site.ts';

const GRADUATES = { least: 100, added: 500 };
const DIPLOMAS = { inClass: 100, alone: 10 };
/** An estimate for one would pass an account that falls just short of a real quote. */
const LEAST_DIPLOMAS = 2;
/** Each account takes two requests. */
const MOST_ACCOUNTS = 25;

/** The members below an administrator. Null stands for the whole federation. */
export interface Purview {
  directory: Directory;
  tops: (number | null)[];
  /** Those that have issued. */
  offices: Office[];
}

export async function lookAtSponsor(
  context: Context,
  { sponsor }: Upkeep,
  { sponsoring }: Prices,
): Promise<SponsorShort[]> {
  if (!sponsor) return [];
  if (!sponsor.pool) {
    const message = 'The worker is of a release that does not say what its sponsor can spend.';
    throw new SheepskinError('worker_unavailable', message);
  }
  const spare = BigInt(sponsor.pool.spareMist);
  const graduates = Number(spare / sponsoring.sui);
  if (graduates >= GRADUATES.least) return [];
  const sui = costOf(GRADUATES.added, sponsoring).sui + BigInt(sponsor.pool.reserveMist);
  const payments = [{ to: sponsor.address, amount: { sui, wal: 0n } }];
  const reason = spare > 0n ? 'sponsor_low' : 'sponsor_empty';
  const cost = await priceOf(context, payments);
  return [{ reason, graduates, adds: GRADUATES.added, payments, cost }];
}

/** `issuersRead` is null if it read them all. */
export async function lookAtIssuers(
  context: Context,
  { payer, ...purview }: Purview & { payer: string },
  prices: Prices,
): Promise<{ concerns: IssuersEmpty[]; issuersRead: number | null }> {
  const { accounts, isWhole } = await findIssuers(context, purview);
  const others = accounts.filter(({ to }) => to !== payer);
  const read = others.slice(0, MOST_ACCOUNTS);
  const inClass = costOf(DIPLOMAS.inClass, prices.inClass);
  const alone = costOf(DIPLOMAS.alone, prices.alone);
  const wanted = eachCoin((coin) => (inClass[coin] > alone[coin] ? inClass[coin] : alone[coin]));
  const balances = await Promise.all(read.map(({ to }) => readBalance(context, to)));
  const payments = read
    .map((account, index) => ({ ...account, amount: lackOf(balances[index]!, wanted) }))
    .filter((_, index) => enoughFor(balances[index]!, prices.alone) < LEAST_DIPLOMAS);
  const issuersRead = isWhole && others.length === read.length ? null : read.length;
  if (payments.length === 0) return { concerns: [], issuersRead };
  const cost = await priceOf(context, payments);
  const concern = { reason: 'issuers_empty', diplomas: DIPLOMAS, payments, cost } as const;
  return { concerns: [concern], issuersRead };
}

/** Those of offices in force, beginning with the offices that have issued. */
async function findIssuers(
  context: Context,
  { directory, tops, offices }: Purview,
): Promise<{ accounts: Omit<IssuerPayment, 'amount'>[]; isWhole: boolean }> {
  const branches = await Promise.all(
    tops.map(async (under) => {
      const branch = { under, of: 'descendants' } as const;
      const count = await directory.count(branch);
      const to = Math.min(count, 2 * MOST_ACCOUNTS);
      return { numbers: await directory.list(branch, { from: 0, to }), isWhole: to === count };
    }),
  );
  const numbers = [
    ...offices.map((it) => it.accreditation),
    ...branches.flatMap((it) => it.numbers),
  ];
  const [members, now] = await Promise.all([
    directory.read([...new Set(numbers)]),
    readClock(context),
  ]);
  const { tree } = directory;
  const inForce = members.filter(
    (it) => it.right === 'attest' && !lapseOf(chainOf(tree.members, it), now),
  );
  const teams = await Promise.all(
    inForce.slice(0, MOST_ACCOUNTS).map((office) => readStaff(context, tree.id, office)),
  );
  const accounts = teams.flatMap(({ people, staff }) =>
    staff
      .filter(({ leftAt }) => leftAt === null)
      .map((it) => ({ to: it.account, office: it.office, role: people[0] ? it.role : null })),
  );
  return {
    accounts: [...new Map(accounts.map((it) => [it.to, it])).values()],
    isWhole: teams.length === inForce.length && branches.every(({ isWhole }) => isWhole),
  };
}

/** With the fee, which is for two new coins each and the payer's change. */
async function priceOf(context: Context, payments: Payment[]): Promise<Cost> {
  const price = await gasPrice(context);
  const fee = BigInt(payments.length + 1) * (LEAST_UNITS * price + 3n * COIN_STORAGE);
  const { sui, wal } = totalOf(payments);
  return { sui: sui + quoteFor(fee, price), wal };
}

// Coins, in the words of those who never handle them.
import type { JSX } from 'preact';
import { DAY_MS } from '../../src/common.ts';
import { enoughFor, formatCoins, type Cost, type SheepskinClient } from '../../src/index.ts';
import { plural } from '../format.ts';
import { useLoad } from '../hooks.ts';

const YEAR_MS = 365.25 * DAY_MS;

/** "about 1,200 diplomas". It is rounded down, to two figures. */
export function inDiplomas(balance: Cost, price: Cost): string {
  const count = enoughFor(balance, price);
  const step = 10 ** Math.max(0, String(count).length - 2);
  return count === 0 ? 'no diplomas' : `about ${plural(count - (count % step), 'diploma')}`;
}

export function inCoins({ sui, wal }: Cost): string {
  const roughly = (units: bigint): string =>
    Number(formatCoins(units)).toLocaleString('en', { maximumSignificantDigits: 3 });
  return `${roughly(sui)} SUI and ${roughly(wal)} WAL`;
}

/** Rounded up, so that sending what it says is enough. A coin of which there is none is left out. */
export function inFull(cost: Cost): string {
  const step = 100_000n;
  return (['sui', 'wal'] as const)
    .filter((coin) => cost[coin] > 0n)
    .map((coin) => `${formatCoins(((cost[coin] + step - 1n) / step) * step)} ${coin.toUpperCase()}`)
    .join(' and ');
}

export function inYears(ms: number): string {
  const years = ms / YEAR_MS;
  if (years >= 0.98) return plural(Math.round(years * 10) / 10, 'year');
  const days = Math.round(ms / DAY_MS);
  return days >= 60 ? plural(Math.round(years * 12), 'month') : plural(days, 'day');
}

export function Balance(props: {
  client: SheepskinClient;
  address: string;
  price: Cost;
}): JSX.Element {
  const { value, error } = useLoad(() => props.client.admin.balance(props.address), []);
  if (value) return <>Enough for {inDiplomas(value, props.price)}</>;
  return <>{error ? 'Could not be read' : 'Reading…'}</>;
}

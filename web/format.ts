import { DAY_MS, HOUR_MS, formatDate } from '../src/common.ts';

export { formatDate, formatTime, humanize } from '../src/common.ts';

export function formatTimeLeft(ms: number): string {
  const units = [
    ['day', DAY_MS],
    ['hour', HOUR_MS],
    ['minute', 60_000],
  ] as const;
  const [unit, size] = units.find(([, size]) => ms >= 1.5 * size) ?? units[2];
  return plural(Math.max(1, Math.round(ms / size)), unit);
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function shortAddress(address: string): string {
  return `${address.slice(0, 6)}…${address.slice(-4)}`;
}

export function formatStorage(until: number | null, now: number): string {
  if (until === null) return 'Could not be read';
  return until > now ? formatDate(until) : `Ended ${formatDate(until)}`;
}

/** Without the marks that override a text's direction. A stray one can break out even of `<bdi>`. */
export function undirected(text: string): string {
  return text.replace(/[\u202a-\u202e\u2066-\u2069\u2028\u2029]/g, '');
}

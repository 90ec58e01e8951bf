// A grant has no field to say that it was withdrawn: it is only given an earlier end. So grants are
// made for whole seconds, and Move never ends one early on a whole second.
import { parseDuration, type Duration } from './input.ts';
import type { Grant } from './model.ts';

export function parseGrantDuration(duration: Duration): number {
  const ms = parseDuration(duration);
  return ms < 1000 ? ms : ms - (ms % 1000);
}

/** Undefined while it lasts. */
export function endOfGrant(
  { createdAt, expiresAt }: Pick<Grant, 'createdAt' | 'expiresAt'>,
  now: number,
): 'expired' | 'withdrawn' | undefined {
  if (now < expiresAt) return undefined;
  return expiresAt > createdAt && (expiresAt - createdAt) % 1000 === 0 ? 'expired' : 'withdrawn';
}

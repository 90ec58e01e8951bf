// Judges renewal by its last run and its settings.
import { HOUR_MS, messageOf } from '../../src/common.ts';
import { renewalRunSchema, type RenewalHealth } from '../../src/server.ts';
import type { RenewalBook } from '../state/renewal-book.ts';
import { payerOf, type Payer, type RenewalBindings } from './settings.ts';

/** The cron trigger fires daily, and a long run takes some hours. */
const OVERDUE_HOURS = 36;

export function healthOf(book: RenewalBook, settings: RenewalBindings, now: number): RenewalHealth {
  const { since, run, outcome } = book.read();
  const problems = [...(outcome?.problems ?? [])];
  let payer: Payer | null = null;
  try {
    payer = payerOf(settings);
  } catch (error) {
    problems.unshift(messageOf(error));
  }

  let state: RenewalHealth['state'] = problems.length > 0 ? 'failed' : outcome ? 'ok' : 'pending';
  if (!settings.RENEWAL_KEY) {
    problems.unshift('The worker has no RENEWAL_KEY, so it renews nothing.');
    if (state !== 'failed') state = 'no_key';
  }
  if (now - (outcome?.finishedAt ?? since) > OVERDUE_HOURS * HOUR_MS) {
    problems.unshift(`No run has finished in the last ${OVERDUE_HOURS} hours.`);
    state = 'overdue';
  }
  return {
    state,
    problems,
    address: payer?.signer.toSuiAddress() ?? null,
    ...(payer && { budget: String(payer.budget) }),
    running: run !== null,
    earliestEnd: outcome?.earliestEnd ?? null,
    lastRun: outcome && renewalRunSchema.parse(outcome),
  };
}

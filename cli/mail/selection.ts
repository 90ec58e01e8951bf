// Whether a row gets a message in this run.
import { DAY_MS } from '../../src/common.ts';
import type { Delivery } from '../../src/index.ts';
import type { LinkState } from '../../src/office/batch/index.ts';
import type { Mailing } from './ledger.ts';

/** So that running `--remind` again after a failure reminds nobody twice. */
const BETWEEN_REMINDERS_MS = 3 * DAY_MS;

export interface Outcome {
  status: Delivery['status'] | 'written' | 'already_sent' | 'claimed';
  message?: string;
}

const DEAD_LINKS = {
  unknown: 'Its link is for no credential on this network.',
  replaced:
    'Its link has been replaced, or a theft has ended it. Run `batch` again for a new file of links.',
  withheld: 'Its credential is suspended, revoked or voided.',
};

/** Gives `undefined` for a row that is due. */
export function reasonToSkip(
  { state }: LinkState,
  mailings: Mailing[],
  isReminder: boolean,
  now: number,
): Outcome | undefined {
  if (state === 'claimed') return { status: 'claimed' };
  if (state !== 'waiting') return { status: 'refused', message: DEAD_LINKS[state] };
  const last = mailings.findLast(
    (it) =>
      it.isSameAddress && (!isReminder || (it.isReminder && now - it.at < BETWEEN_REMINDERS_MS)),
  );
  if (!last) return undefined;
  if (last.isConfirmed) return { status: 'already_sent' };
  return { status: 'uncertain', message: 'An earlier run ended before the server answered.' };
}

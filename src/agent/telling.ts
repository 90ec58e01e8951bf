// Gathers what graduates and the office are to hear in this round, and sends it.
import { DAY_MS, HOUR_MS } from '../base/time.ts';
import type { Context } from '../context.ts';
import { readLetters, messageKey } from '../office/mail/letters.ts';
import { readRegister } from '../office/records/reading.ts';
import { findOrders } from '../orders/chain.ts';
import { describeOrders } from '../orders/describe.ts';
import { readDeclined } from '../orders/ledger.ts';
import type { Order } from '../orders/model.ts';
import { readTableKeys } from '../sui/lists.ts';
import type { Round } from './model.ts';
import { newsOf, REMIND_AFTER_MS, type Due } from './news.ts';
import { readReports, type Report } from './reports.ts';
import { sendDue } from './sending.ts';
import type { Shift } from './shift.ts';

/** Gives when there is next something to send, unless something happens first. */
export async function tellPeople(context: Context, shift: Shift, round: Round): Promise<number> {
  const { registrar, keptOffices, agent, memory, now } = shift;
  const [register, letters, reports, refunds] = await Promise.all([
    readRegister(context, registrar, keptOffices),
    readLetters(context, keptOffices),
    readReports(context, keptOffices),
    readRefunds(context, shift),
  ]);
  const known = { register, letters, reports, declined: refunds.declined, now };
  const { due, nextAt, untold } = newsOf({ ...known, agent: agent.number });
  const wasLeft = await sendDue(context, shift, due, reports, round);
  if (!wasLeft && shift.options.mailer) memory.declined = refunds.lengths;

  const later = round.failed.length > 0 ? await readReports(context, keptOffices) : reports;
  const failed = due.flatMap(({ keys }) =>
    keys.filter((key) => ['refused', 'uncertain'].includes(later.get(key)?.status ?? '')),
  );
  const waiting = await waitingFor(context, shift, round, { failed, untold }, reports);
  // Anyone can place an order, and must not be able to flood the office's mailbox.
  const isTooSoon =
    untold.every((key) => reports.has(messageKey('waiting', key))) &&
    now < memory.toldOfficeAt + HOUR_MS;
  const isStillLeft = await sendDue(
    context,
    shift,
    [...warningsOf(shift, round), ...(isTooSoon ? [] : waiting)],
    reports,
    round,
  );
  if (round.toldOffice.includes('waiting')) memory.toldOfficeAt = now;

  if (wasLeft || isStillLeft) return now;
  const hasClaims = round.mailed.some(({ about }) => about === 'claim');
  return Math.min(
    nextAt,
    hasClaims ? now + REMIND_AFTER_MS : Infinity,
    isTooSoon && waiting.length > 0 ? memory.toldOfficeAt + HOUR_MS : Infinity,
  );
}

async function readRefunds(
  context: Context,
  { counters, memory }: Shift,
): Promise<{ declined: Order[]; lengths: Record<string, number> }> {
  const refunds = { declined: [] as Order[], lengths: { ...memory.declined } };
  for (const { counter } of counters) {
    const { length, ids } = await readDeclined(
      context,
      counter.till.id,
      memory.declined[counter.id] ?? 0,
    );
    if (ids.length > 0)
      refunds.declined.push(
        ...(await describeOrders(context, counter, await findOrders(context, ids))),
      );
    refunds.lengths[counter.id] = length;
  }
  return refunds;
}

/** One message, if anything waits that the office has not heard of. It has counts, and no names. */
async function waitingFor(
  context: Context,
  { offices }: Shift,
  { left }: Round,
  { failed, untold }: Record<'failed' | 'untold', string[]>,
  reports: Map<string, Report>,
): Promise<Due[]> {
  const requests = await Promise.all(
    offices.map(({ id }) => readTableKeys(context, id, 'open requests')),
  );
  const groups = {
    'Recoveries whose graduate has no email address, and may not know': untold,
    // A fee that is due waits for the student.
    'Orders that need a person': left.flatMap(({ id, reason }) => (reason === 'fee_due' ? [] : id)),
    "Graduates' requests": requests.flat(),
    'Messages that failed, or may not have gone': failed,
  };
  const keys = Object.values(groups)
    .flat()
    .map((it) => messageKey('waiting', it));
  if (keys.every((key) => (reports.get(key)?.status ?? 'taken') !== 'taken')) return [];
  const lines = Object.entries(groups).flatMap(([what, { length }]) =>
    length > 0 ? `${what}: ${length}` : [],
  );
  return [{ keys, about: 'waiting', id: null, to: null, kinds: [], details: lines.join('\n') }];
}

/** Each is said again once a week. */
function warningsOf({ agent, now }: Shift, { alerts }: Round): Due[] {
  const week = Math.floor(now / (7 * DAY_MS));
  const warnings = [
    ['low_funds', 'funds', agent.holder],
    ['storage_ending', 'storage', ''],
  ] as const;
  return warnings.flatMap(([alert, about, details]) =>
    alerts.includes(alert)
      ? {
          keys: [messageKey(about, agent.number, week)],
          about,
          id: null,
          to: null,
          kinds: [],
          details,
        }
      : [],
  );
}

// Sends what is due, once. A message is taken on in the office's book before it is sent, and is marked in
// this computer's memory just before it leaves. So one that may have gone is never sent again.
import { HOUR_MS } from '../base/time.ts';
import { newMark } from './memory.ts';
import type { Delivery, Mailer, Message, Round } from './model.ts';
import { kindsInWords, type Due } from './news.ts';
import { readReports, report, type Report, type ReportLine } from './reports.ts';
import type { Shift } from './shift.ts';
import { namesDownTo } from '../sui/members.ts';
import { hasCode } from '../base/errors.ts';
import type { Context } from '../context.ts';
import { linkStates } from '../office/batch/link-states.ts';
import { workerUrlOf } from '../office/claim-links.ts';
import { linkOpener } from '../office/mail/letters.ts';

/** After this long, another computer that took a message on is not coming back to it. */
const ABANDONED_AFTER_MS = HOUR_MS;
const UNKNOWN = 'The agent stopped before the mail server answered, so it may have arrived.';

const DEAD_LINK = 'Its link has been replaced, has ended or cannot be opened. Send it again.';

/** Gives whether anything is still to be sent. */
export async function sendDue(
  context: Context,
  shift: Shift,
  all: Due[],
  reports: Map<string, Report>,
  round: Round,
): Promise<boolean> {
  const { memory, now, options } = shift;
  const problems = new Map<string, string | undefined>();
  const settle = ({ keys, id, about, to }: Due, { status, message }: Delivery): void => {
    for (const key of keys) {
      if (status === 'deferred') delete memory.outcomes[key];
      else memory.outcomes[key] = status;
      problems.set(key, message);
    }
    if (status === 'sent' && to) round.mailed.push({ id: id!, about });
    else if (status === 'sent') round.toldOffice.push(about);
    else if (status !== 'deferred') round.failed.push({ id, about, status });
  };

  const open = all
    .map((it) => ({
      ...it,
      keys: it.keys.filter((key) => (reports.get(key)?.status ?? 'taken') === 'taken'),
    }))
    .filter(({ keys }) => keys.length > 0);
  for (const key of Object.keys(memory.marks))
    if (reports.has(key) && !isMine(shift, reports, key)) delete memory.marks[key];
  const waiting: Due[] = [];
  for (const due of open) {
    const key = due.keys[0]!;
    const outcome = memory.outcomes[key];
    const anothers = isMine(shift, reports, key) ? undefined : reports.get(key);
    const isAbandoned = anothers && now > anothers.at + ABANDONED_AFTER_MS;
    if (outcome === 'uncertain' || (!outcome && isAbandoned))
      settle(due, { status: 'uncertain', message: UNKNOWN });
    else if (!outcome && !anothers) waiting.push(due);
  }

  try {
    const { mailer } = options;
    if (waiting.length > 0 && !mailer) round.alerts.push('no_mail');
    if (waiting.length > 0 && mailer) {
      await mailer.open();
      const mine = await takeOn(context, shift, waiting.slice(0, mailer.mostInRound), reports);
      await sendEach(context, shift, mailer, mine, settle);
    }
    return open.some(({ keys }) => !memory.outcomes[keys[0]!]) && !!mailer;
  } finally {
    await shift.save();
    const lines = Object.entries(memory.outcomes).map(([key, status]): ReportLine => [
      key,
      status,
      problems.get(key) ?? (status === 'uncertain' ? UNKNOWN : undefined),
    ]);
    if (await isWritten(report(context, shift, lines))) memory.outcomes = {};
    await shift.save();
  }
}

/** Of two computers that take a message on at once, the first in the book has it. */
async function takeOn(
  context: Context,
  shift: Shift,
  wanted: Due[],
  before: Map<string, Report>,
): Promise<Due[]> {
  const { marks } = shift.memory;
  const fresh = wanted.flatMap(({ keys }) => keys.filter((key) => !before.has(key)));
  if (fresh.length === 0) return wanted;
  const lines = fresh.map((key): ReportLine => [key, 'taken', (marks[key] ??= newMark())]);
  await shift.save();
  if (!(await isWritten(report(context, shift, lines)))) return wanted;
  const reports = await readReports(context, shift.keptOffices);
  return wanted.filter(({ keys }) => keys.every((key) => isMine(shift, reports, key)));
}

function isMine({ memory }: Shift, reports: Map<string, Report>, key: string): boolean {
  const { status, detail } = reports.get(key) ?? {};
  return status === 'taken' && key in memory.marks && detail === memory.marks[key];
}

/** An empty account must not silence the news of a recovery, or of itself. Memory alone then keeps count. */
function isWritten(writing: Promise<void>): Promise<boolean> {
  return writing.then(
    () => true,
    (error: unknown) => {
      if (hasCode(error, 'insufficient_funds')) return false;
      throw error;
    },
  );
}

async function sendEach(
  context: Context,
  shift: Shift,
  mailer: Mailer,
  all: Due[],
  settle: (due: Due, delivery: Delivery) => void,
): Promise<void> {
  const { registrar, keptOffices, own, memory, options } = shift;
  const [institution] = await namesDownTo(
    context,
    registrar.federation.id,
    registrar.member.number,
  );
  const openLink = linkOpener(context, registrar, keptOffices, own);
  const links = new Map<Due, string>();
  for (const due of all) {
    const link = due.letter && (await openLink(due.letter));
    if (link) links.set(due, link);
  }
  const states = await linkStates(context, [...links.values()]);
  const stateOf = new Map([...links.keys()].map((due, index) => [due, states[index]!.state]));

  for (const due of all) {
    if (options.signal?.aborted) return;
    const state = due.letter ? (stateOf.get(due) ?? 'unknown') : 'waiting';
    if (state === 'replaced' || state === 'unknown')
      settle(due, { status: 'refused', message: DEAD_LINK });
    if (state !== 'waiting') continue;

    const { about, to, kinds, details, keys } = due;
    const values = {
      name: to?.person.name ?? 'graduate',
      serial: to?.person.serial ?? '',
      kind: kindsInWords(kinds),
      institution: institution!,
      link: links.get(due) ?? `${workerUrlOf(context)}/${to ? 'student' : 'registrar'}`,
      details,
    };
    const message: Message = {
      about,
      to: to && { name: to.person.name, address: to.address },
      values,
    };
    await mailer.open();
    for (const key of keys) memory.outcomes[key] = 'uncertain';
    await shift.save();
    const delivery = await mailer.send(message).catch((error: unknown) => {
      settle(due, { status: 'deferred' });
      throw error;
    });
    settle(due, delivery);
    await shift.save();
  }
}

// One round of an office's routine. Any step may be the last, and the next round takes up the work.
import { DAY_MS } from '../base/time.ts';
import { execute } from '../sui/execute.ts';
import { BOOKS, readPinned } from '../sui/notebook.ts';
import { recall, remember, type Rest } from './memory.ts';
import type { Alert, LeftReason, Round } from './model.ts';
import { answerOrders } from './orders.ts';
import { beginShift, type RoundOptions, type Shift } from './shift.ts';
import { BEAT_MS, pinStatus } from './status.ts';
import { tellPeople } from './telling.ts';
import { counterId, ordersAt } from '../orders/chain.ts';
import { SheepskinError } from '../base/errors.ts';
import { exclusively } from '../base/journal.ts';
import type { Context } from '../context.ts';
import { listRecords } from '../office/records/reading.ts';
import { readBill } from '../orders/cashier.ts';
import { checkFresh } from '../sui/freshness.ts';
import { accreditationFieldId } from '../sui/ids.ts';
import { nameAbout, fieldId } from '../sui/lists.ts';
import { readClock, readObjects } from '../sui/objects.ts';
import { shortfallOf } from '../walrus/funds.ts';

const STORAGE_WARNING_MS = 30 * DAY_MS;
/** About a hundred orders. */
const LOW_FUNDS = { sui: 2_000_000_000n, wal: 500_000_000n };
/** Only a change on chain can mend these. For the rest, the student system is asked again in each round. */
const WAITS_FOR_CHAIN: LeftReason[] = [
  'account_unconfirmed',
  'several_students',
  'quotes_another',
  'hold',
  'sanction',
  'fee_due',
  'no_source',
];
/** Marking a bill paid changes only its order, so so many are watched. With more, no round is idle. */
const MOST_BILLS = 150;

export function runRound(context: Context, options: RoundOptions): Promise<Round> {
  const account = options.signer.toSuiAddress();
  return exclusively(context, `agent-${account}`, async () => {
    const memory = await recall(context, account);
    const round: Round = {
      isIdle: false,
      mailed: [],
      failed: [],
      toldOffice: [],
      fulfilled: [],
      left: [],
      alerts: [],
      problems: [],
    };
    const settings = JSON.stringify([
      !!options.transcripts,
      !!options.mailer,
      options.federation,
      options.accreditation,
    ]);
    const { rest } = memory;
    if (rest?.settings === settings && (await goesOnResting(context, options, rest)))
      return { ...round, isIdle: true, left: rest.left, alerts: rest.alerts };

    delete memory.rest;
    const save = (): Promise<void> => remember(context, account, memory);
    const shift = await beginShift(context, options, {
      memory,
      save,
      now: await readClock(context),
    });
    const next = await work(context, shift, round);
    if (next && round.problems.length === 0 && !options.signal?.aborted) {
      const actor = {
        federation: shift.registrar.federation.id,
        accreditation: shift.agent.number,
      };
      memory.rest = {
        ...next,
        settings,
        office: shift.own.office.id,
        actor,
        left: round.left,
        alerts: round.alerts,
      };
    }
    await save();
    return round;
  });
}

/** One request and no key, whatever the office's size, and once an hour a sign of life. */
async function goesOnResting(
  context: Context,
  { signer }: RoundOptions,
  rest: Rest,
): Promise<boolean> {
  const { office, actor } = rest;
  const [versions, now, pinned] = await Promise.all([
    versionsOf(context, Object.keys(rest.versions)),
    readClock(context),
    readPinned(context, office, actor.accreditation),
  ]);
  checkFresh(now);
  if (!pinned || now >= rest.until || JSON.stringify(versions) !== JSON.stringify(rest.versions))
    return false;
  if (now >= pinned.at + BEAT_MS)
    await execute(context, signer, context.call.pinNote({ actor, office, sealed: pinned.sealed }));
  return true;
}

/** Gives what to rest on, unless the next round has work to do. */
async function work(
  context: Context,
  shift: Shift,
  round: Round,
): Promise<Pick<Rest, 'versions' | 'until'> | undefined> {
  const { memory, options, now } = shift;
  /** A part that fails must not keep the others from their work. */
  const attempt = <T>(part: () => Promise<T>, alert?: Alert): Promise<T | undefined> =>
    part().catch((error: unknown) => {
      if (options.signal?.aborted) return undefined;
      if (!(error instanceof SheepskinError)) throw error;
      round.problems.push(error);
      if (alert) round.alerts.push(alert);
      return undefined;
    });

  // What changes from here on is seen by the next round.
  let versions = await versionsOf(context, watchedBy(context, shift));
  if (now >= memory.looked.at + DAY_MS) await attempt(() => lookAtEverything(context, shift));
  const answered = await attempt(() => answerOrders(context, shift, round), 'orders_failing');
  // Its own orders have changed them too.
  if (round.fulfilled.length > 0) versions = await versionsOf(context, Object.keys(versions));

  if (memory.looked.isStorageEnding) round.alerts.push('storage_ending');
  if (await shortfallOf(context, shift.agent.holder, LOW_FUNDS)) round.alerts.push('low_funds');
  const nextAt = await attempt(() => tellPeople(context, shift, round), 'mail_down');
  await attempt(() => pinStatus(context, shift, round));

  const isWaiting = round.left.every(({ reason }) => WAITS_FOR_CHAIN.includes(reason));
  // What came in while it was fulfilling is in those versions, and may bear on an order that it left.
  const mayHaveMissed = round.fulfilled.length > 0 && round.left.length > 0;
  const bills = round.left.flatMap(({ id, reason }) => (reason === 'fee_due' ? id : []));
  if (!answered || !nextAt || !isWaiting || mayHaveMissed || bills.length > MOST_BILLS)
    return undefined;
  const billed = await versionsOf(context, bills);
  if (await hasOtherWork(context, shift, answered, bills)) return undefined;
  return {
    versions: { ...versions, ...billed },
    until: Math.min(nextAt, memory.looked.at + DAY_MS),
  };
}

/** An order that has come, or a bill that has been paid, since the round looked. */
async function hasOtherWork(
  context: Context,
  { counters }: Shift,
  answered: Set<string>,
  bills: string[],
): Promise<boolean> {
  const open = (
    await Promise.all(counters.map(({ counter }) => ordersAt(context, counter, false)))
  ).flat();
  const billed = await Promise.all(
    open.filter(({ id }) => bills.includes(id)).map((it) => readBill(context, it)),
  );
  return open.some(({ id }) => !answered.has(id)) || billed.some((it) => it?.state !== 'due');
}

/** A thief notes nothing in the office's log, so each day every credential is read from the chain itself. */
async function lookAtEverything(
  context: Context,
  { keptOffices, offices, memory, now }: Shift,
): Promise<void> {
  let isStorageEnding = false;
  for (const office of offices) {
    const { listed } = await listRecords(context, office, keptOffices, { refresh: true });
    isStorageEnding ||= listed.some(
      ({ status, verdict, storedUntil }) =>
        status !== 'voided' &&
        verdict !== 'erased' &&
        !!storedUntil &&
        storedUntil < now + STORAGE_WARNING_MS,
    );
  }
  memory.looked = { at: now, isStorageEnding };
}

/** Whatever could give the agent work changes one of these, and its own reports change none. */
function watchedBy(context: Context, { registrar, agent, offices }: Shift): string[] {
  const lists = [
    nameAbout('changes'),
    nameAbout('open requests'),
    nameAbout('book', BOOKS.students),
    nameAbout('book', BOOKS.letters),
  ];
  return [
    accreditationFieldId(context.config, registrar.federation.id, agent.number),
    ...offices.flatMap(({ id: office }) => [
      ...lists.map((name) => fieldId(office, name)),
      ...(context.config.orders ? [counterId(context, office)] : []),
    ]),
  ];
}

async function versionsOf(context: Context, ids: string[]): Promise<Rest['versions']> {
  const objects = await readObjects(context, ids);
  return Object.fromEntries(ids.map((id, index) => [id, objects[index]?.version ?? null]));
}

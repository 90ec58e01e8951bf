// Answers the orders of which the agent is sure, in one run, and says why it leaves each of the others.
import { MAX_DOCUMENT_BYTES } from '../base/input.ts';
import type { Context } from '../context.ts';
import { contains } from '../documents/bytes.ts';
import { isOrderId } from '../formats/schemas.ts';
import { isLostRace, leftOutOf, run, type BatchPlan } from '../office/pipeline/index.ts';
import type { Summary } from '../office/records/listed.ts';
import type { Person } from '../office/records/person.ts';
import { readRegister } from '../office/records/reading.ts';
import type { Register } from '../office/records/register.ts';
import type { DocumentInput } from '../office/revisions.ts';
import type { StoredOrder } from '../orders/bcs.ts';
import { readBill } from '../orders/cashier.ts';
import { findOrders, ordersAt } from '../orders/chain.ts';
import type { Kept } from '../orders/counters.ts';
import { planAnswers, type Answer } from '../orders/fulfilling.ts';
import { serialsIn } from '../orders/queue.ts';
import { officeReader } from '../seal/to-office.ts';
import { groupsOf } from '../sui/parts.ts';
import type { LeftReason, Round } from './model.ts';
import type { Shift } from './shift.ts';
import { readBudget } from './spending.ts';

/** The transcripts of a round are in memory. What is beyond this waits for the next. */
const ROUND_BYTES = 256 * 2 ** 20;
const ASKED_AT_ONCE = 4;

/** By the code of the pipeline's problem or warning. */
const REASONS: Record<string, LeftReason> = {
  wrong_document: 'wrong_document',
  several_students: 'wrong_document',
  student_not_named: 'student_not_named',
  student_unchecked: 'student_not_named',
  empty_document: 'incomplete',
  document_too_large: 'incomplete',
  password_protected: 'incomplete',
  no_preview: 'incomplete',
  partial_preview: 'incomplete',
  unread_transcript: 'incomplete',
};

interface Sure {
  kept: Kept;
  order: StoredOrder;
  person: Person;
}

/** Adds to `round` as it goes, and gives the IDs of the open orders that it has dealt with. */
export async function answerOrders(
  context: Context,
  shift: Shift,
  round: Round,
): Promise<Set<string>> {
  if (shift.counters.length === 0) return new Set();
  const leave = ({ id }: StoredOrder, reason: LeftReason): void =>
    void round.left.push({ id, reason });
  const answers = await fetchTranscripts(shift, await findSure(context, shift, leave), leave);
  try {
    const plan = await planWithinMeans(context, shift, answers, leave);
    if (plan) {
      const { poolFor, signal, onProgress } = shift.options;
      const pool = poolFor?.(plan.toIssue);
      const { rows } = await run(context, { plan, pool, signal, onProgress });
      delete shift.memory.counted;
      for (const { row, id: transcript, blobId } of rows)
        round.fulfilled.push({ id: answers[row - 1]!.order.id, transcript, blobId });
    }
  } catch (error) {
    // Someone else has settled one of them meanwhile. The next round answers the rest.
    if (!isLostRace(error)) throw error;
  }
  // Nor does what they have settled wait for a person.
  const doubted = new Set(answers.map(({ order }) => order.id));
  const orders = await findOrders(
    context,
    round.left.flatMap(({ id }) => (doubted.has(id) ? id : [])),
  );
  const settled = new Set(orders.flatMap(({ id, state }) => (state.Paid ? [] : id)));
  round.left = round.left.filter(({ id }) => !settled.has(id));
  return new Set([...round.left, ...round.fulfilled].map(({ id }) => id));
}

type Leave = (order: StoredOrder, reason: LeftReason) => void;

/** Oldest first. */
async function findSure(
  context: Context,
  { registrar, keptOffices, counters }: Shift,
  leave: Leave,
): Promise<Sure[]> {
  const open = await Promise.all(
    counters.map(({ counter }) =>
      counter.queue.size === '0' ? Promise.resolve([]) : ordersAt(context, counter, false),
    ),
  );
  if (open.flat().length === 0) return [];
  // A thief who moves a credential, or starts a recovery, need not note that in the office's log.
  const cached = await readRegister(context, registrar, keptOffices);
  const theirs = open
    .flat()
    .flatMap(({ student }) => cached.at(student).flatMap(({ credentials }) => credentials));
  const register = await readRegister(context, registrar, keptOffices, {
    recheck: new Set(theirs.map(({ id }) => id)),
  });

  const sure: Sure[] = [];
  for (const [index, kept] of counters.entries()) {
    const read = officeReader(context, registrar.signer, registrar.federation, kept.office);
    const bills = await Promise.all(open[index]!.map((it) => readBill(context, it)));
    for (const [at, order] of open[index]!.entries()) {
      const people = register.at(order.student).filter(({ serial }) => !isOrderId(serial));
      // A stranger's order costs no decryption.
      if (people.length === 0) leave(order, 'account_unconfirmed');
      else if (bills[at]?.state === 'due') leave(order, 'fee_due');
      else {
        const person = judge(
          register,
          people,
          order.student,
          await read(order.id, order.reference),
        );
        if (typeof person === 'string') leave(order, person);
        else sure.push({ kept, order, person });
      }
    }
  }
  return sure.sort((a, b) => Number(a.order.placedMs) - Number(b.order.placedMs));
}

function judge(
  register: Register,
  people: Person[],
  student: string,
  reference: string | null,
): Person | LeftReason {
  const quoted = serialsIn(reference).map((it) => register.get(it));
  const own = people.filter((it) => quoted.includes(it));
  // A year or a count of copies may be a classmate's serial by chance, so a student's own outweighs it.
  if (
    own.length === 0 &&
    quoted.some(({ credentials }) => credentials.some(({ holder }) => holder !== student))
  )
    return 'quotes_another';
  if (register.holdsOn(student).length > 0) return 'hold';
  const isSanctioned = ({ verdict, replacedBy }: Summary): boolean =>
    !replacedBy && !['valid', 'voided', 'erased'].includes(verdict);
  if (people.some(({ credentials, erased }) => [...credentials, ...erased].some(isSanctioned)))
    return 'sanction';
  const named = people.length > 1 ? own : people;
  return named.length === 1 ? named[0]! : 'several_students';
}

async function fetchTranscripts({ options }: Shift, sure: Sure[], leave: Leave): Promise<Answer[]> {
  const { transcripts = () => Promise.resolve('no_source' as const), signal } = options;
  const answers: Answer[] = [];
  let bytes = 0;
  for (const some of groupsOf(sure, ASKED_AT_ONCE)) {
    signal?.throwIfAborted();
    if (bytes > ROUND_BYTES) break;
    const documents = await Promise.all(some.map(({ person }) => transcripts(person.serial)));
    for (const [index, { kept, order, person }] of some.entries()) {
      const document = documents[index]!;
      if (typeof document === 'string' || !isWhole(document)) {
        leave(order, typeof document === 'string' ? document : 'incomplete');
        continue;
      }
      bytes += document.bytes.length;
      answers.push({ kept, order, serial: person.serial, document });
    }
  }
  return answers;
}

/** A reader repairs a PDF that was cut short, and shows what is left of it as the whole. */
function isWhole({ bytes }: DocumentInput): boolean {
  if (bytes.length === 0 || bytes.length > MAX_DOCUMENT_BYTES) return false;
  return !contains(bytes.subarray(0, 1024), '%PDF-') || contains(bytes.subarray(-1024), '%%EOF');
}

/** For the oldest of them that the limit and the account allow. The cost is counted before it is paid. */
async function planWithinMeans(
  context: Context,
  shift: Shift,
  all: Answer[],
  leave: Leave,
): Promise<BatchPlan | undefined> {
  if (all.length === 0) return undefined;
  const { options, registrar, keptOffices } = shift;
  const budget = await readBudget(context, shift);
  for (let answers = all; answers.length > 0;) {
    const plan = await planAnswers(context, registrar, keptOffices, answers, options);
    const lack =
      plan.toIssue > 0 && (budget.allows(plan.cost) ? plan.shortfall && 'no_funds' : 'daily_limit');
    const kept = lack ? Math.floor(answers.length / 2) : answers.length;
    const doubts = leftOutOf(plan);
    for (const [index, { order }] of answers.entries()) {
      const doubt = doubts.get(index + 1);
      if (lack && index < kept) continue;
      if (doubt) leave(order, REASONS[doubt] ?? 'doubt');
      else if (lack) leave(order, lack);
    }
    if (lack) {
      answers = answers.slice(0, kept);
      continue;
    }
    return plan.toIssue > 0 && (await budget.count(plan.cost)) ? plan : undefined;
  }
  return undefined;
}

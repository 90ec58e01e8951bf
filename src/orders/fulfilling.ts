// The way in for an ordered transcript.
import { SheepskinError } from '../base/errors.ts';
import type { Warning } from '../base/options.ts';
import type { Claims } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import { isOrderId } from '../formats/schemas.ts';
import type { UnlockedOffice } from '../institution/office-secrets.ts';
import { byWhom } from '../office/colleagues.ts';
import { fileOf } from '../office/earlier.ts';
import { parseName } from '../office/issue.ts';
import {
  plan,
  planOne,
  runOne,
  sourceOf,
  type BatchListener,
  type BatchPlan,
  type IssuingOptions,
  type OneDocument,
  type Ordered,
  type Submission,
  type Way,
} from '../office/pipeline/index.ts';
import { checkNoHold } from '../office/records/person.ts';
import type { Registrar } from '../office/registrar.ts';
import type { DocumentInput } from '../office/revisions.ts';
import { plainSerial, typedSerial } from '../roster/serials.ts';
import { execute, simulate } from '../sui/execute.ts';
import { lacksFunction } from '../sui/refusals.ts';
import { followUpgrades } from '../sui/upgrades.ts';
import type { StoredOrder } from './bcs.ts';
import { CounterCalls } from './calls.ts';
import { readOrder } from './chain.ts';
import { oneKept, type Kept } from './counters.ts';
import { readLedger } from './ledger.ts';
import { ORDERED_KIND, type Order, type QueuedOrder } from './model.ts';
import { examineOrders } from './queue.ts';
import { getOrder } from './student.ts';

export interface FulfilOptions extends OneDocument {
  id: string;
  /** That the registrar has made sure, outside Sheepskin, whose the ordering address is. */
  identityConfirmed?: boolean;
  /** The student's. It defaults to that of the credential they hold, and then to a reference that looks like one. */
  serial?: string;
  /** It defaults to the name on the credential they hold, and is also the `student.name` claim. */
  name?: string;
  claims?: Claims;
}

export async function planFulfil(context: Context, options: FulfilOptions): Promise<BatchPlan> {
  return planOne(context, await fulfilling(context, options), options);
}

export async function fulfil(
  context: Context,
  options: FulfilOptions,
): Promise<Order & { imported?: Claims; warnings: Warning[] }> {
  const { imported, warnings } = await runOne(context, options, (it) => fulfilling(it, options));
  return { ...(await getOrder(context, options.id)), warnings, ...(imported && { imported }) };
}

export interface Answer {
  kept: Kept;
  order: StoredOrder;
  serial: string;
  document: DocumentInput;
}

/** For an agent: many orders in one run, each for the student whom it has found. Rows count from 1. */
export async function planAnswers(
  context: Context,
  registrar: Registrar,
  keptOffices: UnlockedOffice[],
  answers: Answer[],
  { examiner, onProgress }: Pick<IssuingOptions, 'examiner'> & BatchListener,
): Promise<BatchPlan> {
  await followUpgrades(context);
  const submissions = answers.map(({ kept, order, serial, document }, index): Submission => {
    // Attesting them all is rehearsed, so asking about each would add nothing.
    const ordered = { ...tie(context, kept, keptOffices, order), check: () => Promise.resolve() };
    const student = {
      row: index + 1,
      serial,
      formerSerials: [],
      name: null,
      address: order.student,
    };
    return { ...student, source: sourceOf(document), claims: {}, claimsName: true, order: ordered };
  });
  const way = { registrar, kind: ORDERED_KIND, isAlone: false, isUnattended: true };
  const options = { signer: registrar.signer, examiner, onProgress };
  return plan(context, { ...way, submissions: () => Promise.resolve(submissions) }, options);
}

async function fulfilling(context: Context, options: FulfilOptions): Promise<Way> {
  const source = sourceOf(options.document);
  const { order, counter } = await readOrder(context, options.id);
  const kept = await oneKept(context, { signer: options.signer, office: counter.office });
  if (order.state.Declined) {
    const declines = (await readLedger(context, order.id)).filter(
      (it) => it.act === 'decline_order',
    );
    const by = declines.map(await byWhom(context, kept.registrar, declines)).join('');
    throw new SheepskinError('wrong_state', `The order was declined and refunded${by}.`);
  }
  const queued = (await examineOrders(context, kept, [order]))[0]!;
  if (queued.status === 'due') {
    const message = 'The fee is still due. Mark the order paid, or waive the fee.';
    throw new SheepskinError('wrong_state', message);
  }
  if (order.state.Paid && options.serial === undefined) checkNoHold(queued.onHold);
  if (order.state.Paid && !options.identityConfirmed) checkIdentity(queued);

  const serial = typedSerial(options.serial ?? serialOf(queued));
  const name =
    parseName(options.name) ?? (options.serial === undefined ? (queued.known?.name ?? null) : null);
  const student = { row: 1, ...serial, name, address: order.student };
  const { claims = {} } = options;
  return {
    registrar: kept.registrar,
    kind: ORDERED_KIND,
    isAlone: true,
    submissions: (keptOffices) =>
      Promise.resolve([
        {
          ...student,
          source,
          claims,
          claimsName: true,
          order: tie(context, kept, keptOffices, order),
        },
      ]),
  };
}

function serialOf({ id, known, reference }: QueuedOrder): string {
  if (known && !isOrderId(known.serial)) return known.serial;
  const quoted = plainSerial(reference ?? '');
  // A word, such as "Transcript", would be found in anybody's document.
  return /^(?=.*\d)[^\s\p{Cc}]{1,128}$/u.test(quoted) ? quoted : id;
}

function tie(
  context: Context,
  { registrar: { actor, signer, member }, counter }: Kept,
  keptOffices: UnlockedOffice[],
  order: StoredOrder,
): Ordered {
  const unlocked = keptOffices.find(({ office }) => office.id === counter.office);
  return {
    id: order.id,
    isByAgent: member.person?.role === 'agent',
    async check() {
      await followUpgrades(context);
      await simulate(
        context,
        (tx) => new CounterCalls(context, tx, counter).checkFulfillable(actor, order),
        signer.toSuiAddress(),
      ).catch((cause: unknown) => {
        if (!lacksFunction(cause)) throw cause;
        const message = 'Orders can be fulfilled once the deployment has had `sheepskin upgrade`.';
        throw new SheepskinError('package_outdated', message, { cause });
      });
    },
    attest: (issuance, serial) => (tx) =>
      // With the office's secret lost, no serial could find it anyway.
      new CounterCalls(context, tx, counter).issueAndFulfil(
        order,
        issuance,
        unlocked ? fileOf(unlocked, serial) : order.id,
      ),
    async settle(transcript) {
      if (!(await readOrder(context, order.id)).order.state.Paid) return;
      await execute(context, signer, (tx) => {
        const calls = new CounterCalls(context, tx, counter);
        calls.fulfil(calls.site(counter), actor, order, transcript);
      });
    },
  };
}

function checkIdentity({ identity, student }: QueuedOrder): void {
  if (identity === 'holds_credential') return;
  const doubt = {
    unknown: `${student} holds no valid credential that this office has a record of`,
    unconfirmed: `The student's credentials have moved, or are being recovered, and the office has yet to confirm ${student}`,
    quotes_another: `The reference is the serial of a credential that ${student} does not hold`,
  }[identity];
  const message = `${doubt}. A reference proves nothing: confirm who holds that address first.`;
  throw new SheepskinError('identity_unconfirmed', message);
}

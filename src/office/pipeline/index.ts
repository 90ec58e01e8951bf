// The one pipeline: prepare (read, check, quote), store, attest. One document is a class of one.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../../base/errors.ts';
import { checkDocumentSize, parseLabel } from '../../base/input.ts';
import { exclusively } from '../../base/journal.ts';
import type { Warned, Warning } from '../../base/options.ts';
import type { Progress, Step } from '../../base/progress.ts';
import { sleep } from '../../base/retry.ts';
import type { Context } from '../../context.ts';
import type { RosterWarning } from '../../roster/problems.ts';
import { forOneAction } from '../../sui/once.ts';
import type { DocumentInput } from '../revisions.ts';
import { planOf, type BatchPlan } from './plan.ts';
import { prepare, prepareAgain, type Prepared } from './prepare.ts';
import type { BatchListener } from './progress.ts';
import { carryOut, type BatchResult, type IssuedRow, type Running } from './run.ts';
import type { IssuingOptions, Source, Way } from './way.ts';
import { finalDocument } from './drawn.ts';

export type { BatchPlan, BatchWarning, PlannedClaim, PlannedRow } from './plan.ts';
export { localPool, type Pool, type SealingJob } from './pool.ts';
export type { BatchListener, BatchProgress } from './progress.ts';
export { isLostRace } from './racing.ts';
export type { BatchResult, IssuedRow } from './run.ts';
export type { Change } from './tasks.ts';
export type {
  AwardOptions,
  Findings,
  IssuingOptions,
  Ordered,
  Source,
  Submission,
  Way,
} from './way.ts';

export interface RunOptions extends Running {
  plan: BatchPlan;
}

/** What every way in takes that has one document. */
export interface OneDocument extends IssuingOptions, Progress, Warned {
  document: DocumentInput;
  /** Is shown what will be done and its cost before anything is paid for, and may throw to stop there. */
  onPlan?: (plan: BatchPlan) => void | Promise<void>;
}

/** What a run needs beyond the plan. It holds the signer and the sealed claims, so it is never listed. */
const PREPARED = Symbol('prepared');

/** Checks everything, and pays for nothing. */
export async function plan(
  context: Context,
  way: Way,
  options: IssuingOptions & BatchListener,
): Promise<BatchPlan> {
  const prepared = await prepare(context, way, options, { isReadOnly: true });
  return Object.defineProperty(planOf(prepared), PREPARED, { value: prepared });
}

export function planOne(context: Context, way: Way, options: OneDocument): Promise<BatchPlan> {
  return plan(context, way, { ...options, ...bySteps(options) });
}

export async function run(
  context: Context,
  { plan, ...running }: RunOptions,
): Promise<BatchResult> {
  return runPrepared(context, preparedOf(plan), running);
}

/** Plans and runs in one turn, so the chain need not be asked twice, unless the caller takes time to agree. */
export async function runOne(
  client: Context,
  options: OneDocument,
  wayIn: (context: Context) => Promise<Way>,
): Promise<IssuedRow & { warnings: Warning[] }> {
  const listener = bySteps(options);
  const { prepared, agreement, done } = await inOfficesTurn(client, options.signer, async () => {
    listener.onProgress({ step: 'checking' });
    const context = forOneAction(client);
    const way = await wayIn(context);
    const prepared = await prepare(
      context,
      way,
      { ...options, ...listener },
      { isReadOnly: false },
    );
    const agreement = agree(options, prepared);
    const isPrompt = await Promise.race([agreement.then(() => true), sleep(0)]);
    return { prepared, agreement, done: isPrompt && (await carryOut(context, prepared, listener)) };
  });
  // A person who is asked must not hold up other runs, and those may change what was planned.
  await agreement;
  const result = done || (await runPrepared(client, prepared, listener));
  return { ...result.rows[0]!, warnings: withoutRows([...prepared.warnings, ...result.warnings]) };
}

async function agree({ onPlan, onWarnings }: OneDocument, prepared: Prepared): Promise<void> {
  if (prepared.tasks.length === 0) return;
  await onPlan?.(planOf(prepared));
  if (prepared.warnings.length > 0) await onWarnings?.(withoutRows(prepared.warnings));
}

function runPrepared(context: Context, planned: Prepared, running: Running): Promise<BatchResult> {
  return inOfficesTurn(context, planned.desk.options.signer, async () =>
    carryOut(context, await prepareAgain(context, planned), running),
  );
}

/** Runs that share a journal would each find a serial free, and each buy storage for it. */
export function inOfficesTurn<T>(
  context: Context,
  signer: Signer,
  work: () => Promise<T>,
): Promise<T> {
  return exclusively(context, `issuing-${signer.toSuiAddress()}`, work);
}

/** By row, the code of the problem or warning for which an unattended run leaves it out. */
export function leftOutOf(plan: BatchPlan): Map<number, string> {
  return preparedOf(plan).leftOut;
}

/** What a row of a plan would be issued. One that shows its own address is a draft until then. */
export async function documentOf(
  context: Context,
  plan: BatchPlan,
  row: number,
): Promise<Required<DocumentInput>> {
  const entry = preparedOf(plan).entries.find((it) => it.row === row);
  if (!entry) throw new SheepskinError('not_found', `The plan has no row ${row}.`);
  const { name, mediaType } = entry.document;
  const final =
    entry.source.showsAddress && entry.id && (await finalDocument(context, entry, entry.id));
  return { name, mediaType, bytes: final ? final.bytes : await entry.source.read() };
}

/** Refuses an empty or oversized file at once, before any key is asked for. */
export function sourceOf({ bytes, mediaType, ...given }: DocumentInput): Source {
  const name = parseLabel("file's name", given.name, 255);
  checkDocumentSize(name, bytes.length);
  return { path: name, name, mediaType, read: () => Promise.resolve(bytes) };
}

function preparedOf(plan: BatchPlan & { [PREPARED]?: Prepared }): Prepared {
  if (plan[PREPARED]) return plan[PREPARED];
  throw new SheepskinError('invalid_input', 'Give the plan that `plan` returned.');
}

function bySteps({ onProgress }: Progress): { onProgress: (progress: { step: Step }) => void } {
  let last: Step | undefined;
  return {
    onProgress({ step }) {
      if (step !== last) onProgress?.((last = step));
    },
  };
}

function withoutRows(warnings: RosterWarning[]): Warning[] {
  return warnings.map(({ code, message }) => ({ code: code as Warning['code'], message }));
}

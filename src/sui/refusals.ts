// Tells a node's refusal from an outage. Nodes and the SDK give most reasons only in words.
import { ObjectError, SimulationError, type SuiClientTypes } from '@mysten/sui/client';
import { messageOf, SheepskinError, type ErrorCode } from '../base/errors.ts';
import type { Patience } from '../base/pace.ts';
import { sleep } from '../base/retry.ts';
import { ExecutionFailure, OUT_OF_GAS, TOO_LARGE } from './aborts.ts';

/** Another transaction got to one of its coins or caps first. */
const TAKEN =
  /available for consumption|needs to be rebuilt|already locked|equivocated|provided (version|digest) doesn't match/i;
/** What was read for it may be out of date, or the node may be a moment behind. */
const DOUBTFUL = /not found|not find|withdraw reservation|ForWithdraw/i;

const REFUSED = 'The Sui node refused the request:';
const REASONS: [words: RegExp, code: ErrorCode, lead: string][] = [
  [TAKEN, 'wrong_state', "Another transaction used this account's coins or caps first:"],
  [/size limit exceeded|\bInsufficientGas\b/i, 'transaction_too_large', TOO_LARGE],
  [
    /insufficient (\w+ )?balance|no valid gas coins|lower than the needed|withdraw reservation/i,
    'insufficient_funds',
    'The account has too few coins:',
  ],
  // Some nodes give this the status of an internal error.
  [/error checking transaction input/i, 'sui_refused', REFUSED],
];

const REFUSING_STATUSES = [
  'INVALID_ARGUMENT',
  'NOT_FOUND',
  'FAILED_PRECONDITION',
  'OUT_OF_RANGE',
  'UNIMPLEMENTED',
];
/** These speak of a provider's own accounts, whatever words they use. */
const PROVIDER_STATUSES = ['RESOURCE_EXHAUSTED', 'PERMISSION_DENIED', 'UNAUTHENTICATED'];
/** gRPC-web gives a gateway's HTTP error one of those statuses too, with its status line or nothing. */
const STATUS_LINES = ['', 'Bad Request', 'Not Found', 'Precondition Failed', 'Not Implemented'];

const REBUILD_DELAYS_MS = [200, 600, 1500, 3000, 6000, 12_000, 24_000];
const DOUBTFUL_REBUILDS = 2;
/** Few, since each pays for gas. */
const OUTGROWN_REBUILDS = 2;
const QUIET_REBUILDS = 2;

/** Another transaction made this one dearer after its budget was set, as by filling a list's page. */
class Outgrown extends SheepskinError {
  constructor(cause: ExecutionFailure) {
    const message = 'The transaction needed more gas than when it was built, and did nothing.';
    super('wrong_state', message, { cause });
  }
}

/** A transaction was sent, and may have run. The code is that of the service that did not answer. */
export class OutcomeUnknown extends SheepskinError {
  constructor(cause: unknown) {
    const code =
      cause instanceof SheepskinError && cause.retryable ? cause.code : 'sui_unavailable';
    const message =
      'No answer came, so it is not known whether that was done. Trying again is safe.';
    super(code, message, { cause, details: { reason: 'outcome_unknown' } });
  }
}

/** Throws unless a transaction that was sent succeeded. Its simulation had fitted its budget. */
export function succeeded<T extends Pick<SuiClientTypes.Transaction, 'status'>>(executed: T): T {
  if (executed.status.success) return executed;
  const { error } = executed.status;
  const failure = new ExecutionFailure(error);
  throw OUT_OF_GAS.test(error.message) ? new Outgrown(failure) : failure;
}

/** The node's refusal, if `error` is one. Sending the same request again would get the same answer. */
export function definiteAnswer(error: unknown): SheepskinError | undefined {
  if (error instanceof SheepskinError) return error;
  if (error instanceof SimulationError && error.executionError) {
    return new ExecutionFailure(error.executionError);
  }
  const said = messageOf(error);
  const answer = error instanceof SimulationError ? error.cause : error;
  const status = answer instanceof Error && 'code' in answer ? String(answer.code) : '';
  // Validators that have not agreed to refuse a transaction may yet run it.
  if (said.includes('(retriable') || PROVIDER_STATUSES.includes(status)) return undefined;
  const [, code, lead] = REASONS.find(([words]) => words.test(said)) ?? [];
  if (code) return new SheepskinError(code, `${lead} ${said}`, { cause: error });

  const isRefusal =
    error instanceof ObjectError
      ? error.reason === 'notFound'
      : REFUSING_STATUSES.includes(status) && !STATUS_LINES.includes(said);
  return isRefusal
    ? new SheepskinError('sui_refused', `${REFUSED} ${said}`, { cause: error })
    : undefined;
}

/** Runs `attempt` again while it fails in a way that a transaction built afresh may not. */
export async function rebuilding<T>({ onWait }: Patience, attempt: () => Promise<T>): Promise<T> {
  for (let count = 0; ; count++) {
    try {
      return await attempt();
    } catch (error) {
      if (count >= rebuildsFor(error)) throw error;
      if (count === QUIET_REBUILDS) onWait?.(`Still trying. ${messageOf(error)}`);
      // At random, so that two rivals fall out of step.
      await sleep(REBUILD_DELAYS_MS[count]! * (0.5 + Math.random()));
    }
  }
}

/** In each of these cases the transaction is known to have changed nothing. */
function rebuildsFor(error: unknown): number {
  if (!(error instanceof SheepskinError)) return 0;
  if (error instanceof Outgrown) return OUTGROWN_REBUILDS;
  const { code, message } = error;
  const isCongested = error instanceof ExecutionFailure && code === 'rate_limited';
  if (isCongested || (code === 'wrong_state' && TAKEN.test(message)))
    return REBUILD_DELAYS_MS.length;
  const isRefused = code === 'sui_refused' || code === 'insufficient_funds';
  return isRefused && DOUBTFUL.test(message) ? DOUBTFUL_REBUILDS : 0;
}

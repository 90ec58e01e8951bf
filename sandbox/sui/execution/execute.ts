// Runs one transaction against the ledger, and changes nothing: the caller decides what to keep.
import { encode } from '../../vm/bcs.ts';
import { MoveError } from '../../vm/errors.ts';
import type { Type } from '../../vm/types.ts';
import { ExecutionError, Refusal, type Failure } from '../errors.ts';
import type { Ledger, TransactionRecord } from '../state/ledger.ts';
import { runCommand } from './commands.ts';
import { Settlement, type Settled } from './effects.ts';
import { computationUnits } from './gas.ts';
import { loadInputs } from './inputs.ts';
import { Session } from './session.ts';
import { checkSignatures } from './signatures.ts';
import type { TypedValue } from './slots.ts';
import { decodeTransaction, type Argument, type Transaction } from './transaction.ts';
import { checkValidity } from './validity.ts';

/** `inspect` skips the checks of ownership, visibility, pure arguments and unused values. */
export type Mode = 'execute' | 'simulate' | 'inspect';

export interface CommandOutput {
  type: Type;
  bytes: Uint8Array;
  argument?: Argument;
}

export interface Execution extends Settled {
  /** For each command of a simulation that succeeded. */
  outputs: { returned: CommandOutput[]; mutated: CommandOutput[] }[];
}

export function execute(ledger: Ledger, transaction: Transaction, mode: Mode): Execution {
  const setting = { checks: mode !== 'inspect', timestampMs: ledger.clock.now() };
  checkValidity(transaction, ledger.epoch(setting.timestampMs).epoch, ledger.chainId);
  if (mode === 'execute' && transaction.gas.payment.length === 0) {
    throw Refusal.unsupported('Paying for gas from an address balance');
  }
  const inputs = loadInputs(ledger, transaction, setting);
  const session = new Session(ledger, transaction, inputs, setting);
  const settlement = new Settlement(ledger, transaction, inputs, setting.timestampMs);
  const units = (): bigint => computationUnits(session.machine.steps);

  const outputs: Execution['outputs'] = [];
  let running: number | undefined;
  try {
    for (const [index, command] of transaction.program.commands.entries()) {
      running = index;
      const { returned, mutated = [] } = runCommand(session, command);
      session.slots.endCommand(returned);
      if (mode === 'execute') continue;
      outputs.push({ returned: returned.map(snapshot), mutated: mutated.map(snapshot) });
    }
    running = undefined;
    return { ...settlement.succeed(session.finish(), units()), outputs };
  } catch (error) {
    return { ...settlement.fail({ ...failureOf(error), command: running }, units()), outputs: [] };
  }
}

/** Executes a signed transaction, once: sending it again returns what happened the first time. */
export async function submit(
  ledger: Ledger,
  bytes: Uint8Array,
  signatures: Uint8Array[],
): Promise<TransactionRecord> {
  const transaction = decodeTransaction(bytes);
  await checkSignatures(transaction, signatures);
  const earlier = ledger.transaction(transaction.digest);
  if (earlier) return earlier;

  const { record, written, deleted } = execute(ledger, transaction, 'execute');
  record.signatures = signatures.map((signature) => Uint8Array.from(signature));
  ledger.commit({ written, deleted, transaction: record });
  return record;
}

function snapshot({ type, value, argument }: TypedValue & { argument?: Argument }): CommandOutput {
  return { type, bytes: encode(type, value), argument };
}

function failureOf(error: unknown): Failure {
  if (error instanceof ExecutionError) return { status: error.status, message: error.message };
  if (!(error instanceof MoveError)) throw error;
  if (error.status === 'UNKNOWN_NATIVE') throw Refusal.unsupported(error.message);

  const at = error.location;
  const location = at && {
    module: { address: at.address, name: at.module },
    function: at.function,
    instruction: at.instruction,
    functionName: at.functionName,
  };
  const where = at ? ` in ${at.address}::${at.module}::${at.functionName}` : '';
  const failure = new ExecutionError(
    error.status === 'OUT_OF_GAS'
      ? { InsufficientGas: true }
      : error.status === 'ABORTED' && location
        ? { MoveAbort: [location, error.code] }
        : { MovePrimitiveRuntimeError: location ?? null },
    `${error.status}${where}: ${error.message}`,
  );
  return failureOf(failure);
}

import { TransactionError, type SuiClientTypes } from '@mysten/sui/client';
import type { Signer } from '@mysten/sui/cryptography';
import { Transaction, TransactionDataBuilder } from '@mysten/sui/transactions';
import { fromBase64, normalizeStructTag, normalizeSuiAddress } from '@mysten/sui/utils';
import type { Context } from '../context.ts';
import { hasCode, SheepskinError } from '../errors.ts';
import { ExecutionFailure } from './aborts.ts';
import { rpc } from './rpc.ts';

const INCLUDE = { effects: true, events: true, objectTypes: true } as const;

export type Executed = SuiClientTypes.Transaction<typeof INCLUDE>;

/** Adds commands to a transaction. */
export type Commands = (tx: Transaction) => void;

const queues = new WeakMap<Context, Map<string, Promise<unknown>>>();

export function transactionOf(commands: Commands, sender?: string): Transaction {
  const tx = new Transaction();
  if (sender) tx.setSender(sender);
  commands(tx);
  return tx;
}

/** Runs commands against the current state, with no key and no gas, and gives each one's results. */
export async function simulate(
  context: Context,
  commands: Commands,
  sender: string = normalizeSuiAddress('0x0'),
): Promise<Uint8Array[][]> {
  const transaction = transactionOf(commands, sender);
  const result = await rpc(context, (signal) =>
    context.sui.core.simulateTransaction({
      transaction,
      include: { commandResults: true },
      signal,
    }),
  );
  const { status } = result.Transaction ?? result.FailedTransaction;
  if (!status.success) throw new ExecutionFailure(status.error);
  return result.commandResults.map(({ returnValues }) => returnValues.map(({ bcs }) => bcs));
}

/**
 * Builds, signs and executes. Building simulates, so a refusal costs nothing. One account's
 * transactions go one at a time, since two that share a gas coin would lock it.
 */
export function execute(
  context: Context,
  signer: Signer,
  commands: Commands,
  beforeSending?: (digest: string) => Promise<void>,
): Promise<Executed> {
  const byAccount = queues.get(context) ?? new Map<string, Promise<unknown>>();
  queues.set(context, byAccount);
  const sender = signer.toSuiAddress();
  const run = (): Promise<Executed> => signAndSend(context, signer, commands, beforeSending);
  const result = (byAccount.get(sender) ?? Promise.resolve()).then(run, run);
  byAccount.set(sender, result);
  return result;
}

async function signAndSend(
  context: Context,
  signer: Signer,
  commands: Commands,
  beforeSending?: (digest: string) => Promise<void>,
): Promise<Executed> {
  const { bytes, signature } = await signer.signTransaction(await build(context, signer, commands));
  const transaction = fromBase64(bytes);
  const digest = TransactionDataBuilder.getDigestFromBytes(transaction);
  await beforeSending?.(digest);

  // Sending the same signed bytes again is safe: Sui executes them once.
  const { core } = context.sui;
  const result = await rpc(context, (signal) =>
    core.executeTransaction({ transaction, signatures: [signature], include: INCLUDE, signal }),
  );
  const executed = result.Transaction ?? result.FailedTransaction;
  // Until the node has indexed it, reads and the next transaction's gas coin would be stale.
  await rpc(context, (signal) => core.waitForTransaction({ digest, signal }));
  if (!executed.status.success) throw new ExecutionFailure(executed.status.error);
  return executed;
}

async function build(context: Context, signer: Signer, commands: Commands): Promise<Uint8Array> {
  const sender = signer.toSuiAddress();
  // The first is made out here, so that a bad argument is not taken for a failed request.
  const unused = [transactionOf(commands, sender)];
  try {
    return await rpc(context, () =>
      (unused.pop() ?? transactionOf(commands, sender)).build({ client: context.sui }),
    );
  } catch (cause) {
    if (!hasCode(cause, 'insufficient_funds') || /::wal::WAL/.test(cause.message)) throw cause;
    const message = `${sender} has too little SUI to pay for this transaction.`;
    throw new SheepskinError('insufficient_funds', message, { cause });
  }
}

/** The transaction with that digest, if it ran and succeeded. */
export function findExecuted(context: Context, digest: string): Promise<Executed | undefined> {
  return rpc(context, async (signal) => {
    try {
      const result = await context.sui.core.getTransaction({ digest, include: INCLUDE, signal });
      return result.Transaction;
    } catch (error) {
      if (error instanceof TransactionError) return undefined;
      throw error;
    }
  });
}

export function eventOf<T>(
  executed: Executed,
  type: string,
  layout: { parse(bytes: Uint8Array): T },
): T {
  const event = executed.events.find(({ eventType }) => normalizeStructTag(eventType) === type);
  if (!event) throw unexpectedResult(executed, type);
  return layout.parse(event.bcs);
}

/** The ID of the object that the transaction created, whose type ends in `suffix`. */
export function createdObject(executed: Executed, suffix: string): string {
  const created = executed.effects.changedObjects.find(
    ({ idOperation, objectId }) =>
      idOperation === 'Created' && executed.objectTypes[objectId]?.endsWith(suffix),
  );
  if (!created) throw unexpectedResult(executed, suffix);
  return created.objectId;
}

function unexpectedResult({ digest }: Executed, missing: string): SheepskinError {
  const message = `Transaction ${digest} succeeded, but the node reported no ${missing}.`;
  return new SheepskinError('sui_unavailable', message);
}

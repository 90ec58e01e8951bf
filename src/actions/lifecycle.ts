// What institutions do to credentials after issue, short of a new document.
import type { Signer } from '@mysten/sui/cryptography';
import { ExecutionFailure } from '../chain/aborts.ts';
import type { Actor } from '../chain/calls/arguments.ts';
import { execute, type Commands } from '../chain/execute.ts';
import { findCredentials, readCredential } from '../chain/objects.ts';
import type { Context } from '../context.ts';
import { SheepskinError } from '../errors.ts';
import { parseAddress, parseId, quote } from '../input.ts';
import { REASONS, type Credential, type Reason, type Status } from '../model.ts';
import { act, capacitiesOf, chooseCapacity } from './capacities.ts';

/** Keeps a transaction under Sui's 128 KiB. */
const CHANGES_PER_TRANSACTION = 500;

const OUTCOMES = {
  suspend: 'suspended',
  revoke: 'revoked',
  reinstate: 'active',
  void: 'voided',
} as const satisfies Record<string, Status>;

export type StatusAction = keyof typeof OUTCOMES;

export interface CredentialOptions {
  signer: Signer;
  id: string;
}

export interface StatusOptions {
  signer: Signer;
  /** One credential, or many. */
  id: string | string[];
  /** It is public. */
  reason?: Reason;
  onProgress?: (done: number, total: number) => void;
}

export interface StatusResult {
  status: Status;
  changed: string[];
  /** Those that had that status already. */
  unchanged: string[];
}

/** Checks every credential before it changes any. */
export async function changeStatus(
  context: Context,
  action: StatusAction,
  { signer, id, reason = 'unspecified', onProgress }: StatusOptions,
): Promise<StatusResult> {
  if (!REASONS.includes(reason)) {
    const message = `${quote(reason)} is not a reason. Choose from: ${REASONS.join(', ')}.`;
    throw new SheepskinError('invalid_input', message);
  }
  const status = OUTCOMES[action];
  const credentials = await readAll(context, [id].flat());
  const address = signer.toSuiAddress();
  const commandsFor =
    (batch: Credential[]) =>
    (actor: Actor): Commands =>
    (tx) => {
      for (const credential of batch) tx.add(context.call[action]({ actor, credential, reason }));
    };

  const plan: { commands: Commands; count: number }[] = [];
  for (const group of Map.groupBy(credentials, ({ office }) => office).values()) {
    const capacities = await capacitiesOf(context, address, group[0]!.federation);
    const due = group.filter((credential) => credential.status !== status);
    for (let start = 0; start < due.length; start += CHANGES_PER_TRANSACTION) {
      const batch = due.slice(start, start + CHANGES_PER_TRANSACTION);
      const { actor } = await chooseCapacity(context, address, capacities, commandsFor(batch));
      plan.push({ commands: commandsFor(batch)(actor), count: batch.length });
    }
    // With nothing to change, someone without authority must still hear no.
    if (due.length === 0) {
      await chooseCapacity(context, address, capacities, commandsFor(group.slice(0, 1))).catch(
        (error: unknown) => {
          if (!(error instanceof ExecutionFailure && error.abort === 'EBadTransition')) throw error;
        },
      );
    }
  }

  const changed = credentials.filter((it) => it.status !== status).map((it) => it.id);
  let done = 0;
  for (const { commands, count } of plan) {
    await execute(context, signer, commands);
    onProgress?.((done += count), changed.length);
  }
  const unchanged = credentials.filter((it) => it.status === status).map((it) => it.id);
  return { status, changed, unchanged };
}

/** An ancestor takes out what a compromised key did to a credential. */
export async function undoCompromised(context: Context, options: CredentialOptions): Promise<void> {
  const credential = await readCredential(context, options.id);
  await act(context, options.signer, credential.federation, (actor) =>
    context.call.undoCompromised({ actor, credential }),
  );
}

/** The office starts a recovery, and then an ancestor approves it, each naming the new address. */
export async function advanceRecovery(
  context: Context,
  step: 'startRecovery' | 'approveRecovery',
  options: CredentialOptions & { to: string },
): Promise<void> {
  const to = parseAddress(options.to);
  const credential = await readCredential(context, options.id);
  await act(context, options.signer, credential.federation, (actor) =>
    context.call[step]({ actor, credential, to }),
  );
}

async function readAll(context: Context, given: string[]): Promise<Credential[]> {
  const ids = [...new Set(given.map(parseId))];
  if (ids.length === 0) throw new SheepskinError('invalid_input', 'No credential is given.');
  const found = await findCredentials(context, ids);
  const missing = ids.filter((_, index) => !found[index]);
  if (missing.length > 0) {
    const message = `There is no credential with the ID ${missing.join(', ')}. Nothing was changed.`;
    throw new SheepskinError('not_found', message);
  }
  return found.filter((credential) => credential !== undefined);
}

// One act of an institution on many credentials, in as few transactions as Sui allows.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import { parseId } from '../base/input.ts';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { ExecutionFailure } from '../sui/aborts.ts';
import type { Thunk } from '../sui/calls/arguments.ts';
import { execute, type Commands } from '../sui/execute.ts';
import { findCredentials } from '../sui/objects.ts';
import { groupsOf, inParts, mayFitIfSmaller } from '../sui/parts.ts';
import { capacitiesOf, chooseCapacity, type Capacity } from './capacities.ts';

/** Keeps a transaction under Sui's 128 KiB. */
const CHANGES_PER_TRANSACTION = 400;

export interface BulkOptions {
  signer: Signer;
  onProgress?: (done: number, total: number) => void;
}

export interface BulkAct {
  /** Begins each transaction. */
  first?: Commands;
  /** Is called once Move has agreed to all, and before any is changed. */
  onChecked?: () => void | Promise<void>;
  step: (capacity: Capacity, credential: Credential) => Thunk;
  /** Whether a refusal only says that the credential is as the act would leave it. */
  isMoot?: (abort: string | undefined, credential: Credential) => boolean;
  /** Credentials of one office share a transaction if this is the same for them. */
  likeness?: (credential: Credential) => unknown;
  /** By ID, those that change in the same transaction. One that Move refuses is left, and stops nothing. */
  along?: Promise<Map<string, Credential[]>>;
}

/** Asks Move about every credential before it changes any. */
export async function actOnAll(
  context: Context,
  { signer, onProgress }: BulkOptions,
  credentials: Credential[],
  { first, onChecked, step, isMoot, likeness, along }: BulkAct,
): Promise<{ changed: string[]; used: Capacity[]; left: Map<string, string> }> {
  const address = signer.toSuiAddress();
  const plan: { capacity: Capacity; commands: Commands; ids: string[] }[] = [];
  const capacities = new Map<string, Capacity[]>();
  const left = new Map<string, string>();
  const groups = Map.groupBy(credentials, (it) => JSON.stringify([it.office, likeness?.(it)]));
  for (const group of groups.values()) {
    const { federation } = group[0]!;
    const [held, companions] = await Promise.all([
      capacities.get(federation) ?? capacitiesOf(context, address, federation),
      along,
    ]);
    capacities.set(federation, held);
    const check = async (batch: Credential[]): Promise<void> => {
      const all = batch.flatMap((it) => [
        it,
        ...(companions?.get(it.id) ?? []).filter(({ id }) => !left.has(id)),
      ]);
      let positions: number[] = [];
      const commandsFor =
        (capacity: Capacity): Commands =>
        (tx) => {
          first?.(tx);
          positions = all.map((credential) => step(capacity, credential)(tx).Result);
        };
      try {
        const capacity = await chooseCapacity(context, address, held, commandsFor);
        plan.push({ capacity, commands: commandsFor(capacity), ids: all.map(({ id }) => id) });
      } catch (error) {
        if (!(error instanceof ExecutionFailure) || mayFitIfSmaller(error)) throw error;
        const refused = all[positions.indexOf(error.command ?? -1)];
        if (refused && !batch.includes(refused)) {
          left.set(refused.id, error.message);
          return check(batch);
        }
        if (isMoot?.(error.abort, batch[0]!)) return;
        if (refused && credentials.length > 1)
          error.message = `${refused.id} is refused, so nothing was changed. ${error.message}`;
        throw error;
      }
    };
    await inParts(groupsOf(group, CHANGES_PER_TRANSACTION), check);
  }

  await onChecked?.();
  const changed = plan.flatMap(({ ids }) => ids);
  let done = 0;
  for (const { commands, ids } of plan) {
    await execute(context, signer, commands);
    done += ids.length;
    onProgress?.(done, changed.length);
  }
  return { changed, used: [...new Set(plan.map(({ capacity }) => capacity))], left };
}

/** Each once, in the order given. */
export async function readAll(context: Context, given: string[]): Promise<Credential[]> {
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

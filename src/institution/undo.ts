// An ancestor takes what a compromised key did out of credentials.
import { SheepskinError } from '../base/errors.ts';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import type { Thunk } from '../sui/calls/arguments.ts';
import { readCredential } from '../sui/objects.ts';
import { noted } from '../sui/office-log.ts';
import { readVerdict } from '../sui/views.ts';
import { actOnAll, readAll, type BulkOptions } from './bulk.ts';
import type { Capacity } from './capacities.ts';

export interface UndoOptions extends BulkOptions {
  ids: string[];
}

/**
 * Checks every credential before it changes any. The exception is one whose sanctioned replacement
 * is given too: the sanction may be the thief's, so that one is checked when the rest are done.
 */
export async function undo(context: Context, options: UndoOptions): Promise<void> {
  if (options.ids.length === 0) return;
  const credentials = await readAll(context, options.ids);
  const later: string[] = [];
  for (const credential of credentials) {
    const obstacle = await sanctionedReplacement(context, credential);
    if (!obstacle) continue;
    if (!credentials.some(({ id }) => id === obstacle.id)) {
      const message = `${credential.id} has a replacement, ${obstacle.id}, that is ${obstacle.status}, and undoing the void would bring it back without that. Undo or reinstate the replacement first.`;
      throw new SheepskinError('wrong_state', message);
    }
    later.push(credential.id);
  }
  const first = credentials.filter(({ id }) => !later.includes(id));
  await actOnAll(context, options, first, {
    step: (capacity, credential) => undoStep(context, capacity, credential),
  });
  await undo(context, { ...options, ids: later });
}

export function undoStep(context: Context, capacity: Capacity, credential: Credential): Thunk {
  const change = context.call.undoCompromised({ actor: capacity.actor, credential });
  return noted(context, capacity, credential, change);
}

/** The last to replace a credential, if it is suspended or revoked. */
export async function sanctionedReplacement(
  context: Context,
  credential: Credential,
): Promise<Pick<Credential, 'id' | 'status'> | undefined> {
  let last = credential;
  while (last.replacedBy) last = await readCredential(context, last.replacedBy);
  if (last === credential) return undefined;
  if ((await readVerdict(context, last)) === 'revoked') return { id: last.id, status: 'revoked' };
  return last.status === 'suspended' ? last : undefined;
}

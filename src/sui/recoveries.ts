// Reads and feeds `recoveries.move`: the recoveries that are under way in a federation.
import { SheepskinError } from '../base/errors.ts';
import type { Credential, Recovery } from '../base/model.ts';
import { DAY_MS } from '../base/time.ts';
import type { Context } from '../context.ts';
import { Attestation } from './bcs.ts';
import type { Thunk } from './calls/arguments.ts';
import { readTableKeys } from './lists.ts';
import { readChain } from './members.ts';
import { findCredentials, readObjects } from './objects.ts';
import { noted } from './office-log.ts';

/** As in `holder.move`, which decides. This only says when to ask it. */
const RECOVERY_DELAY_MS = 7 * DAY_MS;

export type Recovering = Credential & { recovery: Recovery };

/** A step of a recovery, with the notes to its office and its federation. */
export function recoveryStep(
  context: Context,
  migration: { isMigrated: boolean },
  credential: Credential,
  step: Thunk,
): Thunk {
  return (tx) => {
    const result = noted(context, migration, credential, step)(tx);
    if (migration.isMigrated) context.call.noteRecovery(credential)(tx);
    return result;
  };
}

/** A veto leaves its entry behind, so some of these are no longer being recovered. */
export async function readListedRecoveries(
  context: Context,
  federation: string,
): Promise<Credential[]> {
  const ids = await readTableKeys(context, federation, 'recoveries');
  return (await findCredentials(context, ids)).filter((it) => it !== undefined);
}

export function isRecovering(credential: Credential): credential is Recovering {
  return credential.recovery !== null && !credential.erased && credential.status !== 'voided';
}

/**
 * Whether a compromised key started or approved the recovery under way. Move says so only when the
 * 7 days are over, by refusing to finish it. This only says when to start it afresh.
 */
export async function isDoomed(context: Context, credential: Credential): Promise<boolean> {
  const { pending } = await readHolder(context, credential);
  for (const act of [pending?.started, pending?.approved]) {
    if (!act || act.by === null) continue;
    for (const { standing } of await readChain(context, credential.federation, act.by)) {
      if (standing.kind === 'compromised' && standing.since <= Number(act.atMs)) return true;
    }
  }
  return false;
}

/** Whether a recovery brought it to its present holder. */
export async function isRecovered(context: Context, credential: Credential): Promise<boolean> {
  return (await readHolder(context, credential)).recovered.at(-1)?.to === credential.holder;
}

async function readHolder(
  context: Context,
  { id }: Credential,
): Promise<(typeof Attestation.$inferType)['holder']> {
  const [object] = await readObjects(context, [id]);
  if (object) return Attestation.parse(object.content).holder;
  throw new SheepskinError('sui_unavailable', `The Sui node no longer shows ${id}.`);
}

/** When it can be finished. Null until it is approved. */
export function recoveryDueAt({ approvedAt }: Recovery): number | null {
  return approvedAt === null ? null : approvedAt + RECOVERY_DELAY_MS;
}

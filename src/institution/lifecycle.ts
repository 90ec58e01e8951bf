// What institutions do to credentials after issue, short of a new document.
import type { Signer } from '@mysten/sui/cryptography';
import { hasCode, SheepskinError } from '../base/errors.ts';
import { quote } from '../base/input.ts';
import { REASONS, type Credential, type Reason, type Status } from '../base/model.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import { readCredential } from '../sui/objects.ts';
import { noted } from '../sui/office-log.ts';
import { readVerdict } from '../sui/views.ts';
import { actOnAll, readAll, type BulkOptions } from './bulk.ts';
import { act } from './capacities.ts';
import { resealSecrets } from './office-secrets.ts';

const OUTCOMES = {
  suspend: 'suspended',
  revoke: 'revoked',
  reinstate: 'active',
  void: 'voided',
} as const satisfies Record<string, Status>;

export type StatusAction = keyof typeof OUTCOMES;

export interface StatusOptions extends BulkOptions {
  /** One credential, or many. */
  id: string | string[];
  /** It is public. */
  reason?: Reason;
}

export interface StatusResult {
  status: Status;
  changed: string[];
  /** Those that had that status already, on authority at least as high. */
  unchanged: string[];
  /** Only if the office's secret needs attention. */
  warnings?: Warning[];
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
  const replaced = credentials.find(({ replacedBy }) => replacedBy);
  if (replaced && (action === 'suspend' || action === 'revoke')) {
    const message = `${replaced.id} was voided, and ${replaced.replacedBy} replaces it: ${action} that one. Nothing was changed.`;
    throw new SheepskinError('wrong_state', message);
  }
  const { changed, used } = await actOnAll(context, { signer, onProgress }, credentials, {
    step(capacity, credential) {
      const change = context.call[action]({ actor: capacity.actor, credential, reason });
      return noted(context, capacity, credential, change);
    },
    isMoot: (abort, it) => abort === 'EBadTransition' && it.status === status,
    // Move may let a status be said again, and it answers alike for all that one act gave it.
    likeness: (it) => it.status === status && [it.history.at(-1), it.replacedBy],
  });
  const changedIds = new Set(changed);
  const unchanged = credentials.map((it) => it.id).filter((it) => !changedIds.has(it));
  if (action === 'reinstate') {
    for (const credential of credentials) await clearReplaced(context, signer, credential, reason);
  }
  const warnings: Warning[] = [];
  for (const capacity of used)
    warnings.push(...(await resealSecrets(context, signer, capacity)).warnings);
  return { status, changed, unchanged, ...(warnings.length > 0 && { warnings }) };
}

/** Copies of what it replaced are still about, and would go on saying `revoked`. */
async function clearReplaced(
  context: Context,
  signer: Signer,
  { replaces }: Credential,
  reason: Reason,
): Promise<void> {
  if (!replaces) return;
  const credential = await readCredential(context, replaces);
  if ((await readVerdict(context, credential)) === 'revoked') {
    await act(context, signer, credential.federation, (actor, capacity) =>
      noted(context, capacity, credential, context.call.reinstate({ actor, credential, reason })),
    ).catch((error: unknown) => {
      if (!hasCode(error, 'not_authorized', 'wrong_state')) throw error;
    });
  }
  await clearReplaced(context, signer, credential, reason);
}

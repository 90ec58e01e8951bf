// What institutions do to credentials after issue, short of a new document.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import { quote } from '../base/input.ts';
import { CHOSEN_REASONS, type Credential, type Reason, type Status } from '../base/model.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import { readCredential } from '../sui/objects.ts';
import { noted } from '../sui/office-log.ts';
import { readVerdict, readVerdicts } from '../sui/views.ts';
import { actOnAll, readAll, type BulkOptions } from './bulk.ts';
import { act, isRefusal } from './capacities.ts';
import { resealSecrets } from './office-secrets.ts';
import { relativesOf, findAttached } from './relatives.ts';
import { withLeads } from './settling.ts';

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
  /** With the translations and supplements that belong to them. */
  changed: string[];
  /** Those that had that status already, for that reason and on authority at least as high. */
  unchanged: string[];
  /** Only if the office's secret needs attention, or something that belongs to one could not be changed. */
  warnings?: Warning[];
}

export type ConfirmOptions = Omit<StatusOptions, 'reason'>;

export interface Confirmed {
  confirmed: { id: string; holder: string }[];
  /** Those whose holder was not in doubt. */
  unchanged: string[];
}

/** Checks every credential before it changes any. */
export async function changeStatus(
  context: Context,
  action: StatusAction,
  { signer, id, reason = 'unspecified', onProgress }: StatusOptions,
): Promise<StatusResult> {
  if (!CHOSEN_REASONS.includes(reason)) {
    const message = `${quote(reason)} is not a reason. Choose from: ${CHOSEN_REASONS.join(', ')}.`;
    throw new SheepskinError('invalid_input', message);
  }
  const status = OUTCOMES[action];
  const credentials = await readAll(context, [id].flat());
  const replaced = credentials.find(({ replacedBy }) => replacedBy);
  if (replaced && (action === 'suspend' || action === 'revoke')) {
    const message = `${replaced.id} was voided, and ${replaced.replacedBy} replaces it: ${action} that one. Nothing was changed.`;
    throw new SheepskinError('wrong_state', message);
  }
  const { changed, used, left } = await actOnAll(context, { signer, onProgress }, credentials, {
    along: attachmentsOf(context, action, credentials),
    step(capacity, credential) {
      const change = context.call[action]({ actor: capacity.actor, credential, reason });
      return noted(context, capacity, credential, change);
    },
    isMoot: (abort, it) =>
      abort === 'EBadTransition' &&
      it.status === status &&
      (status === 'active' || it.replacedBy !== null || isRepeat(it, reason)),
    // Move may let a status be said again, and it answers alike for all that one act gave it.
    likeness: (it) => it.status === status && [it.history.at(-1), it.replacedBy],
  });
  // A retry finds the reinstatement made. Anything else was meant for another credential.
  if (
    action === 'reinstate' &&
    changed.length === 0 &&
    !credentials.some((it) => isRepeat(it, reason))
  ) {
    const which =
      credentials.length > 1 ? 'None of them is suspended or' : 'It is neither suspended nor';
    throw new SheepskinError('wrong_state', `${which} revoked, so nothing was changed.`, {
      details: { reason: 'not_sanctioned' },
    });
  }
  const changedIds = new Set(changed);
  const unchanged = credentials.map((it) => it.id).filter((it) => !changedIds.has(it));
  if (action === 'reinstate') {
    for (const credential of credentials) await clearReplaced(context, signer, credential, reason);
  }
  const warnings = [...left].map(([id, why]): Warning => ({
    code: 'left_behind',
    message: `${id} belongs to one of these, and is not ${status}. ${why}`,
  }));
  for (const capacity of used)
    warnings.push(...(await resealSecrets(context, signer, capacity)).warnings);
  return { status, changed, unchanged, ...(warnings.length > 0 && { warnings }) };
}

/** Checks every credential before it confirms any. One whose holder is not in doubt is left alone. */
export async function confirmHolders(
  context: Context,
  options: ConfirmOptions,
): Promise<Confirmed> {
  const credentials = await readAll(context, [options.id].flat());
  const verdicts = await readVerdicts(context, credentials);
  // A graver verdict hides a doubt, so Move is asked about each of those by itself.
  const kinds = new Map(
    credentials.map(({ id }, at) => [
      id,
      ['valid', 'holder_unconfirmed'].find((it) => it === verdicts[at]) ?? id,
    ]),
  );
  const { changed } = await actOnAll(context, options, credentials, {
    step(capacity, credential) {
      const confirming = { actor: capacity.actor, credential, to: credential.holder };
      return noted(context, capacity, credential, context.call.confirmHolder(confirming));
    },
    isMoot: (abort, { id }) => abort === 'ENotInDoubt' && kinds.get(id) !== 'holder_unconfirmed',
    likeness: ({ id }) => kinds.get(id),
  });
  const done = new Set(changed);
  return {
    confirmed: credentials
      .filter(({ id }) => done.has(id))
      .map(({ id, holder }) => ({ id, holder })),
    unchanged: credentials.map(({ id }) => id).filter((id) => !done.has(id)),
  };
}

/** By ID, those that the action would change with each. One that also has a sanction of its own is not reinstated. */
async function attachmentsOf(
  context: Context,
  action: StatusAction,
  credentials: Credential[],
): Promise<Map<string, Credential[]>> {
  const given = new Set(credentials.map(({ id }) => id));
  const isDue = ({ id, status, history }: Credential, degree: Credential): boolean => {
    if (given.has(id) || status === 'voided' || status === OUTCOMES[action]) return false;
    if (action === 'suspend') return status === 'active';
    const sanctions = history.slice(history.findLastIndex((it) => it.status === 'active') + 1);
    return (
      action !== 'reinstate' ||
      sanctions.every(({ at }) => degree.history.some((it) => it.at === at))
    );
  };
  const found = credentials.map(async (degree) => {
    const attached = await withLeads(context, await relativesOf(context, degree, findAttached));
    return [degree.id, attached.filter((it) => isDue(it, degree))] as const;
  });
  return new Map(await Promise.all(found));
}

/** Whether its last change of status gave that reason, or none is asked for. */
function isRepeat({ history }: Credential, reason: Reason): boolean {
  const last = history.at(-1);
  return last !== undefined && (reason === 'unspecified' || reason === last.reason);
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
    ).catch(isRefusal);
  }
  await clearReplaced(context, signer, credential, reason);
}

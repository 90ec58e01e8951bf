// One revision to make. Issuing, replacing, amending and fulfilling differ only in their last call.
import { fromHex } from '@mysten/sui/utils';
import type { Credential } from '../../base/model.ts';
import type { Context } from '../../context.ts';
import type { UnlockedOffice } from '../../institution/office-secrets.ts';
import { attachmentKey, nextTermKey } from '../../institution/relatives.ts';
import type { Thunk } from '../../sui/calls/arguments.ts';
import type { Issuance } from '../../sui/calls/institution.ts';
import { credentialId } from '../../sui/ids.ts';
import { noted } from '../../sui/office-log.ts';
import { awardKey } from '../earlier.ts';
import type { Described } from '../revisions.ts';
import type { Entry } from './entries.ts';
import type { Way } from './way.ts';

export interface Task extends Described {
  entry: Entry;
  /** For a new credential: its student's account, or null for a claim link. */
  to?: string | null;
  /** Its number among the student's awards of the kind, or among a degree's attachments. */
  place?: number;
  /** The voided credential whose place it takes. */
  replaces?: Credential;
  amends?: Credential;
  changes?: Change[];
}

/** One thing that an amendment changes, as people read it. Null stands for none. */
export interface Change {
  /** `document`, `name`, `born`, `badge`, or a claim's property. */
  what: string;
  was: string | null;
  now: string | null;
}

export function needsLink({ to }: Task): boolean {
  return to === null;
}

/** What a new credential's ID derives from. It is the same for every attempt at one task. */
export function keyOf(
  unlocked: UnlockedOffice,
  kind: string,
  { entry, replaces, record, place = 0 }: Task,
): Uint8Array {
  const { keys } = unlocked;
  // No real serial holds a line break.
  if (replaces) return keys.serialKey(kind, `${replaces.id}\n${replaces.history.at(-1)?.at}`);
  if (entry.order)
    return entry.order.isByAgent ? fromHex(entry.order.id) : keys.serialKey(kind, entry.order.id);
  if (record.follows) return nextTermKey(record.follows);
  if (record.belongsTo) return attachmentKey(record.belongsTo, place);
  return awardKey(unlocked, kind, entry.serial, place);
}

export function idOf(
  { config }: Context,
  unlocked: UnlockedOffice,
  kind: string,
  task: Task,
): string {
  return task.amends?.id ?? credentialId(config, unlocked.office.id, keyOf(unlocked, kind, task));
}

export function lastCall(
  context: Context,
  { registrar, kind }: Way,
  { entry, amends, replaces, record }: Task,
  issuance: Issuance,
): Thunk {
  const { call } = context;
  if (amends) {
    return noted(
      context,
      registrar,
      amends,
      call.amend({ ...issuance, credential: amends }),
      'issuer',
    );
  }
  if (replaces) {
    return noted(context, registrar, replaces, call.replace({ ...issuance, credential: replaces }));
  }
  return (
    entry.order?.attest(issuance, record.serial) ??
    call.issue({ ...issuance, kind, sharesChecks: registrar.isMigrated })
  );
}

// An ancestor settles credentials in which a compromised key has had a part.
import { SheepskinError } from '../base/errors.ts';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { noted } from '../sui/office-log.ts';
import { keepsRecords } from '../sui/upgrades.ts';
import { readVerdict } from '../sui/views.ts';
import { actOnAll, readAll, type BulkOptions } from './bulk.ts';
import { findUnsettled, leadOf, settle, withLeads } from './settling.ts';

export interface UndoOptions extends BulkOptions {
  ids: string[];
}

/** Checks every credential before it changes any. */
export async function undo(context: Context, options: UndoOptions): Promise<void> {
  if (options.ids.length === 0) return;
  const credentials = await readAll(context, options.ids);
  const isUpgraded = await keepsRecords(context);
  if (!isUpgraded) for (const it of credentials) await checkNoSanctionIsLost(context, it);
  await actOnAll(context, options, credentials, {
    step(capacity, credential) {
      const change = context.call.undoCompromised({ actor: capacity.actor, credential });
      return noted(context, capacity, credential, change);
    },
  });
  if (isUpgraded)
    await settle(
      context,
      options,
      await findUnsettled(context, await withLeads(context, credentials)),
    );
}

/** The first two releases' packages bring a voided credential back without its replacement's sanction. */
async function checkNoSanctionIsLost(context: Context, credential: Credential): Promise<void> {
  const lead = await leadOf(context, credential);
  if (lead === credential) return;
  if (lead.status !== 'suspended' && (await readVerdict(context, lead)) !== 'revoked') return;
  const message = `${credential.id} has a replacement, ${lead.id}, that is suspended or revoked, and undoing the void would bring it back without that. Undo or reinstate the replacement first, or run \`sheepskin upgrade\`.`;
  throw new SheepskinError('wrong_state', message);
}

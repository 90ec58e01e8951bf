// What an office does before it signs a badge.
import { draftBadge } from '../badges/draft.ts';
import { badgeKeyOf } from '../badges/key.ts';
import { equalBytes } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import type { BadgeDraft } from '../formats/badge-draft.ts';
import type { OfficeRecord } from '../formats/record.ts';
import { issuerName, readBadgeKeys } from '../institution/badge-issuers.ts';
import { addSecrets, type UnlockedOffice } from '../institution/office-secrets.ts';
import { openSecret, readSecrets } from '../seal/office-secret.ts';
import { readChain } from '../sui/members.ts';
import type { Registrar } from './registrar.ts';

export interface BadgeOption {
  /** Also signs an Open Badge, which is sealed with the document for the student to export. */
  badge?: boolean;
}

export const BADGE_ENDED: Warning = {
  code: 'badge_ended',
  message:
    "An amendment ends the student's badge, and this one has none. To keep one, ask for a badge too (--badge).",
};

export type Drafter = (record: Pick<OfficeRecord, 'name' | 'claims'>) => BadgeDraft | undefined;

/** Its drafts refuse claims of which no true badge can be made. */
export async function badgeDrafter(
  context: Context,
  { federation, member }: Registrar,
  kind: string,
  { badge }: BadgeOption,
): Promise<Drafter> {
  if (!badge) return () => undefined;
  const { worker } = context.config;
  if (!worker) {
    const message = "A badge's status is served by a worker, and the configuration names none.";
    throw new SheepskinError('invalid_config', message);
  }
  const name = issuerName(await readChain(context, federation.id, member.number));
  return (record) => draftBadge({ name, worker }, federation.properties, { ...record, kind });
}

/** An office that the first release opened has published no key, and does so with its first badge. */
export async function publishBadgeKey(
  context: Context,
  registrar: Registrar,
  { office, keys }: UnlockedOffice,
): Promise<void> {
  const { federation, signer, isMigrated } = registrar;
  if ((await readBadgeKeys(context, office, federation)).includes(badgeKeyOf(keys).did)) return;
  if (!isMigrated) {
    const message = 'This office can sign badges once the deployment has had `sheepskin upgrade`.';
    throw new SheepskinError('package_outdated', message);
  }
  for (const it of await readSecrets(context, office, federation)) {
    const { secret } = (await openSecret(context, signer, office, it)) ?? {};
    if (!secret || !equalBytes(secret, keys.secret)) continue;
    return addSecrets(context, registrar, [
      { office: office.id, generation: it.generation, secret },
    ]);
  }
}

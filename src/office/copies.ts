// Reads back what an office kept for itself beside a document.
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { unlockOfficeCopy, type OfficeCopy } from '../formats/office-copy.ts';
import { hasOfficeCopy } from '../formats/record.ts';
import type { UnlockedOffice } from '../institution/office-secrets.ts';
import { associatedDataOf } from '../seal/seal.ts';
import { isExpired } from '../walrus/leases.ts';
import { readCiphertext } from '../walrus/read.ts';

/** If that revision was stored with a copy for an office among these, and still is. */
export async function readOfficeCopy(
  context: Context,
  keptOffices: UnlockedOffice[],
  { id, current }: Credential,
  revision = current,
): Promise<OfficeCopy | undefined> {
  const issued = revision.locations[0]!;
  if (!hasOfficeCopy(revision) || (await isExpired(context, issued.blobObject))) return undefined;
  const locked = associatedDataOf(await readCiphertext(context, issued));
  for (const { keys } of keptOffices) {
    const copy = await unlockOfficeCopy(keys.records, id, revision.number, locked);
    if (copy) return copy;
  }
  return undefined;
}

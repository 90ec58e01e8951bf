// Whether a later term exists. That is a fact about another credential, so it changes no verdict.
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { relativesOf, findNext } from '../institution/relatives.ts';
import { leadOf } from '../institution/settling.ts';
import { readVerdict } from '../sui/views.ts';

/** One that was voided, forged or withdrawn as a mistake does not count, but a later one still may. */
export async function hasNewer(context: Context, credential: Credential): Promise<boolean> {
  for (const next of await relativesOf(context, credential, findNext)) {
    const lead = await leadOf(context, next);
    const isMistake =
      lead.status === 'revoked' && lead.history.at(-1)?.reason === 'issued_in_error';
    const stands =
      lead.status !== 'voided' &&
      !isMistake &&
      (await readVerdict(context, lead)) !== 'issuer_compromised';
    if (stands || (await hasNewer(context, next))) return true;
  }
  return false;
}

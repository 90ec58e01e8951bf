// The links of credentials that were issued to students who have no address yet.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import type { Credential } from '../base/model.ts';
import type { CredentialOptions } from '../base/options.ts';
import type { Context } from '../context.ts';
import { formatClaimLink } from '../formats/claim-link.ts';
import { actOnAll, readAll, type BulkOptions } from '../institution/bulk.ts';
import { accepted } from '../institution/capacities.ts';
import { hasAllLinks, type OpenedSecret } from '../institution/office-secrets.ts';
import { ExecutionFailure } from '../sui/aborts.ts';
import { simulate } from '../sui/execute.ts';
import { readCredential } from '../sui/objects.ts';
import { noted } from '../sui/office-log.ts';
import { findClaimKeys, nextKey, withEndedLinks, type ClaimKey } from './claim-keys.ts';
import { inEpochOf, unlockOwnLinks, unlockOwnOffice } from './own-office.ts';
import { registrarsOf, unlockKeptOffices, type Registrar } from './registrar.ts';

export interface ClaimLinkOptions extends CredentialOptions {
  /** Ends the present link and makes another. */
  replace?: boolean;
}

export interface ClaimLinksOptions extends BulkOptions {
  signer: Signer;
  id: string[];
  /** Ends each present link and makes another. */
  replace?: boolean;
  /** Is given the new links before the old ones end, so that they can be kept whatever happens then. */
  onReplacing?: (links: { id: string; link: string }[]) => void | Promise<void>;
}

type Listeners = Pick<ClaimLinksOptions, 'onProgress' | 'onReplacing'>;

export async function claimLink(
  context: Context,
  { signer, id: given, replace }: ClaimLinkOptions,
): Promise<{ id: string; link: string }> {
  workerUrlOf(context);
  const credential = await readCredential(context, given);
  const { id } = credential;
  const registrars = await registrarsOf(context, signer, [credential.federation]);
  const whenNone = 'Only the issuing office, or its successor, has the claim link.';
  // The link is shown only while it could be replaced. A clerk may not do that, and may still see their own.
  const [registrar] = await accepted(registrars, whenNone, async (it) => {
    const unchanged = { actor: it.actor, credential, to: credential.holder };
    await simulate(context, context.call.replaceClaimKey(unchanged), signer.toSuiAddress()).catch(
      (error: unknown) => {
        const isClerk = error instanceof ExecutionFailure && error.abort === 'ENotPermitted';
        if (replace || !isClerk) throw error;
      },
    );
    return it;
  });

  const { keptOffices } = await unlockKeptOffices(context, registrar);
  const keys = await findClaimKeys(context, registrar, keptOffices, [credential]);
  if (replace) await replaceKeys(context, registrar, keptOffices, [credential], keys);
  const key = keys.get(id);
  if (!key) throw notAtHand(registrar, credential);
  if (!replace && (await withEndedLinks(context, [credential])).length > 0) {
    const message =
      'A stolen key could have made the present link, so it no longer works. Replace it.';
    throw new SheepskinError('wrong_state', message);
  }
  return linkOf(context, id, key);
}

/** The links of those that are unclaimed. One that a theft has ended is replaced. */
export async function claimLinks(
  context: Context,
  { signer, id, ...options }: ClaimLinksOptions,
): Promise<{ id: string; link: string }[]> {
  workerUrlOf(context);
  const credentials = await readAll(context, id);
  const federations = [...new Set(credentials.map(({ federation }) => federation))];
  const links = [];
  for (const registrar of await registrarsOf(context, signer, federations)) {
    const { keptOffices } = await unlockKeptOffices(context, registrar);
    const keys = await workingKeys(context, registrar, keptOffices, credentials, options);
    for (const [id, key] of keys) links.push(linkOf(context, id, key));
  }
  return links;
}

/** By ID, the keys of the unclaimed credentials of these offices, so that no dead link is sent. */
export async function workingKeys(
  context: Context,
  registrar: Registrar,
  keptOffices: OpenedSecret[],
  credentials: Credential[],
  { replace, ...listeners }: Listeners & Pick<ClaimLinksOptions, 'replace'> = {},
): Promise<Map<string, ClaimKey>> {
  const kept = new Set(keptOffices.map(({ office }) => office.id));
  const unclaimed = credentials.filter(({ claimed, office }) => !claimed && kept.has(office));
  const keys = await findClaimKeys(context, registrar, keptOffices, unclaimed);
  const stale = replace
    ? unclaimed.filter(({ status }) => status !== 'voided')
    : await withEndedLinks(context, unclaimed);
  if (!replace && !hasAllLinks(registrar)) for (const { id } of stale) keys.delete(id);
  else await replaceKeys(context, registrar, keptOffices, stale, keys, listeners);
  return keys;
}

/** Puts each new key into `keys`. */
async function replaceKeys(
  context: Context,
  registrar: Registrar,
  keptOffices: OpenedSecret[],
  credentials: Credential[],
  keys: Map<string, ClaimKey>,
  { onProgress, onReplacing }: Listeners = {},
): Promise<void> {
  if (credentials.length === 0) return;
  const own = await unlockOwnOffice(context, registrar, keptOffices);
  const links = await unlockOwnLinks(context, registrar, own);
  const check = await inEpochOf(context, links);
  for (const { id } of credentials) keys.set(id, nextKey(links.keys, id, keys.get(id)));
  await actOnAll(context, { signer: registrar.signer, onProgress }, credentials, {
    first: check,
    onChecked: () => onReplacing?.(credentials.map(({ id }) => linkOf(context, id, keys.get(id)!))),
    step(capacity, credential) {
      const change = { actor: capacity.actor, credential, to: keys.get(credential.id)!.address };
      return noted(context, capacity, credential, context.call.replaceClaimKey(change));
    },
  });
}

function linkOf(context: Context, id: string, { secret }: ClaimKey): { id: string; link: string } {
  return { id, link: formatClaimLink({ workerUrl: workerUrlOf(context), id, secret }) };
}

function notAtHand(registrar: Registrar, { claimed }: Credential): SheepskinError {
  if (!hasAllLinks(registrar)) {
    const message =
      "A clerk has only the claim links of what they have issued since they last joined. Ask one of the office's registrars.";
    return new SheepskinError('not_authorized', message);
  }
  return new SheepskinError(
    'wrong_state',
    claimed
      ? 'It was claimed, and its holder is in doubt. Confirm them, or replace the link to take it back.'
      : 'The present link was made by another office, or under a secret that is lost. Replace it.',
  );
}

export function workerUrlOf({ config }: Context): string {
  if (config.worker) return config.worker.url;
  const message = 'Claim links point to a worker, and the configuration names none.';
  throw new SheepskinError('invalid_config', message);
}

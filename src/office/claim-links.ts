// Credentials issued to students who have no address yet. Until it is claimed, one is held by a
// one-time key that derives from the office's secret, so the office stores no links.
import { randomBytes } from '../base/bytes.ts';
import { hasCode, SheepskinError } from '../base/errors.ts';
import type { Credential } from '../base/model.ts';
import type { CredentialOptions } from '../base/options.ts';
import type { Context } from '../context.ts';
import { claimKeypair, formatClaimLink } from '../formats/claim-link.ts';
import { accepted } from '../institution/capacities.ts';
import type { UnlockedOffice } from '../institution/office-secrets.ts';
import { Appointment } from '../sui/bcs.ts';
import { execute, simulate } from '../sui/execute.ts';
import { readList } from '../sui/lists.ts';
import { readCredential } from '../sui/objects.ts';
import { noted } from '../sui/office-log.ts';
import { registrarsOf, unlockKeptOffices, unlockOwnOffice, type Registrar } from './registrar.ts';

/** Each replacement is the next generation, and an office finds the present one by trying them. */
const GENERATIONS = 256;

export interface ClaimLinkOptions extends CredentialOptions {
  /** Ends the present link and makes another. */
  replace?: boolean;
}

export interface ClaimKey {
  generation: number;
  secret: Uint8Array;
  address: string;
}

export async function claimLink(
  context: Context,
  { signer, id: given, replace }: ClaimLinkOptions,
): Promise<{ id: string; link: string }> {
  const workerUrl = workerUrlOf(context);
  const credential = await readCredential(context, given);
  const { id } = credential;
  const registrars = await registrarsOf(context, signer, [credential.federation]);
  const whenNone = 'Only the issuing office, or its successor, has the claim link.';
  // Whoever may replace the key may also see it, and only while it can still be used.
  const [registrar] = await accepted(registrars, whenNone, async (it) => {
    const unchanged = { actor: it.actor, credential, to: credential.holder };
    await simulate(context, context.call.replaceClaimKey(unchanged), signer.toSuiAddress());
    return it;
  });

  const { keptOffices } = await unlockKeptOffices(context, registrar);
  let key = findClaimKey(keptOffices, credential);
  if (replace) {
    await checkLinksWork(context, registrar);
    // After a key from elsewhere the count is lost, so it goes on from far beyond the earlier links.
    const generation = key ? key.generation + 1 : GENERATIONS / 2 + (randomBytes(1)[0]! % 64);
    if (generation >= GENERATIONS) {
      const message = 'This link has been replaced too often. Void the credential and reissue it.';
      throw new SheepskinError('wrong_state', message);
    }
    key = claimKeyOf(await unlockOwnOffice(context, registrar), id, generation);
    const change = { actor: registrar.actor, credential, to: key.address };
    await execute(
      context,
      signer,
      noted(context, registrar, credential, context.call.replaceClaimKey(change)),
    );
  }
  if (!key) {
    throw new SheepskinError(
      'wrong_state',
      credential.claimed
        ? 'It was claimed, and its holder is in doubt. Confirm them, or replace the link to take it back.'
        : 'The present link was made by another office, or under a secret that is lost. Replace it.',
    );
  }
  const claiming = context.call.claim({ id, federation: credential.federation, to: key.address });
  await simulate(context, claiming, key.address).catch((cause: unknown) => {
    if (!hasCode(cause, 'link_ended')) throw cause;
    const message =
      'A stolen key could have made the present link, so it no longer works. Replace it.';
    throw new SheepskinError('wrong_state', message, { cause });
  });
  return { id, link: formatClaimLink({ workerUrl, id, secret: key.secret }) };
}

/** An office that has come back from a successor whose key was stolen can make no safe link. */
export async function checkLinksWork(
  context: Context,
  { actor, member, signer }: Registrar,
): Promise<void> {
  const successors = await readList(
    context,
    actor.federation,
    ['successors', member.number],
    Appointment,
  );
  if (successors.length === 0) return;
  const results = await simulate(context, context.call.isExposed({ actor }), signer.toSuiAddress());
  if (results.at(-1)?.[0]?.[0] !== 1) return;
  throw new SheepskinError(
    'wrong_state',
    "A stolen key kept this office for a time, so its claim links would not work. Give the students' addresses, or have the office handed to a new accreditation.",
  );
}

export function claimKeyOf({ keys }: UnlockedOffice, id: string, generation: number): ClaimKey {
  const secret = keys.claimSecret(id, generation);
  return { generation, secret, address: claimKeypair(secret).toSuiAddress() };
}

/** The key that holds an unclaimed credential, if one of these offices made it. */
export function findClaimKey(
  keptOffices: UnlockedOffice[],
  { id, holder }: Credential,
): ClaimKey | undefined {
  for (let generation = 0; generation < GENERATIONS; generation++) {
    const keys = keptOffices.map((unlocked) => claimKeyOf(unlocked, id, generation));
    const key = keys.find(({ address }) => address === holder);
    if (key) return key;
  }
  return undefined;
}

export function workerUrlOf({ config }: Context): string {
  if (config.worker) return config.worker.url;
  const message = 'Claim links point to a worker, and the configuration names none.';
  throw new SheepskinError('invalid_config', message);
}

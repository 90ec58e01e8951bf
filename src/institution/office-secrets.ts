// Opens the secrets of the offices that a registrar keeps, and moves them to new key servers.
import type { Signer } from '@mysten/sui/cryptography';
import { hasCode, SheepskinError } from '../base/errors.ts';
import type { Office } from '../base/model.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import { keysOfSecret, wrappedIn, type OfficeKeys } from '../formats/office-keys.ts';
import { hasChangedHands, ownEpoch, readEpoch } from '../seal/epochs.ts';
import {
  isPrivate,
  needsResealing,
  openSecret,
  readSecrets,
  sealSecret,
  type OfficeWithSecrets,
  type Secret,
} from '../seal/office-secret.ts';
import { execute } from '../sui/execute.ts';
import type { Capacity } from './capacities.ts';
import { officesKeptBy } from './offices.ts';

/** An office under one of its secrets. */
export interface UnlockedOffice {
  office: Office;
  keys: OfficeKeys;
}

export interface OpenedSecret extends UnlockedOffice {
  secret: Secret;
  /** Whether new work may go under it: it is of the keeper's own office, and no stand-in could read it. */
  isWritable: boolean;
}

export interface KeptOffices {
  /** In the order given, each under its newest secret first. Those that the policy refuses are left out. */
  keptOffices: OpenedSecret[];
  warnings: Warning[];
  /** The IDs of those whose secret has now been sealed to the federation's present key servers. */
  resealed: string[];
}

type Keeper = Capacity & { signer: Signer };

interface Unlocking {
  /** Sends no transaction, and so leaves a secret with its former key servers. */
  isReadOnly?: boolean;
  /** Passes over the secrets that are not wanted. */
  only?: (secret: Secret) => boolean;
}

export async function unlockOffices(
  context: Context,
  keeper: Keeper,
  offices: Office[],
  { isReadOnly = false, only = () => true }: Unlocking = {},
): Promise<KeptOffices> {
  const secrets = await Promise.all(
    offices.map((it) => readSecrets(context, it, keeper.federation)),
  );
  const opened: OpenedSecret[] = [];
  const warnings: Warning[] = [];
  // In turn, so that one signature serves them all.
  for (const [index, office] of offices.entries()) {
    const wanted = secrets[index]!.filter(only);
    try {
      const some = await openSecrets(context, keeper, office, wanted);
      opened.push(...some);
      for (const secret of wanted.filter((it) => !some.some(({ secret }) => secret === it))) {
        if (secret.copies.some(({ isHonest }) => isHonest)) warnings.push(lost(office));
      }
    } catch (error) {
      if (!hasCode(error, 'access_denied')) throw error;
    }
  }

  const stale = isReadOnly ? [] : opened.filter(({ secret }) => needsResealing(secret));
  const failure = await reseal(context, keeper, stale);
  const resealed = failure ? [] : stale.map(({ office }) => office.id);
  return { keptOffices: opened, warnings: [...warnings, ...(failure ? [failure] : [])], resealed };
}

/** Those that are not lost, in the order given. A secret that a later one wraps takes no request. */
export async function openSecrets(
  context: Context,
  { signer, member }: Keeper,
  read: OfficeWithSecrets,
  secrets: Secret[],
): Promise<OpenedSecret[]> {
  if (secrets.length === 0) return [];
  // Its secrets are about to change if any is resealed.
  const office = { ...read, added: undefined, hasChanged: undefined };
  const epoch =
    office.accreditation === member?.number &&
    (await ownEpoch(context, office, read.hasChanged ?? (await hasChangedHands(context, office))));
  const unwrapped = new Map<number, OfficeKeys>();
  const opened: OpenedSecret[] = [];
  for (const secret of secrets) {
    const keys =
      unwrapped.get(secret.generation) ?? (await openSecret(context, signer, office, secret));
    if (!keys) continue;
    // Anyone else's secret could wrap a false one, to hide the true.
    const earlier = secret.isOwn && wrappedIn(keys.secret);
    if (earlier) unwrapped.set(earlier.generation, keysOfSecret(earlier.secret));
    const isWritable = epoch && !epoch.begin && isPrivate(secret, epoch.number);
    opened.push({ office, keys, secret, isWritable });
  }
  return opened;
}

/** For an action that needs no secret. It asks for a key only if one has to be resealed. */
export async function resealSecrets(
  context: Context,
  signer: Signer,
  capacity: Capacity,
): Promise<Omit<KeptOffices, 'keptOffices'>> {
  if (capacity.member?.right !== 'attest') return { warnings: [], resealed: [] };
  try {
    const offices = await officesKeptBy(context, capacity, capacity.member.number);
    const { warnings, resealed } = await unlockOffices(context, { ...capacity, signer }, offices, {
      only: needsResealing,
    });
    return { warnings, resealed };
  } catch (error) {
    return { warnings: [notResealed(error)], resealed: [] };
  }
}

/** Seals each to its office's current epoch. */
export async function addSecrets(
  context: Context,
  { signer, actor, federation }: Keeper,
  secrets: { office: string; generation: number; secret: Uint8Array }[],
): Promise<void> {
  const calls = await Promise.all(
    secrets.map(async ({ office, generation, secret }) => {
      const { number, begin } = await readEpoch(context, { id: office, federation: federation.id });
      const sealedSecret = await sealSecret(context, federation, office, secret, number);
      return [begin, context.call.addOfficeSecret({ actor, office, generation, sealedSecret })];
    }),
  );
  await execute(context, signer, (tx) => calls.flat().forEach((call) => call?.(tx)));
}

/** A failure here must not fail the action that the keeper came for. */
async function reseal(
  context: Context,
  keeper: Keeper,
  stale: OpenedSecret[],
): Promise<Warning | undefined> {
  if (stale.length === 0) return undefined;
  if (!keeper.isMigrated) {
    return notResealed(
      new SheepskinError('package_outdated', 'The deployment needs `sheepskin upgrade` first.'),
    );
  }
  const secrets = stale.map(({ office, keys, secret }) => ({
    office: office.id,
    generation: secret.generation,
    secret: keys.secret,
  }));
  return addSecrets(context, keeper, secrets).then(() => undefined, notResealed);
}

function notResealed(error: unknown): Warning {
  if (!(error instanceof SheepskinError)) throw error;
  const message = `The office's secret may still depend on former key servers, so keep them running. ${error.message}`;
  return { code: 'secret_not_resealed', message };
}

function lost({ accreditation }: Office): Warning {
  const message =
    `A secret of office number ${accreditation} is sealed only to former key servers, which do not answer or are not in ` +
    'seal.keyServers. Until they are back, the names, serials and sealed claims in its earlier records cannot be read, ' +
    'its earlier claim links cannot be shown again, and issuing one of its earlier serials a second time goes unnoticed. ' +
    'The credentials themselves stand, and new work goes on.';
  return { code: 'secret_lost', message };
}

// Opens the secrets of the offices that a person works for, and moves them to new key servers.
import type { Signer } from '@mysten/sui/cryptography';
import { hasCode, SheepskinError } from '../base/errors.ts';
import type { Office } from '../base/model.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import type { OfficeKeys } from '../formats/office-keys.ts';
import { hasLeftFirstEpoch, ownEpoch, readEpoch, type Epoch } from '../seal/epochs.ts';
import {
  openKeyring,
  readKeyrings,
  renewKeyring,
  writableIn,
  type Keyring,
  type Opened,
} from '../seal/keyring.ts';
import {
  isWithFormerServers,
  needsResealing,
  RECORDS,
  sealSecret,
  type OfficeWithSecrets,
} from '../seal/office-secret.ts';
import { execute } from '../sui/execute.ts';
import type { Ring } from '../sui/ids.ts';
import type { Capacity } from './capacities.ts';
import { officesKeptBy } from './offices.ts';
import { readPeople } from './people.ts';

/** An office under one of its secrets. */
export interface UnlockedOffice {
  office: Office;
  keys: OfficeKeys;
}

export interface OpenedSecret extends UnlockedOffice, Opened {
  office: OfficeWithSecrets;
  /** Whether new work goes under it: it is of the keeper's own office, and nobody who has left knows it. */
  isWritable: boolean;
  /** The office's present epoch, if it is the keeper's own. */
  epoch: Epoch | undefined;
}

export interface KeptOffices {
  /** In the order given, each under its newest secret first. Those that the policy refuses are left out. */
  keptOffices: OpenedSecret[];
  warnings: Warning[];
  /** The IDs of those whose secret has now been sealed to the federation's present key servers. */
  resealed: string[];
}

export type Keeper = Capacity & { signer: Signer };

interface Unlocking {
  /** Sends no transaction, and so leaves a secret with its former key servers. */
  isReadOnly?: boolean;
  /** Opens only what seems to need resealing. */
  isForResealing?: boolean;
  /** Opens every ring that the keeper may, those of clerks who have left too, and takes no wrapping on trust. */
  isThorough?: boolean;
}

export async function unlockOffices(
  context: Context,
  keeper: Keeper,
  offices: Office[],
  { isReadOnly = false, isForResealing = false, isThorough = false }: Unlocking = {},
): Promise<KeptOffices> {
  const read = offices.map(async (office) =>
    readKeyrings(
      context,
      office,
      keeper.federation,
      isThorough && hasAllLinks(keeper)
        ? await ringsOf(context, office)
        : [RECORDS, linksOf(keeper, office)],
    ),
  );
  const rings = (await Promise.all(read)).flat();
  const kept: KeptOffices = { keptOffices: [], warnings: [], resealed: [] };
  // In turn, so that one signature serves them all.
  for (const keyring of rings) {
    const { office, ring, secrets } = keyring;
    const isStale = !isReadOnly && secrets.some(isThorough ? isWithFormerServers : needsResealing);
    if (!isStale && (isForResealing || ring !== RECORDS)) continue;
    let opened: OpenedSecret[];
    try {
      opened = await openSecrets(context, keeper, keyring);
    } catch (error) {
      if (hasCode(error, 'access_denied')) continue;
      throw error;
    }
    if (ring === RECORDS) {
      kept.keptOffices.push(...opened);
      const missing = secrets.filter((it) => !opened.some(({ secret }) => secret === it));
      if (missing.some(({ copies }) => copies.some((it) => it.isHonest && !it.isCurrent)))
        kept.warnings.push(lost(office));
    }
    const stale = opened.filter((it) => !it.wasUnwrapped && isWithFormerServers(it.secret));
    if (isReadOnly || stale.length === 0) continue;
    try {
      await reseal(context, keeper, keyring, opened, stale);
      if (!kept.resealed.includes(office.id)) kept.resealed.push(office.id);
    } catch (error) {
      // That must not fail the action that the keeper came for.
      kept.warnings.push(notResealed(error));
    }
  }
  return kept;
}

/** Says which rings to ask for. Anyone but a registrar is given only their own. */
export function hasAllLinks({ member }: Pick<Capacity, 'member'>): boolean {
  return (member?.person?.role ?? 'registrar') === 'registrar';
}

/** Every ring that an office may have. */
export async function ringsOf(
  context: Context,
  { federation, accreditation }: Office,
): Promise<Ring[]> {
  const clerks = (await readPeople(context, federation, accreditation)).filter(
    (it) => it.role === 'clerk',
  );
  const owners = [accreditation, ...clerks.map(({ number }) => number)];
  return [RECORDS, ...owners.map((owner): Ring => ({ purpose: 'links', owner }))];
}

/** The ring from which that person's claim links come. */
export function linksOf(capacity: Pick<Capacity, 'member'>, office: Office): Ring {
  return {
    purpose: 'links',
    owner: hasAllLinks(capacity) ? office.accreditation : capacity.member!.person!.number,
  };
}

export async function openSecrets(
  context: Context,
  { signer, member }: Keeper,
  keyring: Keyring,
  known?: Epoch,
): Promise<OpenedSecret[]> {
  const { office, ring, secrets } = keyring;
  if (secrets.length === 0) return [];
  const hasLeft = async (): Promise<boolean> =>
    office.beside?.hasLeftFirstEpoch ?? hasLeftFirstEpoch(context, office);
  const isOwn = office.accreditation === member?.number;
  const epoch = known ?? (isOwn ? await ownEpoch(context, office, await hasLeft()) : undefined);
  // Where colleagues can add any bytes, one that cannot be read must not stop the office.
  const isStrict = isOwn && !member.person;
  const opened = await openKeyring(context, signer, keyring, { epoch, isStrict });
  const writable = epoch && writableIn(opened, ring, epoch);
  return opened.map((it) => ({ ...it, office, epoch, isWritable: it === writable }));
}

/** For an action that needs no secret. It asks for a key only if one has to be resealed. */
export async function resealSecrets(
  context: Context,
  signer: Signer,
  capacity: Capacity,
  { isThorough }: Pick<Unlocking, 'isThorough'> = {},
): Promise<Omit<KeptOffices, 'keptOffices'>> {
  if (capacity.member?.right !== 'attest') return { warnings: [], resealed: [] };
  try {
    const offices = await officesKeptBy(context, capacity, capacity.member.number);
    const { warnings, resealed } = await unlockOffices(context, { ...capacity, signer }, offices, {
      isForResealing: true,
      isThorough,
    });
    return { warnings, resealed };
  } catch (error) {
    return { warnings: [notResealed(error)], resealed: [] };
  }
}

/** Adds copies of an office's first secrets, each sealed to its office's current epoch. */
export async function addSecrets(
  context: Context,
  { signer, actor, federation }: Keeper,
  secrets: { office: string; generation: number; secret: Uint8Array }[],
): Promise<void> {
  const calls = await Promise.all(
    secrets.map(async ({ office, generation, secret }) => {
      const { number, begin } = await readEpoch(context, { id: office, federation: federation.id });
      const to = { ...RECORDS, epoch: number };
      const sealedSecret = await sealSecret(context, federation, office, secret, to);
      return [begin, context.call.addOfficeSecret({ actor, office, generation, sealedSecret })];
    }),
  );
  await execute(context, signer, (tx) => calls.flat().forEach((call) => call?.(tx)));
}

/** A first secret gets a copy, which earlier releases can read too. A ring gets a new secret. */
async function reseal(
  context: Context,
  keeper: Keeper,
  keyring: Keyring,
  opened: Opened[],
  stale: Opened[],
): Promise<void> {
  if (!keeper.isMigrated)
    throw new SheepskinError('package_outdated', 'The deployment needs `sheepskin upgrade` first.');
  const copies = stale.flatMap(({ keys, secret: { generation } }) =>
    generation === null ? [] : { office: keyring.office.id, generation, secret: keys.secret },
  );
  if (copies.length === stale.length) await addSecrets(context, keeper, copies);
  else await renewKeyring(context, keeper, keyring, opened);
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

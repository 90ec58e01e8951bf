// An office's secret on chain: the ciphertext that it was opened with, and those added since.
import { bcs } from '@mysten/sui/bcs';
import type { Signer } from '@mysten/sui/cryptography';
import { toBase64 } from '@mysten/sui/utils';
import { encodePublishedKey } from '../badges/key.ts';
import { hasCode } from '../base/errors.ts';
import type { Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { keysOfSecret, type OfficeKeys } from '../formats/office-keys.ts';
import { SealedSecret } from '../sui/bcs.ts';
import { simulate } from '../sui/execute.ts';
import { identities } from '../sui/ids.ts';
import { readList } from '../sui/lists.ts';
import { findOffices } from '../sui/objects.ts';
import { epochOf, guardOf, hasChangedHands } from './epochs.ts';
import { sameServers, sealTo, serversOf, unseal, type KeyServerSet } from './seal.ts';

interface Copy {
  ciphertext: Uint8Array;
  /** Whether it is sealed to the key servers that the federation uses now. */
  isCurrent: boolean;
  /** False if a compromised key added it. */
  isHonest: boolean;
  /** Whether the office's own registrar added it, and not a stand-in. */
  isOwn: boolean;
  /** Undefined if it is not sealed to this office at all. */
  epoch: number | undefined;
}

/** An office has one secret, and a further one each time that it was lost or a stand-in could read it. */
export interface Secret {
  generation: number;
  /** Whether the office's own registrar made it, with a key that was not stolen. */
  isOwn: boolean;
  /** 0 for the one that the office was opened with. */
  madeAt: number;
  /** The likeliest to open first. */
  copies: Copy[];
}

export function sealSecret(
  context: Context,
  servers: KeyServerSet,
  office: string,
  secret: Uint8Array,
  epoch = 0,
): Promise<Uint8Array> {
  const badgeKey = encodePublishedKey(keysOfSecret(secret), office);
  const identity = identities.epoch(office, { purpose: 'secret', epoch });
  return sealTo(context, servers, identity, secret, badgeKey);
}

type Added = (typeof SealedSecret.$inferType)[];
export type Place = Pick<Office, 'id' | 'federation' | 'accreditation'>;

/** With what lay beside the office when it was read, which saves later requests. */
export type OfficeWithSecrets = Office & { added?: Added; hasChanged?: boolean };

function readAdded(context: Context, office: string): Promise<Added> {
  return readList(context, office, ['secrets'], SealedSecret);
}

export async function findWithSecrets(
  context: Context,
  place: Place,
): Promise<OfficeWithSecrets | undefined> {
  const [[office], added, hasChanged] = await Promise.all([
    findOffices(context, [place.id]),
    readAdded(context, place.id),
    hasChangedHands(context, place),
  ]);
  return office && { ...office, added, hasChanged };
}

/** The registrar's own before any other, and otherwise newest first. It needs no key. */
export async function readSecrets(
  context: Context,
  office: OfficeWithSecrets,
  servers: KeyServerSet,
): Promise<Secret[]> {
  let [honest, tainted] = [office.added ?? (await readAdded(context, office.id)), [] as Added];
  if (honest.length > 0) {
    const [lists = []] = await simulate(context, context.call.officeSecrets(office));
    [honest = [], tainted = []] = lists.map((list) => bcs.vector(SealedSecret).parse(list));
  }
  const opening = {
    generation: 0,
    ciphertext: office.sealedSecret,
    act: { by: office.accreditation, atMs: 0 },
  };
  const all = [opening, ...honest, ...tainted].map(({ generation, ciphertext, act }, index) => {
    const epoch = epochOf(office.id, 'secret', ciphertext);
    return {
      generation,
      ciphertext,
      epoch,
      addedAt: Number(act.atMs),
      isHonest: index <= honest.length,
      isOwn: act.by === office.accreditation,
      isCurrent: epoch !== undefined && isSealedTo(context, office, epoch, ciphertext, servers),
    };
  });
  const preference = ({ isHonest, isCurrent }: Copy): number =>
    2 * Number(isHonest) + Number(isCurrent);
  return [...Map.groupBy(all, ({ generation }) => generation)]
    .map(([generation, copies]) => ({
      generation,
      isOwn: copies[0]!.isOwn && copies[0]!.isHonest,
      madeAt: copies[0]!.addedAt,
      copies: copies.sort((a, b) => preference(b) - preference(a)),
    }))
    .sort((a, b) => Number(b.isOwn) - Number(a.isOwn) || b.generation - a.generation);
}

/** A secret that only a compromised key added is left where it is, or a thief could fill the list. */
export function needsResealing({ copies }: Secret): boolean {
  const honest = copies.filter(({ isHonest }) => isHonest);
  return honest.length > 0 && !honest.some(({ isCurrent }) => isCurrent);
}

/**
 * Whether nobody but the office's own registrar can know it. Who added each copy matters, since a
 * stand-in can seal a secret of their own choosing to an epoch that is yet to come.
 */
export function isPrivate({ copies }: Secret, current: number): boolean {
  return copies.every(({ isOwn, epoch }) => isOwn && epoch === current);
}

/** Gives `undefined` if it is lost: all its copies are for former key servers, and none opens. */
export async function openSecret(
  context: Context,
  signer: Signer,
  office: Office,
  { copies }: Secret,
): Promise<OfficeKeys | undefined> {
  for (const { ciphertext, epoch, isCurrent, isHonest } of copies) {
    if (epoch === undefined) continue;
    // Keys are kept for the account that the policy admitted, and are given to no other.
    const name = `${signer.toSuiAddress()} ${toBase64(ciphertext)}`;
    const known = context.state.officeKeys.get(name);
    if (known) return known;
    const guarded = await guardOf(context, signer, office, { purpose: 'secret', epoch });
    if (!guarded) continue;
    try {
      const keys = keysOfSecret(await unseal(context, { signer }, guarded, ciphertext));
      context.state.officeKeys.set(name, keys);
      return keys;
    } catch (error) {
      const isUnreachable = hasCode(error, 'key_servers_unavailable', 'invalid_config');
      const isPassedOver = isHonest
        ? hasCode(error, 'tampered') || (isUnreachable && !isCurrent)
        : isUnreachable || hasCode(error, 'tampered', 'unsupported_format');
      if (!isPassedOver) throw error;
    }
  }
  return undefined;
}

function isSealedTo(
  context: Context,
  office: Office,
  epoch: number,
  ciphertext: Uint8Array,
  servers: KeyServerSet,
): boolean {
  const identity = identities.epoch(office.id, { purpose: 'secret', epoch });
  try {
    return sameServers(serversOf(context, identity, ciphertext), servers);
  } catch (error) {
    if (hasCode(error, 'tampered')) return false;
    throw error;
  }
}

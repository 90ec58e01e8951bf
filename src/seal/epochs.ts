// The epochs of an office, as `team.move` keeps them: which to seal to, and how to read one.
import { bcs } from '@mysten/sui/bcs';
import type { Signer } from '@mysten/sui/cryptography';
import { fromHex } from '@mysten/sui/utils';
import type { Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { Appointment, Epoch as StoredEpoch } from '../sui/bcs.ts';
import { execute, simulate, type Commands } from '../sui/execute.ts';
import { identities, type InEpoch, type Ring } from '../sui/ids.ts';
import { readList } from '../sui/lists.ts';
import { keepsRecords } from '../sui/upgrades.ts';
import { isApproved } from '../sui/views.ts';
import { identityOf, serversOf, unsealer, type Guarded, type KeyServerSet } from './seal.ts';

export interface Epoch {
  number: number;
  /** Goes before whatever is sealed to it, in the same transaction. Null if it has begun. */
  begin: Commands | null;
}

const FIRST_EPOCH: Epoch = { number: 0, begin: null };

/** The epoch to seal to. */
export async function readEpoch(
  context: Context,
  { id, federation }: Pick<Office, 'id' | 'federation'>,
): Promise<Epoch> {
  if (!(await keepsRecords(context))) return FIRST_EPOCH;
  const [[number, hasBegun] = []] = await simulate(
    context,
    context.call.epochOf({ id, federation }),
  );
  const begin = context.call.beginEpoch({ federation, office: id });
  return { number: bcs.u32().parse(number!), begin: bcs.bool().parse(hasBegun!) ? null : begin };
}

/** Whether anyone may have left it, as far as its own fields do not say. This read can share a request with others. */
export async function hasLeftFirstEpoch(
  context: Context,
  { id, federation, accreditation }: Pick<Office, 'id' | 'federation' | 'accreditation'>,
): Promise<boolean> {
  const lists = await Promise.all([
    readList(context, id, ['epoch'], StoredEpoch),
    readList(context, federation, ['successors', accreditation], Appointment),
    readList(context, federation, ['leavings', accreditation], bcs.u32()),
  ]);
  return lists.some((list) => list.length > 0);
}

/**
 * The epoch to seal to, for an act that Move allows only while the office's own people keep it.
 * An office that nobody has left is then in its first, which saves asking Move.
 */
export async function ownEpoch(
  context: Context,
  office: Office,
  hasLeftFirst: boolean,
): Promise<Epoch> {
  return hasLeftFirst || office.successor !== null ? readEpoch(context, office) : FIRST_EPOCH;
}

/** The epoch that a ciphertext names, if it is sealed to that office for that purpose. */
export function epochOf(office: string, ring: Ring, ciphertext: Uint8Array): number | undefined {
  const identity = identityOf(ciphertext);
  if (identity === undefined || identity.length < identities.office(office).length)
    return undefined;
  const last = bcs.u32().parse(fromHex(identity.slice(-8)));
  return [0, last].find((epoch) => identities.epoch(office, { ...ring, epoch }) === identity);
}

/** Gives `undefined` for an epoch that is yet to come. */
export type EpochOpener = (
  epoch: number,
  ciphertext: Uint8Array,
) => Promise<Uint8Array | undefined>;

/** Asks the key servers once for each epoch. `known` saves asking Move which has begun. */
export function epochOpener(
  context: Context,
  signer: Signer,
  office: Office,
  ring: Ring,
  known?: Epoch,
): EpochOpener {
  const keys = new Map<string, Promise<Awaited<ReturnType<typeof unsealer>> | undefined>>();
  const fetchKey = async (epoch: number, servers: KeyServerSet) => {
    const guarded = await guardOf(context, signer, office, { ...ring, epoch }, known);
    return guarded && unsealer(context, { signer }, guarded, servers);
  };
  return async (epoch, ciphertext) => {
    const servers = serversOf(context, identities.epoch(office.id, { ...ring, epoch }), ciphertext);
    const name = [epoch, servers.threshold, ...servers.keyServers.toSorted()].join();
    if (!keys.has(name)) keys.set(name, fetchKey(epoch, servers));
    return (await keys.get(name))?.(ciphertext);
  };
}

/**
 * What to ask the key servers for, or `undefined` for an epoch that is yet to come, which anyone can
 * seal to. A keeper reads past the first epoch only once their own has begun, so this may begin it.
 */
async function guardOf(
  context: Context,
  signer: Signer,
  office: Office,
  wanted: InEpoch,
  known?: Epoch,
): Promise<Guarded | undefined> {
  const first = context.call.approveOffice(office);
  const isFirst = wanted.epoch === 0 && wanted.purpose !== 'links';
  const guarded = {
    identity: identities.epoch(office.id, wanted),
    approval: isFirst ? first : context.call.approveEpoch({ ...office, ...wanted }),
    refusal: `This account does not work in office number ${office.accreditation}.`,
  };
  if (isFirst) return guarded;
  const { number, begin } = known && !known.begin ? known : await readEpoch(context, office);
  if (wanted.epoch > number) return undefined;
  if (begin && (await isApproved(context, first, signer.toSuiAddress()))) {
    await execute(context, signer, begin);
  }
  return guarded;
}

// The epochs of an office, as `epochs.move` keeps them: which to seal to, and how to read one.
import { bcs } from '@mysten/sui/bcs';
import type { Signer } from '@mysten/sui/cryptography';
import { fromHex } from '@mysten/sui/utils';
import type { Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { Appointment, Epoch as StoredEpoch } from '../sui/bcs.ts';
import { execute, simulate, type Commands } from '../sui/execute.ts';
import { identities, type InEpoch } from '../sui/ids.ts';
import { readList } from '../sui/lists.ts';
import { keepsRecords } from '../sui/upgrades.ts';
import { isApproved } from '../sui/views.ts';
import { identityOf, type Guarded } from './seal.ts';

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

/** What an office's own fields do not say of its keepers. This read can share a request with others. */
export async function hasChangedHands(
  context: Context,
  { id, federation, accreditation }: Pick<Office, 'id' | 'federation' | 'accreditation'>,
): Promise<boolean> {
  const lists = await Promise.all([
    readList(context, id, ['epoch'], StoredEpoch),
    readList(context, federation, ['successors', accreditation], Appointment),
  ]);
  return lists.some((list) => list.length > 0);
}

/**
 * The epoch to seal to, for an act that Move allows only while the office's own registrar keeps it.
 * An office that has had no other keeper is then in its first, which saves asking Move.
 */
export async function ownEpoch(
  context: Context,
  office: Office,
  hasChanged: boolean,
): Promise<Epoch> {
  return hasChanged || office.successor !== null ? readEpoch(context, office) : FIRST_EPOCH;
}

/** The epoch that a ciphertext names, if it is sealed to that office for that purpose. */
export function epochOf(
  office: string,
  purpose: InEpoch['purpose'],
  ciphertext: Uint8Array,
): number | undefined {
  const identity = identityOf(ciphertext);
  if (identity === undefined || identity.length < identities.office(office).length)
    return undefined;
  const last = bcs.u32().parse(fromHex(identity.slice(-8)));
  return [0, last].find((epoch) => identities.epoch(office, { purpose, epoch }) === identity);
}

/**
 * What to ask the key servers for, or `undefined` for an epoch that is yet to come, which anyone can
 * seal to. A keeper reads past the first epoch only once their own has begun, so this may begin it.
 */
export async function guardOf(
  context: Context,
  signer: Signer,
  office: Office,
  wanted: InEpoch,
): Promise<Guarded | undefined> {
  const first = context.call.approveOffice(office);
  const guarded = {
    identity: identities.epoch(office.id, wanted),
    approval: wanted.epoch === 0 ? first : context.call.approveEpoch({ ...office, ...wanted }),
    refusal: `This account does not keep office number ${office.accreditation}.`,
  };
  if (wanted.epoch === 0) return guarded;
  const { number, begin } = await readEpoch(context, office);
  if (wanted.epoch > number) return undefined;
  if (begin && (await isApproved(context, first, signer.toSuiAddress()))) {
    await execute(context, signer, begin);
  }
  return guarded;
}

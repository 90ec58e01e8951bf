// An office's people, their labels and their secrets.
import type { TransactionArgument, TransactionResult } from '@mysten/sui/transactions';
import { fromHex } from '@mysten/sui/utils';
import type { Credential, Office, StaffRole } from '../../base/model.ts';
import { identities, type Labelled, type Ring } from '../ids.ts';
import type { Actor, Arguments } from './arguments.ts';
import { onMember, withAuthority } from './federation.ts';
import { fromOffice } from './institution.ts';

/** A person's number, or the result of `addStaff` or `founderOf`. */
export type PersonNumber = number | TransactionResult;

function numbered({ tx }: Arguments, person: PersonNumber): TransactionArgument {
  return typeof person === 'number' ? tx.pure.u32(person) : person;
}

type InOffice = { actor: Actor; office: number };

export const staffCalls = {
  /** Returns the person's number. */
  addStaff: (move: Arguments, input: InOffice & { account: string; role: StaffRole }) =>
    move.call(
      'staff::add',
      ...onMember(move, { ...input, accreditation: input.office }),
      move.tx.pure.address(input.account),
      move.tx.pure.string(input.role),
    ),

  /** Returns the founder's number as a person. */
  founderOf: (move: Arguments, input: InOffice) =>
    move.call('staff::founder', ...onMember(move, { ...input, accreditation: input.office })),

  /** With `since`, their key is declared stolen from then on. */
  removeStaff: (move: Arguments, input: { actor: Actor; person: PersonNumber; since?: number }) =>
    move.call(
      input.since === undefined ? 'hierarchy::retire' : 'hierarchy::declare_compromised',
      ...withAuthority(move, input.actor),
      numbered(move, input.person),
      ...(input.since === undefined ? [] : [move.tx.pure.u64(input.since)]),
    ),

  /** `desk` is the gate of the orders package, which alone can then have that agent issue. */
  setDesk: (move: Arguments, input: { actor: Actor; person: PersonNumber; desk: string }) =>
    move.call(
      'staff::set_desk',
      ...withAuthority(move, input.actor),
      numbered(move, input.person),
      move.tx.pure.address(input.desk),
    ),

  setLabel: (
    move: Arguments,
    input: { actor: Actor; person: PersonNumber; salt: string; sealed: Uint8Array },
  ) =>
    move.call(
      'staff::set_label',
      ...withAuthority(move, input.actor),
      numbered(move, input.person),
      move.tx.pure.address(input.salt),
      move.bytes(input.sealed),
    ),

  approveLabel(move: Arguments, input: Labelled & { actor: Actor; person: number }) {
    const { tx } = move;
    const { actor } = input;
    return move.call(
      `staff::seal_approve_label${'cap' in actor ? '_by_cap' : ''}`,
      move.bytes(fromHex(identities.label(input))),
      move.version,
      tx.object(actor.federation),
      tx.pure.u32(input.person),
      ...('cap' in actor
        ? [tx.object(actor.cap)]
        : [tx.pure.u32(actor.accreditation), tx.object.clock()]),
    );
  },

  /** `permission` is a function of `role.move`, without its `to_`. */
  checkPermitted: (move: Arguments, input: { actor: Actor; office: string; permission: string }) =>
    move.call(
      'office::check_permitted',
      move.tx.object(input.office),
      move.tx.object(input.actor.federation),
      move.authority(input.actor),
      move.call(`role::to_${input.permission}`),
    ),

  addKey: (
    move: Arguments,
    input: { actor: Actor; office: string; ring: Ring; position: number; sealed: Uint8Array },
  ) =>
    move.call(
      'secrets::add_to_ring',
      ...fromOffice(move, input.actor, input.office),
      move.tx.pure.option('u32', input.ring.purpose === 'links' ? input.ring.owner : null),
      move.tx.pure.u64(input.position),
      move.bytes(input.sealed),
    ),

  writeNote: (
    move: Arguments,
    input: { actor: Actor; office: string; book: number; subject: string; sealed: Uint8Array },
  ) =>
    move.call(
      'office_log::write',
      ...fromOffice(move, input.actor, input.office),
      move.tx.pure.u32(input.book),
      move.tx.pure.address(input.subject),
      move.bytes(input.sealed),
    ),

  pinNote: (move: Arguments, input: { actor: Actor; office: string; sealed: Uint8Array }) =>
    move.call(
      'office_log::pin',
      ...fromOffice(move, input.actor, input.office),
      move.bytes(input.sealed),
    ),

  /** Returns the time from which that person's notes do not count, if there is one. */
  distrustedSince: (move: Arguments, input: { federation: string; writer: number }) =>
    move.call(
      'office_log::distrusted_since',
      move.tx.object(input.federation),
      move.tx.pure.u32(input.writer),
    ),

  setLinksApart: (move: Arguments, { actor }: { actor: Actor }) =>
    move.call('secrets::set_links_apart', ...withAuthority(move, actor)),

  /** Aborts if someone has left since that epoch began. */
  checkEpoch: (move: Arguments, input: Pick<Office, 'id' | 'federation'> & { epoch: number }) =>
    move.call(
      'office::check_epoch',
      move.tx.object(input.id),
      move.tx.object(input.federation),
      move.tx.pure.u32(input.epoch),
      move.tx.object.clock(),
    ),

  hasLinkEnded: (move: Arguments, { id, federation }: Pick<Credential, 'id' | 'federation'>) =>
    move.call(
      'custody::has_link_ended',
      move.tx.object(id),
      move.tx.object(federation),
      move.tx.object.clock(),
    ),

  /** Returns the acts that the credential knows of, and whether each counts. */
  actsOn: (move: Arguments, { id, federation }: Pick<Credential, 'id' | 'federation'>) =>
    move.call('record::acts', move.tx.object(id), move.tx.object(federation)),
};

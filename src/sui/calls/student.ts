import type { TransactionArgument } from '@mysten/sui/transactions';
import type { Location } from '../../base/model.ts';
import type { Arguments } from './arguments.ts';

export interface Held {
  id: string;
}

function held(move: Arguments, { id }: Held): TransactionArgument[] {
  return [move.tx.object(id), move.version];
}

export const studentCalls = {
  grant: (
    move: Arguments,
    input: Held & {
      grantee: string;
      durationMs: number;
      terms: Uint8Array;
      note: Uint8Array;
      /** Whether the grantee has a wallet in which to list the credential. */
      bookmark: boolean;
    },
  ) =>
    move.call(
      'sharing::grant',
      ...held(move, input),
      move.tx.pure.address(input.grantee),
      move.tx.pure.u64(input.durationMs),
      move.bytes(input.terms),
      move.bytes(input.note),
      move.tx.pure.bool(input.bookmark),
      move.tx.object.clock(),
    ),

  /** Sets its end anew, counting from the chain's clock. */
  extendGrant: (move: Arguments, input: Held & { grant: number; durationMs: number }) =>
    move.call(
      'sharing::extend_grant',
      ...held(move, input),
      move.tx.pure.u32(input.grant),
      move.tx.pure.u64(input.durationMs),
      move.tx.object.clock(),
    ),

  unshare: (move: Arguments, input: Held & { grant: number }) =>
    move.call('sharing::end_grant', ...held(move, input), move.tx.pure.u32(input.grant)),

  /** Ends it, and keeps it as the student's record. */
  expireGrant: (move: Arguments, input: Held & { grant: number }) =>
    move.call(
      'sharing::expire_grant',
      ...held(move, input),
      move.tx.pure.u32(input.grant),
      move.tx.object.clock(),
    ),

  addLocation: (
    move: Arguments,
    input: Held & { revision: number } & Pick<Location, 'blobObject' | 'digest'>,
  ) =>
    move.call(
      'sharing::add_location',
      ...held(move, input),
      move.tx.pure.u32(input.revision),
      move.tx.object(input.blobObject),
      move.bytes(input.digest),
    ),

  erase: (move: Arguments, input: Held) => move.call('sharing::erase', ...held(move, input)),

  move: (move: Arguments, input: Held & { to: string }) =>
    move.call('custody::move_to', ...held(move, input), move.tx.pure.address(input.to)),

  /** The claim key must be the sender. */
  claim: (move: Arguments, input: Held & { federation: string; to: string }) =>
    move.call(
      'custody::claim',
      ...held(move, input),
      move.tx.object(input.federation),
      move.tx.pure.address(input.to),
      move.tx.object.clock(),
    ),

  /** Add one beside any change, so that the office's own list of its records sees it at once. */
  noteChange: (move: Arguments, input: Held & { office: string }) =>
    move.call('office_log::note_change', ...held(move, input), move.tx.object(input.office)),

  /** Add one after `amend` or `addLocation`, so that renewal finds the new blob. 0 is the issuer's. */
  noteStorage: (move: Arguments, input: Held & { office: string; location: number }) =>
    move.call(
      'office_log::note_storage',
      ...held(move, input),
      move.tx.object(input.office),
      move.tx.pure.u8(input.location),
    ),

  /** Anyone may. `previous` is the blob object that was noted last, or if there is none, any. */
  noteRestored: (move: Arguments, input: { fresh: string; previous: string }) =>
    move.call(
      'office_log::note_restored',
      move.version,
      move.tx.object(input.fresh),
      move.tx.object(input.previous),
    ),

  vetoRecovery: (move: Arguments, input: Held) =>
    move.call('custody::veto_recovery', ...held(move, input)),

  finishRecovery: (move: Arguments, input: Held & { federation: string }) =>
    move.call(
      'custody::finish_recovery',
      ...held(move, input),
      move.tx.object(input.federation),
      move.tx.object.clock(),
    ),
};

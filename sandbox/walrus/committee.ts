import { bls12_381 } from '@noble/curves/bls12-381.js';
import { STORAGE_NODES } from '../control-client.ts';
import { seededAddress, seededScalar } from '../seed.ts';
import { Confirmation, type Member } from './layouts.ts';

export const NODES = STORAGE_NODES.length;

/** A blob confirmation, version 0, of the Walrus app. */
const INTENT = Uint8Array.of(1, 0, 3);

export interface Certificate {
  signers: number[];
  message: Uint8Array;
  signature: Uint8Array;
}

interface Seat {
  id: string;
  secret: bigint;
  shards: number;
}

/** The storage nodes' keys. Shards are dealt out evenly. */
export class Committee {
  readonly shards: number;
  readonly #seats: Seat[];

  constructor(seed: string, shards: number) {
    this.shards = shards;
    this.#seats = Array.from({ length: NODES }, (_, index) => ({
      id: seededAddress(seed, `walrus/node-${index}`),
      secret: seededScalar(seed, `walrus/node-${index}`),
      shards: Math.ceil((shards - index) / NODES),
    }));
  }

  members(): (typeof Member.$inferType)[] {
    return this.#seats.map(({ id, secret, shards }) => ({
      public_key: bls12_381.G1.Point.BASE.multiplyUnsafe(secret).toBytes(false),
      weight: shards,
      node_id: id,
    }));
  }

  /** Each node's ID, with the numbers of its shards. */
  assignment(): [string, number[]][] {
    return this.#seats.map(({ id, shards }, index) => [
      id,
      Array.from({ length: shards }, (_, round) => round * NODES + index),
    ]);
  }

  aggregateKey(): Uint8Array {
    return bls12_381.G1.Point.BASE.multiplyUnsafe(jointSecret(this.#seats)).toBytes();
  }

  confirm(
    epoch: number,
    blobId: string,
    deletableObject: string | undefined,
    signers: number[] = this.#quorum(),
  ): Certificate {
    const message = Confirmation.serialize({
      intent: INTENT,
      epoch,
      blob_id: blobId,
      deletable_object: deletableObject,
    }).toBytes();

    const secret = jointSecret(signers.map((index) => this.#seats[index]!));
    // Signing once with the sum of the keys gives the very point that summing signatures would.
    const signature = bls12_381.longSignatures.hash(message).multiplyUnsafe(secret);
    return { signers, message, signature: signature.toBytes() };
  }

  /** The fewest nodes that make one, as a relay stops waiting once it has it. */
  #quorum(): number[] {
    const quorum: Seat[] = [];
    for (let weight = 0; 3 * weight <= 2 * this.shards; weight += quorum.at(-1)!.shards) {
      quorum.push(this.#seats[quorum.length]!);
    }
    return [...quorum.keys()];
  }
}

function jointSecret(seats: Seat[]): bigint {
  return seats.reduce((sum, { secret }) => bls12_381.fields.Fr.add(sum, secret), 0n);
}

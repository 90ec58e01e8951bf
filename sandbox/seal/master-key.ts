import { randomBytes } from 'node:crypto';
import { bls12_381 } from '@noble/curves/bls12-381.js';
import { remembered } from '../remembered.ts';

const { G1, G2 } = bls12_381;

export type G1Point = typeof G1.Point.BASE;

const IDENTITY_TAG = Buffer.from('SUI-SEAL-IBE-BLS12381-00');
const POSSESSION_TAG = Buffer.from('SUI-SEAL-IBE-BLS12381-POP-00');

const pointFor = remembered((message: Uint8Array) => G1.hashToCurve(message));

/**
 * The secret of one Boneh-Franklin key server. Multiplication takes the faster, variable-time
 * path: the secret lies on the same disk as everything that it protects.
 */
export class MasterKey {
  /** A compressed G2 point. */
  readonly publicKey: Uint8Array;
  readonly #secret: bigint;
  /** The decryption key of an identity, package ID first. */
  readonly derive = remembered((identity: Uint8Array) => this.#sign(IDENTITY_TAG, identity));

  constructor(secret: bigint) {
    this.#secret = secret;
    // A copy of the base point has no table to build, which would cost more than it saves here.
    this.publicKey = G2.Point.fromAffine(G2.Point.BASE.toAffine()).multiplyUnsafe(secret).toBytes();
  }

  /** Shows that the server behind a `KeyServer` object holds the secret of its public key. */
  proveFor(objectId: Uint8Array): Uint8Array {
    return this.#sign(POSSESSION_TAG, this.publicKey, objectId).toBytes();
  }

  #sign(...message: Uint8Array[]): G1Point {
    return pointFor(Buffer.concat(message)).multiplyUnsafe(this.#secret);
  }
}

/** ElGamal encryption of a derived key, so that only the requester's one-time key opens it. */
export function encryptKey(key: G1Point, recipient: G1Point): [Uint8Array, Uint8Array] {
  const r = bls12_381.fields.Fr.create(BigInt(`0x${randomBytes(48).toString('hex')}`));
  return [
    G1.Point.BASE.multiplyUnsafe(r).toBytes(),
    recipient.multiplyUnsafe(r).add(key).toBytes(),
  ];
}

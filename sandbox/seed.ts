import { createHmac } from 'node:crypto';
import { bls12_381 } from '@noble/curves/bls12-381.js';

const expand = (seed: string, purpose: string): string =>
  createHmac('sha512', seed).update(purpose).digest('hex');

/** An address or object ID that a sandbox keeps across restarts. */
export function seededAddress(seed: string, purpose: string): string {
  return `0x${expand(seed, `address/${purpose}`).slice(0, 64)}`;
}

/** A BLS12-381 secret key that a sandbox keeps across restarts. */
export function seededScalar(seed: string, purpose: string): bigint {
  return (BigInt(`0x${expand(seed, `key/${purpose}`)}`) % (bls12_381.fields.Fr.ORDER - 1n)) + 1n;
}

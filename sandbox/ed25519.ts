import { verify } from 'node:crypto';
import { Ed25519PublicKey } from '@mysten/sui/keypairs/ed25519';

/** OpenSSL is many times quicker, and accepts only what Sui does. What it refuses, the SDK judges. */
export class QuickEd25519Key extends Ed25519PublicKey {
  override async verify(message: Uint8Array, signature: Uint8Array | string): Promise<boolean> {
    const x = Buffer.from(this.toRawBytes()).toString('base64url');
    const key = { key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' } as const;
    const isValid = typeof signature !== 'string' && verify(null, message, key, signature);
    return isValid || super.verify(message, signature);
  }
}

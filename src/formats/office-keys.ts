// An office's secret. Version 2 takes over from one that a stand-in could read, and wraps it:
//
//     1 | random (32 bytes)
//     2 | random (32 bytes) | the earlier secret's generation (u32, little-endian) | that secret
import { bcs } from '@mysten/sui/bcs';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concat, randomBytes, utf8 } from '../base/bytes.ts';
import { deriveKey } from '../base/symmetric.ts';
import { checkVersion } from '../base/version.ts';

const FORMAT = 2;
const RANDOM_END = 33;
const GENERATION_END = RANDOM_END + 4;

/** The keys that derive from an office's secret. */
export interface OfficeKeys {
  /** To seal it again for new key servers. */
  secret: Uint8Array;
  /** Hides the serial: the attestation's ID derives from this hash. */
  serialKey(kind: string, serial: string): Uint8Array;
  /** The one-time key that holds an unclaimed credential. Replacing it raises the generation. */
  claimSecret(id: string, generation: number): Uint8Array;
  records: Uint8Array;
  /** An Ed25519 secret key for SD-JWTs, which wallets cannot sign. */
  signing: Uint8Array;
}

export interface Wrapped {
  generation: number;
  secret: Uint8Array;
}

export function newOfficeSecret(earlier?: Wrapped): Uint8Array {
  if (!earlier) return concat(Uint8Array.of(1), randomBytes(32));
  const generation = bcs.u32().serialize(earlier.generation).toBytes();
  return concat(Uint8Array.of(FORMAT), randomBytes(32), generation, earlier.secret);
}

export function wrappedIn(secret: Uint8Array): Wrapped | undefined {
  checkVersion('office secret', secret[0], FORMAT);
  if (secret[0] === 1 || secret.length <= GENERATION_END) return undefined;
  const generation = bcs.u32().parse(secret.slice(RANDOM_END, GENERATION_END));
  return { generation, secret: secret.slice(GENERATION_END) };
}

export function keysOfSecret(secret: Uint8Array): OfficeKeys {
  // Serials keep the first secret's key, or Move would not know one that was issued before.
  let first = secret;
  for (let it = wrappedIn(secret); it; it = wrappedIn(it.secret)) first = it.secret;
  const [serials, claims] = [deriveKey(first, 'serials'), deriveKey(secret, 'claim keys')];
  return {
    secret,
    serialKey: (kind, serial) => hmac(sha256, serials, utf8(JSON.stringify([kind, serial]))),
    claimSecret: (id, generation) => hmac(sha256, claims, utf8(JSON.stringify([id, generation]))),
    records: deriveKey(secret, 'records'),
    signing: deriveKey(secret, 'signing'),
  };
}

import type { Signer } from '@mysten/sui/cryptography';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concat, randomBytes, utf8 } from '../bytes.ts';
import { identities } from '../chain/ids.ts';
import type { Context } from '../context.ts';
import { checkVersion } from '../formats/version.ts';
import type { Office } from '../model.ts';
import { sealTo, unseal, type KeyServerSet } from './seal.ts';
import { deriveKey } from './symmetric.ts';

const FORMAT = 1;

/** The keys that derive from an office's secret. */
export interface OfficeKeys {
  /** Hides the serial: the attestation's ID derives from this hash. */
  serialKey(kind: string, serial: string): Uint8Array;
  /** The one-time key that holds an unclaimed credential. Replacing it raises the generation. */
  claimSecret(id: string, generation: number): Uint8Array;
  records: Uint8Array;
  /** An Ed25519 secret key for SD-JWTs, which wallets cannot sign. */
  signing: Uint8Array;
}

const opened = new WeakMap<Context, Map<string, OfficeKeys>>();

/** Makes a secret that only the office's keeper can read back. */
export function newSealedSecret(
  context: Context,
  servers: KeyServerSet,
  office: string,
): Promise<Uint8Array> {
  const secret = concat(Uint8Array.of(FORMAT), randomBytes(32));
  return sealTo(context, servers, identities.office(office), secret);
}

/** Keys are kept for the account that the policy admitted, and are given to no other. */
export async function officeKeys(
  context: Context,
  signer: Signer,
  office: Office,
): Promise<OfficeKeys> {
  const cache = opened.get(context) ?? new Map<string, OfficeKeys>();
  opened.set(context, cache);
  const name = `${signer.toSuiAddress()} ${office.id}`;
  const keys = cache.get(name) ?? (await unsealKeys(context, signer, office));
  cache.set(name, keys);
  return keys;
}

async function unsealKeys(context: Context, signer: Signer, office: Office): Promise<OfficeKeys> {
  const guarded = {
    identity: identities.office(office.id),
    approval: context.call.approveOffice(office),
    refusal: `This account does not keep office number ${office.accreditation}.`,
  };
  const secret = await unseal(context, { signer }, guarded, office.sealedSecret);
  checkVersion('office secret', secret[0], FORMAT);
  const [serials, claims] = [deriveKey(secret, 'serials'), deriveKey(secret, 'claim keys')];
  return {
    serialKey: (kind, serial) => hmac(sha256, serials, utf8(JSON.stringify([kind, serial]))),
    claimSecret: (id, generation) => hmac(sha256, claims, utf8(JSON.stringify([id, generation]))),
    records: deriveKey(secret, 'records'),
    signing: deriveKey(secret, 'signing'),
  };
}

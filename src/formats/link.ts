// WORKER/v#1.<base64url of: credential ID | the share's secret | the worker's public key>
//
// All of it is in the fragment, which browsers never send.
import { Ed25519Keypair, Ed25519PublicKey } from '@mysten/sui/keypairs/ed25519';
import { MultiSigPublicKey } from '@mysten/sui/multisig';
import { fromHex, toHex } from '@mysten/sui/utils';
import { concat, fromBase64Url, toBase64Url } from '../bytes.ts';
import { SheepskinError } from '../errors.ts';
import { deriveKey } from '../secrets/symmetric.ts';
import { checkVersion } from './version.ts';

const FORMAT = 1;

export interface Link {
  workerUrl: string;
  id: string;
  secret: Uint8Array;
  workerKey: Uint8Array;
}

export function formatLink({ workerUrl, id, secret, workerKey }: Link): string {
  return `${workerUrl}/v#${FORMAT}.${toBase64Url(concat(fromHex(id), secret, workerKey))}`;
}

export function looksLikeLink(text: string): boolean {
  return /^\s*[<("']?https?:\/\//i.test(text);
}

/** Forgives what mail programs add: line breaks, brackets, closing punctuation and a query. */
export function parseLink(text: string): Link {
  const pattern = /^[<("']?(https?:\/\/[^#?]+)\/v\/?(?:\?[^#]*)?#(\d{1,3})\.([\w-]*)[>)"'.,;]*$/i;
  const match = text.length < 4096 ? pattern.exec(text.replace(/\s+/g, '')) : null;
  const [, workerUrl = '', version, payload = ''] = match ?? [];
  // The link is a secret, so no message repeats it.
  if (!URL.canParse(workerUrl)) {
    const message = 'That is not a Sheepskin link. Copy all of it, including the part after #.';
    throw new SheepskinError('invalid_link', message);
  }
  checkVersion('link', Number(version), FORMAT);
  if (payload.length !== 128) {
    const message = 'The link is cut short or has something added. Copy it again in full.';
    throw new SheepskinError('invalid_link', message);
  }
  const bytes = fromBase64Url(payload);
  const id = `0x${toHex(bytes.subarray(0, 32))}`;
  return { workerUrl, id, secret: bytes.slice(32, 64), workerKey: bytes.slice(64) };
}

export function linkKeypair(secret: Uint8Array): Ed25519Keypair {
  return Ed25519Keypair.fromSecretKey(deriveKey(secret, 'link key'));
}

/** A link's grantee: an address that needs both the link's key and the worker's. */
export function linkGrantee(linkKey: Uint8Array, workerKey: Uint8Array): MultiSigPublicKey {
  return MultiSigPublicKey.fromPublicKeys({
    threshold: 2,
    publicKeys: [linkKey, workerKey].map((key) => ({
      publicKey: new Ed25519PublicKey(key),
      weight: 1,
    })),
  });
}

export function granteeOf({ secret, workerKey }: Pick<Link, 'secret' | 'workerKey'>): string {
  return linkGrantee(linkKeypair(secret).getPublicKey().toRawBytes(), workerKey).toSuiAddress();
}

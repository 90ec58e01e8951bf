import { decodeSuiPrivateKey } from '@mysten/sui/cryptography';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { toBase64Url } from '../src/bytes.ts';
import { createContext, type Context } from '../src/context.ts';
import { SheepskinError } from '../src/errors.ts';
import { parseNetworkConfig, suiClientFor } from '../src/network.ts';

export interface Bindings {
  SHEEPSKIN_CONFIG?: string;
  LINK_KEYS?: string;
  ASSETS: { fetch(url: URL): Promise<Response> };
}

export interface Environment {
  Bindings: Bindings;
}

/** One of the worker's link-signing keys. */
export interface WorkerKey {
  /** The public key in base64url, as links name it. */
  name: string;
  keypair: Ed25519Keypair;
  secret: Uint8Array;
}

/** Made for each request, so that nothing one viewer fetched can serve another. */
export function contextOf({ SHEEPSKIN_CONFIG }: Bindings): Context {
  const config = parseNetworkConfig(parseJson(SHEEPSKIN_CONFIG), 'SHEEPSKIN_CONFIG');
  return createContext(suiClientFor(config), config);
}

/** Several, so that the key can rotate while links that name an older one still open. */
export function workerKeysOf({ LINK_KEYS = '' }: Bindings): WorkerKey[] {
  try {
    return LINK_KEYS.split(',').map((text) => {
      const keypair = Ed25519Keypair.fromSecretKey(text.trim());
      const name = toBase64Url(keypair.getPublicKey().toRawBytes());
      return { name, keypair, secret: decodeSuiPrivateKey(text.trim()).secretKey };
    });
  } catch {
    // No cause is kept: a parser's message could quote the secret.
    const message = 'LINK_KEYS must be Ed25519 suiprivkey strings, separated by commas.';
    throw new SheepskinError('invalid_config', message);
  }
}

function parseJson(text = ''): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new SheepskinError('invalid_config', 'SHEEPSKIN_CONFIG is missing or is not JSON.');
  }
}

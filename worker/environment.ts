import { decodeSuiPrivateKey } from '@mysten/sui/cryptography';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import * as z from 'zod';
import { parseSettings, SheepskinError, toBase64Url } from '../src/common.ts';
import {
  createContext,
  PacedClient,
  parseNetworkConfig,
  type Context,
  type NetworkConfig,
  type Pace,
} from '../src/server.ts';
import { sealObjects } from './key-servers.ts';
import type { Renewer } from './renewal/index.ts';
import type { RenewalBindings } from './renewal/settings.ts';
import type { Sponsor } from './sponsor/pool.ts';
import type { InvitationState, SiteState } from './state/administration.ts';
import type { CopyState } from './state/copy.ts';
import type { LinkState, Namespace, SponsorState } from './state/objects.ts';
import type { InboxState, PostageState } from './state/inboxes.ts';

export interface RateLimit {
  limit(options: { key: string }): Promise<{ success: boolean }>;
}

/** wrangler.toml describes each. */
export interface Bindings extends RenewalBindings {
  SHEEPSKIN_CONFIG?: string;
  LINK_KEYS?: string;
  SPONSOR_KEY?: string;
  SPONSOR_CAPS?: string;
  /** Bound by the local runner alone. */
  SANDBOX_ACCOUNTS?: string;
  SANDBOX_AGENT?: string;
  ASSETS: { fetch(url: URL): Promise<Response> };
  LINKS: Namespace<LinkState>;
  COPIES: Namespace<CopyState>;
  SPONSORS: Namespace<SponsorState>;
  RENEWALS: Namespace<Renewer>;
  SITE: Namespace<SiteState>;
  INVITATIONS: Namespace<InvitationState>;
  INBOXES: Namespace<InboxState>;
  POSTAGE: Namespace<PostageState>;
  API_RATE: RateLimit;
  SPONSOR_RATE: RateLimit;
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

const capsSchema = z.strictObject({
  transactionsPerCredentialPerDay: z.int().nonnegative().default(20),
  mistPerCredential: z.int().nonnegative().default(1_000_000_000),
  mistPerDay: z.int().nonnegative().default(50_000_000_000),
  mistPerDayWithoutCredential: z.int().nonnegative().default(2_000_000_000),
});

export const configOf = parsedOnce((text): NetworkConfig => {
  const config = parseNetworkConfig(parseJson('SHEEPSKIN_CONFIG', text), 'SHEEPSKIN_CONFIG');
  const keyless = config.seal.keyServers.find(({ apiKeyName, apiKey }) => apiKeyName && !apiKey);
  if (keyless) {
    const message = `SHEEPSKIN_CONFIG lacks the API key of key server ${keyless.objectId}.`;
    throw new SheepskinError('invalid_config', message);
  }
  // Storage nodes take hundreds of requests, to hosts that the pages' policy cannot list.
  return { ...config, walrus: { ...config.walrus, storageNodes: 'never' } };
}, 'SHEEPSKIN_CONFIG');

/** Several, so that the key can rotate while links that name an older one still open. */
export const workerKeysOf = parsedOnce(
  (text) => text.split(',').map((each) => parseKey('LINK_KEYS', each)),
  'LINK_KEYS',
);

/** A node limits the whole isolate, and one that is down should cost only one viewer the wait. */
const paces = new Map<string, Pace>();

/** Made for each request, so that nothing one viewer fetched can serve another. */
export function contextOf(bindings: Bindings): Context {
  const config = configOf(bindings);
  const context = createContext(new PacedClient(config, paces), config);
  context.state.sealObjects = sealObjects;
  return context;
}

export function sponsorOf(bindings: Bindings): Sponsor {
  const { SPONSOR_KEY, SPONSOR_CAPS = '{}' } = bindings;
  if (!SPONSOR_KEY) {
    throw new SheepskinError('sponsorship_refused', 'This service does not pay for transactions.');
  }
  const { name, keypair } = parseKey('SPONSOR_KEY', SPONSOR_KEY);
  // A key that signs what strangers send must not be half of any link's grantee.
  if (workerKeysOf(bindings).some((key) => key.name === name)) {
    throw new SheepskinError('invalid_config', 'SPONSOR_KEY must not be one of LINK_KEYS.');
  }
  const caps = parseSettings(capsSchema, parseJson('SPONSOR_CAPS', SPONSOR_CAPS), 'SPONSOR_CAPS');
  return { context: contextOf(bindings), keypair, caps, state: bindings.SPONSORS.getByName(name) };
}

/** Parses a setting once for each isolate, and not on every request. */
function parsedOnce<T>(
  parse: (text: string) => T,
  name: 'SHEEPSKIN_CONFIG' | 'LINK_KEYS',
): (bindings: Bindings) => T {
  let last: { text: string; value: T } | undefined;
  return ({ [name]: text = '' }) => {
    if (last?.text !== text) last = { text, value: parse(text) };
    return last.value;
  };
}

function parseKey(setting: string, text: string): WorkerKey {
  try {
    const keypair = Ed25519Keypair.fromSecretKey(text.trim());
    const name = toBase64Url(keypair.getPublicKey().toRawBytes());
    return { name, keypair, secret: decodeSuiPrivateKey(text.trim()).secretKey };
  } catch {
    // No cause is kept: a parser's message could quote the secret.
    throw new SheepskinError('invalid_config', `${setting} takes Ed25519 suiprivkey strings.`);
  }
}

export function parseJson(setting: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new SheepskinError('invalid_config', `${setting} is missing or is not JSON.`);
  }
}

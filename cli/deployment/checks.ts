// The doctor's checks of the services around the chain.
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { fromBase64 } from '@mysten/sui/utils';
import * as z from 'zod';
import { randomBytes, toBase64Url } from '../../src/base/bytes.ts';
import { hasCode, messageOf, SheepskinError, type ErrorCode } from '../../src/base/errors.ts';
import { MAX_DOCUMENT_BYTES } from '../../src/base/input.ts';
import type { Location } from '../../src/base/model.ts';
import type { NetworkConfig } from '../../src/base/network.ts';
import type { NamedNode } from '../../src/base/sui-client.ts';
import { createContext, type Context } from '../../src/context.ts';
import { verifyKeyServer } from '../../src/seal/key-servers.ts';
import { unsealer } from '../../src/seal/seal.ts';
import { identities } from '../../src/sui/ids.ts';
import { relayTip } from '../../src/walrus/costs.ts';
import { formatCoins } from '../../src/walrus/funds.ts';
import { readCiphertext } from '../../src/walrus/read.ts';
import { freshWalrus } from '../../src/walrus/walrus.ts';
import { askWorker } from '../../src/worker-api/request.ts';
import { connect } from '../connect.ts';
import { checkChain } from './preflight.ts';

export const PUSH_SECRETS = 'sheepskin worker deploy';

export const LET_SCRIPTS_IN =
  "In the zone's dashboard at Cloudflare, add a configuration rule that turns Browser Integrity " +
  "Check off for the worker's host name, or turn it off for the whole zone under Security, Settings.";
const SOME_BLOCKED =
  "Cloudflare's Browser Integrity Check (error 1010) turns away some other programs, such as an employer's script or a monitor.";
/** Python's default, which Cloudflare gives as its example of what the check refuses. */
const A_SCRIPT = 'Python-urllib/3.13';

/** Enough for some dozens of documents. */
export const LOW_BALANCE = 1_000_000_000n;

/** What a check saw. With `mend` it is a warning; a failure is thrown. */
export interface Seen {
  /** Whole lists of what the detail only begins to name. */
  items?: Record<string, string[]>;
  detail: string;
  mend?: string;
  /** What it did not look at, if it looked at only a part. */
  unchecked?: string;
}

/** More are in the JSON. */
const NAMED = 5;

export function named(what: string, items: string[]): string[] {
  if (items.length === 0) return [];
  const more = items.length > NAMED ? `, and ${items.length - NAMED} more (see --json)` : '';
  return [`${what}: ${items.slice(0, NAMED).join(', ')}${more}.`];
}

const healthSchema = z.object({
  network: z.string(),
  linkKeys: z.array(z.string()),
  sponsor: z.object({ address: z.string(), mist: z.string(), usableCoins: z.number() }).nullable(),
});

/** With several nodes, the others would hide one that is down or serves another chain. */
export async function checkSuiNode(config: NetworkConfig, node: NamedNode): Promise<Seen> {
  const privateSuiNodes = node.isPrivate ? [node] : [];
  const alone = { ...config, suiUrl: node.url, suiFallbackUrls: [], privateSuiNodes };
  const chain = await checkChain(createContext(...connect(alone)), { ...alone, suiUrl: node.name });
  return { detail: `${node.name} serves ${config.network} (${chain}).` };
}

/** Fetches a real key for a throwaway address, which also tries the API key and the policy. */
export async function checkKeyServer(context: Context, objectId: string): Promise<Seen> {
  await verifyKeyServer(context, objectId);
  const signer = Ed25519Keypair.generate();
  const student = signer.toSuiAddress();
  const guarded = {
    identity: identities.notes(student),
    approval: context.call.approveNotes({ student }),
    refusal: 'The policy refused an address its own notes.',
  };
  await unsealer(context, { signer }, guarded, { keyServers: [objectId], threshold: 1 });
  return { detail: `${objectId} releases keys that match its object.` };
}

export async function checkRelay(context: Context): Promise<Seen> {
  const { relayUrl, storageNodes } = context.config.walrus;
  if (storageNodes === 'always')
    return { detail: 'Not used: writes go straight to storage nodes.' };
  const tip = await relayTip(context, await freshWalrus(context), MAX_DOCUMENT_BYTES);
  return { detail: `${relayUrl} asks a tip of ${tip} MIST for the largest document.` };
}

/** Reads a stored document if there is one. Otherwise a proper 404 has to do. */
export async function checkAggregator(
  context: Context,
  url: string,
  sample: Location | undefined,
): Promise<Seen> {
  const { config } = context;
  if (sample) {
    const walrus = { ...config.walrus, aggregatorUrls: [url], storageNodes: 'never' as const };
    await readCiphertext({ ...context, config: { ...config, walrus } }, sample);
    return { detail: `${url} returns a stored document intact.` };
  }
  const unknown = `${url}/v1/blobs/${toBase64Url(randomBytes(32))}`;
  const { status } = await request(context, unknown, 'storage_unavailable');
  if (status === 404) return { detail: `${url} answers. Nothing is stored yet to try it on.` };
  throw new SheepskinError('storage_unavailable', `${url} answered with status ${status}.`);
}

export async function checkWorker(
  context: Context,
  { worker, network }: NetworkConfig,
): Promise<Seen> {
  if (!worker) {
    const mend = 'Run `sheepskin worker configure --url URL`, then `sheepskin worker deploy`.';
    return { detail: 'None is configured, so no links can be made.', mend };
  }
  const health = await askHealth(context, worker.url, healthSchema);
  if (
    health.network !== network ||
    !health.linkKeys.includes(toBase64Url(fromBase64(worker.publicKey)))
  ) {
    const message = `${worker.url} is set up for another network or link key, so new links will not open.`;
    throw new SheepskinError('invalid_config', message);
  }
  const { sponsor } = health;
  const detail = sponsor
    ? `${worker.url} is up, with ${formatCoins(BigInt(sponsor.mist))} SUI for students' gas.`
    : `${worker.url} is up. Students pay their own gas.`;
  // SUI in its address balance is turned into coins when the next student asks.
  const isDry = sponsor?.usableCoins === 0 && BigInt(sponsor.mist) < LOW_BALANCE;
  const isChoosy = await askHealth(context, worker.url, z.unknown(), A_SCRIPT).then(
    () => false,
    blocksScripts,
  );
  const mends = [isDry && `Send SUI to ${sponsor.address}.`, isChoosy && LET_SCRIPTS_IN];
  return {
    detail: isChoosy ? `${detail} ${SOME_BLOCKED}` : detail,
    mend: mends.filter(Boolean).join(' ') || undefined,
  };
}

export function blocksScripts(error: unknown): boolean {
  return error instanceof SheepskinError && error.details?.reason === 'scripts_blocked';
}

export function askHealth<T>(
  { config: { timeoutMs } }: Context,
  workerUrl: string,
  schema: z.ZodType<T>,
  userAgent?: string,
): Promise<T> {
  return askWorker({ url: `${workerUrl}/health`, timeoutMs, userAgent }, async (response) => {
    const { success, data } = schema.safeParse(await response.json().catch(() => undefined));
    if (success) return data;
    throw new Error('its /health gave no report');
  }).catch((cause: unknown) => {
    // That code is the worker's word on its own node. This machine's was checked before.
    if (!hasCode(cause, 'sui_unavailable')) throw cause;
    throw new SheepskinError(
      cause.code,
      `${workerUrl} is up, but its Sui node fails it. ${cause.message}`,
      { cause },
    );
  });
}

export async function request(
  context: Context,
  url: string,
  failure: ErrorCode,
): Promise<Response> {
  try {
    return await fetch(url, { signal: AbortSignal.timeout(context.config.timeoutMs) });
  } catch (cause) {
    const message = `${new URL(url).origin} did not answer (${messageOf(cause)}).`;
    throw new SheepskinError(failure, message, { cause });
  }
}

import {
  EncryptedObject,
  ExpiredSessionKeyError,
  InternalError,
  InvalidParameterError,
  InvalidUserSignatureError,
  NoAccessError,
  SealClient,
} from '@mysten/seal';
import { mayPass } from '../base/blame.ts';
import { messageOf, SheepskinError } from '../base/errors.ts';
import type { Federation } from '../base/model.ts';
import { retry } from '../base/retry.ts';
import type { Context } from '../context.ts';
import type { Commands } from '../sui/execute.ts';
import { rpc } from '../sui/rpc.ts';
import { followingUpgrades } from '../sui/upgrades.ts';
import { accessTo } from './access.ts';
import { approvalBytes } from './approval.ts';
import { verifyKeyServers } from './key-servers.ts';
import { aliasRefusal, isApprovedInBudget } from './limits.ts';
import { suiForSeal } from './seal-reads.ts';
import { sessionOf, type Reader } from './sessions.ts';
import { sparing } from './sparing.ts';
import { identities } from '../sui/ids.ts';

/** A key server's node can trail ours by a moment. */
const CATCH_UP_DELAYS_MS = [300, 1200];

/** A key server takes at most 100 calls in one request, and has a budget for them all: use `inParts`. */
export const KEYS_PER_REQUEST = 50;

export type KeyServerSet = Pick<Federation, 'keyServers' | 'threshold'>;

/** An identity, or several, and the policy calls that guard their keys. */
export interface Guarded<Identity = string> {
  identity: Identity;
  approval: Commands;
  /** The sentence for a reader whom the policy refuses. */
  refusal: string;
}

export async function sealTo(
  context: Context,
  { keyServers, threshold }: KeyServerSet,
  identity: string,
  data: Uint8Array,
  aad?: Uint8Array,
): Promise<Uint8Array> {
  // These clients never fetch a key, so keeping them saves lookups and leaks nothing.
  const byServers = context.state.encrypters;
  const client =
    byServers.get(keyServers.join()) ?? clientFor(context, keyServers, keyServers.length);
  byServers.set(keyServers.join(), client);

  await verifyKeyServers(context, { keyServers, threshold });
  const { packageId } = context.config;
  const { encryptedObject } = await rpc(context, () =>
    client.encrypt({ threshold, packageId, id: identity, data, aad }),
  );
  return encryptedObject;
}

/** Asks the key servers for the identity's key, and returns a function that opens its ciphertexts. */
export function unsealer(
  context: Context,
  reader: Reader,
  guarded: Guarded<string | string[]>,
  servers: KeyServerSet,
): ReturnType<typeof fetchKey> {
  return followingUpgrades(context, () => fetchKey(context, reader, guarded, servers));
}

async function fetchKey(
  context: Context,
  reader: Reader,
  guarded: Guarded<string | string[]>,
  { keyServers, threshold }: KeyServerSet,
): Promise<(ciphertext: Uint8Array) => Promise<Uint8Array>> {
  // A SealClient caches keys by identity and a hit skips the policy, so none is ever reused.
  const client = clientFor(context, keyServers, threshold);
  const [sessionKey, txBytes] = await Promise.all([
    sessionOf(context, reader),
    approvalBytes(context, guarded.approval),
    rpc(context, () => client.getKeyServers()),
  ]);

  await retry(
    CATCH_UP_DELAYS_MS,
    (error) => error instanceof SheepskinError && isCatchingUp(error),
    async () => {
      try {
        await client.fetchKeys({ ids: [guarded.identity].flat(), txBytes, sessionKey, threshold });
      } catch (cause) {
        const address = sessionKey.getAddress();
        const refusal =
          cause instanceof InvalidUserSignatureError && (await aliasRefusal(context, address));
        if (refusal) throw refusal;
        // With servers down and refusing at once, Seal reports either. The policy settles it.
        if (await isApprovedInBudget(context, guarded.approval, address)) {
          context.state.sealObjects.clear();
          throw outage(cause, { keyServers, threshold });
        }
        throw new SheepskinError('access_denied', guarded.refusal, { cause });
      }
    },
  );

  return async (data) => {
    try {
      return await client.decrypt({ data, sessionKey, txBytes });
    } catch (cause) {
      throw new SheepskinError('tampered', 'The ciphertext does not decrypt.', { cause });
    }
  };
}

export async function unseal(
  context: Context,
  reader: Reader,
  guarded: Guarded,
  ciphertext: Uint8Array,
): Promise<Uint8Array> {
  const servers = serversOf(context, guarded.identity, ciphertext);
  return (await unsealer(context, reader, guarded, servers))(ciphertext);
}

/** Reads which servers a ciphertext was sealed to, and refuses one made for another identity. */
export function serversOf(
  context: Context,
  identity: string,
  ciphertext: Uint8Array,
): KeyServerSet {
  let header: typeof EncryptedObject.$inferType;
  try {
    header = EncryptedObject.parse(ciphertext);
  } catch (cause) {
    throw new SheepskinError('tampered', 'What was stored is not a Seal ciphertext.', { cause });
  }
  if (header.id !== identity || header.packageId !== context.config.packageId) {
    throw new SheepskinError('tampered', 'What was stored is sealed to another identity.');
  }
  const keyServers = [...new Set(header.services.map(([objectId]) => objectId))];
  return { keyServers, threshold: header.threshold };
}

/** Gives `undefined` for bytes that are no Seal ciphertext. */
export function identityOf(ciphertext: Uint8Array): string | undefined {
  try {
    return EncryptedObject.parse(ciphertext).id;
  } catch {
    return undefined;
  }
}

/** What a ciphertext carries in the clear beside its contents. */
export function associatedDataOf(ciphertext: Uint8Array): Uint8Array {
  return Uint8Array.from(EncryptedObject.parse(ciphertext).ciphertext.Aes256Gcm?.aad ?? []);
}

export function isConfigured({ config }: Context, { keyServers }: KeyServerSet): boolean {
  return keyServers.every((id) => config.seal.keyServers.some(({ objectId }) => objectId === id));
}

/** A federation's, or where this client does not have them all, the ones that it has. */
export function serversToSealTo(context: Context, federation?: KeyServerSet): KeyServerSet {
  if (federation && isConfigured(context, federation)) return federation;
  const { keyServers, threshold } = context.config.seal;
  return {
    keyServers: keyServers.map(({ objectId }) => objectId),
    threshold: Math.min(threshold, keyServers.length),
  };
}

/** What an account seals for itself alone. */
export function notesOfAccount(context: Context, student: string): Guarded {
  return {
    identity: identities.notes(student),
    approval: context.call.approveNotes({ student }),
    refusal: 'The key servers refused this account its own notes.',
  };
}

export function sameServers(a: KeyServerSet, b: KeyServerSet): boolean {
  return (
    a.threshold === b.threshold && a.keyServers.toSorted().join() === b.keyServers.toSorted().join()
  );
}

/** Uses only configured servers: a ciphertext or a federation can name any, at any URL. */
function clientFor(context: Context, keyServers: string[], needed: number): SealClient {
  const { seal } = context.config;
  const known = seal.keyServers.filter(({ objectId }) => keyServers.includes(objectId));
  if (known.length < needed) {
    const missing = keyServers.filter((id) => !known.some(({ objectId }) => objectId === id));
    const message = `These key servers are needed but not in seal.keyServers: ${missing.join(', ')}.`;
    throw new SheepskinError('invalid_config', message);
  }
  const access = accessTo(context, known);
  return new SealClient({
    ...access,
    ...(context.bulk && { fetch: sparing(context, needed, access.fetch!) }),
    suiClient: suiForSeal(context),
    // Done before sealing instead. A key that is fetched is always checked against the object.
    verifyKeyServers: false,
  });
}

function isCatchingUp({ code, cause }: SheepskinError): boolean {
  const stale = [NoAccessError, InvalidParameterError, InternalError];
  const isPassing = mayPass(cause) || stale.some((type) => cause instanceof type);
  return code === 'key_servers_unavailable' && isPassing;
}

function outage(cause: unknown, { keyServers, threshold }: KeyServerSet): SheepskinError {
  if (cause instanceof ExpiredSessionKeyError) {
    const message =
      "The key servers refused the session's time. It has expired, or this device's clock is wrong.";
    return new SheepskinError('session_expired', message, { cause });
  }
  // Seal throws nothing useful when the keys arrive but do not verify.
  const detail = cause === undefined ? 'the keys they gave were wrong' : messageOf(cause);
  return new SheepskinError(
    'key_servers_unavailable',
    `Too few key servers answered: ${threshold} of ${keyServers.length} are needed (${detail}). ` +
      'This is not a refusal; try again later.',
    { cause },
  );
}

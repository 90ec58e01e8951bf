// An inbox's secret. A passkey signs differently each time and its owner has no coins, so the secret
// is sealed to their notes and kept at the worker. Anyone can seal to them, so they sign for it too.

import type { Signer } from '@mysten/sui/cryptography';
import { randomBytes, fromBase64Url, toBase64Url } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { deriveKey } from '../base/symmetric.ts';
import type { Context } from '../context.ts';
import {
  notesOfAccount,
  unseal,
  sameServers,
  serversOf,
  sealTo,
  serversToSealTo,
  type KeyServerSet,
} from '../seal/seal.ts';
import { identities } from '../sui/ids.ts';
import { readFederation } from '../sui/objects.ts';
import { readLogin, isSignedBy } from '../sui/signatures.ts';
import {
  askInbox,
  inboxName,
  keptKeySchema,
  inboxMessage,
  type InboxKey,
} from '../worker-api/inboxes.ts';

export interface Owner {
  name: string;
  secret: Uint8Array;
  /** What the worker knows the owner by. */
  token: string;
}

export async function findOwner(context: Context, signer: Signer): Promise<Owner | undefined> {
  const address = signer.toSuiAddress();
  const known = context.state.inboxSecrets.get(address);
  if (known) return ownerOf(address, known);
  const { key } = await askInbox(context, inboxName(address), keptKeySchema);
  return key ? unsealOwner(context, signer, key) : undefined;
}

export async function readOwner(context: Context, signer: Signer): Promise<Owner> {
  const owner = await findOwner(context, signer);
  if (owner) return owner;
  throw new SheepskinError('not_found', 'This account has no inbox. Make a request first.', {
    details: { reason: 'no_inbox' },
  });
}

export async function makeOwner(context: Context, signer: Signer): Promise<Owner> {
  const address = signer.toSuiAddress();
  const owner = ownerOf(address, randomBytes(32));
  const { signature } = await signer.signPersonalMessage(
    inboxMessage(context.config.packageId, owner.token),
  );
  if (await readLogin(context, signature)) {
    throw new SheepskinError(
      'invalid_input',
      "An inbox needs a passkey or a key, since a login's signatures expire.",
      { details: { reason: 'inbox_needs_key' } },
    );
  }
  const kept = await keep(context, address, owner, signature);
  // Another device may have been first.
  if (kept.signature !== signature) return unsealOwner(context, signer, kept);
  context.state.inboxSecrets.set(address, owner.secret);
  return owner;
}

async function unsealOwner(context: Context, signer: Signer, key: InboxKey): Promise<Owner> {
  const address = signer.toSuiAddress();
  const sealed = fromBase64Url(key.sealed);
  const guarded = notesOfAccount(context, address);
  const owner = ownerOf(address, await unseal(context, { signer }, guarded, sealed));
  const signed = {
    message: inboxMessage(context.config.packageId, owner.token),
    signature: key.signature,
  };
  if (!(await isSignedBy(context, signed, address))) {
    throw new SheepskinError(
      'tampered',
      "The inbox's key is not one that this account made, so it was not used.",
    );
  }
  if (!sameServers(serversOf(context, guarded.identity, sealed), await presentServers(context))) {
    await keep(context, address, owner, key.signature);
  }
  context.state.inboxSecrets.set(address, owner.secret);
  return owner;
}

async function keep(
  context: Context,
  address: string,
  { name, secret, token }: Owner,
  signature: string,
): Promise<InboxKey> {
  const sealed = await sealTo(
    context,
    await presentServers(context),
    identities.notes(address),
    secret,
  );
  const body = { address, sealed: toBase64Url(sealed), signature };
  return (await askInbox(context, `${name}/key`, keptKeySchema, { token, body })).key!;
}

async function presentServers(context: Context): Promise<KeyServerSet> {
  const [id] = context.config.federations;
  return serversToSealTo(context, id === undefined ? undefined : await readFederation(context, id));
}

function ownerOf(address: string, secret: Uint8Array): Owner {
  return { name: inboxName(address), secret, token: toBase64Url(deriveKey(secret, 'inbox token')) };
}

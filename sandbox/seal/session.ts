import { bcs } from '@mysten/sui/bcs';
import { fromBase64, toBase64 } from '@mysten/sui/utils';
import { isValidPersonalMessageSignature } from '@mysten/sui/verify';
import { QuickEd25519Key } from '../ed25519.ts';
import { remembered } from '../remembered.ts';
import { Refusal } from './errors.ts';
import type { KeyRequest } from './request.ts';

const MAX_TTL_MINUTES = 30;

const SignedRequest = bcs.tuple([bcs.byteVector(), bcs.byteVector(), bcs.byteVector()]);

/** A session's certificate comes to every server with every request. */
const isCertified = remembered((text: Buffer, signature: Buffer, user: Buffer) =>
  isValidPersonalMessageSignature(text, signature.toString(), {
    address: user.toString().toLowerCase(),
  }).catch(() => false),
);

/** Checks that the user vouched for a session key, and that this key signed the request. */
export async function checkSession(request: KeyRequest, packageId: string): Promise<void> {
  const { user, session_vk, creation_time, ttl_min, signature, mvr_name } = request.certificate;
  if (typeof mvr_name === 'string') {
    throw new Refusal('InvalidMVRName', 'The sandbox has no Move Registry');
  }

  // Wall time, not the chain's: that is what the SDK stamps on a session.
  const age = Date.now() - creation_time;
  if (ttl_min > MAX_TTL_MINUTES || age < 0 || age > ttl_min * 60_000) {
    throw new Refusal('InvalidCertificate', 'The session is too long, expired or not yet begun');
  }

  const since = `${new Date(creation_time).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  const text = `Accessing keys of package ${packageId} for ${ttl_min} mins from ${since}, session key ${toBase64(session_vk)}`;
  if (!(await isCertified(Buffer.from(text), Buffer.from(signature), Buffer.from(user)))) {
    throw new Refusal('InvalidSignature', 'The user did not sign this certificate');
  }

  const signed = SignedRequest.serialize(
    [fromBase64(request.ptb), request.enc_key, request.enc_verification_key],
    { maxSize: Infinity },
  ).toBytes();
  const valid = await new QuickEd25519Key(session_vk)
    .verify(signed, request.request_signature)
    .catch(() => false);
  if (!valid) throw new Refusal('InvalidSessionSignature', 'The session key did not sign this');
}

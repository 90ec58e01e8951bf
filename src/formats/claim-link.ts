// WORKER/c#1.<base64url of: credential ID | the claim key's secret>
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { fromHex, toHex } from '@mysten/sui/utils';
import { concat } from '../base/bytes.ts';
import { unwrapLink, wrapLink, type LinkKind } from './envelope.ts';

const KIND: LinkKind = { name: 'claim link', page: 'c', version: 1, payloadBytes: 64 };

export interface ClaimLink {
  workerUrl: string;
  id: string;
  secret: Uint8Array;
}

export function formatClaimLink({ workerUrl, id, secret }: ClaimLink): string {
  return wrapLink(KIND, workerUrl, concat(fromHex(id), secret));
}

export function parseClaimLink(text: string): ClaimLink {
  const { workerUrl, payload } = unwrapLink(KIND, text);
  return { workerUrl, id: `0x${toHex(payload.subarray(0, 32))}`, secret: payload.slice(32) };
}

export function claimKeypair(secret: Uint8Array): Ed25519Keypair {
  return Ed25519Keypair.fromSecretKey(secret, { skipValidation: true });
}

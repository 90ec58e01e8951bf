// A proof is an SD-JWT presentation whose key-binding JWT is signed by the student's Sui account.
// Wallets cannot sign a JWS, so the JWS signing input is signed as a Sui personal message.
import { parseSerializedSignature, type Signer } from '@mysten/sui/cryptography';
import { fromBase64, toBase64 } from '@mysten/sui/utils';
import * as z from 'zod';
import { fromBase64Url, fromUtf8, randomBytes, toBase64Url, utf8 } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { hasher } from '../claims/disclosures.ts';
import { endsEarly, fragmentOf, looksLikeProof } from './pasted.ts';
import { idSchema } from './schemas.ts';
import { MISCOPIED } from './wording.ts';

const HEADER = { typ: 'kb+jwt', alg: 'SuiPersonalMessage' };
const MAX_PROOF_LENGTH = 512 * 1024;
/** RFC 9901 requires an audience even when the student names none. */
const ANYONE = '*';

/** By a signature's first byte: Ed25519, secp256k1 and secp256r1. */
const SIGNATURE_BYTES = [97, 98, 98];
/** Multisig, zkLogin and passkey signatures are BCS, which says how long it is. */
const BCS_FLAGS = [3, 5, 6];

const subjectSchema = z.object({
  sub: idSchema,
  rev: z.number().optional(),
});
const bindingSchema = z.object({
  iat: z.number(),
  exp: z.number(),
  aud: z.string(),
  nonce: z.string(),
  sd_hash: z.string(),
  earlier: z.array(z.string()).max(16).optional(),
});

export interface Binding {
  signedAt: number;
  expiresAt: number;
  audience: string | null;
  nonce: string | null;
}

export interface Proof {
  id: string;
  /** The revision that it says it is of. */
  revision?: number;
  /** The SD-JWT and its chosen disclosures, without the key binding. */
  presentation: string;
  keyBinding: string;
}

export async function signProof(
  signer: Signer,
  presentation: string,
  { signedAt, expiresAt, audience, nonce }: Binding,
  earlier: string[] = [],
): Promise<string> {
  const payload: z.infer<typeof bindingSchema> = {
    iat: Math.floor(signedAt / 1000),
    exp: Math.floor(expiresAt / 1000),
    aud: audience ?? ANYONE,
    nonce: nonce ?? toBase64Url(randomBytes(16)),
    sd_hash: toBase64Url(hasher(presentation, 'sha-256')),
    ...(earlier.length > 0 && { earlier }),
  };
  const input = [HEADER, payload].map((part) => toBase64Url(utf8(JSON.stringify(part)))).join('.');
  const { signature } = await signer.signPersonalMessage(utf8(input));
  return `${presentation}${input}.${toBase64Url(fromBase64(signature))}`;
}

/**
 * Finds the parts and the credential's ID, also in the address of the page that checks a proof.
 * Nothing in them is trusted yet. A bad copy is refused here, so that it is never judged a forgery.
 */
export function parseProof(text: string): Proof {
  if (text.length > MAX_PROOF_LENGTH) {
    throw new SheepskinError('invalid_proof', 'A proof is at most 512 KiB.', {
      details: { reason: 'request_too_large' },
    });
  }
  if (endsEarly(text)) throw miscopied('proof_cut_short');
  if (!looksLikeProof(text)) throw notAProof();
  const compact = fragmentOf(text);
  const cut = compact.lastIndexOf('~') + 1;
  if (cut === 0 || !compact.startsWith('eyJ')) throw miscopied('proof_cut_short');
  const keyBinding = compact.slice(cut);
  checkWhole(keyBinding);
  const subject = jsonPart(compact, subjectSchema);
  if (!subject) throw notAProof();
  return {
    id: subject.sub,
    revision: subject.rev,
    presentation: compact.slice(0, cut),
    keyBinding,
  };
}

/** The student's signature comes last, so a proof is whole if that is. */
function checkWhole(keyBinding: string): void {
  const [, , signature = '', ...rest] = keyBinding.split('.');
  if (rest.length > 0 || /[^\w-]/.test(signature)) throw miscopied('proof_runs_on');
  // A character that is left over holds no whole byte.
  const isLeftOver = signature.length % 4 === 1;
  const bytes = fromBase64Url(isLeftOver ? signature.slice(0, -1) : signature);
  const [flag] = bytes;
  if (flag === undefined) throw miscopied('proof_cut_short');
  const length = SIGNATURE_BYTES[flag];
  if (length && bytes.length !== length) {
    throw miscopied(bytes.length < length ? 'proof_cut_short' : 'proof_runs_on');
  }
  if (!BCS_FLAGS.includes(flag)) return;
  if (!parses(bytes)) throw miscopied('proof_cut_short');
  // The parser ignores what follows, so a signature has more if it does without its last byte.
  if (isLeftOver || parses(bytes.slice(0, -1))) throw miscopied('proof_runs_on');
}

function parses(signature: Uint8Array): boolean {
  try {
    return Boolean(parseSerializedSignature(toBase64(signature)));
  } catch {
    return false;
  }
}

function miscopied(reason: 'proof_cut_short' | 'proof_runs_on'): SheepskinError {
  return new SheepskinError('invalid_proof', MISCOPIED[reason], { details: { reason } });
}

function notAProof(): SheepskinError {
  return new SheepskinError('invalid_proof', 'That is not a Sheepskin proof, or it is cut short.');
}

/** What a proof says that its student signed. The signature is still to be checked. */
export interface KeyBinding {
  binding: Binding;
  /** The same claims in earlier revisions, where an amendment carried them. */
  earlier: string[];
  message: Uint8Array;
  signature: string;
}

/** Gives `undefined` unless it is well formed, and made for exactly this presentation. */
export function readKeyBinding({ presentation, keyBinding }: Proof): KeyBinding | undefined {
  const payload = jsonPart(keyBinding, bindingSchema);
  if (payload?.sd_hash !== toBase64Url(hasher(presentation, 'sha-256'))) return undefined;
  const [, input, encoded = ''] = /^([\w-]+\.[\w-]+)\.([\w-]+)$/.exec(keyBinding) ?? [];
  if (input === undefined || encoded.length % 4 === 1) return undefined;
  const binding = {
    signedAt: payload.iat * 1000,
    expiresAt: payload.exp * 1000,
    audience: payload.aud === ANYONE ? null : payload.aud,
    nonce: payload.nonce,
  };
  const signature = toBase64(fromBase64Url(encoded));
  return { binding, earlier: payload.earlier ?? [], message: utf8(input), signature };
}

function jsonPart<T>(jwt: string, schema: z.ZodType<T>): T | undefined {
  try {
    return schema.parse(JSON.parse(fromUtf8(fromBase64Url(jwt.split('.', 2)[1] ?? ''))));
  } catch {
    return undefined;
  }
}

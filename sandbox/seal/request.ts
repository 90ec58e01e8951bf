import { bcs } from '@mysten/sui/bcs';
import { bls12_381 } from '@noble/curves/bls12-381.js';
import * as z from 'zod';
import { remembered } from '../remembered.ts';
import { Refusal } from './errors.ts';

const OLDEST_TYPESCRIPT_SDK = [0, 4, 5];
const MAX_COMMANDS = 100;

const bytes = z.base64().transform((text) => new Uint8Array(Buffer.from(text, 'base64')));
const sized = (length: number): typeof bytes => bytes.refine((value) => value.length === length);

export const pointOfG1 = remembered((encoded: Uint8Array) => bls12_381.G1.Point.fromBytes(encoded));
const pointOfG2 = remembered((encoded: Uint8Array) => bls12_381.G2.Point.fromBytes(encoded));

function isPoint(decode: (bytes: Uint8Array) => unknown): (bytes: Uint8Array) => boolean {
  return (encoded) => {
    try {
      decode(encoded);
      return true;
    } catch {
      return false;
    }
  };
}

export const KeyRequest = z.object({
  ptb: z.string(),
  enc_key: sized(48).refine(isPoint(pointOfG1), 'Not a point of G1'),
  enc_verification_key: sized(96).refine(isPoint(pointOfG2), 'Not a point of G2'),
  request_signature: sized(64),
  certificate: z.object({
    user: z.string().regex(/^0x[0-9a-f]{64}$/i),
    session_vk: sized(32),
    creation_time: z.int().nonnegative(),
    ttl_min: z.int().min(0).max(0xffff),
    signature: z.base64(),
    mvr_name: z.string().nullish(),
  }),
});

export type KeyRequest = z.infer<typeof KeyRequest>;

export function checkSdk(version: string | undefined, type: string | undefined): void {
  if (version === undefined) throw new Refusal('MissingRequiredHeader', 'Client-Sdk-Version');
  const parts = /^(\d+)\.(\d+)\.(\d+)(?:[-+][\w.+-]+)?$/.exec(version)?.slice(1);
  if (!parts) throw new Refusal('InvalidSDKVersion', `${version} is not a semantic version`);
  const order = OLDEST_TYPESCRIPT_SDK.map((oldest, i) => Number(parts[i]) - oldest).find(Boolean);
  if (type === 'typescript' && order !== undefined && order < 0) {
    throw new Refusal('DeprecatedSDKVersion', `Use ${OLDEST_TYPESCRIPT_SDK.join('.')} or newer`);
  }
}

type Program = typeof bcs.ProgrammableTransaction.$inferType;

/** A transaction that does nothing but call the policies of one package. */
export interface PolicyCalls {
  program: Program;
  packageId: string;
  /** The identity that each call asks for, without the package's ID. */
  identities: Uint8Array[];
}

export function parsePolicyCalls(ptb: string): PolicyCalls {
  const invalid = (reason: string): never => {
    throw new Refusal('InvalidPTB', reason);
  };
  const program = decodeExactly(bcs.ProgrammableTransaction, ptb) ?? invalid('Not base64 BCS');
  const { inputs, commands } = program;
  if (commands.length > MAX_COMMANDS) invalid(`More than ${MAX_COMMANDS} commands`);
  if (inputs.length === 0 || commands.length === 0) invalid('No inputs or no commands');

  const calls = commands.map(({ MoveCall }) => MoveCall ?? invalid('Only Move calls are allowed'));
  const packageId = calls[0]!.package;
  const identities = calls.map((call) => {
    const [first] = call.arguments.map((argument) =>
      argument.$kind === 'Input' ? inputs[argument.Input] : invalid('Only inputs can be arguments'),
    );
    const identity = first?.Pure && decodeExactly(bcs.byteVector(), first.Pure.bytes);
    if (!identity) return invalid('The first argument must be a pure vector<u8>');
    if (!call.function.startsWith('seal_approve')) invalid(`${call.function} is not a policy`);
    if (call.package !== packageId) invalid('The calls are to several packages');
    return identity;
  });
  return { program, packageId, identities };
}

interface Codec<T> {
  fromBase64(text: string): T;
  serialize(value: NoInfer<T>, options: { maxSize: number }): { toBase64(): string };
}

/** The SDK's parser overlooks trailing bytes and Rust's does not, hence the round trip. */
function decodeExactly<T>(codec: Codec<T>, base64: string): T | undefined {
  try {
    const value = codec.fromBase64(base64);
    return codec.serialize(value, { maxSize: Infinity }).toBase64() === base64 ? value : undefined;
  } catch {
    return undefined;
  }
}

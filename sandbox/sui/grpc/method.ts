// What the services share: decoding a request, checking its fields, and honouring its read mask.
import { normalizeStructTag, normalizeSuiAddress } from '@mysten/sui/utils';
import { Refusal } from '../errors.ts';

export type Method = (request: Uint8Array) => Promise<Uint8Array>;

export function method<Request, Response>(
  requestType: { fromBinary(bytes: Uint8Array): Request },
  responseType: { toBinary(message: Response): Uint8Array },
  handle: (request: Request) => NoInfer<Response> | Promise<NoInfer<Response>>,
): Method {
  return async (bytes) => {
    let request: Request;
    try {
      request = requestType.fromBinary(bytes);
    } catch (error) {
      throw new Refusal('InvalidRequest', (error as Error).message);
    }
    return responseType.toBinary(await handle(request));
  };
}

export function required<T>(value: T | undefined, field: string): T {
  if (value === undefined) throw new Refusal('FieldMissing', field);
  return value;
}

export function addressField(value: string | undefined, field: string): string {
  if (/^(0x)?[0-9a-f]{1,64}$/i.test(required(value, field))) return normalizeSuiAddress(value!);
  throw new Refusal('FieldInvalid', `${field} is not an address`);
}

export function typeField(value: string | undefined, field: string): string {
  const text = required(value, field);
  try {
    return normalizeStructTag(text);
  } catch {
    throw new Refusal('FieldInvalid', `${field} is not a struct type`);
  }
}

/** Dotted field paths. `*` stands for every field. */
export type Mask = readonly string[];
export const EVERYTHING: Mask = ['*'];

export function maskOf(request: { readMask?: { paths: string[] } }, fallback: Mask): Mask {
  return request.readMask?.paths.length ? request.readMask.paths : fallback;
}

/** Computes only the fields that the mask asks for, each with its own part of the mask. */
export function select<Message>(
  type: { create(): Message },
  mask: Mask,
  fields: { [Name in keyof Message]?: (mask: Mask) => NoInfer<Message[Name]> },
): Message {
  const message = type.create();
  for (const name of Object.keys(fields) as (keyof Message & string)[]) {
    const path = name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
    const inner =
      mask.includes('*') || mask.includes(path)
        ? EVERYTHING
        : mask.filter((p) => p.startsWith(`${path}.`)).map((p) => p.slice(path.length + 1));
    if (inner.length > 0) message[name] = fields[name]!(inner);
  }
  return message;
}

export function timestamp(ms: number): { seconds: bigint; nanos: number } {
  return { seconds: BigInt(Math.floor(ms / 1000)), nanos: (ms % 1000) * 1e6 };
}

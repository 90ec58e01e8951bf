// Pure arguments: bytes from outside, which may become only values that carry no invariant.
import { isAscii, isUtf8 } from 'node:buffer';
import { BcsError, decode } from '../../vm/bcs.ts';
import type { Type } from '../../vm/types.ts';
import { toBytes, type Struct, type Value } from '../../vm/values.ts';
import { argumentError } from '../errors.ts';

/** The structs that bytes may become, each with the test that its one field must pass. */
const PURE_STRUCTS: Record<string, (field: Value, args: Type[]) => boolean> = {
  '0x2::object::ID': () => true,
  '0x1::string::String': (bytes) => isUtf8(toBytes(bytes)),
  '0x1::ascii::String': (bytes) => isAscii(toBytes(bytes)),
  '0x1::option::Option': (held, [type]) =>
    (held as Value[]).length <= 1 && (held as Value[]).every((value) => isValid(type!, value)),
};

function isPure(type: Type): boolean {
  if (type.kind === 'vector') return isPure(type.element);
  if (type.kind !== 'datatype') return type.kind !== 'signer';
  return type.datatype.shortName in PURE_STRUCTS && type.args.every(isPure);
}

function isValid(type: Type, value: Value): boolean {
  if (type.kind === 'vector') return (value as Value[]).every((v) => isValid(type.element, v));
  if (type.kind !== 'datatype') return true;
  return PURE_STRUCTS[type.datatype.shortName]!((value as Struct).fields[0]!, type.args);
}

/** Without `checks`, the bytes may become a value of any type. */
export function decodePure(
  type: Type,
  bytes: Uint8Array,
  position: number,
  checks: boolean,
): Value {
  if (checks && !isPure(type)) {
    throw argumentError(position, { InvalidUsageOfPureArg: true }, `${type.name} is not pure`);
  }
  try {
    const value = decode(type, bytes);
    if (checks && !isValid(type, value)) throw new BcsError(`The bytes are no valid ${type.name}`);
    return value;
  } catch (error) {
    if (!(error instanceof BcsError)) throw error;
    throw argumentError(position, { InvalidBCSBytes: true }, error.message);
  }
}

// A Move value as a full node renders it in a `json` field.
import type { GrpcTypes } from '@mysten/sui/grpc';
import { decode } from '../../vm/bcs.ts';
import { variantsOf, type Type } from '../../vm/types.ts';
import { toBytes, type Int, type Struct, type Value } from '../../vm/values.ts';

type Json = NonNullable<GrpcTypes.Object['json']>;

/** Structs that are shown as their one field. */
const TRANSPARENT = ['0x2::object::UID', '0x2::object::ID', '0x2::balance::Balance'];
const TEXT = ['0x1::string::String', '0x1::ascii::String'];

const string = (stringValue: string): Json => ({ kind: { oneofKind: 'stringValue', stringValue } });

export function toJson(type: Type, bytes: Uint8Array): Json {
  return render(type, decode(type, bytes));
}

function render(type: Type, value: Value): Json {
  if (type.kind === 'bool') return { kind: { oneofKind: 'boolValue', boolValue: value === true } };
  if (type.kind === 'integer') {
    const n = (value as Int).value;
    if (type.width > 32) return string(String(n));
    return { kind: { oneofKind: 'numberValue', numberValue: Number(n) } };
  }
  if (type.kind === 'vector') {
    if (type.element.name === 'u8') return string(Buffer.from(toBytes(value)).toString('base64'));
    const values = (value as Value[]).map((element) => render(type.element, element));
    return { kind: { oneofKind: 'listValue', listValue: { values } } };
  }
  if (type.kind !== 'datatype') return string(value as string);

  const { shortName, isEnum } = type.datatype;
  const { tag, fields: values } = value as Struct;
  const variant = variantsOf(type)[tag]!;
  if (TEXT.includes(shortName)) return string(Buffer.from(toBytes(values[0]!)).toString());
  if (TRANSPARENT.includes(shortName)) return render(variant.fields[0]!.type, values[0]!);
  if (shortName === '0x1::option::Option') {
    const [held] = values[0] as Value[];
    if (held !== undefined) return render(type.args[0]!, held);
    return { kind: { oneofKind: 'nullValue', nullValue: 0 } };
  }
  const fields: Record<string, Json> = isEnum ? { '@variant': string(variant.name) } : {};
  variant.fields.forEach((field, i) => (fields[field.name] = render(field.type, values[i]!)));
  return { kind: { oneofKind: 'structValue', structValue: { fields } } };
}

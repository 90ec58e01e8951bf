// Run-time values. An address is its 0x-prefixed, 64-digit hex; a vector is an array.
import type { Width } from './types.ts';

export type Value = boolean | string | Int | Struct | Ref | Value[];

/** Arithmetic opcodes carry no type, so an integer knows its own width. */
export class Int {
  readonly width: Width;
  readonly value: bigint;

  constructor(width: Width, value: bigint) {
    this.width = width;
    this.value = value;
  }
}

/** A struct, or the variant of an enum that `tag` names. */
export class Struct {
  readonly fields: Value[];
  readonly tag: number;

  constructor(fields: Value[], tag = 0) {
    this.fields = fields;
    this.tag = tag;
  }
}

/** A place: a local, a field or an element. The compiler has shown that it never dangles. */
export class Ref {
  readonly container: Value[];
  readonly index: number;

  constructor(container: Value[], index: number) {
    this.container = container;
    this.index = index;
  }

  get(): Value {
    return this.container[this.index]!;
  }

  set(value: Value): void {
    this.container[this.index] = value;
  }
}

const BYTES = Array.from({ length: 256 }, (_, byte) => new Int(8, BigInt(byte)));

export function u64(value: number | bigint): Int {
  return new Int(64, BigInt(value));
}

export function fromBytes(bytes: Uint8Array): Value[] {
  const vector = new Array<Value>(bytes.length);
  for (let i = 0; i < bytes.length; i++) vector[i] = BYTES[bytes[i]!]!;
  return vector;
}

/** The bytes of a `vector<u8>`, or of a reference to one. */
export function toBytes(value: Value): Uint8Array {
  const vector = dereference(value) as Int[];
  const bytes = new Uint8Array(vector.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = Number(vector[i]!.value);
  return bytes;
}

export function addressFromBytes(bytes: Uint8Array): string {
  return `0x${Buffer.from(bytes).toString('hex')}`;
}

export function addressToBytes(address: string): Uint8Array {
  return Buffer.from(address.slice(2), 'hex');
}

export function dereference(value: Value): Value {
  return value instanceof Ref ? value.get() : value;
}

/** The address in an object, a `UID` or an `ID`: each holds the next as its first field. */
export function idOf(value: Value): string {
  let inner = dereference(value);
  while (inner instanceof Struct) inner = inner.fields[0]!;
  return inner as string;
}

export function newUid(address: string): Struct {
  return new Struct([new Struct([address])]);
}

/** A deep copy. Long vectors count as extra steps, so that copying cannot outrun the meter. */
export function copy(value: Value, meter: { steps: number }): Value {
  if (value instanceof Struct) return new Struct(copy(value.fields, meter) as Value[], value.tag);
  if (!Array.isArray(value)) return value;
  meter.steps += (value.length + 7) >> 3;
  return value.map((element) => copy(element, meter));
}

export function equals(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a instanceof Int) return a.value === (b as Int).value;
  if (a instanceof Ref) return equals(a.get(), (b as Ref).get());
  if (a instanceof Struct) {
    return a.tag === (b as Struct).tag && equals(a.fields, (b as Struct).fields);
  }
  if (!Array.isArray(a)) return false;
  const other = b as Value[];
  return a.length === other.length && a.every((element, i) => equals(element, other[i]!));
}

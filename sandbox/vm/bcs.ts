// BCS, driven by a type's layout. Decoding accepts only the one canonical encoding.
import { variantsOf, type Type } from './types.ts';
import { fromBytes, Int, Struct, type Value } from './values.ts';

export class BcsError extends Error {}

class Writer {
  #buffer = Buffer.allocUnsafe(256);
  #length = 0;

  /** Makes room for `size` bytes and returns where they start. */
  #claim(size: number): number {
    const start = this.#length;
    this.#length += size;
    if (this.#length > this.#buffer.length) {
      this.#buffer = Buffer.concat([this.#buffer], this.#length * 2);
    }
    return start;
  }

  byte(byte: number): void {
    const offset = this.#claim(1);
    this.#buffer[offset] = byte;
  }

  uleb(value: number): void {
    for (; value >= 0x80; value >>>= 7) this.byte((value & 0x7f) | 0x80);
    this.byte(value);
  }

  address(address: string): void {
    const offset = this.#claim(32);
    this.#buffer.write(address.slice(2), offset, 'hex');
  }

  identifier(text: string): void {
    this.uleb(text.length);
    const offset = this.#claim(text.length);
    this.#buffer.write(text, offset, 'latin1');
  }

  integer({ width, value }: Int): void {
    if (width === 8) return this.byte(Number(value));
    const offset = this.#claim(width / 8);
    if (width < 64) return void this.#buffer.writeUIntLE(Number(value), offset, width / 8);
    for (let word = 0; word < width / 64; word++, value >>= 64n) {
      this.#buffer.writeBigUInt64LE(BigInt.asUintN(64, value), offset + word * 8);
    }
  }

  value(type: Type, value: Value): void {
    if (type.kind === 'integer') return this.integer(value as Int);
    if (type.kind === 'bool') return this.byte(value ? 1 : 0);
    if (type.kind === 'address') return this.address(value as string);
    if (type.kind === 'vector') {
      this.uleb((value as Value[]).length);
      for (const element of value as Value[]) this.value(type.element, element);
      return;
    }
    if (type.kind !== 'datatype') throw new BcsError(`${type.name} has no encoding`);
    const { tag, fields } = value as Struct;
    if (type.datatype.isEnum) this.uleb(tag);
    variantsOf(type)[tag]!.fields.forEach((field, i) => this.value(field.type, fields[i]!));
  }

  typeTag(type: Type): void {
    this.byte(TYPE_TAGS.indexOf(type.kind === 'integer' ? type.name : type.kind));
    if (type.kind === 'vector') this.typeTag(type.element);
    if (type.kind !== 'datatype') return;
    this.address(type.datatype.address);
    this.identifier(type.datatype.module);
    this.identifier(type.datatype.name);
    this.uleb(type.args.length);
    for (const arg of type.args) this.typeTag(arg);
  }

  finish(): Uint8Array {
    return new Uint8Array(this.#buffer.subarray(0, this.#length));
  }
}

const TYPE_TAGS = 'bool u8 u64 u128 address signer vector datatype u16 u32 u256'.split(' ');

class Reader {
  readonly #buffer: Buffer;
  offset = 0;

  constructor(bytes: Uint8Array) {
    this.#buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  #take(size: number): Buffer {
    if (size > this.#buffer.length - this.offset) throw new BcsError('The bytes end too soon');
    return this.#buffer.subarray(this.offset, (this.offset += size));
  }

  #uleb(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.#take(1)[0]!;
      value += (byte & 0x7f) * 2 ** shift;
      if (byte === 0 && shift > 0) break;
      if (byte < 0x80) return value;
    }
    throw new BcsError('A length is not canonical');
  }

  value(type: Type): Value {
    switch (type.kind) {
      case 'bool': {
        const byte = this.#take(1)[0]!;
        if (byte > 1) throw new BcsError(`${byte} is not a bool`);
        return byte === 1;
      }
      case 'integer':
        return new Int(type.width, littleEndian(this.#take(type.width / 8)));
      case 'address':
        return `0x${this.#take(32).toString('hex')}`;
      case 'vector': {
        const length = this.#uleb();
        if (type.element.name === 'u8') return fromBytes(this.#take(length));
        const vector: Value[] = [];
        while (vector.length < length) vector.push(this.value(type.element));
        return vector;
      }
      case 'datatype': {
        const tag = type.datatype.isEnum ? this.#uleb() : 0;
        const variant = variantsOf(type)[tag];
        if (!variant) throw new BcsError(`${type.name} has no variant ${tag}`);
        const fields = variant.fields.map((field) => this.value(field.type));
        return new Struct(fields, tag);
      }
      default:
        throw new BcsError(`${type.name} has no encoding`);
    }
  }
}

export function littleEndian(bytes: Uint8Array): bigint {
  return BigInt(`0x${Buffer.from(bytes).reverse().toString('hex')}`);
}

export function encode(type: Type, value: Value): Uint8Array {
  const writer = new Writer();
  writer.value(type, value);
  return writer.finish();
}

export function encodeTypeTag(type: Type): Uint8Array {
  const writer = new Writer();
  writer.typeTag(type);
  return writer.finish();
}

export function decode(type: Type, bytes: Uint8Array): Value {
  const reader = new Reader(bytes);
  const value = reader.value(type);
  if (reader.offset < bytes.length) throw new BcsError(`Bytes are left over after ${type.name}`);
  return value;
}

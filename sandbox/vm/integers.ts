import { MoveError } from './errors.ts';
import { WIDTHS, type Width } from './types.ts';
import { Int, type Value } from './values.ts';

const LARGEST: bigint[] = [];
for (const width of WIDTHS) LARGEST[width] = (1n << BigInt(width)) - 1n;

function fail(message: string): never {
  throw new MoveError('ARITHMETIC_ERROR', message);
}

/** `value` as an integer of this width, which it must fit. */
export function checked(width: Width, value: bigint): Int {
  if (value < 0n || value > LARGEST[width]!) fail(`the result does not fit u${width}`);
  return new Int(width, value);
}

function divisor({ value }: Int): bigint {
  return value === 0n ? fail('division by zero') : value;
}

function distance({ width }: Int, { value }: Int): bigint {
  return value >= width ? fail(`a u${width} cannot be shifted by ${value}`) : value;
}

export const INTEGER_OPERATORS: Record<string, (a: Int, b: Int) => Value> = {
  Add: (a, b) => checked(a.width, a.value + b.value),
  Sub: (a, b) => checked(a.width, a.value - b.value),
  Mul: (a, b) => checked(a.width, a.value * b.value),
  Div: (a, b) => new Int(a.width, a.value / divisor(b)),
  Mod: (a, b) => new Int(a.width, a.value % divisor(b)),
  BitOr: (a, b) => new Int(a.width, a.value | b.value),
  BitAnd: (a, b) => new Int(a.width, a.value & b.value),
  Xor: (a, b) => new Int(a.width, a.value ^ b.value),
  // Bits shifted out are lost; only the distance can be wrong.
  Shl: (a, b) => new Int(a.width, (a.value << distance(a, b)) & LARGEST[a.width]!),
  Shr: (a, b) => new Int(a.width, a.value >> distance(a, b)),
  Lt: (a, b) => a.value < b.value,
  Gt: (a, b) => a.value > b.value,
  Le: (a, b) => a.value <= b.value,
  Ge: (a, b) => a.value >= b.value,
};

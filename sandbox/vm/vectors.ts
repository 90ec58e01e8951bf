// Vector operations, shared by the opcodes and by the natives of `std::vector`.
import { MoveError } from './errors.ts';
import { Ref, type Int, type Value } from './values.ts';

const MAX_LENGTH = 256 * 1024;

function fail(minorStatus: bigint, message: string): never {
  throw new MoveError('VECTOR_OPERATION_ERROR', message, minorStatus);
}

export function elements(reference: Value): Value[] {
  return (reference as Ref).get() as Value[];
}

export function borrow(reference: Value, index: Value): Ref {
  const vector = elements(reference);
  const position = Number((index as Int).value);
  if (position >= vector.length) fail(1n, 'the index is out of bounds');
  return new Ref(vector, position);
}

export function pop(reference: Value): Value {
  return elements(reference).pop() ?? fail(2n, 'the vector is empty');
}

export function unpack(vector: Value, length: number): Value[] {
  const values = vector as Value[];
  return values.length === length ? values : fail(3n, `the vector's length is not ${length}`);
}

export function push(reference: Value, element: Value): void {
  const vector = elements(reference);
  if (vector.length >= MAX_LENGTH) fail(4n, 'the vector is full');
  vector.push(element);
}

export function swap(reference: Value, i: Value, j: Value): void {
  const [first, second] = [borrow(reference, i), borrow(reference, j)];
  const held = first.get();
  first.set(second.get());
  second.set(held);
}

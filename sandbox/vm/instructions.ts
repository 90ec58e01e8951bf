// Turns each instruction into a closure, once, so that running it needs no decoding.
import { decode, littleEndian } from './bcs.ts';
import { at, LinkError, type CodeUnit } from './bytecode.ts';
import { abort, MoveError } from './errors.ts';
import { checked, INTEGER_OPERATORS } from './integers.ts';
import type { Module } from './loader.ts';
import type { Frame } from './machine.ts';
import { WIDTHS } from './types.ts';
import { copy, equals, Int, Ref, Struct, u64, type Value } from './values.ts';
import * as vectors from './vectors.ts';

export type Step = (frame: Frame) => void;
type Builder = (operand: never, module: Module, unit: CodeUnit) => Step;

const unary =
  (operate: (value: Value, frame: Frame) => Value): Step =>
  (frame) =>
    frame.push(operate(frame.pop(), frame));

const binary =
  (operate: (a: Value, b: Value) => Value): Step =>
  (frame) => {
    const b = frame.pop();
    frame.push(operate(frame.pop(), b));
  };

const constant =
  (value: Value): Step =>
  (frame) =>
    frame.push(value);

const branchIf =
  (wanted: boolean) =>
  (target: number): Step =>
  (frame) => {
    if (frame.pop() === wanted) frame.next = target;
  };

const borrowLocal =
  (index: number): Step =>
  (frame) =>
    frame.push(new Ref(frame.locals, index));

const referent = (reference: Value): Struct => (reference as Ref).get() as Struct;

const pack =
  (count: number, tag: number): Step =>
  (frame) =>
    frame.push(new Struct(frame.popMany(count), tag));

const unpack: Step = (frame) => frame.pushMany((frame.pop() as Struct).fields);

function packStruct(definition: number, { compiled }: Module): Step {
  return pack(at(compiled.struct_defs, definition).field_information.Declared?.length ?? 0, 0);
}

function borrowField(handle: number, { compiled }: Module): Step {
  const { field } = at(compiled.field_handles, handle);
  return unary((reference) => new Ref(referent(reference).fields, field));
}

function borrowGenericField(instantiation: number, module: Module): Step {
  return borrowField(at(module.compiled.field_instantiations, instantiation).handle, module);
}

function fieldsOf(value: Struct, tag: number): Value[] {
  if (value.tag !== tag) throw new MoveError('VARIANT_TAG_MISMATCH', 'it is another variant');
  return value.fields;
}

/** The four variant opcodes, given how their operand leads to an enum and a tag. */
function variantBuilders(
  generic: '' | 'Generic',
  locate: (handle: number, module: Module) => { enum_def: number; variant: number },
): Record<string, Builder> {
  const borrowFields = (handle: number, module: Module): Step => {
    const tag = locate(handle, module).variant;
    return (frame) => {
      const fields = fieldsOf(referent(frame.pop()), tag);
      fields.forEach((_, index) => frame.push(new Ref(fields, index)));
    };
  };
  return {
    [`PackVariant${generic}`]: (handle: number, module: Module) => {
      const { enum_def, variant } = locate(handle, module);
      const { variants } = at(module.compiled.enum_defs, enum_def);
      return pack(at(variants, variant).fields.length, variant);
    },
    [`UnpackVariant${generic}`]: (handle: number, module: Module): Step => {
      const tag = locate(handle, module).variant;
      return (frame) => frame.pushMany(fieldsOf(frame.pop() as Struct, tag));
    },
    [`UnpackVariant${generic}ImmRef`]: borrowFields,
    [`UnpackVariant${generic}MutRef`]: borrowFields,
  };
}

const BUILDERS: Record<string, Builder> = {
  Nop: () => () => {},
  FreezeRef: () => () => {},
  Pop: () => (frame) => void frame.pop(),
  Ret: () => (frame) => void (frame.next = -1),
  Abort: () => (frame) => abort((frame.pop() as Int).value),
  Branch: (target: number) => (frame) => void (frame.next = target),
  BrTrue: branchIf(true),
  BrFalse: branchIf(false),
  VariantSwitch: (table: number, _, unit) => {
    const targets = at(unit.jump_tables, table).jump_table.Full;
    return (frame) => void (frame.next = at(targets, referent(frame.pop()).tag));
  },
  Call: (handle: number, module) => {
    const callee = at(module.callees, handle);
    return (frame) => frame.call(callee, []);
  },
  CallGeneric: (index: number, module) => {
    const { handle, type_parameters } = at(module.compiled.function_instantiations, index);
    const [callee, types] = [at(module.callees, handle), module.signature(type_parameters)];
    return (frame) => frame.call(callee, types);
  },

  LdTrue: () => constant(true),
  LdFalse: () => constant(false),
  LdConst: (index: number, module) => {
    const { type_, data } = at(module.compiled.constant_pool, index);
    const value = decode(module.type(type_), Uint8Array.from(data));
    return (frame) => frame.push(copy(value, frame.machine));
  },

  CopyLoc: (index: number) => (frame) => frame.push(copy(frame.locals[index]!, frame.machine)),
  MoveLoc: (index: number) => (frame) => frame.push(frame.locals[index]!),
  StLoc: (index: number) => (frame) => void (frame.locals[index] = frame.pop()),
  ImmBorrowLoc: borrowLocal,
  MutBorrowLoc: borrowLocal,
  ReadRef: () => unary((reference, frame) => copy((reference as Ref).get(), frame.machine)),
  WriteRef: () => (frame) => (frame.pop() as Ref).set(frame.pop()),

  Not: () => unary((value) => !value),
  And: () => binary((a, b) => a && b),
  Or: () => binary((a, b) => a || b),
  Eq: () => binary(equals),
  Neq: () => binary((a, b) => !equals(a, b)),

  Pack: packStruct,
  PackGeneric: (index: number, module) =>
    packStruct(at(module.compiled.struct_def_instantiations, index).def, module),
  Unpack: () => unpack,
  UnpackGeneric: () => unpack,
  ImmBorrowField: borrowField,
  MutBorrowField: borrowField,
  ImmBorrowFieldGeneric: borrowGenericField,
  MutBorrowFieldGeneric: borrowGenericField,
  ...variantBuilders('', (handle, { compiled }) => at(compiled.variant_handles, handle)),
  ...variantBuilders('Generic', (handle, { compiled }) => {
    const { enum_def, variant } = at(compiled.variant_instantiation_handles, handle);
    return { enum_def: at(compiled.enum_def_instantiations, enum_def).def, variant };
  }),

  VecPack: (operand: [number, bigint]) => (frame) => frame.push(frame.popMany(Number(operand[1]))),
  VecUnpack: (operand: [number, bigint]) => (frame) =>
    frame.pushMany(vectors.unpack(frame.pop(), Number(operand[1]))),
  VecLen: () => unary((reference) => u64(vectors.elements(reference).length)),
  VecImmBorrow: () => binary(vectors.borrow),
  VecMutBorrow: () => binary(vectors.borrow),
  VecPopBack: () => unary(vectors.pop),
  VecPushBack: () => (frame) => {
    const element = frame.pop();
    vectors.push(frame.pop(), element);
  },
  VecSwap: () => (frame) => vectors.swap(...(frame.popMany(3) as [Value, Value, Value])),
};

for (const [opcode, operate] of Object.entries(INTEGER_OPERATORS)) {
  BUILDERS[opcode] = () => binary(operate as (a: Value, b: Value) => Value);
}
for (const width of WIDTHS) {
  BUILDERS[`CastU${width}`] = () => unary((value) => checked(width, (value as Int).value));
  // A u256 arrives as its bytes, the narrower widths as numbers.
  BUILDERS[`LdU${width}`] = (n: number | bigint | number[]) =>
    constant(new Int(width, Array.isArray(n) ? littleEndian(Uint8Array.from(n)) : BigInt(n)));
}

const compiled = new WeakMap<CodeUnit, Step[]>();

export function compile(unit: CodeUnit, module: Module): Step[] {
  let steps = compiled.get(unit);
  if (!steps) {
    steps = unit.code.map((instruction) => {
      const [opcode, operand] =
        typeof instruction === 'string' ? [instruction] : at(Object.entries(instruction), 0);
      const build = BUILDERS[opcode];
      if (!build) throw new LinkError(`The opcode ${opcode} is not supported`);
      return build(operand as never, module, unit);
    });
    compiled.set(unit, steps);
  }
  return steps;
}

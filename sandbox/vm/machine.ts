// Runs Move functions. It trusts that the bytecode passed the compiler's verifier.
import { MoveError } from './errors.ts';
import { compile, type Step } from './instructions.ts';
import type { MoveFunction } from './loader.ts';
import { NATIVES } from './natives/index.ts';
import type { Runtime } from './runtime.ts';
import { substitute, type Type } from './types.ts';
import { dereference, type Value } from './values.ts';

/** How many callers may be waiting: the running function does not count. */
const MAX_CALL_DEPTH = 1024;
const MAX_OPERANDS = 1024;

/** A function with its type arguments. Each call site works out its callee's only once. */
interface Instance {
  definition: MoveFunction;
  types: Type[];
  steps?: Step[];
  callees: Instance[];
}

const instances = new WeakMap<MoveFunction, Map<string, Instance>>();

function instanceOf(definition: MoveFunction, types: Type[]): Instance {
  const known = instances.get(definition) ?? new Map<string, Instance>();
  instances.set(definition, known);
  const key = types.map((type) => type.name).join();
  let instance = known.get(key);
  if (!instance) {
    const steps = definition.body && compile(definition.body, definition.module);
    instance = { definition, types, steps, callees: [] };
    known.set(key, instance);
  }
  return instance;
}

export class Frame {
  readonly machine: Machine;
  readonly locals: Value[];
  /** The instruction to run next, or -1 once the function has returned. */
  next = 0;
  readonly #instance: Instance;
  readonly #stack: Value[];
  readonly #depth: number;

  /** Takes the function's arguments from the top of `stack`; `run` leaves its results there. */
  constructor(machine: Machine, instance: Instance, stack: Value[], depth: number) {
    this.machine = machine;
    this.#instance = instance;
    this.#stack = stack;
    this.#depth = depth;
    this.locals = this.popMany(instance.definition.parameters.length);
  }

  push(value: Value): void {
    this.#stack.push(value);
  }

  pushMany(values: Value[]): void {
    this.#stack.push(...values);
  }

  pop(): Value {
    return this.#stack.pop()!;
  }

  popMany(count: number): Value[] {
    return this.#stack.splice(this.#stack.length - count, count);
  }

  call(callee: MoveFunction, types: Type[]): void {
    if (callee.body && this.#depth >= MAX_CALL_DEPTH) {
      throw new MoveError('CALL_STACK_OVERFLOW', `calls nest deeper than ${MAX_CALL_DEPTH}`);
    }
    const instance = (this.#instance.callees[this.next] ??= instanceOf(
      callee,
      types.map((type) => substitute(type, this.#instance.types)),
    ));
    new Frame(this.machine, instance, this.#stack, this.#depth + 1).run();
  }

  run(): void {
    const { machine } = this;
    const { steps, definition } = this.#instance;
    try {
      if (!steps) return this.#runNative();
      while (this.next >= 0) {
        const step = steps[this.next++]!;
        if (++machine.steps > machine.maxSteps) {
          throw new MoveError('OUT_OF_GAS', `more than ${machine.maxSteps} steps`);
        }
        step(this);
        if (this.#stack.length > MAX_OPERANDS) {
          throw new MoveError('EXECUTION_STACK_OVERFLOW', `more than ${MAX_OPERANDS} operands`);
        }
      }
    } catch (error) {
      if (error instanceof MoveError) {
        error.location ??= {
          address: definition.module.edition.id,
          module: definition.module.name,
          function: definition.index,
          functionName: definition.name,
          instruction: Math.max(this.next - 1, 0),
        };
      }
      throw error;
    }
  }

  #runNative(): void {
    const { definition, types } = this.#instance;
    const native = NATIVES.get(definition.shortName);
    if (!native) {
      throw new MoveError('UNKNOWN_NATIVE', `The native ${definition.shortName}`);
    }
    const result = native({ types, runtime: this.machine.runtime }, ...this.locals);
    if (result !== undefined) this.push(result);
    // Hashing or encoding a long vector is not one step's work.
    for (const value of [result, ...this.locals]) {
      const target = value === undefined ? value : dereference(value);
      if (Array.isArray(target) && !definition.shortName.startsWith('0x1::vector')) {
        this.machine.steps += target.length >> 3;
      }
    }
  }
}

/** One transaction's interpreter: all its calls draw on the same allowance of steps. */
export class Machine {
  readonly runtime: Runtime;
  readonly maxSteps: number;
  steps = 0;

  constructor(runtime: Runtime, maxSteps: number) {
    this.runtime = runtime;
    this.maxSteps = maxSteps;
  }

  /** Returns the function's results, or throws a `MoveError`. */
  call(definition: MoveFunction, types: Type[], args: Value[]): Value[] {
    const stack = [...args];
    new Frame(this, instanceOf(definition, types), stack, 0).run();
    return stack;
  }
}

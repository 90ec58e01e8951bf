// Runs the core package's bytecode on the sandbox's VM, with nothing in between. A state is a map
// that is never edited, so keeping one is a snapshot.
import { normalizeSuiAddress } from '@mysten/sui/utils';
import { affordableSteps, MAX_BUDGET } from '../../sandbox/sui/execution/gas.ts';
import { isContext } from '../../sandbox/sui/execution/move-call.ts';
import { LIMITS, REFERENCE_GAS_PRICE } from '../../sandbox/sui/protocol.ts';
import { decode, encode } from '../../sandbox/vm/bcs.ts';
import { MoveError } from '../../sandbox/vm/errors.ts';
import type { Package } from '../../sandbox/vm/loader.ts';
import { Machine } from '../../sandbox/vm/machine.ts';
import { Runtime, type Output } from '../../sandbox/vm/runtime.ts';
import { KEY, type Type } from '../../sandbox/vm/types.ts';
import { fromBytes, Int, newUid, Ref, Struct, u64, type Value } from '../../sandbox/vm/values.ts';

export type Objects = ReadonlyMap<string, Output>;
export type Argument = Value | number | Uint8Array;

const MAX_STEPS = affordableSteps(MAX_BUDGET, REFERENCE_GAS_PRICE);

/** The name of the package's own abort. Any other failure is a fault, and is thrown again. */
export function abortOf(error: unknown, code: Package): string {
  if (!(error instanceof MoveError)) throw error;
  const { address, module, functionName } = error.location!;
  if (error.status !== 'ABORTED' || address !== code.id)
    throw new Error(`${error.status} in ${module}::${functionName}: ${error.message}`);
  const { constant_pool } = code.modules.get(module)!.compiled;
  const { data } = constant_pool[Number((error.code >> 16n) & 0xffffn)];
  return `${module}::${Buffer.from(data.slice(1))}`;
}

export class Transaction {
  readonly machine: Machine;
  /** All that was looked for, as it was found. */
  readonly reads: [id: string, found?: Output][] = [];
  readonly #code: Package;
  readonly #objects: Objects;
  readonly #given: Record<string, Argument>;
  readonly #inputs = new Map<string, { cell: Value[]; isMutable: boolean }>();

  /** `known` has the IDs of objects that every call gets unasked, by the name of their type. */
  constructor(code: Package, objects: Objects, known: Record<string, string>, now: number) {
    // No digest comes twice, since a transaction that takes a new ID leaves a new object.
    const digest = Buffer.alloc(32);
    digest.writeUInt32LE(objects.size);
    const context = { sender: normalizeSuiAddress('0x0'), digest, epoch: 0n, epochStartMs: 0n };
    this.machine = new Machine(new Runtime(context, (_, id) => this.#find(id)), MAX_STEPS);
    this.#code = code;
    this.#objects = objects;
    this.#given = { ...known, Clock: new Struct([newUid(normalizeSuiAddress('0x6')), u64(now)]) };
  }

  from(sender: string): this {
    this.machine.runtime.context.sender = sender;
    return this;
  }

  call(target: string, ...args: Argument[]): Value {
    const [module, name] = target.split('::');
    const callee = this.#code.modules.get(module)?.functions.get(name);
    if (!callee || !(callee.visibility === 'Public' || callee.isEntry || name === 'init'))
      throw new Error(`No transaction can call ${target}`);
    const values = callee.parameters.map((type) => {
      if (isContext(type)) return new Ref([new Struct([])], 0);
      if (type.kind !== 'reference') return plain(type, args.shift()!);
      const given = type.target.kind === 'datatype' && this.#given[type.target.datatype.name];
      const value = given || args.shift()!;
      const isObject = typeof value === 'string' && type.target.abilities & KEY;
      return new Ref(isObject ? this.#input(value, type.mutable) : [plain(type.target, value)], 0);
    });
    const results = this.machine.call(callee, [], values);
    return results.length === 1 ? results[0] : results;
  }

  #find(id: string): Output | undefined {
    const found = this.#objects.get(id);
    this.reads.push([id, found]);
    return found;
  }

  #input(id: string, isMutable: boolean): Value[] {
    const { type, contents } = this.#find(id)!;
    const input = this.#inputs.get(id) ?? { cell: [decode(type, contents)], isMutable };
    input.isMutable ||= isMutable;
    this.#inputs.set(id, input);
    return input.cell;
  }

  /** The state afterwards, which is the very same map if nothing changed. */
  commit(): Objects {
    const { outputs, changedChildren } = this.machine.runtime.finish();
    for (const [id, { cell, isMutable }] of this.#inputs) {
      const before = this.#objects.get(id)!;
      const contents = isMutable ? encode(before.type, cell[0]) : before.contents;
      if (Buffer.compare(contents, before.contents)) outputs.set(id, { ...before, contents });
    }
    if (outputs.size + changedChildren.length === 0) return this.#objects;
    const objects = new Map(this.#objects);
    for (const id of changedChildren) objects.delete(id);
    for (const [id, output] of outputs) {
      if (output.contents.length > LIMITS.objectBytes)
        throw new Error(`${output.type.name} is too big`);
      objects.set(id, output);
    }
    return objects;
  }
}

function plain(type: Type, value: Argument): Value {
  if (value instanceof Uint8Array) {
    return type.kind === 'vector' ? fromBytes(value) : new Struct([fromBytes(value)]);
  }
  return typeof value === 'number' && type.kind === 'integer'
    ? new Int(type.width, BigInt(value))
    : (value as Value);
}

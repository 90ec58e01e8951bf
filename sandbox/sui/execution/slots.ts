// The values of a programmable transaction, and the rules for moving and borrowing them.
import { COPY, DROP, type Type } from '../../vm/types.ts';
import { copy, Ref, type Value } from '../../vm/values.ts';
import { argumentError, ExecutionError } from '../errors.ts';
import { decodePure } from './pure.ts';
import type { Argument } from './transaction.ts';

export interface Slot {
  /** Empty once the value has moved. */
  cell: Value[];
  /** Absent for pure bytes, which take the type that each use asks for until one changes them. */
  type?: Type;
  pure?: Uint8Array;
  readOnly?: boolean;
  /** Made or changed by a function that is not `entry`, so barred from private `entry` ones. */
  tainted?: boolean;
  lastUse?: 'value' | 'reference';
}

export interface TypedValue {
  type: Type;
  value: Value;
}

/** `position` is always the argument's place in its command, by which errors name it. */
export class Slots {
  readonly gas: Slot;
  readonly inputs: Slot[];
  readonly #results: Slot[][] = [];
  readonly #borrows = new Map<Slot, 'shared' | 'mutable'>();
  readonly #checks: boolean;

  constructor(gas: Slot, inputs: Slot[], checks: boolean) {
    this.gas = gas;
    this.inputs = inputs;
    this.#checks = checks;
  }

  find(argument: Argument, position: number): Slot {
    if (argument.$kind === 'GasCoin') return this.gas;
    const outOfBounds = (idx: number): never => {
      throw argumentError(position, { IndexOutOfBounds: { idx } }, `nothing has index ${idx}`);
    };
    if (argument.$kind === 'Input') {
      return this.inputs[argument.Input] ?? outOfBounds(argument.Input);
    }

    const [resultIdx, secondaryIdx] =
      argument.$kind === 'Result' ? [argument.Result, 0] : argument.NestedResult;
    const results = this.#results[resultIdx] ?? outOfBounds(resultIdx);
    const detail = `command ${resultIdx} has ${results.length} results`;
    if (argument.$kind === 'Result' && results.length !== 1) {
      throw argumentError(position, { InvalidResultArity: { resultIdx } }, detail);
    }
    const slot = results[secondaryIdx];
    if (slot) return slot;
    const problem = { SecondaryIndexOutOfBounds: { resultIdx, secondaryIdx } };
    throw argumentError(position, problem, detail);
  }

  /** Copies the value if its type allows, and moves it if not. */
  take(slot: Slot, position: number, type: Type, gasAllowed = false): Value {
    if (slot === this.gas && !gasAllowed) {
      const detail = 'only TransferObjects may take the gas coin';
      throw argumentError(position, { InvalidGasCoinUsage: true }, detail);
    }
    const copies = !slot.type || (slot.type.abilities & COPY) !== 0;
    this.#requireFree(slot, position, !copies);
    if (slot.readOnly) {
      throw argumentError(position, { InvalidObjectByValue: true }, 'the object is read-only');
    }
    const cell = this.#cellAs(slot, position, type);
    slot.lastUse = 'value';
    return copies ? copy(cell[0]!, { steps: 0 }) : cell.pop()!;
  }

  borrow(slot: Slot, position: number, type: Type, mutable: boolean): Ref {
    this.#requireFree(slot, position, mutable);
    if (mutable && slot.readOnly) {
      throw argumentError(position, { InvalidObjectByMutRef: true }, 'the object is read-only');
    }
    const cell = this.#cellAs(slot, position, type);
    if (mutable) Object.assign(slot, { type, cell });
    slot.lastUse = 'reference';
    this.#borrows.set(slot, mutable ? 'mutable' : 'shared');
    return new Ref(cell, 0);
  }

  endCommand(results: TypedValue[], tainted: boolean): void {
    for (const [slot, kind] of this.#borrows) slot.tainted ||= tainted && kind === 'mutable';
    this.#borrows.clear();
    this.#results.push(results.map(({ type, value }) => ({ type, cell: [value], tainted })));
  }

  checkAllUsed(): void {
    this.#results.forEach((results, resultIdx) =>
      results.forEach(({ type, cell, lastUse }, secondaryIdx) => {
        const { abilities, name } = type!;
        // The last use of a copyable value counts as its move.
        if (cell.length === 0 || abilities & DROP || (abilities & COPY && lastUse === 'value')) {
          return;
        }
        throw new ExecutionError(
          { UnusedValueWithoutDrop: { resultIdx, secondaryIdx } },
          `the ${name} from command ${resultIdx} is never used`,
        );
      }),
    );
  }

  #requireFree(slot: Slot, position: number, exclusively: boolean): void {
    const borrow = this.#borrows.get(slot);
    const moved = slot.type && slot.cell.length === 0;
    if (moved || borrow === 'mutable' || (borrow && exclusively)) {
      const detail = moved ? 'the value has moved' : 'the value is borrowed';
      throw argumentError(position, { InvalidValueUsage: true }, detail);
    }
  }

  #cellAs(slot: Slot, position: number, type: Type): Value[] {
    if (!slot.type) return [decodePure(type, slot.pure!, position, this.#checks)];
    if (slot.type.name === type.name) return slot.cell;
    const detail = `expected ${type.name}, found ${slot.type.name}`;
    throw argumentError(position, { TypeMismatch: true }, detail);
  }
}

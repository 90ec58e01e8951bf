// The values of a programmable transaction, and the rules for moving and borrowing them.
import { COPY, DROP, type Type } from '../../vm/types.ts';
import { copy, Ref, type Value } from '../../vm/values.ts';
import { argumentError, ExecutionError } from '../errors.ts';
import { Circle, isHotPotato } from './hot-potatoes.ts';
import { decodePure } from './pure.ts';
import type { Argument } from './transaction.ts';

export interface Slot {
  /** Empty once the value has moved. */
  cell: Value[];
  /** Absent for pure bytes, which take the type that each use asks for until one changes them. */
  type?: Type;
  pure?: Uint8Array;
  readOnly?: boolean;
  shared?: boolean;
  circle: Circle;
  /** A hot potato that a command returned. Inputs never count. */
  counted?: boolean;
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
  /** The arguments of the running command, each with its position. */
  readonly #used = new Map<Slot, number>();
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
    if (copies) return copy(cell[0]!, { steps: 0 });
    if (slot.counted) slot.circle.count(-1);
    return cell.pop()!;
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

  /** Called once a private `entry` function's arguments are taken: it may eat the last potato. */
  requireNoHotPotato(): void {
    for (const [{ circle }, position] of this.#used) {
      if (!circle.isHot) continue;
      const detail = 'it is tied to a hot potato, or to a shared object taken by value';
      throw argumentError(position, { InvalidArgumentToPrivateEntryFunction: true }, detail);
    }
  }

  endCommand(results: TypedValue[]): void {
    const circle = new Circle();
    for (const slot of this.#used.keys()) {
      circle.absorb(slot.circle);
      // Taking a shared object forces what happens next, too: it must be shared again or deleted.
      if (slot.shared && slot.cell.length === 0) circle.count(Infinity);
    }
    const slots = results.map(({ type, value }): Slot => {
      return { type, cell: [value], circle, counted: isHotPotato(type) };
    });
    circle.count(slots.filter((slot) => slot.counted).length);
    this.#results.push(slots);
    this.#borrows.clear();
    this.#used.clear();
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
    this.#used.set(slot, position);
    if (!slot.type) return [decodePure(type, slot.pure!, position, this.#checks)];
    if (slot.type.name === type.name) return slot.cell;
    const detail = `expected ${type.name}, found ${slot.type.name}`;
    throw argumentError(position, { TypeMismatch: true }, detail);
  }
}

// A private `entry` function may not be handed anything that is tied to a hot potato: a value
// with neither `drop` nor `store`, by which another package could force what happens next.
import { DROP, STORE, type Type } from '../../vm/types.ts';

export function isHotPotato(type: Type): boolean {
  return (type.abilities & (DROP | STORE)) === 0;
}

/** Values that have met in a command, directly or through others. They never part again. */
export class Circle {
  #joined?: Circle;
  #potatoes = 0;

  get #whole(): Circle {
    if (!this.#joined) return this;
    return (this.#joined = this.#joined.#whole);
  }

  get isHot(): boolean {
    return this.#whole.#potatoes > 0;
  }

  /** `Infinity` leaves the circle hot for good. */
  count(change: number): void {
    this.#whole.#potatoes += change;
  }

  absorb(other: Circle): void {
    const [whole, theirs] = [this.#whole, other.#whole];
    if (whole === theirs) return;
    whole.#potatoes += theirs.#potatoes;
    theirs.#joined = whole;
  }
}

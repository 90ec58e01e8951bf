export interface ClockState {
  offsetMs: number;
  frozen: boolean;
  /** The latest time that the chain has shown. */
  latestMs: number;
}

/** The chain's time: wall time plus an offset. It never goes back, even if wall time does. */
export class ChainClock {
  readonly #state: ClockState;
  readonly #save: (state: ClockState) => void;

  constructor(state: ClockState, save: (state: ClockState) => void) {
    this.#state = { ...state };
    this.#save = save;
  }

  now(): number {
    const state = this.#state;
    if (!state.frozen) state.latestMs = Math.max(state.latestMs, Date.now() + state.offsetMs);
    return state.latestMs;
  }

  /** Moves the clock forward and returns the new time. A frozen clock stays frozen. */
  advance(ms: number): number {
    return this.#set(this.now(), ms, this.#state.frozen);
  }

  /** Stops the clock, at this instant or at a later one. */
  freeze(atMs?: number): number {
    const now = this.now();
    return this.#set(now, (atMs ?? now) - now, true);
  }

  /** Lets the clock run. It makes up the time it stood, or key servers would find it stale. */
  resume(): number {
    this.#set(this.now(), 0, false);
    return this.now();
  }

  #set(now: number, forwardMs: number, frozen: boolean): number {
    const latestMs = now + forwardMs;
    if (!Number.isSafeInteger(latestMs) || forwardMs < 0) {
      throw new RangeError(`The clock moves forward by whole milliseconds, not by ${forwardMs}`);
    }
    const state = { offsetMs: this.#state.offsetMs + forwardMs, frozen, latestMs };
    this.#save(state);
    Object.assign(this.#state, state);
    return latestMs;
  }
}

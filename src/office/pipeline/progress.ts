import type { Step } from '../../base/progress.ts';

/** Roughly the share of a run's time that goes to sealing. */
const SEALING_SHARE = 0.8;
const SETTLING_MS = 1000;

export interface BatchProgress {
  /** Sealing goes on alongside the later steps. */
  step: Step;
  /** Rows checked or priced during those two steps, and after that credentials issued by this run. */
  done: number;
  sealed: number;
  total: number;
  remainingMs: number | null;
}

export interface BatchListener {
  onProgress?: (progress: BatchProgress) => void;
}

/** Counts a run's work, and tells the listener of each change. */
export class Meter {
  readonly #state: Omit<BatchProgress, 'remainingMs'>;
  readonly #listener: BatchListener;
  /** The pace is taken from the first piece of work on, so that starting up does not count. */
  #first: { at: number; work: number } | undefined;

  constructor(listener: BatchListener, total: number, sealed: number) {
    this.#listener = listener;
    this.#state = { step: 'sealing', done: 0, sealed, total };
  }

  readonly onStep = (step: Step): void => {
    this.#state.step = step;
    this.#report();
  };

  count(what: 'sealed' | 'done', change: number): void {
    this.#state[what] += change;
    this.#first ??= { at: Date.now(), work: this.#work() };
    this.#report();
  }

  #work(): number {
    return SEALING_SHARE * this.#state.sealed + (1 - SEALING_SHARE) * this.#state.done;
  }

  #report(): void {
    const [now, work] = [Date.now(), this.#work()];
    const first = this.#first ?? { at: now, work };
    const msEach = (now - first.at) / (work - first.work);
    const isSettled = now - first.at >= SETTLING_MS && work > first.work;
    const remainingMs = isSettled
      ? Math.round(msEach * Math.max(0, this.#state.total - work))
      : null;
    this.#listener.onProgress?.({ ...this.#state, remainingMs });
  }
}

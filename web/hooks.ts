import { createContext } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import { sleep } from '../src/common.ts';

export interface Loading<T> {
  /** The last value stays while a newer one loads. */
  value: T | undefined;
  error: unknown;
  isBusy: boolean;
  reload: () => void;
}

export function useLoad<T>(load: () => Promise<T>, inputs: unknown[]): Loading<T> {
  const [round, setRound] = useState(0);
  const [state, setState] = useState<{ value?: T; error?: unknown; isBusy: boolean }>({
    isBusy: true,
  });
  useEffect(() => {
    let isCurrent = true;
    setState(({ value }) => ({ value, isBusy: true }));
    load().then(
      (value) => isCurrent && setState({ value, isBusy: false }),
      (error: unknown) => isCurrent && setState({ error, isBusy: false }),
    );
    return () => void (isCurrent = false);
  }, [round, ...inputs]);
  const { value, error, isBusy } = state;
  return { value, error, isBusy, reload: () => setRound((round) => round + 1) };
}

const POLL_MS = 3000;

/** Asks again every few seconds, until there is an answer or an error. */
export function usePolling<T>(ask: () => Promise<T | null | undefined | false>): Loading<T> {
  const isMounted = useRef(true);
  useEffect(() => () => void (isMounted.current = false), []);
  return useLoad(async () => {
    while (isMounted.current) {
      const answer = await ask();
      if (answer) return answer;
      await sleep(POLL_MS);
    }
    throw new Error('Nobody is waiting any more.');
  }, []);
}

export interface Action {
  isBusy: boolean;
  error: unknown;
  /** What the work last said that it was doing. */
  step: string | undefined;
  /** Does nothing while an earlier run is under way, so a double click acts once. */
  run: (work: (say: (step: string) => void) => Promise<unknown>) => void;
  /** Says that the error is on the screen. One that never gets there goes to `unseenFailures`. */
  markSeen: () => void;
}

export interface Failure {
  error: unknown;
  /** The title of the dialog in which the work began. */
  place: string | undefined;
}

export const DialogTitle = createContext<string | undefined>(undefined);
export const unseenFailures = new EventTarget();

let latestStep: string | undefined;

/** What the action under way last said, for a request for a signature to repeat. */
export function currentStep(): string | undefined {
  return latestStep;
}

export function useAction(): Action {
  const isRunning = useRef(false);
  const isSeen = useRef(false);
  const place = useContext(DialogTitle);
  const [state, setState] = useState<{ isBusy: boolean; error?: unknown; step?: string }>({
    isBusy: false,
  });
  const fail = (error: unknown): void => {
    isSeen.current = false;
    setState({ isBusy: false, error });
    // By then the page has been drawn again.
    setTimeout(() => {
      const detail: Failure = { error, place };
      if (!isSeen.current) unseenFailures.dispatchEvent(new CustomEvent('failure', { detail }));
    });
  };
  const run: Action['run'] = (work) => {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isBusy: true });
    const say = (step: string): void => setState({ isBusy: true, step: (latestStep = step) });
    void (async () => work(say))()
      .then(() => setState({ isBusy: false }), fail)
      .finally(() => {
        isRunning.current = false;
        latestStep = undefined;
      });
  };
  const markSeen = (): void => void (isSeen.current = true);
  return { isBusy: state.isBusy, error: state.error, step: state.step, run, markSeen };
}

/** Asks before the tab closes on work that is under way, or on a result that is not saved yet. */
export function useLeaveWarning(isNeeded: boolean): void {
  useEffect(() => {
    if (!isNeeded) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [isNeeded]);
}

export function useObjectUrl(blob: Blob | undefined): string | undefined {
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    const made = blob && URL.createObjectURL(blob);
    setUrl(made);
    return () => made && URL.revokeObjectURL(made);
  }, [blob]);
  return url;
}

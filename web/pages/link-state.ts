// How one document of a link stands, from the first request for as long as the page is open.
import { useEffect, useState } from 'preact/hooks';
import { asEnded, EXPLANATIONS, hasCode, type Verification } from '../../src/common.ts';
import type { View, Visit } from '../../src/links.ts';
import { verifyAtWorker } from '../api.ts';
import { announceWait } from '../components/waiting.tsx';

const RECHECK_MS = 60_000;
const SLOW_MS = 8000;
const SLOW_MESSAGE = 'This is slower than usual, and can take up to two minutes.';

type State =
  | { is: 'loading' | 'locked' }
  | { is: 'open'; visit: Visit; view: View }
  | { is: 'not valid'; verification: Verification; error: unknown }
  | { is: 'failed'; error: unknown };

export interface Linked {
  state: State;
  /** Undefined until it has been checked. */
  verification: Verification | undefined;
  begin: () => void;
  /** Rejects only for a wrong PIN. */
  unlock: (pin?: string) => Promise<void>;
  fail: (error: unknown) => Promise<void>;
}

export function useLinked(id: string, open: (pin?: string) => Promise<Visit>): Linked {
  const [state, setState] = useState<State>({ is: 'loading' });
  const show = (visit: Visit): void => setState({ is: 'open', visit, view: visit.view });

  async function fail(error: unknown): Promise<void> {
    if (hasCode(error, 'pin_required')) return setState({ is: 'locked' });
    const verification = await verdictBehind(id, error).catch(() => undefined);
    setState(verification ? { is: 'not valid', verification, error } : { is: 'failed', error });
  }

  function begin(): void {
    setState({ is: 'loading' });
    const slow = setTimeout(() => announceWait(SLOW_MESSAGE), SLOW_MS);
    void open()
      .then(show, fail)
      .finally(() => clearTimeout(slow));
  }

  function unlock(pin?: string): Promise<void> {
    return open(pin).then(show, (error: unknown) => {
      if (hasCode(error, 'pin_required')) throw error;
      return fail(error);
    });
  }

  useEffect(begin, [id]);

  // A page left open must not go on saying "valid" after the link or the credential has ended.
  useEffect(() => {
    if (state.is !== 'open') return;
    const left = state.view.expiresAt - state.view.verification.checkedAt;
    const recheck = (): void => {
      state.visit.refresh().then((view) => setState({ ...state, view }), fail);
    };
    const timer = setTimeout(recheck, Math.max(1000, Math.min(left, RECHECK_MS)));
    return () => clearTimeout(timer);
  }, [state]);

  const settled = state.is === 'open' ? state.view : state.is === 'not valid' ? state : undefined;
  return { state, verification: settled?.verification, begin, unlock, fail };
}

/** The worker's refusal has no details of the credential, which its ID gives. */
async function verdictBehind(id: string, error: unknown): Promise<Verification | undefined> {
  if (!hasCode(error, 'not_valid', 'not_found', 'link_ended', 'tampered')) return undefined;
  const byId = await verifyAtWorker({ id });
  if (byId.verdict !== 'valid') return byId;
  if (error.code === 'tampered') {
    return { ...byId, verdict: 'tampered', explanation: EXPLANATIONS.tampered, warnings: [] };
  }
  return error.code === 'link_ended' ? asEnded(byId, error.details) : undefined;
}

// Signing out ends the account in every tab and every role of this browser.
import { useEffect } from 'preact/hooks';
import { choiceFor, ROLES, type AccountChoice, type Role } from './choice.ts';

const otherTabs = new BroadcastChannel('sheepskin.sign-out');

export function signOut(account: AccountChoice): void {
  otherTabs.postMessage(account);
  lock(account);
}

/** Locks this tab when another signs its account out. */
export function useSignOutElsewhere(role: Role, account: AccountChoice | undefined): void {
  useEffect(() => {
    if (!account) return;
    const listening = new AbortController();
    const options = { signal: listening.signal };
    const hear = ({ data }: MessageEvent<AccountChoice>): void => {
      if (isSame(account, data)) lock(account);
    };
    // A page that the browser kept for its Back button heard nothing meanwhile.
    const wake = ({ persisted }: PageTransitionEvent): void => {
      if (persisted && !isSame(account, choiceFor(role).get())) lock(account);
    };
    otherTabs.addEventListener('message', hear, options);
    addEventListener('pageshow', wake, options);
    return () => listening.abort();
  }, [account]);
}

/** Only a reload drops every key, and stops the work that is under way with them. */
function lock(account: AccountChoice): void {
  for (const kept of ROLES.map(choiceFor)) if (isSame(account, kept.get())) kept.set(undefined);
  document.body.replaceChildren();
  // Unfinished work would otherwise offer to keep the tab as it is.
  addEventListener('beforeunload', (event) => event.stopImmediatePropagation(), { capture: true });
  location.reload();
}

/** A browser has one wallet connected at a time. */
function isSame(account: AccountChoice, other: AccountChoice | undefined): boolean {
  const nameOf = (it: AccountChoice): string =>
    it.kind === 'passkey' ? it.publicKey : it.kind === 'sandbox' ? it.name : '';
  return account.kind === other?.kind && nameOf(account) === nameOf(other);
}

// Why the page is waiting, when a service is slow or is limiting requests.
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';

const SHOWN_MS = 15_000;
const waits = new EventTarget();

export function announceWait(message: string): void {
  waits.dispatchEvent(new CustomEvent('wait', { detail: message }));
}

export function WaitNotice(): JSX.Element | null {
  const [wait, setWait] = useState<CustomEvent<string>>();
  useEffect(() => {
    const show = (event: Event): void => setWait(event as CustomEvent<string>);
    waits.addEventListener('wait', show);
    return () => waits.removeEventListener('wait', show);
  }, []);
  useEffect(() => {
    const timer = setTimeout(() => setWait(undefined), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [wait]);
  return wait ? <span class="wait">{wait.detail}</span> : null;
}

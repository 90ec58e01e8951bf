// Work outlives the dialog or the tab in which it began, and its failure must not go with them.
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { unseenFailures, type Failure } from '../hooks.ts';
import { Dialog } from './dialog.tsx';
import { Notice } from './feedback.tsx';
import { Problem } from './problem.tsx';

/** A dialog, since anything else could lie behind another that has been opened since. */
export function UnseenFailures(): JSX.Element | null {
  const [failures, setFailures] = useState<Failure[]>([]);
  useEffect(() => {
    const add = (event: Event): void =>
      setFailures((earlier) => [...earlier, (event as CustomEvent<Failure>).detail]);
    unseenFailures.addEventListener('failure', add);
    return () => unseenFailures.removeEventListener('failure', add);
  }, []);
  if (failures.length === 0) return null;
  return (
    <Dialog key={failures.length} title="That did not finish" onClose={() => setFailures([])}>
      {/* With the focus on a button, someone who was typing would close this unread. */}
      <div class="stack" tabIndex={-1} autofocus>
        {failures.map(({ error, place }, at) => (
          <Notice key={at} tone="bad">
            {place && <strong dir="auto">{place}</strong>}
            <Problem error={error} />
          </Notice>
        ))}
      </div>
    </Dialog>
  );
}

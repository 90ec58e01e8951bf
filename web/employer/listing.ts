// An inbox's list, which fills in while its documents are opened.
import { useEffect, useRef, useState } from 'preact/hooks';
import { numberOfReceived, hasCode } from '../../src/common.ts';
import type { InboxOptions, Received } from '../../src/index.ts';
import { useLoad, type Loading } from '../hooks.ts';
import type { Desk } from './requests.tsx';

/** Drawing the list after each of a thousand documents would slow their opening. */
const REDRAW_MS = 400;

type Progress = Parameters<NonNullable<InboxOptions['onProgress']>>[0];

export interface Listing extends Loading<Progress> {
  /** Until `reload`. What was opened so far is kept. */
  stop: () => void;
  /** Puts a fresher result in its row's place. */
  update: (received: Received) => void;
}

export function useListing({ session: { client, signer }, requests }: Desk): Listing {
  const [value, setValue] = useState<Progress>();
  const running = useRef<AbortController>(null);
  const stop = (): void => running.current?.abort();
  useEffect(() => stop, []);

  const loading = useLoad(async () => {
    stop();
    const { signal } = (running.current = new AbortController());
    let drawnAt = -Infinity;
    function onProgress(progress: Progress): void {
      if (signal.aborted || performance.now() - drawnAt < REDRAW_MS) return;
      drawnAt = performance.now();
      setValue({ ...progress, documents: [...progress.documents] });
    }
    const documents = await client.inbox
      .list({ signer, signal, onProgress })
      .catch((error: unknown) => {
        const isNew = hasCode(error, 'not_found') && error.details?.reason === 'no_inbox';
        if (isNew || signal.aborted) return [];
        throw error;
      });
    if (!signal.aborted) setValue({ done: 0, total: 0, documents });
  }, [requests]);

  function update(received: Received): void {
    const fresher = (it: Received): Received =>
      numberOfReceived(it) === numberOfReceived(received) ? received : it;
    setValue((last) => last && { ...last, documents: last.documents.map(fresher) });
  }
  return { ...loading, value, stop, update };
}

// A search and its address. All of it is encrypted there, since it may be a name, or tell of a hold.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { currentAddress, go, usePlace } from '../address.tsx';
import { Notice } from '../components/feedback.tsx';
import { Problem } from '../components/problem.tsx';
import type { OfficeSession } from './office.ts';
import { useShared } from './store.ts';

/** A large office takes a moment to search, and browsers limit how often an address may change. */
const PAUSE_MS = 200;

interface Search<T> {
  typed: Partial<T>;
  /** What was typed before the last pause. Undefined while an address is being decrypted. */
  settled?: Partial<T>;
  type: (typed: T) => void;
  /** Says so if the address and the search have come apart. */
  trouble: JSX.Element | null;
}

export function useSearch<T extends Record<string, string | undefined>>({
  session,
  office,
}: OfficeSession): Search<T> {
  const { address, isShown } = usePlace();
  const { value: lock, error } = useShared('searches', () =>
    session.client.staff.searchLock(office.acting),
  );
  /** What has been typed and is not in the address yet. */
  const [edited, setEdited] = useState<Partial<T>>();
  const [settled, setSettled] = useState<Partial<T> | undefined>(address.find ? undefined : {});
  const [isUnreadable, setUnreadable] = useState(false);
  /** The token that this list has read or written last. */
  const known = useRef<string>(null);

  useLayoutEffect(() => {
    const { find = null } = address;
    if (find === known.current || (find && !lock && !error)) return;
    let isCurrent = true;
    void Promise.resolve(find ? lock?.unlock(find) : {}).then((found) => {
      if (!isCurrent) return;
      known.current = find;
      setEdited(undefined);
      setSettled(found ?? {});
      setUnreadable(!found);
    });
    return () => void (isCurrent = false);
  }, [address.find, lock, error]);

  useLayoutEffect(() => {
    if (!isShown || !edited) return;
    let isCurrent = true;
    async function settle(typed: Partial<T>): Promise<void> {
      const given = Object.entries(typed).filter((pair): pair is [string, string] => !!pair[1]);
      const find = given.length > 0 ? await lock?.lock(Object.fromEntries(given)) : undefined;
      if (!isCurrent) return;
      setSettled(typed);
      setUnreadable(false);
      if (!lock) return;
      known.current = find ?? null;
      setEdited((latest) => (latest === typed ? undefined : latest));
      // Beginning a search is a step that Back undoes, and each further letter is not.
      const now = currentAddress();
      go({ ...now, find }, now.find || now.credential ? 'replace' : 'push');
    }
    const timer = setTimeout(
      () => void settle(edited),
      edited.search === settled?.search ? 0 : PAUSE_MS,
    );
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [edited, isShown, lock]);

  const trouble =
    error && !lock ? (
      <Notice tone="caution">
        <p>A search cannot be read from this page’s address, or kept in it.</p>
        <Problem error={error} />
      </Notice>
    ) : isUnreadable ? (
      <Notice tone="caution">
        The search in this address is another office’s, or was cut short, so everything is shown.
      </Notice>
    ) : null;
  return { typed: edited ?? settled ?? {}, settled, type: setEdited, trouble };
}

// A search and its address. All of it is encrypted there, since it may be a name.
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { SearchLock } from '../../src/index.ts';
import { currentAddress, go, usePlace } from '../address.tsx';

/** A large office takes a moment to search, and browsers limit how often an address may change. */
const PAUSE_MS = 200;

type Fields = Record<string, string | undefined>;

interface Search<T> {
  typed: Partial<T>;
  /** What was typed before the last pause. Undefined while an address is being decrypted. */
  settled: Partial<T> | undefined;
  isUnreadable: boolean;
}

export function useSearch<T extends Fields>(
  searches: SearchLock,
): Search<T> & { type: (typed: T) => void } {
  const { address, isShown } = usePlace();
  const [search, setSearch] = useState<Search<T>>({
    typed: {},
    settled: undefined,
    isUnreadable: false,
  });
  const { typed, settled } = search;
  /** The token that says what `settled` does. */
  const token = useRef(address.find);

  useLayoutEffect(() => {
    const { find } = address;
    if (settled && find === token.current) return;
    let isCurrent = true;
    void Promise.resolve(find ? searches.unlock(find) : {}).then((found) => {
      if (!isCurrent) return;
      token.current = find;
      const given = (found ?? {}) as Partial<T>;
      setSearch({ typed: given, settled: given, isUnreadable: !found });
    });
    return () => void (isCurrent = false);
  }, [address.find]);

  useEffect(() => {
    if (!isShown || !settled || typed === settled) return;
    let isCurrent = true;
    async function settle(): Promise<void> {
      const given = Object.entries(typed).filter((pair): pair is [string, string] => !!pair[1]);
      const find = given.length > 0 ? await searches.lock(Object.fromEntries(given)) : undefined;
      if (!isCurrent) return;
      token.current = find;
      setSearch((it) => ({ ...it, settled: typed, isUnreadable: false }));
      // Beginning a search is a step that Back undoes, and each further letter is not.
      const now = currentAddress();
      go({ ...now, find }, now.find || now.credential ? 'replace' : 'push');
    }
    const timer = setTimeout(() => void settle(), typed.search === settled.search ? 0 : PAUSE_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [typed, isShown]);

  return { ...search, type: (typed) => setSearch((it) => ({ ...it, typed })) };
}

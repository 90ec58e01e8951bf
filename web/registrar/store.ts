// What the parts of an office's page have loaded. Each thing is read once, until something is done.
import { createContext } from 'preact';
import { useContext, useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { usePlace } from '../address.tsx';
import { useLoad, type Loading } from '../hooks.ts';

interface Store {
  loads: Map<string, Promise<unknown>>;
  /** Has all that is in view read again, and the rest when it next comes into view. */
  refresh: () => void;
}

export const Stored = createContext<Store>({ loads: new Map(), refresh: () => undefined });

export function useNewStore(): Store {
  const [loads, setLoads] = useState<Store['loads']>(new Map());
  return useMemo(() => ({ loads, refresh: () => setLoads(new Map()) }), [loads]);
}

export function useRefresh(): () => void {
  return useContext(Stored).refresh;
}

/** All that ask under one name share one load. A failure to read again leaves the last value. */
export function useShared<T>(name: string, load: () => Promise<T>): Loading<T> {
  const store = useContext(Stored);
  const { isShown } = usePlace();
  const followed = useRef(store.loads);
  if (isShown) followed.current = store.loads;
  const loads = followed.current;
  const loading = useLoad(async () => {
    if (!loads.has(name)) loads.set(name, load());
    return { name, value: (await loads.get(name)) as T };
  }, [name, loads]);
  const last = useRef(loading.value);
  last.current = loading.value ?? last.current;
  const value = last.current?.name === name ? last.current.value : undefined;
  return { ...loading, value, reload: store.refresh };
}

/** What was last done in this part of the page, until the person leaves it. Saying so refreshes. */
export function useNews(): [news: string | undefined, onDone: (news: string) => void] {
  const refresh = useRefresh();
  const { isShown } = usePlace();
  const [news, setNews] = useState<string>();
  useEffect(() => void (isShown || setNews(undefined)), [isShown]);
  return [
    news,
    (what) => {
      setNews(what);
      refresh();
    },
  ];
}

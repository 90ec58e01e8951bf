// Where someone is within a page, as names and values in its fragment, which no server is sent.
import { createContext, type ComponentChildren, type HTMLAttributes, type JSX } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';

/** Nothing personal goes here: a student is named by a credential's ID, and `find` is encrypted. */
const NAMES = ['office', 'tab', 'student', 'credential', 'order', 'part', 'find'] as const;

export type Address = Partial<Record<(typeof NAMES)[number], string>>;

interface View {
  address: Address;
  isShown: boolean;
}

const Place = createContext<View>({ address: {}, isShown: true });

/** Within a `Pane` that is hidden, the address is the one at which it was last shown. */
export function usePlace(): View {
  return useContext(Place);
}

export function currentAddress(): Address {
  const given = new URLSearchParams(location.hash.slice(1));
  return Object.fromEntries(NAMES.map((name) => [name, given.get(name) || undefined]));
}

/** It stays in the present office, unless it names another. */
export function hrefOf(address: Address): string {
  const whole = { ...address, office: address.office ?? currentAddress().office };
  const pairs = NAMES.flatMap((name) => (whole[name] ? [[name, whole[name]]] : []));
  return `#${new URLSearchParams(pairs)}`;
}

/** With `replace`, Back does not stop at the address that is left. */
export function go(address: Address, how: 'push' | 'replace' = 'push'): void {
  const href = hrefOf(address);
  if (href === location.hash) return;
  history[`${how}State`](null, '', href);
  dispatchEvent(new PopStateEvent('popstate'));
}

export function Addressed({ children }: { children: ComponentChildren }): JSX.Element {
  const [address, setAddress] = useState(currentAddress);
  useLayoutEffect(() => {
    const follow = (): void => setAddress(currentAddress());
    addEventListener('popstate', follow);
    return () => removeEventListener('popstate', follow);
  }, []);
  return <Place.Provider value={{ address, isShown: true }}>{children}</Place.Provider>;
}

interface PaneProps extends Pick<HTMLAttributes<HTMLDivElement>, 'id' | 'aria-labelledby'> {
  role?: 'tabpanel';
  isShown: boolean;
  children: ComponentChildren;
}

/** Is made when first shown and then kept, so that work in it survives a look elsewhere, and Back. */
export function Pane({ isShown, children, ...attributes }: PaneProps): JSX.Element {
  const outer = usePlace();
  const last = useRef<Address>(null);
  if (isShown) last.current = outer.address;
  return (
    <div class="stack" hidden={!isShown} {...attributes}>
      {last.current && (
        <Place.Provider value={{ address: last.current, isShown: isShown && outer.isShown }}>
          {children}
        </Place.Provider>
      )}
    </div>
  );
}

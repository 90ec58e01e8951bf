import type { ComponentChildren, JSX } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
import { go, Pane, usePlace, type Address } from '../address.tsx';

export interface Tab {
  name: string;
  panel: (isShown: boolean) => ComponentChildren;
}

interface TabsProps {
  label: string;
  tabs: Tab[];
  /** Puts the choice in the address: as the page's `tab`, or as a `part` of what that shows. */
  addressAs?: 'tab' | 'part';
  /** Which to show until one is chosen. */
  first?: number;
  onChoose?: () => void;
}

export function Tabs({ label, tabs, addressAs, first = 0, onChoose }: TabsProps): JSX.Element {
  const id = useId();
  const { address } = usePlace();
  const [local, setLocal] = useState<string>();
  // Only names of our own go into an address. Others, such as documents' titles, may be alike.
  const keys = tabs.map(({ name }, index) =>
    addressAs ? name.toLowerCase().replaceAll(' ', '-') : String(index),
  );
  const named = keys.indexOf((addressAs ? address[addressAs] : local) ?? '');
  const chosen = named < 0 ? first : named;
  const leftAt = useRef(new Map<string, Address>()).current.set(keys[chosen]!, address);

  function choose(index: number): void {
    const key = keys[index]!;
    if (addressAs === 'tab') go({ ...leftAt.get(key), tab: key });
    // Back closes a credential's dialog, whichever of its parts were looked at.
    else if (addressAs === 'part')
      go({ ...address, part: key }, address.credential ? 'replace' : 'push');
    else setLocal(key);
    onChoose?.();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const moves = { ArrowRight: chosen + 1, ArrowLeft: chosen - 1, Home: 0, End: -1 };
    if (!Object.hasOwn(moves, event.key)) return;
    event.preventDefault();
    const next = (moves[event.key as keyof typeof moves] + tabs.length) % tabs.length;
    choose(next);
    document.getElementById(`${id}-tab-${next}`)?.focus();
  }

  return (
    <>
      <div class="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
        {tabs.map(({ name }, index) => (
          <button
            key={index}
            type="button"
            role="tab"
            id={`${id}-tab-${index}`}
            aria-controls={`${id}-panel-${index}`}
            aria-selected={index === chosen}
            tabIndex={index === chosen ? 0 : -1}
            onClick={() => choose(index)}
          >
            {name}
          </button>
        ))}
      </div>
      {tabs.map(({ panel }, index) => (
        <Pane
          key={keys[index]}
          role="tabpanel"
          id={`${id}-panel-${index}`}
          aria-labelledby={`${id}-tab-${index}`}
          isShown={index === chosen}
        >
          {panel(index === chosen)}
        </Pane>
      ))}
    </>
  );
}

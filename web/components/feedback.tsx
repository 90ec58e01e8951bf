import type { ComponentChildren, JSX } from 'preact';
import type { Action, Loading } from '../hooks.ts';
import type { Said } from '../plain-words.ts';
import type { Tone } from './banner.tsx';
import { Caution, Problem } from './problem.tsx';
import { WaitNotice } from './waiting.tsx';

/** A screen reader announces it, unless it is a standing part of the page. */
export function Notice(props: {
  tone: Tone;
  isStanding?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const role = props.tone === 'bad' ? 'alert' : 'status';
  return (
    <div class={`notice ${props.tone}`} role={props.isStanding ? 'note' : role}>
      {props.children}
    </div>
  );
}

export function Warnings({ of }: { of: Said[] }): JSX.Element {
  return (
    <>
      {of.map((warning) => (
        <Notice key={warning.message} tone="caution">
          <Caution warning={warning} />
        </Notice>
      ))}
    </>
  );
}

export function Working({ children }: { children: string }): JSX.Element {
  return (
    <p class="working" role="status">
      {children}…
      <WaitNotice />
    </p>
  );
}

/** What an action is doing, or why it failed. */
export function Outcome({ action }: { action: Action }): JSX.Element | null {
  if (action.isBusy) return <Working>{action.step ?? 'Working'}</Working>;
  // A tab that is not chosen keeps its panel, but hidden.
  const drawn = (box: HTMLElement | null): void => {
    if (box && !box.closest('[hidden]')) action.markSeen();
  };
  return action.error ? (
    <div ref={drawn}>
      <Notice tone="bad">
        <Problem error={action.error} />
      </Notice>
    </div>
  ) : null;
}

export function Loaded<T>(props: {
  from: Loading<T>;
  doing: string;
  children: (value: T) => ComponentChildren;
}): JSX.Element {
  const { value, error, reload } = props.from;
  if (value === undefined && !error) return <Working>{props.doing}</Working>;
  return (
    <>
      {!!error && (
        <Notice tone="bad">
          <Problem error={error} />
          {value !== undefined && <p>What follows was read earlier, and may have changed.</p>}
          <button type="button" class="plain" onClick={reload}>
            Try again
          </button>
        </Notice>
      )}
      {value !== undefined && props.children(value)}
    </>
  );
}

export function Empty(props: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="empty">
      <h2>{props.title}</h2>
      {props.children}
    </div>
  );
}

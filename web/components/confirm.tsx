import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog } from './dialog.tsx';

interface Question {
  title: string;
  text: ComponentChildren;
  /** Goes below the text, and may be more than a paragraph can hold. */
  more?: ComponentChildren;
  /** The label of the button that goes ahead. */
  yes: string;
}

/** Asks before something final. Render the dialog outside any form. */
export function useConfirm(): [
  ask: (question: Question) => Promise<boolean>,
  dialog: ComponentChildren,
] {
  const [asked, setAsked] = useState<Question & { resolve: (isYes: boolean) => void }>();
  const ask = (question: Question): Promise<boolean> =>
    new Promise((resolve) => setAsked({ ...question, resolve }));
  const answer = (isYes: boolean) => (): void => {
    setAsked(undefined);
    asked?.resolve(isYes);
  };
  const dialog: JSX.Element | undefined = asked && (
    <Dialog title={asked.title} size="narrow" onClose={answer(false)}>
      <p>{asked.text}</p>
      {asked.more}
      <div class="actions">
        <button class="danger" onClick={answer(true)}>
          {asked.yes}
        </button>
        <button class="plain" autofocus onClick={answer(false)}>
          Go back
        </button>
      </div>
    </Dialog>
  );
  return [ask, dialog];
}

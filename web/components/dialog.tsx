import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { DialogTitle } from '../hooks.ts';
import { usePlace } from '../address.tsx';

interface DialogProps {
  title: string;
  size?: 'narrow' | 'roomy' | 'wide';
  onClose: () => void;
  children: ComponentChildren;
}

/** Open for as long as it is rendered, in a pane that is shown. The browser keeps the focus inside, and gives it back. */
export function Dialog({ title, size, onClose, children }: DialogProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  const { isShown } = usePlace();
  useLayoutEffect(() => {
    if (!isShown) return;
    const element = dialog.current!;
    // Coming back into view, those within it have opened first, and would lie underneath.
    for (const each of [element, ...element.querySelectorAll<HTMLDialogElement>('dialog[open]')]) {
      each.close();
      each.showModal();
    }
    return () => element.close();
  }, [isShown]);

  return (
    <dialog
      ref={dialog}
      class={size}
      aria-labelledby={id}
      onCancel={(event) => {
        // A file chooser that is dismissed sends this event too.
        if (event.target === dialog.current) onClose();
      }}
    >
      <div class="dialog-head">
        <h2 id={id} dir="auto">
          {title}
        </h2>
        <button type="button" class="close" aria-label="Close" onClick={onClose}>
          ×
        </button>
      </div>
      <div class="dialog-body">
        <DialogTitle.Provider value={title}>{children}</DialogTitle.Provider>
      </div>
    </dialog>
  );
}

import { cloneElement, type ComponentChildren, type JSX, type VNode } from 'preact';
import { useId } from 'preact/hooks';
import { useAction } from '../hooks.ts';
import { Outcome } from './feedback.tsx';

/** What was entered in a form. */
export class Entered {
  readonly data: FormData;

  constructor(form: HTMLFormElement) {
    this.data = new FormData(form);
  }

  /** Undefined if left empty. */
  text(name: string): string | undefined {
    const value = this.data.get(name);
    return (typeof value === 'string' && value.trim()) || undefined;
  }

  all(name: string): string[] {
    return this.data.getAll(name).filter((value) => typeof value === 'string');
  }

  files(name: string): File[] {
    return this.data
      .getAll(name)
      .filter((value): value is File => value instanceof File && value.name !== '');
  }
}

interface FormProps {
  /** The button's label. */
  submit: string;
  isDangerous?: boolean;
  onSubmit: (entered: Entered, say: (step: string) => void) => Promise<unknown>;
  children?: ComponentChildren;
}

/** Shows progress and failure by itself, and keeps what was typed when it fails. */
export function Form({ submit, isDangerous, onSubmit, children }: FormProps): JSX.Element {
  const action = useAction();
  return (
    <form
      class="stack"
      onSubmit={(event) => {
        event.preventDefault();
        const entered = new Entered(event.currentTarget);
        action.run((say) => onSubmit(entered, say));
      }}
    >
      {children}
      <Outcome action={action} />
      {/* Not `disabled`, which would drop the keyboard's place. */}
      <button class={isDangerous ? 'danger' : undefined} aria-disabled={action.isBusy}>
        {submit}
      </button>
    </form>
  );
}

export function Field(props: { label: string; hint?: string; children: VNode }): JSX.Element {
  const id = useId();
  const { label, hint, children } = props;
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {cloneElement(children, { id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && (
        <p id={`${id}-hint`} class="quiet">
          {hint}
        </p>
      )}
    </div>
  );
}

interface ChoiceProps {
  name: string;
  value?: string;
  type?: 'checkbox' | 'radio';
  isChosen?: boolean;
  isRequired?: boolean;
  isDisabled?: boolean;
  onChange?: (isChosen: boolean) => void;
  children: ComponentChildren;
}

export function Choice({ type = 'checkbox', ...props }: ChoiceProps): JSX.Element {
  const { name, value = 'yes', isChosen, isRequired, isDisabled, children } = props;
  const input = {
    name,
    value,
    defaultChecked: isChosen,
    required: isRequired,
    disabled: isDisabled,
    onChange: (event: { currentTarget: HTMLInputElement }) =>
      props.onChange?.(event.currentTarget.checked),
  };
  return (
    <label class="choice">
      {type === 'radio' ? <input type="radio" {...input} /> : <input type="checkbox" {...input} />}
      <span>{children}</span>
    </label>
  );
}

/** A `select`'s options, from their labels by value. */
export function optionsOf(labels: Record<string, string>, initial?: string): JSX.Element[] {
  return Object.entries(labels).map(([value, label]) => (
    <option key={value} value={value} selected={initial ? value === initial : undefined}>
      {label}
    </option>
  ));
}

export function Group(props: { legend: string; children: ComponentChildren }): JSX.Element {
  return (
    <fieldset>
      <legend>{props.legend}</legend>
      {props.children}
    </fieldset>
  );
}

export function AddressField(props: {
  label: string;
  hint?: string;
  isOptional?: boolean;
}): JSX.Element {
  return (
    <Field label={props.label} hint={props.hint}>
      <input
        name="address"
        class="code"
        placeholder="0x…"
        required={!props.isOptional}
        autocomplete="off"
        spellcheck={false}
      />
    </Field>
  );
}

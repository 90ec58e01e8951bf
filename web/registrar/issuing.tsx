// Every form that issues leads to the same plan and the same run.
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { BatchPlan, BatchResult, OneDocument } from '../../src/index.ts';
import { Choice, Field, Form, type Entered } from '../components/forms.tsx';
import { readDocument } from '../files.ts';
import { dataOptionsOf } from './data-fields.tsx';
import type { OfficeSession } from './office.ts';
import { Run } from './run.tsx';

const MISMATCH = 'If the document names another student';

export type Planner = (entered: Entered, say: (step: string) => void) => Promise<BatchPlan>;

interface Props extends OfficeSession {
  makePlan: Planner;
  /** The label of the button that carries the plan out, where it says more than a count. */
  confirm?: string;
  /** Lays the form out. */
  around?: (form: JSX.Element) => JSX.Element;
  /** Without it, the result offers to issue more. */
  onDone?: (result: BatchResult) => void;
  children: ComponentChildren;
}

export function Issuing({
  makePlan,
  around = (form) => form,
  children,
  ...props
}: Props): JSX.Element {
  const [plan, setPlan] = useState<BatchPlan>();
  const [sends, setSends] = useState(false);
  const [round, setRound] = useState(0);

  async function review(entered: Entered, say: (step: string) => void): Promise<void> {
    setSends(entered.text('send') !== undefined);
    setPlan(await makePlan(entered, say));
  }

  function leave(isDone: boolean): void {
    setPlan(undefined);
    if (isDone) setRound(round + 1);
  }

  return (
    <>
      {/* Hidden and not removed, so that going back finds it as it was left. */}
      <div key={round} hidden={plan !== undefined}>
        {around(
          <Form submit="Review the plan and cost" onSubmit={review}>
            {children}
          </Form>,
        )}
      </div>
      {plan && <Run {...props} plan={plan} sends={sends} onLeave={leave} />}
    </>
  );
}

export function DocumentField(props: { label: string; hint?: string }): JSX.Element {
  const [chosen, setChosen] = useState(0);
  return (
    <>
      <Field {...props}>
        <input type="file" name="document" required onChange={() => setChosen(chosen + 1)} />
      </Field>
      <details>
        <summary>{MISMATCH}</summary>
        {/* Keyed, so that what was said of one file does not hold for the next. */}
        <Choice key={chosen} name="allow mismatch">
          I have looked at it, and it is this student’s
        </Choice>
      </details>
    </>
  );
}

/** What `DocumentField` and `DataFields` hold. */
export async function oneDocumentOf(
  { office }: OfficeSession,
  entered: Entered,
): Promise<OneDocument> {
  return {
    ...dataOptionsOf(entered),
    ...office.acting,
    document: await readDocument(entered.files('document')[0]!),
    allowMismatch: entered.text('allow mismatch') !== undefined,
    pointTo: () => `under “${MISMATCH}”`,
  };
}

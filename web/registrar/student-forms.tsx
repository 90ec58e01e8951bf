// What changes a student's record, and none of their credentials alone.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Renaming, StudentFile, StudentOptions, Warning } from '../../src/index.ts';
import { Fact } from '../components/facts.tsx';
import { Loaded } from '../components/feedback.tsx';
import { AddressField, Choice, Field, Form, Group, type Entered } from '../components/forms.tsx';
import { templateFrom } from '../documents/renderer.ts';
import { formatDate, plural } from '../format.ts';
import { useLoad } from '../hooks.ts';
import { BudgetShare } from './budget.tsx';
import type { OfficeSession } from './office.ts';
import { labelOf, relationOf } from './record-columns.tsx';
import { plainly } from './steps.ts';

export interface StudentProps extends OfficeSession {
  student: StudentFile;
  onDone: (news: string) => void;
}

function whose({ office, student }: StudentProps): StudentOptions {
  return { ...office.acting, serial: student.serial };
}

function withWarnings(news: string, { warnings }: { warnings: Warning[] }): string {
  return [news, ...warnings.map(({ message }) => message)].join(' ');
}

export function HoldForm(props: StudentProps): JSX.Element {
  async function hold(entered: Entered): Promise<void> {
    const reason = entered.text('reason') ?? '';
    const changed = await props.session.client.students.hold({ ...whose(props), reason });
    props.onDone(withWarnings('The hold is placed.', changed));
  }

  return (
    <Form submit="Place the hold" onSubmit={hold}>
      <p>Their orders wait until it is released. Their credentials verify as before.</p>
      <Field label="Reason" hint="Only your office and the student can read it.">
        <input name="reason" required autocomplete="off" />
      </Field>
    </Form>
  );
}

export function ReleaseForm(props: StudentProps): JSX.Element {
  const { holds } = props.student;
  async function release(entered: Entered): Promise<void> {
    const reason = entered.text('reason');
    const changed = await props.session.client.students.release({ ...whose(props), reason });
    props.onDone(withWarnings('The hold is released.', changed));
  }

  return (
    <Form submit="Release the hold" onSubmit={release}>
      <Group legend="Which">
        {holds.map(({ reason }) => (
          <Choice
            key={reason}
            type="radio"
            name="reason"
            value={reason}
            isChosen={holds.length === 1}
            isRequired
          >
            <bdi>{reason}</bdi>
          </Choice>
        ))}
      </Group>
    </Form>
  );
}

export function AccountForm(props: StudentProps): JSX.Element {
  const { address } = props.student.account;
  async function confirm(entered: Entered): Promise<void> {
    const account = entered.text('address') ?? '';
    const changed = await props.session.client.students.confirm({ ...whose(props), account });
    props.onDone(withWarnings('The account is confirmed.', changed));
  }

  return (
    <Form submit="Confirm the account" onSubmit={confirm}>
      <p>
        All that you issue to this student from now on goes there. Nothing that they hold moves.
      </p>
      {address && (
        <p>
          Your records show <code>{address}</code>.
        </p>
      )}
      <AddressField
        label="The student’s account address"
        hint="Take it only from the student, by a way that you trust. Their page shows it under “Your account”."
      />
    </Form>
  );
}

export function RenameForm(props: StudentProps): JSX.Element {
  const { students } = props.session.client;
  const [plan, setPlan] = useState<Renaming>();
  const options = { ...whose(props), openTemplate: templateFrom };

  async function preview(entered: Entered): Promise<void> {
    setPlan(await students.planRename({ ...options, name: entered.text('name') ?? '' }));
  }

  async function rename(name: string, say: (step: string) => void): Promise<void> {
    const { amended, needDocument } = await students.rename({
      ...options,
      name,
      onProgress: ({ step }) => say(plainly(step)),
    });
    const news = [
      'The name is changed.',
      amended.length > 0 && `Drawn again: ${plural(amended.length, 'credential')}.`,
      needDocument.length > 0 &&
        `Still to amend with a new file: ${plural(needDocument.length, 'credential')}, marked below.`,
    ];
    props.onDone(news.filter(Boolean).join(' '));
  }

  return (
    <>
      <div hidden={!!plan}>
        <Form submit="See what will change" onSubmit={preview}>
          <Field
            label="New name"
            hint="Your records will find the student under the former one too."
          >
            <input
              name="name"
              required
              defaultValue={props.student.name ?? ''}
              autocomplete="off"
            />
          </Field>
        </Form>
      </div>
      {plan && (
        <>
          <Form submit="Change it throughout" onSubmit={(_, say) => rename(plan.name, say)}>
            <p>
              <bdi>{plan.was ?? 'This student'}</bdi> becomes{' '}
              <strong>
                <bdi>{plan.name}</bdi>
              </strong>
              . A proof or a badge that they have already made keeps the former name.
            </p>
            <Some {...props} title="Drawn again from their forms" ids={plan.amended} />
            <Some {...props} title="To amend afterwards, with a new file" ids={plan.needDocument} />
            {plan.amended.length > 0 && (
              <dl>
                <BudgetShare {...props} cost={plan.cost} />
              </dl>
            )}
          </Form>
          <button class="plain" onClick={() => setPlan(undefined)}>
            Back
          </button>
        </>
      )}
    </>
  );
}

export function EraseForm(props: StudentProps): JSX.Element {
  const { students } = props.session.client;
  const plan = useLoad(() => students.planErase(whose(props)), []);

  async function erase(): Promise<void> {
    const { voided } = await students.erase(whose(props));
    props.onDone(`The record is erased. Voided: ${plural(voided.length, 'credential')}.`);
  }

  return (
    <Loaded from={plan} doing="Finding what this will do">
      {({ voided, kept }) => (
        <Form submit="Erase it for good" isDangerous onSubmit={erase}>
          <p>
            Your office will stop showing this student’s record, apart from anything that is
            revoked. What is on chain stays there, encrypted. This cannot be undone.
          </p>
          <Some {...props} title="Voided, since nobody claimed them" ids={voided} />
          <Some {...props} title="Kept by the student, who can erase them" ids={kept} />
          <Choice name="asked" isRequired>
            <bdi>{props.student.name ?? props.student.serial}</bdi> has asked for this
          </Choice>
        </Form>
      )}
    </Loaded>
  );
}

function Some({
  student,
  title,
  ids,
}: StudentProps & { title: string; ids: string[] }): JSX.Element | null {
  if (ids.length === 0) return null;
  return (
    <section aria-label={title}>
      <h3>{title}</h3>
      <dl>
        {ids.map((id) => {
          const record = student.credentials.find((it) => it.id === id);
          return (
            <Fact key={id} name={record ? labelOf(record) : 'One that has just been issued'}>
              {record &&
                [relationOf(record, student.credentials), formatDate(record.issuedAt)]
                  .filter(Boolean)
                  .join(', ')}
            </Fact>
          );
        })}
      </dl>
    </section>
  );
}

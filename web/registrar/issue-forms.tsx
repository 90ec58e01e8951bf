import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { RosterOutline } from '../../src/index.ts';
import { AddressField, Choice, Field } from '../components/forms.tsx';
import { readDocument } from '../files.ts';
import { AwardFields, awardOptionsOf } from './award-fields.tsx';
import { Budget } from './budget.tsx';
import { apartFromName, ClaimFields } from './claim-fields.tsx';
import { DataFields, dataOptionsOf } from './data-fields.tsx';
import { DocumentFields, documentsOf, readText } from './document-fields.tsx';
import { DocumentField, Issuing, oneDocumentOf, type Planner } from './issuing.tsx';
import { EmailField, MailChoice } from './mail-forms.tsx';
import type { OfficeSession } from './office.ts';
import { pointTo, RosterFields, type RosterSettings } from './roster-fields.tsx';
import type { StudentProps } from './student-forms.tsx';
import { templateMapOf } from './template-fields.tsx';

export function IssueOne(registrar: OfficeSession): JSX.Element {
  const makePlan: Planner = async (entered) =>
    registrar.session.client.planIssue({
      ...(await oneDocumentOf(registrar, entered)),
      ...awardOptionsOf(registrar.office, entered),
      serial: entered.text('serial') ?? '',
      name: entered.text('name') ?? '',
      claimName: true,
      born: entered.text('born'),
      to: entered.text('address'),
      send: entered.text('send'),
      orLink: true,
    });

  return (
    <NewCredentials {...registrar} title="Issue one document" makePlan={makePlan}>
      <DocumentField
        label="Document"
        hint="A PDF is best. Up to 32 MiB is accepted, and links can show up to 24 MiB."
      />
      <div class="pair">
        <Field label="Student’s name">
          <input name="name" required autocomplete="off" />
        </Field>
        <Field label="Student number">
          <input name="serial" required autocomplete="off" />
        </Field>
        <Field label="Date of birth (optional)">
          <input name="born" type="date" />
        </Field>
      </div>
      <EmailField office={registrar.office} />
      <AddressField
        label="Student’s account address (optional)"
        hint="Leave it empty: it goes to the account that you have confirmed, or you get a claim link to send."
        isOptional
      />
    </NewCredentials>
  );
}

export function IssueClass(registrar: OfficeSession): JSX.Element {
  const {
    session: { client },
    office,
  } = registrar;
  const [settings, setSettings] = useState<RosterSettings>({});
  const [outline, setOutline] = useState<RosterOutline>();

  const makePlan: Planner = async (entered, say) =>
    client.batch.plan({
      ...settings,
      ...(await documentsOf(entered)),
      ...dataOptionsOf(entered),
      ...awardOptionsOf(registrar.office, entered),
      ...office.acting,
      map: [...(settings.map ?? []), ...templateMapOf(entered)],
      roster: (await readDocument(entered.files('roster')[0]!)).bytes,
      amend: entered.text('amend') !== undefined,
      send: entered.text('send') !== undefined,
      readText,
      pointTo,
      onProgress: ({ done, total }) => say(`Checking ${Math.min(done + 1, total)} of ${total}`),
    });

  return (
    <NewCredentials {...registrar} title="Issue a graduating class" makePlan={makePlan}>
      <RosterFields
        properties={apartFromName(office.properties)}
        settings={settings}
        onChange={setSettings}
        onOutline={setOutline}
      />
      <DocumentFields institution={office.institution} columns={outline?.columns ?? []} />
      <MailChoice office={office} />
      {office.may('correct') && (
        <Choice name="amend">Also correct the rows that differ from what was issued</Choice>
      )}
    </NewCredentials>
  );
}

/** For a student whom the office knows, so it goes to their confirmed account if they have one. */
function ForStudent({
  session,
  office,
  student,
  children,
}: StudentProps & { children: ComponentChildren }): JSX.Element {
  const makePlan: Planner = async (entered) =>
    session.client.planIssue({
      ...(await oneDocumentOf({ session, office }, entered)),
      ...awardOptionsOf(office, entered),
      serial: student.serial,
      name: student.name ?? undefined,
      send: entered.text('send'),
      claimName: true,
      orLink: true,
    });

  // The dialog stays open on the result, which may have a claim link.
  return (
    <Issuing {...{ session, office, makePlan }} onDone={() => undefined}>
      <DocumentField label="Document" />
      {student.account.state !== 'confirmed' && <EmailField office={office} />}
      {children}
    </Issuing>
  );
}

export function NextTranscript(props: StudentProps): JSX.Element {
  const earlier = props.student.credentials.filter(({ kind }) => kind === 'transcript');
  const programs = [...new Set(earlier.toReversed().map(({ program = '' }) => program))];
  return (
    <ForStudent {...props}>
      <p>
        The earlier ones stay genuine as of their dates, and a verifier is told that there is a
        newer one.
      </p>
      <input type="hidden" name="kind" value="transcript" />
      <input type="hidden" name="update" value="yes" />
      {programs.some(Boolean) && (
        <Field label="Program">
          <select name="program">
            {programs.map((program) => (
              <option key={program} value={program}>
                {program || 'None'}
              </option>
            ))}
          </select>
        </Field>
      )}
      <ClaimFields summary="Claims" properties={apartFromName(props.office.properties)} />
      <DataFields />
    </ForStudent>
  );
}

export function OtherAward(props: StudentProps): JSX.Element {
  const degrees = props.student.credentials.filter(
    ({ kind, status, belongsTo }) => kind !== 'transcript' && status !== 'voided' && !belongsTo,
  );
  return (
    <ForStudent {...props}>
      <AwardFields office={props.office} degrees={degrees} />
    </ForStudent>
  );
}

interface Props extends OfficeSession {
  title: string;
  makePlan: Planner;
  children: ComponentChildren;
}

function NewCredentials({ title, makePlan, children, ...registrar }: Props): JSX.Element {
  const around = (form: JSX.Element): JSX.Element => (
    <div class="workspace">
      <section class="card">
        <h2>{title}</h2>
        {form}
      </section>
      <section class="aside">
        <h2>What happens</h2>
        <ol class="chain">
          <li>Everything is checked, and you see the cost. Nothing is paid yet.</li>
          <li>Each document is encrypted in this browser, and then stored.</li>
          <li>
            You sign twice: to pay for that, and to issue it.
            {registrar.office.agents.length > 0 && ' Leaving mail for the agent takes one more.'}
          </li>
          <li>Only the student can open it. A registrar can amend, suspend or revoke it.</li>
        </ol>
        <Budget {...registrar} />
      </section>
    </div>
  );
  return (
    <Issuing {...registrar} makePlan={makePlan} around={around}>
      {children}
      <AwardFields office={registrar.office} />
    </Issuing>
  );
}

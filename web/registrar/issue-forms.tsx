import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { DEFAULT_KIND, type Claims, type RosterOutline } from '../../src/index.ts';
import { AddressField, Choice, Field, type Entered } from '../components/forms.tsx';
import { readDocument } from '../files.ts';
import { Budget } from './budget.tsx';
import { apartFromName, ClaimFields, claimsOf } from './claim-fields.tsx';
import { DataFields, dataOptionsOf } from './data-fields.tsx';
import { DocumentFields, documentsOf, readText } from './document-fields.tsx';
import { DocumentField, Issuing, oneDocumentOf, type Planner } from './issuing.tsx';
import type { OfficeSession } from './office.ts';
import { pointTo, RosterFields, type RosterSettings } from './roster-fields.tsx';
import { templateMapOf } from './template-fields.tsx';

export function IssueOne(registrar: OfficeSession): JSX.Element {
  const makePlan: Planner = async (entered) =>
    registrar.session.client.planIssue({
      ...(await oneDocumentOf(registrar, entered)),
      ...awardOf(registrar, entered),
      serial: entered.text('serial') ?? '',
      name: entered.text('name') ?? '',
      claimName: true,
      to: entered.text('address') ?? null,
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
      </div>
      <AddressField
        label="Student’s account address (optional)"
        hint="Most have none. Leave it empty, and you get a claim link to send them."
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
      ...awardOf(registrar, entered),
      ...office.acting,
      map: [...(settings.map ?? []), ...templateMapOf(entered)],
      roster: (await readDocument(entered.files('roster')[0]!)).bytes,
      amend: entered.text('amend') !== undefined,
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
      {office.may('correct') && (
        <Choice name="amend">Also correct the rows that differ from what was issued</Choice>
      )}
    </NewCredentials>
  );
}

function awardOf({ office }: OfficeSession, entered: Entered): { kind?: string; claims: Claims } {
  return {
    kind: entered.text('kind'),
    claims: claimsOf(entered, apartFromName(office.properties)),
  };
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
          <li>You sign twice: to pay for that, and to issue it.</li>
          <li>Only the student can open it. A registrar can amend, suspend or revoke it.</li>
        </ol>
        <Budget {...registrar} />
      </section>
    </div>
  );
  return (
    <Issuing {...registrar} makePlan={makePlan} around={around}>
      {children}
      <Field
        label="Kind"
        hint="Such as diploma or transcript. It is public, and cannot be changed."
      >
        <input name="kind" defaultValue={DEFAULT_KIND} required />
      </Field>
      <ClaimFields
        summary="Claims: degree, field, year and grade"
        properties={apartFromName(registrar.office.properties)}
      />
      <DataFields />
    </Issuing>
  );
}

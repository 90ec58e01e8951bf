// A class's documents: files, a folder, a zip, one merged PDF, or a form to fill.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { DocumentSource, PlanOptions, RosterOutline } from '../../src/index.ts';
import { Outcome } from '../components/feedback.tsx';
import { Field, type Entered } from '../components/forms.tsx';
import { diplomaFormFor, loadRenderer, templateFrom } from '../documents/renderer.ts';
import { readDocument, saveFile } from '../files.ts';
import { useAction } from '../hooks.ts';
import { TemplateFields } from './template-fields.tsx';

type Documents = Pick<
  PlanOptions,
  'documents' | 'combined' | 'pagesEach' | 'allowMismatch' | 'template'
>;

const FORMS = {
  files: {
    label: 'A file for each student',
    hint: 'Select them all. Each is matched by the roster’s file column, or by the student number in its name.',
    input: { multiple: true },
  },
  folder: {
    label: 'A folder',
    hint: 'It may hold a folder for each student, with the student number in its name.',
    input: { webkitdirectory: true },
  },
  combined: {
    label: 'A zip, or one merged PDF',
    hint: 'A PDF is split by the student numbers or names on its pages.',
    input: { accept: '.zip,.pdf' },
  },
  template: {
    label: 'A PDF form, to fill from the roster',
    hint: 'Each field is filled from the column of that name, or from the one that you choose for it below.',
    input: { accept: '.pdf' },
  },
};

interface Props {
  institution: string;
  columns: RosterOutline['columns'];
}

export function DocumentFields({ institution, columns }: Props): JSX.Element {
  const [form, setForm] = useState<keyof typeof FORMS>('files');
  const [file, setFile] = useState<File>();
  return (
    <>
      <Field label="The documents come as">
        <select
          name="documents form"
          onChange={({ currentTarget }) => {
            setForm(currentTarget.value as typeof form);
            setFile(undefined);
          }}
        >
          {Object.entries(FORMS).map(([value, { label }]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </Field>
      <Field label="Documents" hint={FORMS[form].hint}>
        <input
          key={form}
          type="file"
          name="documents"
          required
          onChange={({ currentTarget }) => setFile(currentTarget.files?.[0])}
          {...FORMS[form].input}
        />
      </Field>
      {form === 'template' && file && <TemplateFields form={file} columns={columns} />}
      {form === 'template' && <ShippedForm institution={institution} />}
      <details hidden={form === 'template'}>
        <summary>If the documents are not matched correctly</summary>
        <div class="stack">
          <Field
            label="Documents that may name another student"
            hint="Their student numbers, one to a line. Look at each document first."
          >
            <textarea name="allow mismatch" rows={2} />
          </Field>
          {form === 'combined' && (
            <Field
              label="Pages for each student"
              hint="For a merged PDF in which some pages name nobody."
            >
              <input name="pages each" type="number" min={1} />
            </Field>
          )}
        </div>
      </details>
    </>
  );
}

function ShippedForm({ institution }: { institution: string }): JSX.Element {
  const action = useAction();
  const save = async (qr: boolean): Promise<void> =>
    saveFile('diploma-form.pdf', await diplomaFormFor(institution, qr));
  return (
    <>
      <p class="quiet">
        If you have no form, here is a diploma in your institution’s name. It needs the columns
        Name, Degree and Graduation date.
      </p>
      <div class="actions">
        <button type="button" class="plain" onClick={() => action.run(() => save(false))}>
          Download a diploma form
        </button>
        <button type="button" class="plain" onClick={() => action.run(() => save(true))}>
          Download one with a QR code
        </button>
      </div>
      <Outcome action={action} />
    </>
  );
}

export async function documentsOf(entered: Entered): Promise<Documents> {
  const files = entered.files('documents');
  if (entered.text('documents form') === 'template') {
    return { documents: [], template: await templateFrom((await readDocument(files[0]!)).bytes) };
  }
  const pagesEach = entered.text('pages each');
  const isZip = files.length === 1 && /\.zip$/i.test(files[0]!.name);
  return {
    ...(isZip || entered.text('documents form') === 'combined'
      ? { documents: [], combined: files[0] }
      : { documents: files.map(lazily) }),
    pagesEach: pagesEach === undefined ? undefined : Number(pagesEach),
    allowMismatch: entered.text('allow mismatch')?.split(/\s*\n\s*/),
  };
}

function lazily(file: File): DocumentSource {
  // Within the folder that was chosen.
  const path = file.webkitRelativePath.replace(/^[^/]*\//, '') || file.name;
  return { path, size: file.size, read: async () => (await readDocument(file)).bytes };
}

export const readText: PlanOptions['readText'] = async (document) =>
  (await loadRenderer()).readPageTexts(document);

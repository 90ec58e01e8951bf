// The roster, and menus that say what each of its columns holds.
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../src/common.ts';
import {
  outlineRoster,
  TEMPLATE_FIELD,
  type PlanOptions,
  type Property,
  type RosterOutline,
  type RosterSetting,
} from '../../src/index.ts';
import { Notice } from '../components/feedback.tsx';
import { optionsOf, Field } from '../components/forms.tsx';
import { readDocument } from '../files.ts';
import { humanize } from '../format.ts';
import { useLoad } from '../hooks.ts';

export type RosterSettings = Pick<PlanOptions, 'map' | 'encoding' | 'sheet' | 'hiddenRows'>;

const FIELDS: Record<string, string> = {
  serial: 'Student number',
  name: 'Whole name',
  given_name: 'Given name',
  middle_name: 'Middle name',
  family_name: 'Family name',
  suffix: 'Suffix of the name',
  program: 'Program',
  born: 'Date of birth',
  email: 'Email',
  address: 'Sui address',
  file: 'Document’s file name',
};

const ENCODINGS = {
  'windows-1252': 'Western European',
  'windows-1250': 'Central European',
  'windows-1254': 'Turkish',
  'windows-1257': 'Baltic',
  'windows-1251': 'Cyrillic',
  'windows-1253': 'Greek',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  'windows-1258': 'Vietnamese',
  'windows-874': 'Thai',
  gb18030: 'Simplified Chinese',
  big5: 'Traditional Chinese',
  shift_jis: 'Japanese',
  'euc-kr': 'Korean',
  macintosh: 'Older Macs',
};

const LABELS: Record<RosterSetting, string> = {
  map: 'Columns',
  encoding: 'Text encoding',
  sheet: 'Sheet',
  'hidden-rows': 'Hidden rows',
  'pages-each': 'If the documents are not matched correctly',
  'allow-mismatch': 'If the documents are not matched correctly',
};

export function labelOfField(field: string): string {
  if (field.startsWith(TEMPLATE_FIELD)) return `the field “${field.slice(TEMPLATE_FIELD.length)}”`;
  return FIELDS[field] ?? humanize(field);
}

export function pointTo(setting: RosterSetting): string {
  return `under “${LABELS[setting]}”`;
}

interface Props {
  properties: Property[];
  settings: RosterSettings;
  onChange: (settings: RosterSettings) => void;
}

export function RosterFields({
  properties,
  settings,
  onChange,
  onOutline,
}: Props & { onOutline: (outline?: RosterOutline) => void }): JSX.Element {
  const [file, setFile] = useState<File>();
  const { value: outline, error } = useLoad(
    async () =>
      file && outlineRoster((await readDocument(file)).bytes, properties, { ...settings, pointTo }),
    [file, settings],
  );
  useEffect(() => onOutline(outline), [outline]);
  const menu = (
    name: 'encoding' | 'sheet' | 'hiddenRows',
    none: string,
    choices: string[][],
  ): JSX.Element => (
    <select
      value={settings[name] ?? ''}
      // Another sheet has other columns.
      onChange={({ currentTarget }) =>
        onChange({
          ...settings,
          ...(name === 'sheet' && { map: [] }),
          [name]: currentTarget.value || undefined,
        })
      }
    >
      {[['', none], ...choices].map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
  const { sheets = [], hasHiddenRows, doubts = [] } = outline ?? {};
  const encodings = Object.entries(ENCODINGS).map(([name, label]) => [name, `${label} (${name})`]);

  return (
    <>
      <Field label="Roster" hint="CSV, TSV or Excel, with a student number in each row.">
        <input
          type="file"
          name="roster"
          required
          onChange={({ currentTarget }) => {
            setFile(currentTarget.files?.[0]);
            onChange({});
          }}
        />
      </Field>
      {(error ? [messageOf(error)] : doubts).map((doubt) => (
        <Notice key={doubt} tone="caution">
          {doubt}
        </Notice>
      ))}
      {sheets.length > 1 && (
        <Field label={LABELS.sheet}>
          {menu(
            'sheet',
            'The one that holds a roster',
            sheets.map((it) => [it, it]),
          )}
        </Field>
      )}
      {hasHiddenRows && (
        <Field label={LABELS['hidden-rows']}>
          {menu('hiddenRows', 'Choose…', [
            ['skip', 'Skip them'],
            ['include', 'Include them'],
          ])}
        </Field>
      )}
      {outline && outline.columns.length > 0 && (
        <Columns {...{ properties, settings, onChange, outline }} />
      )}
      {file && sheets.length === 0 && (
        <Field label={LABELS.encoding}>{menu('encoding', 'Detect it', encodings)}</Field>
      )}
    </>
  );
}

function Columns({
  properties,
  settings,
  onChange,
  outline,
}: Props & { outline: RosterOutline }): JSX.Element {
  const chosen = new Map(settings.map);
  function choose(column: string, field: string): void {
    // Columns that are set alike are joined in their order, and there is only one of the others.
    const isJoined = !['serial', 'born', 'email', 'address', 'file', 'ignore'].includes(field);
    const map = outline.columns.flatMap((it): [string, string][] => {
      if (it.column === column || (isJoined && it.field === field)) return [[it.column, field]];
      const earlier = chosen.get(it.column);
      return earlier && (earlier !== field || field === 'ignore') ? [[it.column, earlier]] : [];
    });
    onChange({ ...settings, map });
  }

  return (
    <fieldset>
      <legend>{LABELS.map}</legend>
      <p class="quiet">Check what each column holds. Columns that are set alike are joined.</p>
      <div class="pair">
        {outline.columns.map(({ column, header, samples, field }) => (
          <Field key={column} label={`Column “${header}”`} hint={samples.join(' · ') || 'Empty'}>
            <select
              value={chosen.get(column) ?? field ?? ''}
              onChange={({ currentTarget }) => choose(column, currentTarget.value)}
            >
              {!chosen.has(column) && field === null && <option value="">Not recognized</option>}
              <option value="ignore">Ignore it</option>
              {optionsOf(FIELDS)}
              <optgroup label="Claims">
                {properties.map(({ name, sealed }) => (
                  <option key={name} value={name}>
                    {humanize(name)} ({sealed ? 'sealed' : 'public'})
                  </option>
                ))}
              </optgroup>
            </select>
          </Field>
        ))}
      </div>
    </fieldset>
  );
}

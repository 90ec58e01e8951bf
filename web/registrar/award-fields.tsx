// What is issued, and how it stands to what the student already has.
import type { JSX } from 'preact';
import { DEFAULT_KIND, type IssueOptions, type Listed } from '../../src/index.ts';
import { Choice, Field, type Entered } from '../components/forms.tsx';
import { apartFromName, ClaimFields, claimsOf } from './claim-fields.tsx';
import { DataFields } from './data-fields.tsx';
import type { Office } from './office.ts';
import { labelOf } from './record-columns.tsx';

interface Props {
  office: Office;
  /** Where the student is known, those of their credentials that this could belong to. */
  degrees?: Listed[];
}

export function AwardFields({ office, degrees }: Props): JSX.Element {
  return (
    <>
      <div class="pair">
        <Field
          label="Kind"
          hint="Such as diploma or transcript. It is public, and cannot be changed."
        >
          <input name="kind" defaultValue={DEFAULT_KIND} required />
        </Field>
        <Field
          label="Program (optional)"
          hint="It tells a student’s degrees apart, and is not public."
        >
          <input name="program" autocomplete="off" />
        </Field>
      </div>
      <Choice name="update">
        This is the next of its kind, such as a term’s transcript. The earlier ones stay genuine
      </Choice>
      <details>
        <summary>
          If it belongs to a degree{office.may('sanction') && ', or follows a revoked one'}
        </summary>
        <div class="stack">
          <Field
            label="The degree that it translates or supplements"
            hint={`${degrees ? '' : 'Its kind, such as diploma, or its ID. '}It is suspended, revoked or voided with that degree.`}
          >
            {degrees ? (
              <select name="belongs to">
                <option value="">None</option>
                {degrees.map((it) => (
                  <option key={it.id} value={it.id}>
                    {labelOf(it)}
                  </option>
                ))}
              </select>
            ) : (
              <input name="belongs to" autocomplete="off" />
            )}
          </Field>
          {office.may('sanction') && (
            <Choice name="despite revoked">
              I know of the revoked credential, and this is not that one over again
            </Choice>
          )}
        </div>
      </details>
      <ClaimFields
        summary="Claims: degree, field, year and grade"
        properties={apartFromName(office.properties)}
      />
      <DataFields />
    </>
  );
}

export function awardOptionsOf(
  { properties }: Office,
  entered: Entered,
): Pick<IssueOptions, 'kind' | 'claims' | 'program' | 'update' | 'belongsTo' | 'despiteRevoked'> {
  return {
    kind: entered.text('kind'),
    program: entered.text('program'),
    update: entered.text('update') !== undefined,
    belongsTo: entered.text('belongs to'),
    despiteRevoked: entered.text('despite revoked') !== undefined,
    claims: claimsOf(entered, apartFromName(properties)),
  };
}

import type { JSX } from 'preact';
import { Field } from '../components/forms.tsx';
import { humanize } from '../format.ts';

export function ReasonField({ reasons }: { reasons: readonly string[] }): JSX.Element {
  return (
    <Field label="Reason" hint="It is public.">
      <select name="reason">
        {reasons.map((reason) => (
          <option key={reason} value={reason}>
            {humanize(reason)}
          </option>
        ))}
      </select>
    </Field>
  );
}

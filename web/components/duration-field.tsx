import type { JSX } from 'preact';
import { optionsOf, Field } from './forms.tsx';

const DURATIONS = {
  '1h': '1 hour',
  '1d': '1 day',
  '7d': '7 days',
  '30d': '30 days',
  '90d': '90 days',
  '1y': '1 year',
  '5y': '5 years',
};

export function DurationField({
  initial,
  label = 'Expires after',
}: {
  initial: keyof typeof DURATIONS;
  label?: string;
}): JSX.Element {
  return (
    <Field label={label}>
      <select name="duration">{optionsOf(DURATIONS, initial)}</select>
    </Field>
  );
}

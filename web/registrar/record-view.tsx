// Which of an office's records are shown, and in what order.
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { matching, type Listed } from '../../src/index.ts';
import { Field } from '../components/forms.tsx';
import { humanize, plural } from '../format.ts';
import type { OfficeSession } from './office.ts';
import { useSearch } from './search.tsx';

const { compare } = new Intl.Collator(undefined, { numeric: true });

const ORDERS: Record<string, (a: Listed, b: Listed) => number> = {
  'Newest first': (a, b) => b.issuedAt - a.issuedAt,
  'Oldest first': (a, b) => a.issuedAt - b.issuedAt,
  Name: (a, b) => compare(a.name ?? '', b.name ?? ''),
  'Student number': (a, b) => compare(a.serial ?? '', b.serial ?? ''),
  Status: (a, b) => compare(a.verdict, b.verdict),
  'Storage ending first': (a, b) => (a.storedUntil ?? 0) - (b.storedUntil ?? 0),
};

const HOLDERS: Record<string, (record: Listed) => boolean> = {
  Unclaimed: ({ claimed, status }) => !claimed && status !== 'voided',
  Claimed: ({ claimed }) => claimed,
  'Recovery pending': ({ recovery }) => recovery !== null,
  'On hold': ({ isHeld }) => !!isHeld,
  'Needs a new file': ({ bears }) => bears !== undefined,
};

type View = Partial<
  Record<'search' | 'holder' | 'status' | 'kind' | 'from' | 'to' | 'order', string>
>;

export function useRecordView(
  records: Listed[],
  registrar: OfficeSession,
): { found: Listed[] | undefined; controls: JSX.Element } {
  const { typed, settled: view, type, trouble } = useSearch<View>(registrar);
  const order = ORDERS[view?.order ?? ''] ?? ORDERS['Newest first'];
  const sorted = useMemo(() => records.toSorted(order), [records, order]);
  const found = useMemo(() => view && narrow(sorted, view), [sorted, view]);
  const [statuses, kinds] = useMemo(
    () => (['verdict', 'kind'] as const).map((key) => [...new Set(records.map((it) => it[key]))]),
    [records],
  );

  const bound = (key: keyof View): { value: string; onInput: (event: Event) => void } => ({
    value: typed[key] ?? '',
    onInput: (event) => type({ ...typed, [key]: (event.currentTarget as HTMLInputElement).value }),
  });
  // A choice stays listed once no record has it, or the list would be empty for no visible reason.
  const menu = (label: string, key: keyof View, values: string[], none = 'Any'): JSX.Element => (
    <Field label={label}>
      <select {...bound(key)}>
        <option value="">{none}</option>
        {[...new Set([...values, typed[key] || []].flat())].map((value) => (
          <option key={value} value={value}>
            {humanize(value)}
          </option>
        ))}
      </select>
    </Field>
  );
  const controls = (
    <>
      {trouble}
      <Field
        label="Find a student"
        hint={
          found && `${found.length.toLocaleString('en')} of ${plural(records.length, 'credential')}`
        }
      >
        <input
          type="search"
          placeholder="Name, number, degree, year, date of birth or ID"
          {...bound('search')}
        />
      </Field>
      <div class="filters">
        {menu('Holder', 'holder', Object.keys(HOLDERS))}
        {menu('Status', 'status', statuses!)}
        {menu('Kind', 'kind', kinds!)}
        <Field label="Issued from">
          <input type="date" {...bound('from')} />
        </Field>
        <Field label="Issued up to">
          <input type="date" {...bound('to')} />
        </Field>
        {menu('Sort by', 'order', Object.keys(ORDERS).slice(1), 'Newest first')}
      </div>
    </>
  );
  return { found, controls };
}

function narrow(
  records: Listed[],
  { search = '', holder, status, kind, from, to }: View,
): Listed[] {
  const first = from ? new Date(`${from}T00:00`).getTime() : -Infinity;
  const last = to ? new Date(`${to}T23:59:59.999`).getTime() : Infinity;
  const kept = records.filter(
    (record) =>
      (HOLDERS[holder ?? '']?.(record) ?? true) &&
      (!status || record.verdict === status) &&
      (!kind || record.kind === kind) &&
      record.issuedAt >= first &&
      record.issuedAt <= last,
  );
  return matching(kept, search);
}

// What became of the recoveries that an office started.
import type { JSX } from 'preact';
import { Loaded } from '../components/feedback.tsx';
import {
  EndedRecoveries,
  kindsOf,
  personOf,
  type RecoveryColumns,
} from '../components/recovery.tsx';
import { formatDate } from '../format.ts';
import type { OfficeSession } from './office.ts';
import { useShared } from './store.ts';

const COLUMNS: RecoveryColumns = {
  Graduate: ({ credentials }) => personOf(credentials),
  Covers: ({ credentials }) => kindsOf(credentials),
  Started: ({ startedAt }) => formatDate(startedAt),
};

export function EndedAtOffice({ session: { client }, office }: OfficeSession): JSX.Element {
  const loading = useShared('ended', () =>
    client.recoveries.ended({ ...office.acting, as: 'office' }),
  );
  return (
    <Loaded from={loading} doing="Reading earlier recoveries">
      {(ended) => <EndedRecoveries ended={ended} columns={COLUMNS} />}
    </Loaded>
  );
}

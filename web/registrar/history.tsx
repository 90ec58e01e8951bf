import type { JSX } from 'preact';
import { ACT_WORDS } from '../../src/common.ts';
import type { Session } from '../account/signed-in.tsx';
import { Pill } from '../components/banner.tsx';
import { Loaded } from '../components/feedback.tsx';
import { doerName } from '../components/people.tsx';
import { Table } from '../components/table.tsx';
import { formatTime, humanize } from '../format.ts';
import { useShared } from './store.ts';

/** Who did what to one credential, and when. */
export function History({ session, id }: { session: Session; id: string }): JSX.Element {
  const { client, signer } = session;
  const loading = useShared(`history ${id}`, () => client.history({ signer, id }));
  return (
    <Loaded from={loading} doing="Reading its history">
      {({ events }) => (
        <Table
          label="History"
          items={events}
          columns={{
            When: ({ at }) => formatTime(at),
            What: ({ act, reason, counts }) => (
              <>
                {ACT_WORDS[act]}
                {reason && `: ${humanize(reason).toLowerCase()}`}{' '}
                {!counts && <Pill tone="bad">Stolen key: does not count</Pill>}
              </>
            ),
            Who: doerName,
          }}
        />
      )}
    </Loaded>
  );
}

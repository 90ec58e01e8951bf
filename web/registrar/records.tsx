import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Listed, Warning } from '../../src/index.ts';
import { Pane, usePlace } from '../address.tsx';
import { Empty, Loaded, Notice, Warnings } from '../components/feedback.tsx';
import { Table } from '../components/table.tsx';
import { DoubtfulLinks } from './doubtful-links.tsx';
import type { OfficeSession } from './office.ts';
import { credentialColumns, described, studentColumns } from './record-columns.tsx';
import { OpenRecord } from './record-dialog.tsx';
import { useRecordView } from './record-view.tsx';
import { Selection } from './selection.tsx';
import { useNews, useShared } from './store.ts';
import { Student } from './student.tsx';

interface Read {
  records: Listed[];
  now: number;
  warnings: Warning[];
}

export function Records(registrar: OfficeSession): JSX.Element {
  const { student } = usePlace().address;
  return (
    <>
      <Pane isShown={!student}>
        <AllRecords {...registrar} />
      </Pane>
      <Pane isShown={!!student}>
        <Student {...registrar} />
      </Pane>
    </>
  );
}

function AllRecords(registrar: OfficeSession): JSX.Element {
  const { client } = registrar.session;
  const { acting } = registrar.office;
  const [progress, setProgress] = useState('');
  const loading = useShared('records', async (): Promise<Read> => {
    const warnings: Warning[] = [];
    const records = await client.list({
      ...acting,
      roles: ['issuer'],
      onWarning: (warning) => void warnings.push(warning),
      onProgress: (...counts) =>
        setProgress(`: ${counts.map((it) => it.toLocaleString('en')).join(' of ')}`),
    });
    return { records, warnings, now: await client.view.now() };
  });

  return (
    <Loaded from={loading} doing={`Decrypting the office’s records${progress}`}>
      {(read) =>
        read.records.length === 0 ? (
          <Empty title="Nothing is issued yet">
            <p>What this office issues can be found here by name or student number.</p>
          </Empty>
        ) : (
          <Listing {...registrar} read={read} />
        )
      }
    </Loaded>
  );
}

function Listing({
  read: { records, now, warnings },
  ...registrar
}: OfficeSession & { read: Read }): JSX.Element {
  const { found, controls } = useRecordView(records, registrar);
  const { address } = usePlace();
  const { member, may } = registrar.office;
  const [ids, setIds] = useState(new Set<string>());
  const selected = useMemo(() => found?.filter(({ id }) => ids.has(id)) ?? [], [found, ids]);
  const [news, onDone] = useNews();

  function toggle(id: string): void {
    const next = new Set(ids);
    if (!next.delete(id)) next.add(id);
    setIds(next);
  }

  return (
    <>
      <section class="card">
        {controls}
        <Warnings of={warnings} />
        {records.some(({ badge }) => badge?.exposed) && (
          <Notice tone="caution" isStanding>
            A thief may have the key of each badge that is marked as exposed, so other verifiers
            refuse it. To sign new ones, issue the class again from the same roster and documents,
            with “Also correct” ticked. The students need not ask.
          </Notice>
        )}
        {member.person && may('relink') && <DoubtfulLinks {...{ ...registrar, onDone }} />}
        {news && <Notice tone="good">{news}</Notice>}
        <Selection
          {...{ ...registrar, selected, onDone }}
          found={found ?? []}
          select={(some) => setIds(new Set(some.map(({ id }) => id)))}
        />
        <Table
          label="Credentials"
          items={found ?? []}
          columns={{
            Select: (record) => (
              <input
                type="checkbox"
                aria-label={`Select ${described(record)}`}
                checked={ids.has(record.id)}
                onChange={() => toggle(record.id)}
              />
            ),
            ...studentColumns(address),
            ...credentialColumns(address, now),
          }}
        />
      </section>
      <OpenRecord {...{ ...registrar, records, onDone }} />
    </>
  );
}

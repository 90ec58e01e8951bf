// Recoveries that registrars have started. None moves a credential without an approval from above.
import type { JSX } from 'preact';
import { recoveryCode, type PendingRecovery, type ReviewedRecovery } from '../../src/index.ts';
import { useConfirm } from '../components/confirm.tsx';
import { Empty, Loaded, Notice, Outcome } from '../components/feedback.tsx';
import { kindsOf, officeOf, personOf } from '../components/recovery.tsx';
import { Table } from '../components/table.tsx';
import { formatDate, humanize, plural } from '../format.ts';
import { useAction, useLoad } from '../hooks.ts';
import type { Governing } from './governing.ts';

const UNNAMED = {
  none: 'the office did not say whose it is',
  unreadable: 'what the office said of it could not be read',
};

export function Recoveries({ session: { client, signer }, announce }: Governing): JSX.Element {
  const loading = useLoad(() => client.recoveries.pending({ signer }), []);
  const action = useAction();
  const [confirm, confirming] = useConfirm();

  async function approve(recovery: PendingRecovery): Promise<void> {
    const count = plural(recovery.credentials.length, 'credential');
    const text = `In 7 days ${count} will move to the account with the code ${recoveryCode(recovery.to)}, and all their shares will end. Only the old account can stop that. Be sure that the graduate asked for it.`;
    const more = <Whose {...await client.recoveries.review({ signer, recovery })} />;
    if (!(await confirm({ title: 'Approve this recovery?', text, more, yes: 'Approve it' })))
      return;
    await client.recoveries.approve({ signer, recovery });
    announce(`The recovery of ${count} is approved. It finishes by itself in 7 days.`);
    loading.reload();
  }

  return (
    <Loaded from={loading} doing="Looking for recoveries">
      {(all) => {
        const waiting = all.filter(({ mayApprove }) => mayApprove);
        if (waiting.length === 0) {
          return (
            <Empty title="No recovery awaits your approval">
              <p>When a graduate loses their passkey, a registrar starts one, and it shows here.</p>
            </Empty>
          );
        }
        return (
          <section class="card">
            <h2>Awaiting your approval</h2>
            <p>
              Before you approve, you are shown whose each credential is. Ask the office how the
              graduate was identified, and compare the code with the one on the graduate’s page.
            </p>
            <Outcome action={action} />
            <Table
              label="Recoveries"
              items={waiting}
              columns={{
                Code: ({ to }) => <code>{recoveryCode(to)}</code>,
                'Started by': ({ issuer }) => officeOf(issuer),
                Covers: ({ credentials }) => kindsOf(credentials),
                Started: ({ startedAt }) => formatDate(startedAt),
                Action: (recovery) => (
                  <button
                    class="small"
                    aria-label={`Approve ${recoveryCode(recovery.to)}`}
                    onClick={() => action.run(() => approve(recovery))}
                  >
                    Approve
                  </button>
                ),
              }}
            />
            {confirming}
          </section>
        );
      }}
    </Loaded>
  );
}

function Whose({ issuer, credentials }: ReviewedRecovery): JSX.Element {
  const isOne = new Set(credentials.map(({ serial }) => serial)).size === 1;
  const isNamed = credentials.every(({ description }) => description === 'read');
  return (
    <>
      <p>
        <bdi>{officeOf(issuer)}</bdi> started it, for these:
      </p>
      <ul>
        {credentials.map((it) => (
          <li key={it.id}>
            {humanize(it.kind)}:{' '}
            {it.description === 'read' ? <bdi>{personOf([it])}</bdi> : UNNAMED[it.description]}
            {it.hasMoved && '. It has been in another account before'}
          </li>
        ))}
      </ul>
      {!(isOne && isNamed) && (
        <Notice tone="caution" isStanding>
          These may not all be the graduate’s. Ask the office before you approve.
        </Notice>
      )}
    </>
  );
}

// What graduates ask of the office: to recover a lost account, or to store a new copy.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { CopyRequest, OfficeRequest, RecoveryRequest } from '../../src/index.ts';
import { Dialog } from '../components/dialog.tsx';
import { Fact } from '../components/facts.tsx';
import { Empty, Loaded, Notice } from '../components/feedback.tsx';
import { Form } from '../components/forms.tsx';
import { personOf, RecoveryFacts, RecoveryPill } from '../components/recovery.tsx';
import { formatTime, humanize } from '../format.ts';
import { EndedAtOffice } from './ended-recoveries.tsx';
import type { OfficeSession } from './office.ts';
import { RecoverySteps } from './recovery-steps.tsx';
import { useNews, useShared } from './store.ts';

interface Props<Request> extends OfficeSession {
  request: Request;
  onDone: (news: string) => void;
}

export function Requests({ session, office }: OfficeSession): JSX.Element {
  const { requests, recoveries } = session.client;
  // In turn, so that one signature serves both.
  const loading = useShared(
    'requests',
    async () =>
      [await requests.queue(office.acting), await recoveries.started(office.acting)] as const,
  );
  const [news, onDone] = useNews();

  return (
    <>
      {news && <Notice tone="good">{news}</Notice>}
      <Loaded from={loading} doing="Reading the requests">
        {([requests, started]) => (
          <>
            {requests.length === 0 && (
              <Empty title="No requests are waiting">
                <p>Graduates ask here when they lose a passkey, or need a document stored again.</p>
              </Empty>
            )}
            {requests.map((request) => (
              <RequestCard
                key={`${request.office} ${request.subject}`}
                {...{ session, office, request, onDone }}
              />
            ))}
            {started.map((recovery) => (
              <article key={`${recovery.office} ${recovery.to}`} class="card">
                <h2>
                  Recovery for <bdi>{personOf(recovery.credentials)}</bdi>{' '}
                  <RecoveryPill dueAt={recovery.dueAt} />
                </h2>
                <dl>
                  <RecoveryFacts recovery={recovery} />
                </dl>
              </article>
            ))}
            <EndedAtOffice {...{ session, office }} />
          </>
        )}
      </Loaded>
    </>
  );
}

function RequestCard(props: Props<OfficeRequest>): JSX.Element {
  const { session, office, request, onDone } = props;
  const { client, signer } = session;
  const [open, setOpen] = useState<'answer' | 'decline'>();
  const onClose = (): void => setOpen(undefined);
  const isCopy = request.type === 'copy';
  const answer = isCopy ? 'Store the copy' : 'Recover';

  async function decline(): Promise<void> {
    await client.requests.decline({ signer, ...request });
    onDone('The request is declined.');
  }

  return (
    <article class="card">
      {isCopy ? <CopyFacts request={request} /> : <AskerFacts request={request} />}
      {!office.may(isCopy ? 'fulfil' : 'recover') ? (
        <p class="quiet">One of the office’s registrars answers this.</p>
      ) : (
        <div class="actions">
          <button onClick={() => setOpen('answer')}>{answer}</button>
          <button class="plain" onClick={() => setOpen('decline')}>
            Decline
          </button>
        </div>
      )}
      {open === 'answer' && (
        <Dialog title={isCopy ? answer : 'Recover a lost account'} onClose={onClose}>
          {isCopy ? (
            <CopyForm {...props} request={request} />
          ) : (
            <RecoverySteps {...props} request={request} />
          )}
        </Dialog>
      )}
      {open === 'decline' && (
        <Dialog title="Decline the request" size="narrow" onClose={onClose}>
          <Form submit="Decline it" isDangerous onSubmit={decline}>
            <p>Their page will say that you declined, and they can ask again.</p>
          </Form>
        </Dialog>
      )}
    </article>
  );
}

function AskerFacts({ request: { asker, askedAt } }: { request: RecoveryRequest }): JSX.Element {
  return (
    <>
      <h2>
        Lost passkey: <bdi>{asker?.name ?? 'the request cannot be read'}</bdi>
      </h2>
      <Notice tone="caution" isStanding>
        Anyone can send this, in any name. Confirm who they are by means that you already trust.
      </Notice>
      <dl>
        {asker && <Fact name="Number given">{asker.serial}</Fact>}
        {asker && <Fact name="Contact given">{asker.contact}</Fact>}
        <Fact name="Asked">{formatTime(askedAt)}</Fact>
      </dl>
    </>
  );
}

function CopyFacts({ request: { credential, askedAt } }: { request: CopyRequest }): JSX.Element {
  return (
    <>
      <h2>
        A new copy for <bdi>{personOf([credential])}</bdi>
      </h2>
      <dl>
        <Fact name="Document">{humanize(credential.kind)}</Fact>
        <Fact name="Asked">{formatTime(askedAt)}</Fact>
      </dl>
    </>
  );
}

function CopyForm({
  session: { client, signer },
  request,
  onDone,
}: Props<CopyRequest>): JSX.Element {
  async function store(_: unknown, say: (step: string) => void): Promise<void> {
    const onProgress = (step: string): void => say(humanize(step));
    await client.requests.storeCopy({ signer, id: request.subject, onProgress });
    onDone('The copy is stored.');
  }

  return (
    <Form submit="Pay for its storage" onSubmit={store}>
      <p>
        The account that holds this {request.credential.kind} has encrypted a new copy, which you
        can neither read nor change. Storing it costs your office as much as issuing it did.
      </p>
    </Form>
  );
}

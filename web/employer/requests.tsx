import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { InboxRequest } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { RequestFacts, Theirs } from '../components/asked.tsx';
import { Pill } from '../components/banner.tsx';
import { useConfirm } from '../components/confirm.tsx';
import { Outcome } from '../components/feedback.tsx';
import { Copyable } from '../components/handout.tsx';
import { formatDate } from '../format.ts';
import { useAction } from '../hooks.ts';
import { downloadedOf } from './archive.ts';
import { NewRequest } from './new-request.tsx';

export interface Desk {
  session: Session;
  /** Oldest first. */
  requests: InboxRequest[];
  onChange: () => void;
}

export function Requests({ session, requests, onChange }: Desk): JSX.Element {
  const [isMaking, setMaking] = useState(false);
  return (
    <>
      <div class="toolbar">
        <p>A request is one link for all your applicants. Their answers arrive in your inbox.</p>
        <button onClick={() => setMaking(true)}>Make a request</button>
      </div>
      {requests.toReversed().map((request) => (
        <RequestCard key={request.id} {...{ session, request, onChange }} />
      ))}
      {isMaking && <NewRequest {...{ session, onChange }} onClose={() => setMaking(false)} />}
    </>
  );
}

function RequestCard(props: Omit<Desk, 'requests'> & { request: InboxRequest }): JSX.Element {
  const { client, signer } = props.session;
  const { id, purpose, link, isClosed, createdAt } = props.request;
  const action = useAction();
  const [confirm, dialog] = useConfirm();

  async function close(): Promise<void> {
    const text =
      'Its link takes no more answers, and cannot be opened again. The answers that you have stay, and transcripts that were ordered still arrive.';
    if (!(await confirm({ title: 'Close this request?', text, yes: 'Close it' }))) return;
    action.run(() => client.inbox.close({ signer, request: id }).then(props.onChange));
  }

  async function remove(): Promise<void> {
    const text =
      'The request and all its answers leave your inbox for good. Files that you have downloaded stay with you.';
    if (!(await confirm({ title: 'Delete this request?', text, yes: 'Delete for good' }))) return;
    action.run(async () => {
      await client.inbox.delete({ signer, request: id });
      downloadedOf(id).set(undefined);
      props.onChange();
    });
  }

  return (
    <article class="card">
      <div class="toolbar">
        <h2>
          <Theirs>{purpose}</Theirs>{' '}
          <Pill tone={isClosed ? 'neutral' : 'good'}>{isClosed ? 'Closed' : 'Open'}</Pill>
        </h2>
        <div class="actions">
          {!isClosed && (
            <button class="plain small" onClick={() => void close()}>
              Close the request
            </button>
          )}
          <button class="plain danger small" onClick={() => void remove()}>
            Delete
          </button>
        </div>
      </div>
      <Outcome action={action} />
      <div class="pair">
        <RequestFacts request={props.request} />
        <div>
          {!isClosed && <Copyable label="Link for applicants" text={link} />}
          <p class="quiet">Made on {formatDate(createdAt)}.</p>
        </div>
      </div>
      {dialog}
    </article>
  );
}

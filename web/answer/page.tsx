// A receiver's request, as the graduate who opens its link sees it.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { hasCode, OWN_WORD, REQUEST_CLOSED, SheepskinError } from '../../src/common.ts';
import type { InboxRequest } from '../../src/index.ts';
import { loadDeployment } from '../account/deployment.ts';
import { SignedIn } from '../account/signed-in.tsx';
import { RequestFacts } from '../components/asked.tsx';
import { Banner } from '../components/banner.tsx';
import { Notice, Working } from '../components/feedback.tsx';
import { Problem } from '../components/problem.tsx';
import { useLoad } from '../hooks.ts';
import { Answering } from './answering.tsx';

const TITLE = 'A request for your credentials';

export function AnswerPage(): JSX.Element {
  const [link] = useState(location.href);
  const found = useLoad(async () => (await loadDeployment()).newClient().readRequest(link), []);
  const request = found.value;
  if (found.error) return <Unread error={found.error} retry={found.reload} />;
  if (!request) return <Working>Reading the request</Working>;
  if (request.isClosed) {
    return (
      <Banner tone="neutral" title="This request is closed">
        <p>{REQUEST_CLOSED} If you still need to send something, ask them for a new link.</p>
        <a href="/student#tab=shares">See what you have already sent</a>
      </Banner>
    );
  }
  return (
    <SignedIn
      role="student"
      title={TITLE}
      about={<About request={request} />}
      welcome="Sign in to choose what to send. Nothing is sent until you agree."
    >
      {(session) => (
        <>
          {session.heading(TITLE)}
          <div class="columns">
            <section class="card">
              <h2>The request</h2>
              <About request={request} />
            </section>
            <Answering session={session} request={request} />
          </div>
        </>
      )}
    </SignedIn>
  );
}

function About({ request }: { request: InboxRequest }): JSX.Element {
  return (
    <div class="stack about">
      <RequestFacts request={request} />
      <Notice tone="caution" isStanding>
        {OWN_WORD}
      </Notice>
    </div>
  );
}

function Unread({ error, retry }: { error: unknown; retry: () => void }): JSX.Element {
  const { kind, details } = error instanceof SheepskinError ? error : { kind: 'unavailable' };
  if (hasCode(error, 'invalid_link')) {
    return (
      <Banner tone="neutral" title="This link is incomplete">
        <p>Copy all of it, including the part after #, or ask the receiver to send it again.</p>
      </Banner>
    );
  }
  if (hasCode(error, 'not_found', 'tampered') && !details?.reason) {
    return (
      <Banner tone="neutral" title="This request is gone">
        <p>The receiver has deleted it, or its link was miscopied. Ask them for a new link.</p>
      </Banner>
    );
  }
  return (
    <Banner tone="neutral" title="The request could not be read">
      <Problem error={error} />
      {kind === 'unavailable' && <button onClick={retry}>Try again</button>}
    </Banner>
  );
}

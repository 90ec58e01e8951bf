import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { titleOfAnswer } from '../../src/common.ts';
import { matchingAnswers, type InboxRequest, type Received } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { Theirs } from '../components/asked.tsx';
import { Pill } from '../components/banner.tsx';
import { Empty, Loaded, Notice, Working } from '../components/feedback.tsx';
import { Field } from '../components/forms.tsx';
import { Table } from '../components/table.tsx';
import { formatDate, humanize, plural, undirected } from '../format.ts';
import { AnswerDialog } from './answer.tsx';
import { DownloadDialog } from './download.tsx';
import { useListing, type Listing } from './listing.ts';
import { NewRequest } from './new-request.tsx';
import type { Desk } from './requests.tsx';

export function Inbox(desk: Desk): JSX.Element {
  const { session, requests, onChange } = desk;
  const listing = useListing(desk);
  const [isMaking, setMaking] = useState(false);
  return (
    <>
      {requests.length === 0 ? (
        <Empty title="Ask graduates for their credentials">
          <p>
            Make one link for your application form. What graduates send through it arrives here,
            already checked, under the reference that they give.
          </p>
          <p>
            <button onClick={() => setMaking(true)}>Make a request</button>
          </p>
        </Empty>
      ) : (
        <Loaded from={listing} doing="Checking your answers">
          {({ documents }) => <Answers {...{ session, requests, listing, documents }} />}
        </Loaded>
      )}
      {isMaking && <NewRequest {...{ session, onChange }} onClose={() => setMaking(false)} />}
    </>
  );
}

function Answers(props: {
  session: Session;
  requests: InboxRequest[];
  listing: Listing;
  documents: Received[];
}): JSX.Element {
  const { session, requests, listing, documents } = props;
  const [search, setSearch] = useState('');
  const [wanted, setWanted] = useState('');
  const [wantsFlagged, setWantsFlagged] = useState(false);
  const [opened, setOpened] = useState<Received>();
  const [toDownload, setToDownload] = useState<Received[]>();
  // A filter must not outlast what it filters by, and so hide everything.
  const request = requests.find(({ id }) => id === wanted)?.id ?? '';
  const flagged = documents.filter(isFlagged).length;
  const unchecked = documents.filter(({ verdict }) => verdict === 'unchecked').length;
  const isNarrowed = wantsFlagged && flagged > 0;
  const shown = useMemo(() => {
    const kept = documents.filter(
      (it) => (!request || it.request === request) && (!isNarrowed || isFlagged(it)),
    );
    return matchingAnswers(kept, search).toSorted((a, b) => b.answer - a.answer);
  }, [documents, search, request, isNarrowed]);
  const refresh = (
    <button class="plain" aria-disabled={listing.isBusy} onClick={listing.reload}>
      Check again
    </button>
  );

  if (documents.length === 0) {
    return (
      <Empty title="No answers yet">
        <p>They appear here as graduates send them. Your link is under Requests.</p>
        <p>{refresh}</p>
      </Empty>
    );
  }
  const { done, total } = listing.value!;
  return (
    <>
      {flagged > 0 && (
        <Notice tone="caution" isStanding>
          <div class="toolbar">
            <strong>
              {plural(flagged, 'document')} {flagged === 1 ? 'needs' : 'need'} your attention.
            </strong>
            <button class="plain small" onClick={() => setWantsFlagged(!isNarrowed)}>
              {isNarrowed ? 'Show all' : 'Show only those'}
            </button>
          </div>
        </Notice>
      )}
      <section class="card">
        <div class="pair">
          <Field label="Search">
            <input
              type="search"
              placeholder="Reference, name or issuer"
              value={search}
              onInput={(event) => setSearch(event.currentTarget.value)}
            />
          </Field>
          <Field label="Request">
            <select value={request} onChange={(event) => setWanted(event.currentTarget.value)}>
              <option value="">All requests</option>
              {requests.toReversed().map(({ id, purpose, createdAt }) => (
                <option key={id} value={id}>
                  {undirected(purpose)} ({formatDate(createdAt)})
                </option>
              ))}
            </select>
          </Field>
        </div>
        <div class="toolbar">
          <p class="quiet" role="status">
            {shown.length < documents.length && `${shown.length.toLocaleString('en')} of `}
            {plural(documents.length, 'document')}, newest first
          </p>
          <div class="actions">
            {refresh}
            {shown.length > 0 && <button onClick={() => setToDownload(shown)}>Download</button>}
          </div>
        </div>
        {listing.isBusy && done === total && <Working>Checking your answers</Working>}
        {listing.isBusy && done < total && (
          <label class="quiet">
            Opened {done.toLocaleString('en')} of {plural(total, 'new document')}
            <progress value={done} max={total} />
          </label>
        )}
        {!listing.isBusy && !toDownload && unchecked > 0 && (
          <Notice tone="caution">
            {plural(unchecked, 'document')} could not be opened. Choose Open to see why, or check
            again in a few minutes.
          </Notice>
        )}
        {shown.length > 0 ? (
          <Table label="Answers" items={shown} columns={columnsWith(setOpened)} />
        ) : (
          <p>No document matches. Try fewer words, or all requests.</p>
        )}
      </section>
      {opened && (
        <AnswerDialog
          session={session}
          listed={opened}
          onChecked={listing.update}
          onClose={() => setOpened(undefined)}
        />
      )}
      {toDownload && (
        <DownloadDialog
          {...{ session, listing }}
          shown={toDownload}
          onClose={() => setToDownload(undefined)}
        />
      )}
    </>
  );
}

/** What is not valid, or is valid with a note. What is merely waiting, or over, is not. */
function isFlagged({ verdict, notes }: Received): boolean {
  const [tone] = titleOfAnswer(verdict);
  return notes.length > 0 || tone === 'bad' || (tone === 'caution' && verdict !== 'unchecked');
}

function columnsWith(open: (it: Received) => void): Record<string, (it: Received) => JSX.Element> {
  return {
    Reference: ({ reference }) => (
      <strong>
        <Theirs>{reference ?? '–'}</Theirs>
      </strong>
    ),
    Name: ({ name }) => <Theirs>{name ?? '–'}</Theirs>,
    Document: ({ kind, issuer, issuedAt }) => (
      <>
        {kind ? humanize(kind) : '–'}
        {issuedAt !== null && `, ${formatDate(issuedAt)}`}
        <span class="detail quiet">
          <Theirs>{issuer[0]}</Theirs>
        </span>
      </>
    ),
    Verdict: (it) => <Standing received={it} />,
    'Access ends': ({ expiresAt, isOpen, verdict }) => (
      <>{!isOpen && verdict === 'valid' ? 'Ended' : isOpen ? formatDate(expiresAt!) : '–'}</>
    ),
    Details: (it) => (
      <button class="plain small" onClick={() => open(it)}>
        Open
      </button>
    ),
  };
}

function Standing({
  received: { verdict, corrected, notes },
}: {
  received: Received;
}): JSX.Element {
  const [tone, title] = titleOfAnswer(verdict);
  return (
    <>
      <Pill tone={tone}>{title}</Pill> {corrected && <Pill tone="caution">Corrected</Pill>}
      {notes.map((note) => (
        <span key={note} class="detail caution flag">
          {note}
        </span>
      ))}
    </>
  );
}

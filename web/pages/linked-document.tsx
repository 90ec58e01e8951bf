import type { JSX } from 'preact';
import type { Verification } from '../../src/common.ts';
import type { Digests, View, Visit } from '../../src/links.ts';
import { Pill, ProblemBanner, VerdictBanner } from '../components/banner.tsx';
import { Fact, Facts } from '../components/facts.tsx';
import { Outcome, Working } from '../components/feedback.tsx';
import { FileCheck } from '../components/file-check.tsx';
import { NoPreview, Pages, type Drawn } from '../components/pages.tsx';
import { ReportButton } from '../documents/report.tsx';
import { saveFile } from '../files.ts';
import { formatTime, formatTimeLeft, plural } from '../format.ts';
import { useAction } from '../hooks.ts';
import type { Linked } from './link-state.ts';

/** What a document's page needs of the link as a whole. */
interface Whole {
  /** For the report. Undefined unless every document has been checked. */
  all: Verification | undefined;
  digests: Digests[];
}

export function LinkedDocument({ linked, whole }: { linked: Linked; whole: Whole }): JSX.Element {
  const { state, begin, fail } = linked;
  switch (state.is) {
    case 'loading':
    case 'locked':
      return <Working>Checking the credential</Working>;
    case 'failed':
      return <ProblemBanner error={state.error} retry={begin} />;
    case 'not valid':
      return <NotValid verification={state.verification} all={whole.all} />;
    case 'open':
      return <Opened {...state} whole={whole} onRefused={(error) => void fail(error)} />;
  }
}

export function NotValid(props: { verification: Verification; all?: Verification }): JSX.Element {
  const { verification, all } = props;
  return (
    <>
      <VerdictBanner verification={verification} />
      <ReportButton verification={all ?? verification} />
      <div class="cards">
        <Facts verification={verification} />
      </div>
    </>
  );
}

interface OpenedProps {
  visit: Visit;
  view: View;
  whole: Whole;
  onRefused: (error: unknown) => void;
}

function Opened({ visit, view, whole, onRefused }: OpenedProps): JSX.Element {
  const { verification, preview, digests } = view;

  async function draw(number: number): Promise<Drawn> {
    const isAsFirstSeen = digests?.sha256 === visit.view.digests?.sha256;
    const sent = number === 1 && isAsFirstSeen ? await visit.laterFirstPage : null;
    const { image, text } = sent ?? (await visit.pageWithText(number));
    return { image: new Blob([image], { type: 'image/png' }), text };
  }

  return (
    <>
      <VerdictBanner verification={verification} />
      <div class="columns">
        <div class="cards">
          <Facts verification={verification} />
        </div>
        <section class="document" aria-label="Document">
          <DocumentBar visit={visit} view={view} whole={whole} />
          {preview.kind === 'pages' ? (
            <Pages
              key={verification.credential?.revision}
              draw={draw}
              count={preview.pageCount}
              missing={preview.missing}
              onRefused={onRefused}
            />
          ) : (
            <NoPreview>{preview.message}</NoPreview>
          )}
        </section>
        <div class="cards">
          <ShareTerms view={view} />
          {digests && verification.verdict === 'valid' && <FileCheck digests={whole.digests} />}
        </div>
      </div>
    </>
  );
}

function DocumentBar({ visit, view, whole }: Omit<OpenedProps, 'onRefused'>): JSX.Element {
  const { terms, expiresAt, fileName, verification } = view;
  const action = useAction();
  const download = async (name: string): Promise<void> => saveFile(name, await visit.download());
  return (
    <div class="toolbar bar unprinted">
      <p>
        <strong>{formatTimeLeft(expiresAt - verification.checkedAt)} left</strong> on this link{' '}
        {!terms.download && <Pill tone="neutral">View only</Pill>}
      </p>
      <div class="actions">
        {fileName && (
          <button class="plain small" onClick={() => action.run(() => download(fileName))}>
            Download the original
          </button>
        )}
        <ReportButton verification={whole.all ?? verification} />
      </div>
      <Outcome action={action} />
    </div>
  );
}

function ShareTerms({ view: { terms, expiresAt } }: { view: View }): JSX.Element {
  return (
    <section class="card">
      <h2>This link</h2>
      <dl>
        {terms.recipient && <Fact name="Shared with">{terms.recipient}</Fact>}
        {terms.purpose && <Fact name="Purpose">{terms.purpose}</Fact>}
        <Fact name="Ends">{formatTime(expiresAt)}</Fact>
        {terms.visits && <Fact name="Good for">{plural(terms.visits, 'visit')}</Fact>}
      </dl>
      <p class="quiet">The student sees when this link is opened, and can end it.</p>
    </section>
  );
}

import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { hasCode } from '../../src/errors.ts';
import { parseLink } from '../../src/formats/link.ts';
import type { View } from '../../src/links/protocol.ts';
import { visit, type Visit } from '../../src/links/visit.ts';
import type { Verification } from '../../src/verification/report.ts';
import { verifyAtWorker } from '../api.ts';
import { ProblemBanner, VerdictBanner } from '../components/banner.tsx';
import { Fact, Facts } from '../components/facts.tsx';
import { Pages } from '../components/pages.tsx';
import { formatTime, formatTimeLeft } from '../format.ts';

const RECHECK_MS = 60_000;

type State =
  | { is: 'loading' }
  | { is: 'open'; visit: Visit; view: View }
  | { is: 'not valid'; verification: Verification }
  | { is: 'failed'; error: unknown };

export function LinkPage({ link }: { link: string }): JSX.Element {
  const [state, setState] = useState<State>({ is: 'loading' });

  async function fail(error: unknown): Promise<void> {
    const verification = hasCode(error, 'not_valid', 'not_found')
      ? await verifyAtWorker({ id: parseLink(link).id }).catch(() => undefined)
      : undefined;
    const isVerdict = verification && verification.verdict !== 'valid';
    setState(isVerdict ? { is: 'not valid', verification } : { is: 'failed', error });
  }

  function open(): void {
    setState({ is: 'loading' });
    visit(link).then((visit) => setState({ is: 'open', visit, view: visit.view }), fail);
  }

  useEffect(open, [link]);

  // A page left open must not go on saying "valid" after the link or the credential has ended.
  useEffect(() => {
    if (state.is !== 'open') return;
    const left = state.view.expiresAt - state.view.verification.checkedAt;
    const recheck = (): void => {
      state.visit.refresh().then((view) => setState({ ...state, view }), fail);
    };
    const timer = setTimeout(recheck, Math.max(1000, Math.min(left, RECHECK_MS)));
    return () => clearTimeout(timer);
  }, [state]);

  switch (state.is) {
    case 'loading':
      return (
        <p class="loading" role="status">
          Checking the credential…
        </p>
      );
    case 'failed':
      return <ProblemBanner error={state.error} retry={open} />;
    case 'not valid':
      return (
        <>
          <VerdictBanner verification={state.verification} />
          <div class="cards">
            <Facts verification={state.verification} />
          </div>
        </>
      );
    case 'open':
      return <Opened {...state} onRefused={(error) => void fail(error)} />;
  }
}

interface OpenedProps {
  visit: Visit;
  view: View;
  onRefused: (error: unknown) => void;
}

function Opened({ visit, view, onRefused }: OpenedProps): JSX.Element {
  const { verification, preview } = view;
  return (
    <>
      <VerdictBanner verification={verification} />
      <div class="columns">
        <div class="cards">
          <Facts verification={verification} />
          <ShareTerms visit={visit} view={view} onRefused={onRefused} />
        </div>
        <section class="document" aria-label="Document">
          {preview.kind === 'pages' ? (
            <Pages
              key={verification.credential?.revision}
              visit={visit}
              count={preview.pageCount}
              onRefused={onRefused}
            />
          ) : (
            <div class="blank short">
              <h2>No preview</h2>
              <p>{preview.message}</p>
            </div>
          )}
        </section>
      </div>
    </>
  );
}

function ShareTerms({ visit, view, onRefused }: OpenedProps): JSX.Element {
  const { terms, expiresAt, fileName, verification } = view;

  async function download(): Promise<void> {
    const url = URL.createObjectURL(new Blob([await visit.download()]));
    Object.assign(document.createElement('a'), { href: url, download: fileName }).click();
    setTimeout(() => URL.revokeObjectURL(url), RECHECK_MS);
  }

  return (
    <section class="card">
      <h2>This link</h2>
      <dl>
        {terms.recipient && <Fact name="Shared with">{terms.recipient}</Fact>}
        {terms.purpose && <Fact name="Purpose">{terms.purpose}</Fact>}
        <Fact name="Time left">{formatTimeLeft(expiresAt - verification.checkedAt)}</Fact>
        <Fact name="Ends">{formatTime(expiresAt)}</Fact>
      </dl>
      {terms.download ? (
        <button onClick={() => void download().catch(onRefused)}>Download the original</button>
      ) : (
        <p class="quiet">View only. The student can end this link at any time.</p>
      )}
    </section>
  );
}

import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { parseStatusAddress, SheepskinError } from '../../src/common.ts';
import {
  formatLink,
  formatRequestLink,
  identifySubject,
  parseLink,
  parseRequestLink,
  type VerifyAnswer,
} from '../../src/links.ts';
import { verifyAtWorker } from '../api.ts';
import { BadgeFacts } from '../components/badge-facts.tsx';
import { ProblemBanner, VerdictBanner } from '../components/banner.tsx';
import { Fact, Facts } from '../components/facts.tsx';
import { Notice } from '../components/feedback.tsx';
import { FileCheck } from '../components/file-check.tsx';
import { formatTime } from '../format.ts';
import { ReportButton } from '../documents/report.tsx';

const REQUEST_PAGE = /\/r\/?\s*[?#]/i;

interface Answer {
  verification: VerifyAnswer;
  /** Whether it was asked for by the address on a report. */
  isReported?: boolean;
}

type State = Answer | { error: unknown } | 'checking' | 'idle';

/** Checks a proof or an ID, pasted in or carried in the page's fragment. */
export function CheckPage(): JSX.Element {
  const initial = location.hash.length > 1 ? location.href : '';
  const [typed, setTyped] = useState('');
  const [state, setState] = useState<State>('idle');

  async function check(text = typed || initial): Promise<void> {
    setState('checking');
    try {
      const subject = identifySubject(text);
      if ('link' in subject) return follow(subject.link);
      const isReported = 'id' in subject && parseStatusAddress(subject.id)?.revision !== undefined;
      setState({ verification: await verifyAtWorker(subject), isReported });
    } catch (error) {
      setState({ error });
    }
  }

  useEffect(() => void (initial && check()), []);

  const isAnswered = typeof state === 'object';
  const Heading = isAnswered ? 'h2' : 'h1';
  return (
    <>
      {isAnswered && 'error' in state && (
        <ProblemBanner error={state.error} retry={() => void check()} />
      )}
      {isAnswered && 'verification' in state && <Result {...state} />}
      <form
        class="card narrow unprinted"
        onSubmit={(event) => {
          event.preventDefault();
          void check();
        }}
      >
        <Heading>{isAnswered ? 'Check another' : 'Check a credential'}</Heading>
        {!isAnswered && (
          <p>
            Learn whether it is real, who stands behind it, and whether it is still good. You can
            paste the text of an Open Badge too.
          </p>
        )}
        <label for="subject">Paste a link, a proof or a credential ID</label>
        <textarea
          id="subject"
          class="code"
          rows={4}
          required
          spellcheck={false}
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        <button aria-disabled={state === 'checking'}>
          {state === 'checking' ? 'Checking…' : 'Check'}
        </button>
      </form>
    </>
  );
}

/** A link to some other site could show anything, so this page does not vouch for it. */
function follow(text: string): void {
  const link = REQUEST_PAGE.test(text) ? parseRequestLink(text) : parseLink(text);
  if (link.workerUrl !== location.origin) {
    throw new SheepskinError(
      'invalid_link',
      `That link belongs to another site, ${link.workerUrl}.`,
      { details: { reason: 'other_site', subject: link.workerUrl } },
    );
  }
  location.assign(
    'address' in link ? formatRequestLink(link.workerUrl, link.address) : formatLink(link),
  );
}

function Result({ verification, isReported }: Answer): JSX.Element {
  const { proof, verdict, digests, badge } = verification;
  useEffect(() => {
    // With no document beside them, a printed list of courses is all that there is to read.
    const unfold = (): void =>
      document.querySelectorAll('.entries').forEach((list) => list.setAttribute('open', ''));
    addEventListener('beforeprint', unfold);
    return () => removeEventListener('beforeprint', unfold);
  }, []);
  return (
    <>
      <VerdictBanner verification={verification} />
      {isReported && verdict === 'valid' && (
        <Notice tone="good">
          The credential has not changed since the report was made. This page cannot confirm the
          name on a report, so rely only on one that you made yourself.
        </Notice>
      )}
      {!badge && !isReported && <ReportButton verification={verification} />}
      <div class="cards">
        <Facts verification={verification} />
        <BadgeFacts verification={verification} />
        {verdict === 'valid' && !badge && !isReported && (
          <section class="card">
            <h2>{proof ? 'This proof' : 'Whose is it?'}</h2>
            {proof ? (
              <dl>
                <Fact name="Signed by the student">{formatTime(proof.signedAt)}</Fact>
                <Fact name="Expires">{formatTime(proof.expiresAt)}</Fact>
                <Fact name="Made for">{proof.audience ?? 'Anyone who holds it'}</Fact>
              </dl>
            ) : (
              <p>
                Anyone can quote an ID. To know whose credential it is, ask for a link or a proof.
              </p>
            )}
            {proof && !digests && (
              <p class="quiet">It does not cover the document, so no file can be checked by it.</p>
            )}
          </section>
        )}
        {digests && <FileCheck digests={[digests]} />}
      </div>
    </>
  );
}

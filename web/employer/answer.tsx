// One document of an answer, checked afresh each time that it is opened.
import type { JSX } from 'preact';
import { hasCode, titleOfAnswer } from '../../src/common.ts';
import type { OpenedAnswer, Received } from '../../src/index.ts';
import type { Visit } from '../../src/links.ts';
import type { Session } from '../account/signed-in.tsx';
import { Banner, ProblemBanner, VerdictBanner } from '../components/banner.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Notice, Working } from '../components/feedback.tsx';
import { ReportButton } from '../documents/report.tsx';
import { Original } from '../documents/viewer.tsx';
import { saveFile } from '../files.ts';
import { formatTime, undirected } from '../format.ts';
import { useLoad } from '../hooks.ts';
import { useLinked } from '../pages/link-state.ts';
import { LinkedDocument, NotValid } from '../pages/linked-document.tsx';

export function AnswerDialog(props: {
  session: Session;
  listed: Received;
  onChecked: (received: Received) => void;
  onClose: () => void;
}): JSX.Element {
  const { session, listed, onChecked, onClose } = props;
  const { answer, document, reference } = listed;
  const { value, error, isBusy, reload } = useLoad(async () => {
    try {
      const opened = await session.client.inbox.open({ signer: session.signer, answer, document });
      onChecked(opened.received);
      return opened;
    } catch (error) {
      if (hasCode(error, 'link_ended')) onChecked({ ...listed, isOpen: false });
      throw error;
    }
  }, []);

  const title = reference === null ? `Answer ${answer}` : `Reference ${undirected(reference)}`;
  return (
    <Dialog title={title} size="wide" onClose={onClose}>
      {isBusy ? (
        <Working>Checking it again</Working>
      ) : value ? (
        <Checked opened={value} retry={reload} />
      ) : hasCode(error, 'link_ended') ? (
        <Banner tone="neutral" title="Your access has ended">
          <p>{error.message}</p>
          <p>This says nothing against the credential.</p>
        </Banner>
      ) : (
        <ProblemBanner error={error} retry={reload} />
      )}
    </Dialog>
  );
}

function Checked({ opened, retry }: { opened: OpenedAnswer; retry: () => void }): JSX.Element {
  const { received, verification, remarks, file, original, pages } = opened;
  if (!verification) {
    const [tone, title] = titleOfAnswer(received.verdict);
    return (
      <Banner tone={tone} title={title}>
        <p>{received.explanation}</p>
      </Banner>
    );
  }
  return (
    <>
      {remarks.map((note) => (
        <Notice key={note} tone="caution">
          {note}
        </Notice>
      ))}
      {pages && <SentAsPages id={received.id!} visit={pages.visit} retry={retry} />}
      {original && (
        <>
          <VerdictBanner verification={verification} />
          <div class="toolbar bar unprinted">
            <p>Your access ends on {formatTime(received.expiresAt!)}.</p>
            <div class="actions">
              <button class="plain small" onClick={() => saveFile(file!, original.bytes)}>
                Download the original
              </button>
              <ReportButton verification={verification} />
            </div>
          </div>
          <Original opened={original} verification={verification} />
        </>
      )}
      {!pages && !original && <NotValid verification={verification} />}
    </>
  );
}

function SentAsPages(props: { id: string; visit: Visit; retry: () => void }): JSX.Element {
  const { id, visit, retry } = props;
  const linked = useLinked(id, () => Promise.resolve(visit));
  const whole = { all: undefined, digests: [visit.view.digests] };
  return <LinkedDocument linked={{ ...linked, begin: retry }} whole={whole} />;
}

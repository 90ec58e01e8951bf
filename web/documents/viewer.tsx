// A document that this browser has decrypted. Neither it nor the Seal session reaches the worker.
import type { JSX } from 'preact';
import { contains, decodeText, messageOf, type Verification } from '../../src/common.ts';
import { readTranscript, type Listed, type Opened } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { HeadlinePill, Notes } from '../components/banner.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Facts } from '../components/facts.tsx';
import { Loaded, Working } from '../components/feedback.tsx';
import { drawn, NoPreview, Pages } from '../components/pages.tsx';
import { saveFile } from '../files.ts';
import { humanize } from '../format.ts';
import { useLoad } from '../hooks.ts';
import { loadRenderer } from './renderer.ts';
import { ReportButton } from './report.tsx';

const MAX_TEXT_BYTES = 500_000;

interface Props {
  session: Session;
  credential: Listed;
  /** An earlier one, which only the student can open. */
  revision?: number;
  onClose: () => void;
}

export function Viewer({
  session: { client, signer },
  credential,
  revision,
  onClose,
}: Props): JSX.Element {
  const { id, kind } = credential;
  const loading = useLoad(async () => {
    const opened = await client.open({ signer, id, revision });
    return { opened, verification: await client.verify({ id, presentation: opened.sdJwt }) };
  }, [id]);

  return (
    <Dialog title={humanize(kind)} size="wide" onClose={onClose}>
      <Loaded from={loading} doing="Decrypting in this browser">
        {({ opened, verification }) => (
          <>
            <div class="toolbar">
              <p>
                <HeadlinePill verification={verification} />{' '}
                {revision === undefined ? verification.explanation : 'This is an earlier version.'}
              </p>
              <div class="actions">
                <button class="small" onClick={() => saveFile(opened.name, opened.bytes)}>
                  Download
                </button>
                {credential.role === 'grantee' && <ReportButton verification={verification} />}
              </div>
            </div>
            {revision === undefined && <Notes verification={verification} />}
            <Original {...{ opened, verification }} />
          </>
        )}
      </Loaded>
    </Dialog>
  );
}

/** The facts, beside the document. */
export function Original(props: { opened: Opened; verification: Verification }): JSX.Element {
  const { opened, verification } = props;
  return (
    <div class="columns">
      <div class="cards">
        <Facts verification={verification} />
      </div>
      <section class="document" aria-label="Document">
        <Contents opened={opened} />
      </section>
    </div>
  );
}

/** The pages that a link shows, without its watermark or its limits. Other text stays text. */
function Contents({ opened }: { opened: Opened }): JSX.Element {
  const { bytes, mediaType } = opened;
  const isText = /^text\/|[/+](xml|json)\b/.test(mediaType) && bytes.length <= MAX_TEXT_BYTES;
  const { value, error } = useLoad(async () => {
    if (isText && !hasPages(bytes)) return null;
    const { fonts, openOwnCopy } = await loadRenderer();
    return openOwnCopy(opened, fonts);
  }, [opened]);
  if (value) {
    return (
      <Pages
        count={value.pageCount}
        missing={value.missing}
        draw={(page) => drawn(value.renderPage(page), value.readText(page))}
      />
    );
  }
  if (value === undefined && !error) return <Working>Drawing the pages</Working>;
  if (isText) return <pre class="sheet">{decodeText(bytes)}</pre>;
  return <NoPreview>{`${messageOf(error)} Download it to open it.`}</NoPreview>;
}

/** Whether a text file is a transcript, or carries a PDF in base64. */
function hasPages(bytes: Uint8Array): boolean {
  try {
    return contains(bytes, 'JVBERi0') || Boolean(readTranscript(bytes));
  } catch {
    return false;
  }
}

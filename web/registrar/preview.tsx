// What an employer would see of a document, before it is issued. It is drawn in this browser.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { DocumentInput } from '../../src/index.ts';
import { Dialog } from '../components/dialog.tsx';
import { Loaded } from '../components/feedback.tsx';
import { drawn, NoPreview, Pages } from '../components/pages.tsx';
import { loadRenderer } from '../documents/renderer.ts';
import { useLoad } from '../hooks.ts';

type Reader = () => Promise<Required<DocumentInput>>;

export function PreviewButton({ name, read }: { name: string; read: Reader }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        class="plain small"
        aria-label={`Preview ${name}`}
        onClick={() => setOpen(true)}
      >
        Preview
      </button>
      {isOpen && (
        <Dialog title={`What a link shows of ${name}`} size="wide" onClose={() => setOpen(false)}>
          <Trial read={read} />
        </Dialog>
      )}
    </>
  );
}

function Trial({ read }: { read: Reader }): JSX.Element {
  const loading = useLoad(async () => {
    const { fonts, openPreview, trialWatermark } = await loadRenderer();
    return { preview: await openPreview(await read(), fonts), watermark: trialWatermark() };
  }, []);
  return (
    <Loaded from={loading} doing="Drawing the pages">
      {({ preview, watermark }) => (
        <section class="document" aria-label="Preview" tabIndex={0}>
          {preview.kind === 'pages' ? (
            <Pages
              count={preview.pageCount}
              missing={preview.missing}
              draw={(page) => drawn(preview.renderPage(page, watermark), preview.readText(page))}
            />
          ) : (
            <NoPreview>{preview.message}</NoPreview>
          )}
        </section>
      )}
    </Loaded>
  );
}

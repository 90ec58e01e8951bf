// All the checks of a document at once, before it is issued. Parsing a page is most of the cost of each.
import { decodeText, formatOf } from '../src/common.ts';
import type { Examiner } from '../src/index.ts';
import { checkPreview } from './check.ts';
import { embeddedFiles } from './formats/embedded.ts';
import { openPdf } from './formats/pdf.ts';
import { readPageTexts } from './page-texts.ts';
import type { Sheet } from './page/compose.ts';
import type { Attachment, Pages } from './page/pages.ts';
import { hasLayers } from './pdf/layers.ts';
import { textOf } from './pdf/page-text.ts';
import { PreviewError, type FontSource, type PreviewDocument } from './types.ts';

/** Of the files that are unpacked from one document. */
const MAX_UNPACKED_BYTES = 64 * 2 ** 20;

type Examined = Awaited<ReturnType<Examiner['examine']>>;

/** Gives what `checkPreview` and `readPageTexts` would, and the files inside the document. */
export async function examineDocument(
  document: PreviewDocument,
  fonts: FontSource,
): Promise<Examined> {
  if (formatOf(document.mediaType) === 'pdf') {
    const texts = new Map<number, string>();
    // The first sheet is the document's own, and later ones may be of attachments.
    let own: Pages | undefined;
    const reading = (sheet: Sheet): Sheet => ({
      ...sheet,
      onOpen(pdfium, open, objects) {
        own ??= sheet.pages;
        // Reading a page with layers changes it.
        if (sheet.pages === own && !hasLayers(pdfium, objects))
          texts.set(sheet.index, textOf(pdfium, open));
      },
    });
    // A fault could come of the memory that reading took, so it is looked for again below.
    if (!(await checkPreview(document, fonts, reading))) {
      const isWhole = texts.size === own?.count;
      return {
        fault: undefined,
        text: isWhole ? [...texts.values()] : await readPageTexts(document),
        attachments: await unpack(own?.attachments ?? []),
      };
    }
  }
  return {
    fault: await checkPreview(document, fonts),
    text: await readPageTexts(document),
    attachments: await unpack((await attachmentsOf(document).catch(unlessRefused)) ?? []),
  };
}

async function attachmentsOf({
  bytes,
  mediaType,
}: PreviewDocument): Promise<Attachment[] | undefined> {
  const format = formatOf(mediaType);
  if (format === 'pdf') return (await openPdf(bytes, 0, Infinity)).attachments;
  return format === 'xml' || format === 'json' ? embeddedFiles(() => decodeText(bytes)) : [];
}

async function unpack(attachments: Attachment[]): Promise<Examined['attachments']> {
  const unpacked = [];
  let total = 0;
  for (const attachment of attachments) {
    const bytes =
      total < MAX_UNPACKED_BYTES ? await attachment.read().catch(unlessRefused) : undefined;
    total += bytes?.length ?? 0;
    unpacked.push({ name: attachment.name, bytes });
  }
  return unpacked;
}

function unlessRefused(error: unknown): undefined {
  if (!(error instanceof PreviewError)) throw error;
}

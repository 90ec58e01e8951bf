// A document as the run of images that shows it: its own pages, and then those of its attachments.
import { detectMediaType, formatOf } from '../src/common.ts';
import { openJpeg } from './formats/jpeg.ts';
import { openPdf } from './formats/pdf.ts';
import { openPng } from './formats/png.ts';
import { openText } from './formats/text.ts';
import { LIMITS } from './limits.ts';
import type { Sheet } from './page/compose.ts';
import type { Pages } from './page/pages.ts';
import { countSlices } from './page/slices.ts';
import { checkBytes, notShown, quoted, tooManyPages } from './refusals.ts';
import { openTranscript } from './transcript/index.ts';
import { PreviewError, type FontSource, type PreviewDocument } from './types.ts';

const DEEPEST_ATTACHMENT = 3;

export interface Sheets {
  count: number;
  /** What no sheet shows, in words that follow "Not shown:". */
  missing: string[];
  /** Counting from 0. */
  open(index: number): Promise<Sheet>;
}

interface Place extends Pick<Sheet, 'index' | 'slice' | 'captions'> {
  pages: () => Promise<Pages>;
}

/** Rejects with a `PreviewError` if nothing can be shown. */
export async function openSheets(
  document: PreviewDocument,
  fonts: FontSource,
  { bytes: mostBytes, pages: mostPages }: { bytes: number; pages: number } = {
    bytes: LIMITS.documentBytes,
    pages: LIMITS.pages,
  },
): Promise<Sheets> {
  const places: Place[] = [];
  const missing: string[] = [];
  let opened = 0;

  async function openPages(
    { bytes, mediaType }: PreviewDocument,
    outerBytes: number,
  ): Promise<Pages> {
    const format = formatOf(mediaType);
    const heldBytes = outerBytes + bytes.length;
    if (format === 'pdf') return openPdf(bytes, heldBytes, mostPages);
    if (format === 'png') return { ...openPng(bytes), heldBytes, isPicture: true };
    if (format === 'jpeg') return { ...openJpeg(bytes), heldBytes, isPicture: true };
    if (format) {
      const pages = (await openTranscript(bytes, fonts)) ?? (await openText(bytes, format, fonts));
      return { ...pages, heldBytes: outerBytes + pages.heldBytes };
    }
    throw new PreviewError(
      'unsupported_type',
      'There is no preview for this type of file, only for PDF, PNG, JPEG, XML, JSON and plain ' +
        'text. The file itself is stored intact.',
    );
  }

  /** Keeps no more of `pages` than the way to open them again, and gives how many files they hold. */
  async function addPages(pages: Place['pages'], name?: string, caption?: string): Promise<number> {
    const own = await pages();
    const slices = Array.from({ length: own.count }, (_, index) => countSlices(own.size(index)));
    if (slices.reduce((sum, count) => sum + count, places.length) > mostPages) throw tooManyPages();
    places.push(...placesOf(pages, slices, caption));
    missing.push(
      ...(own.missing ?? []).map((part) => (name ? `in ${quoted(name)}, ${part}` : part)),
    );
    return own.attachments?.length ?? 0;
  }

  async function addAttachments(
    outer: Place['pages'],
    count: number,
    depth: number,
  ): Promise<void> {
    for (let at = 0; at < count; at++) {
      if (opened++ >= LIMITS.attachments || depth > DEEPEST_ATTACHMENT) {
        return void missing.push(
          `${count - at} more attached ${count - at > 1 ? 'files' : 'file'}`,
        );
      }
      const { name, heading = `Attachment ${quoted(name)}` } = (await outer()).attachments![at]!;
      const pages = async (): Promise<Pages> => {
        const { attachments, heldBytes } = await outer();
        const attachment = attachments![at]!;
        const bytes = await attachment.read();
        return openPages(
          { bytes, mediaType: await detectMediaType(bytes, attachment.name) },
          heldBytes,
        );
      };
      try {
        await addAttachments(pages, await addPages(pages, name, heading), depth + 1);
      } catch (error) {
        if (!(error instanceof PreviewError) || error.code === 'fonts_unavailable') throw error;
        missing.push(notShown(name, error));
      }
    }
  }

  checkBytes(document.bytes, mostBytes);
  const main = await openPages(document, 0);
  const pages = (): Promise<Pages> => Promise.resolve(main);
  await addAttachments(pages, await addPages(pages), 1);
  return {
    count: places.length,
    missing,
    async open(index) {
      const place = places[index]!;
      return {
        ...place,
        pages: await place.pages(),
        label: `Page ${index + 1} of ${places.length}`,
      };
    },
  };
}

function placesOf(pages: Place['pages'], slices: number[], caption?: string): Place[] {
  return slices.flatMap((count, index) =>
    Array.from({ length: count }, (_, slice) => {
      const whose = caption && `${caption}, page ${index + 1} of ${slices.length}`;
      const part = count > 1 && `Part ${slice + 1} of ${count} of one long page`;
      return {
        pages,
        index,
        slice,
        captions: [whose, part].filter((it) => typeof it === 'string'),
      };
    }),
  );
}

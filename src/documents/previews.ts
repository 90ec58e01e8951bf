// Whether a link can show a document. Only the renderer knows for sure, and it is no part of the SDK.
import type { Warning } from '../base/options.ts';

/** A Worker has no room to decrypt more. */
export const LINK_DOCUMENT_BYTES = 24 * 1024 * 1024;

export interface PreviewFault {
  code: 'no_preview' | 'partial_preview';
  /** Whole sentences. */
  cause: string;
  /** What the office can do with the file, such as "save it as a PDF". */
  remedy: string;
}

/** Gives undefined if a link would show the whole document. */
export type PreviewCheck = (document: {
  bytes: Uint8Array;
  mediaType: string;
}) => Promise<PreviewFault | undefined>;

/** Opens a document before it is issued: for what a link would not show, and for whom it names. */
export interface Examiner {
  /** How many documents to give it at once. Inspectors then see as many at once, too. */
  readonly capacity: number;
  examine(document: { bytes: Uint8Array; mediaType: string }): Promise<{
    fault?: PreviewFault;
    /** Of each page. */
    text: string[];
    /** The files inside it. One that could not be unpacked has no bytes. */
    attachments?: { name: string; bytes?: Uint8Array }[];
  }>;
}

export type Format = 'pdf' | 'png' | 'jpeg' | 'xml' | 'json' | 'plain';

const FORMATS: [Format, RegExp][] = [
  ['pdf', /^application\/pdf$/],
  ['png', /^image\/png$/],
  ['jpeg', /^image\/jpeg$/],
  ['xml', /^(application|text)\/(.+\+)?xml$/],
  ['json', /^application\/(.+\+)?json$/],
  ['plain', /^text\/(plain|csv|tab-separated-values|markdown)$/],
];

/** Undefined for a type that has no preview. */
export function formatOf(mediaType: string): Format | undefined {
  const type = mediaType.replace(/;.*/s, '').trim().toLowerCase();
  return FORMATS.find(([, pattern]) => pattern.test(type))?.[0];
}

/** What can be told without opening the file. */
const checkTypeAndSize: PreviewCheck = ({ bytes, mediaType }) => {
  const fault = (cause: string, remedy: string): Promise<PreviewFault> =>
    Promise.resolve({ code: 'no_preview', cause, remedy });
  if (!formatOf(mediaType)) {
    const cause = 'Only PDF, PNG, JPEG, XML, JSON and plain text have a preview.';
    return fault(cause, 'save it as a PDF, or a picture as a JPEG or PNG');
  }
  if (bytes.length <= LINK_DOCUMENT_BYTES) return Promise.resolve(undefined);
  const cause = `It is over ${LINK_DOCUMENT_BYTES / 2 ** 20} MiB.`;
  return fault(cause, 'save a smaller file, with any scans as JPEG at 300 dpi or less');
};

/** The remedy is the office's, or for a student a way round. */
export async function previewWarnings(
  check: PreviewCheck | undefined,
  document: { bytes: Uint8Array; mediaType: string; name: string },
  reader: 'office' | 'student' = 'office',
): Promise<Warning[]> {
  const fault = (await checkTypeAndSize(document)) ?? (await check?.(document));
  if (!fault) return [];
  const { code, cause, remedy } = fault;
  const opening = `A link ${code === 'no_preview' ? 'cannot show' : 'shows only part of'} ${document.name}.`;
  const wayRound =
    document.bytes.length > LINK_DOCUMENT_BYTES
      ? 'Send the file yourself, or grant it to an address'
      : 'Allow the download';
  const advice =
    reader === 'office'
      ? `To mend this, ${remedy}.`
      : `${wayRound}, or ask the office to ${remedy}, and to amend the credential.`;
  return [{ code, message: `${opening} ${cause} ${advice}` }];
}

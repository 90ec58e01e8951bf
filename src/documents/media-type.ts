import { contains, hasAt } from './bytes.ts';
import { decodeText, isReadable } from './encoding.ts';

const UNKNOWN = 'application/octet-stream';
const HEAD_BYTES = 16 * 1024;
const OFFICE = 'application/vnd.openxmlformats-officedocument';

const SIGNATURES: [marker: string, mediaType: string, offset?: number][] = [
  ['%PDF-', 'application/pdf'],
  ['\x89PNG\r\n\x1a\n', 'image/png'],
  ['\xff\xd8\xff', 'image/jpeg'],
  ['GIF87a', 'image/gif'],
  ['GIF89a', 'image/gif'],
  ['II*\0', 'image/tiff'],
  ['MM\0*', 'image/tiff'],
  ['WEBPVP8', 'image/webp', 8],
  ['ftypheic', 'image/heic', 4],
  ['ftypavif', 'image/avif', 4],
  ['{\\rtf', 'application/rtf'],
  ['\x1f\x8b\x08', 'application/gzip'],
  ['7z\xbc\xaf\x27\x1c', 'application/x-7z-compressed'],
  ['Rar!\x1a\x07', 'application/vnd.rar'],
  ['ustar\0', 'application/x-tar', 257],
  ['ustar  \0', 'application/x-tar', 257],
];

/** Office Open XML files are ZIP archives, told apart by the name of their main part. */
const OFFICE_PARTS: [part: string, mediaType: string][] = [
  ['word/document.xml', `${OFFICE}.wordprocessingml.document`],
  ['xl/workbook.xml', `${OFFICE}.spreadsheetml.sheet`],
  ['ppt/presentation.xml', `${OFFICE}.presentationml.presentation`],
];

const TEXT_EXTENSIONS = new Map([
  ['txt', 'text/plain'],
  ['csv', 'text/csv'],
  ['tsv', 'text/tab-separated-values'],
  ['md', 'text/markdown'],
  ['htm', 'text/html'],
  ['html', 'text/html'],
  ['xml', 'application/xml'],
  ['json', 'application/json'],
  ['jsonld', 'application/json'],
]);

const BINARY_EXTENSIONS = new Map([
  ['pdf', 'application/pdf'],
  ['png', 'image/png'],
  ['jpg', 'image/jpeg'],
  ['jpeg', 'image/jpeg'],
  ['bmp', 'image/bmp'],
  ['heic', 'image/heic'],
  ['doc', 'application/msword'],
  ['xls', 'application/vnd.ms-excel'],
  ['ppt', 'application/vnd.ms-powerpoint'],
  // With a password, these are no longer ZIP archives.
  ['docx', `${OFFICE}.wordprocessingml.document`],
  ['xlsx', `${OFFICE}.spreadsheetml.sheet`],
  ['pptx', `${OFFICE}.presentationml.presentation`],
  ['p7m', 'application/pkcs7-mime'],
  ['zip', 'application/zip'],
]);

/** The media type of a file: by its content where that tells, and only then by its name. */
export function detectMediaType(bytes: Uint8Array, fileName: string): string {
  const signed = SIGNATURES.find(([marker, , offset]) => hasAt(bytes, marker, offset));
  if (signed) return signed[1];
  if (hasAt(bytes, 'PK\x03\x04')) return archiveType(bytes);
  if (isPdfAfterJunk(bytes)) return 'application/pdf';

  const extension = /\.(\w+)$/.exec(fileName)?.[1]?.toLowerCase() ?? '';
  const head = decodeText(bytes.subarray(0, HEAD_BYTES), { partial: true });
  if (isReadable(head)) return markupType(head) ?? TEXT_EXTENSIONS.get(extension) ?? 'text/plain';
  return BINARY_EXTENSIONS.get(extension) ?? UNKNOWN;
}

/** Readers allow 1 KiB before the header. The trailer rules out text that merely mentions it. */
function isPdfAfterJunk(bytes: Uint8Array): boolean {
  return (
    contains(bytes.subarray(0, 1024 + 5), '%PDF-') && contains(bytes.subarray(-4096), 'startxref')
  );
}

function archiveType(zip: Uint8Array): string {
  // OpenDocument, EPUB and signed ASiC containers begin with an uncompressed `mimetype` entry.
  if (hasAt(zip, 'mimetype', 30)) {
    const entry = String.fromCharCode(...zip.subarray(38, 140));
    const declared = /^application\/[a-z0-9.+-]+(?=PK)/.exec(entry);
    if (declared) return declared[0];
  }
  return OFFICE_PARTS.find(([part]) => contains(zip, part))?.[1] ?? 'application/zip';
}

function markupType(head: string): string | undefined {
  const text = head.trimStart();
  if (/^(\{\s*["}]|\[\s*([[{"\]]|(-?[\d.]+|true|false|null)\s*(,|\]\s*$)))/.test(text)) {
    return 'application/json';
  }
  if (!text.startsWith('<')) return undefined;

  const body = text.replace(/<\?[^]*?(\?>|$)|<!--[^]*?(-->|$)/g, '').trimStart();
  if (/^<(!doctype\s+)?html[\s>]/i.test(body)) return 'text/html';
  if (/^<(!doctype\s+)?svg[\s>]/i.test(body)) return 'image/svg+xml';
  const isXml = body === '' || /^<(!DOCTYPE|[\p{L}_][\p{L}\p{N}_.:-]*)[\s/>]/u.test(body);
  return isXml ? 'application/xml' : undefined;
}

import { contains } from './bytes.ts';
import { decodeText, isReadable } from './encoding.ts';
import { formatOf } from './previews.ts';

const HEAD_BYTES = 16 * 1024;
const TEXT = /^text\/|[/+](xml|json)$/;

/** The media type of a file: by its content where that tells, and only then by its name. */
export async function detectMediaType(bytes: Uint8Array, fileName: string): Promise<string> {
  const { fileTypeFromBuffer } = await import('file-type/core');
  const found = await fileTypeFromBuffer(bytes).catch(() => undefined);
  if (found?.ext === 'pdf' || found?.ext === 'rtf') return found.mime;
  // An animated PNG is shown as any other.
  if (found?.ext === 'apng') return 'image/png';

  const head = decodeText(bytes.subarray(0, HEAD_BYTES));
  // file-type takes "BMus" for a bitmap and UTF-16 for MPEG, so it is believed only of binary data.
  // Its `cfb` is the container of every older Office file, and of newer ones with a password.
  if (found && head.includes('\0') && found.ext !== 'xml' && found.ext !== 'cfb') {
    // It does not know signed ASiC containers, which begin by stating their type.
    return /^PK[^]{0,28}mimetype(application\/[a-z\d.+-]+)PK/.exec(head)?.[1] ?? found.mime;
  }
  if (isPdfAfterJunk(bytes)) return 'application/pdf';

  const named = (await import('mime')).default.getType(fileName) ?? 'text/plain';
  if (!isReadable(head)) return TEXT.test(named) ? 'application/octet-stream' : named;
  const isNamedText = TEXT.test(named) && (formatOf(named) || named === 'text/html');
  return markupType(head) ?? (isNamedText ? named : 'text/plain');
}

/** Readers allow 1 KiB before the header. The trailer rules out text that merely mentions it. */
function isPdfAfterJunk(bytes: Uint8Array): boolean {
  return (
    contains(bytes.subarray(0, 1024 + 5), '%PDF-') && contains(bytes.subarray(-4096), 'startxref')
  );
}

/** file-type knows no JSON, HTML or SVG, and XML only by its declaration. */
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

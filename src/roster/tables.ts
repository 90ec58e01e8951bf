// From a file's bytes to its cells. It goes by the contents, since offices rename files.
import { hasAt } from '../documents/bytes.ts';
import { decodeText, isReadable } from '../documents/encoding.ts';
import { detectMediaType } from '../documents/media-type.ts';
import { decodeRoster } from './code-pages.ts';
import type { RosterOptions } from './options.ts';
import { unreadable, type Problems } from './problems.ts';
import { MAX_ROSTER_BYTES, type Table } from './table.ts';

/** Exports put a control character before a number, so that a spreadsheet keeps it as text. */
const GUARD = /(^|[\n\r\t,;|"])[^\P{Cc}\0\t\n\r\x7f-\x9f](?=\w)/gu;

/** The parsers are large, so they load late. */
export async function readTables(
  bytes: Uint8Array,
  options: RosterOptions,
  problems: Problems,
): Promise<Table[]> {
  if (bytes.length === 0) throw unreadable('The roster is empty.');
  if (bytes.length > MAX_ROSTER_BYTES) throw unreadable('The roster is over 16 MiB.');
  const workbook = async (): Promise<Table[]> =>
    (await import('./workbook.ts')).readWorkbook(bytes);
  if (hasAt(bytes, 'PK\x03\x04') || hasAt(bytes, '\xd0\xcf\x11\xe0')) return workbook();

  const refusal = unreadable('The roster is not text or a spreadsheet. Save it as CSV or xlsx.');
  // One stray NUL is left for its row to report.
  const isBinary = /\0[^]*\0/.test(decodeText(bytes.subarray(0, 1024)));
  if (isBinary || /^image\/|pdf|rtf/.test(await detectMediaType(bytes, ''))) throw refusal;
  const text = decodeRoster(bytes, options, problems).replace(GUARD, '$1');
  if (!isReadable(text)) throw refusal;
  if (/^\s*</.test(text)) {
    if (/<(\w+:)?Workbook\s[^>]*spreadsheet|<office:document\s/.test(text.slice(0, 2048)))
      return workbook();
    if (/<table[\s>]/i.test(text)) return (await import('./html.ts')).readHtml(text);
  }
  return (await import('./delimited.ts')).readDelimited(text);
}

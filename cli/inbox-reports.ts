// Requests and answers, as lines for a terminal.
import { numberOfReceived, askedInWords, durationInWords, titleOfAnswer } from '../src/common.ts';
import type { InboxRequest, Pulled, Received } from '../src/index.ts';
import { counted } from './plan-reports.ts';
import { formatTime, table } from './terminal.ts';

const CHANGES = { new: 'New', corrected: 'Corrected', verdict: 'Changed' };

export function requestLine(request: InboxRequest): string {
  return `${request.originals ? 'originals' : 'pages'} of ${askedInWords(request)}, for ${durationInWords(request.durationMs)}.`;
}

export function receivedLines(documents: Received[]): string[] {
  const rows = documents.map((it) => [
    numberOfReceived(it),
    it.reference ?? '',
    it.name ?? '',
    it.kind ?? '',
    titleOfAnswer(it.verdict)[1],
    it.issuer.slice(0, 2).join(' > '),
    it.expiresAt === null ? '' : formatTime(it.expiresAt),
    remarksOn(it),
  ]);
  return table([
    ['NO.', 'REFERENCE', 'NAME', 'KIND', 'VERDICT', 'ISSUER', 'ACCESS ENDS', ''],
    ...rows,
  ]);
}

/** What has changed, and then what the folder holds. */
export function pulledLines(
  { documents, fetched }: { documents: Pulled[]; fetched: number },
  out: string,
): string[] {
  const news = documents.filter(({ change, verdict }) => change ?? verdict === 'unchecked');
  const rows = news.map((it) => [
    it.change ? CHANGES[it.change] : 'Still',
    numberOfReceived(it),
    it.reference ?? '',
    it.name ?? '',
    titleOfAnswer(it.verdict)[1],
    [
      it.verdict === 'valid' && (it.file ?? 'Pages only: see them with `inbox open`.'),
      remarksOn(it),
    ]
      .filter(Boolean)
      .join(' '),
  ]);
  const listed = documents.filter(({ verdict, file }) => verdict === 'valid' && file).length;
  return [
    ...(rows.length > 0 ? table(rows) : ['Nothing has changed.']),
    `Originals fetched: ${fetched}. In ${out}, index.txt lists ${counted(listed, 'valid original')}, and status.csv ${counted(documents.length, 'document')}.`,
  ];
}

function remarksOn({ verdict, explanation, notes }: Received): string {
  return [...(verdict === 'valid' ? [] : [explanation]), ...notes].join(' ');
}

// The agent's reports on chain: which messages a computer has taken on, and what became of each. So the
// office sees them, and a second computer, or one that has lost its memory, sends none again. The day's
// spending is kept here too.
import * as z from 'zod';
import { BOOKS } from '../sui/notebook.ts';
import type { Shift } from './shift.ts';
import { utf8 } from '../base/bytes.ts';
import type { Context } from '../context.ts';
import { unpadded, padded } from '../formats/sealed-note.ts';
import type { UnlockedOffice } from '../institution/office-secrets.ts';
import { readBook, packed, NOTE_BYTES, writeBook } from '../office/mail/book.ts';
import { agentsAmong } from '../office/records/summarising.ts';

const MAX_PROBLEM_LENGTH = 200;
/** What `padded` may add. */
const PADDING = 64;

/** A key, and its status. The last part is the mark of the computer that took it on, or why it failed. */
const line = z.tuple([
  z.string(),
  z.enum(['taken', 'sent', 'refused', 'uncertain']),
  z.string().optional(),
]);

export type ReportLine = z.infer<typeof line>;

export interface Report {
  status: ReportLine[1];
  detail: string | undefined;
  at: number;
}

/** By key: its outcome or, until it has one, the first computer to take it on. */
export async function readReports(
  context: Context,
  keptOffices: UnlockedOffice[],
): Promise<Map<string, Report>> {
  const lines = await readBook(context, keptOffices, BOOKS.reports, (plain) =>
    (unpadded(plain, z.array(line)) ?? []).map(([key, status, detail]) => ({
      key,
      status,
      detail,
    })),
  );
  // A thief of a registrar's key could otherwise report the news of their recovery as sent.
  const agents = await agentsAmong(
    context,
    keptOffices,
    lines.map(({ by }) => by),
  );
  const reports = new Map<string, Report>();
  for (const { key, status, detail, at } of lines.filter(({ by }) => agents.has(by)))
    if (status !== 'taken' || !reports.has(key)) reports.set(key, { status, detail, at });
  return reports;
}

export function report(
  context: Context,
  { registrar, own }: Shift,
  given: ReportLine[],
): Promise<void> {
  const lines = given.map(([key, status, detail]) =>
    detail ? [key, status, detail.slice(0, MAX_PROBLEM_LENGTH)] : [key, status],
  );
  const groups = packed(lines, (it) => utf8(JSON.stringify(it)).length + 1, NOTE_BYTES - PADDING);
  return writeBook(
    context,
    registrar,
    own,
    BOOKS.reports,
    groups.map((it) => padded(it, PADDING)),
  );
}

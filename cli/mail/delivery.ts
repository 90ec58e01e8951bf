// Sends a plan's letters one at a time, or writes them to a folder.
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { SheepskinError } from '../../src/base/errors.ts';
import { sleep } from '../../src/base/retry.ts';
import { unlessMissing, writePrivate } from '../files.ts';
import type { Ledger } from './ledger.ts';
import type { Letter, MailRow } from './mailing.ts';
import type { Outcome } from './selection.ts';
import type { SmtpServer } from './server.ts';
import { QuotaError, Smtp } from './smtp.ts';

/** What Microsoft 365 allows one mailbox. */
export const PER_MINUTE = 30;

interface Sending {
  server: SmtpServer;
  ledger: Ledger;
  remind?: boolean;
  perMinute?: number;
  onProgress: (done: number) => void;
}

/** Throws if the server fails before the first letter. If it does later, or at a quota, the rest are deferred. */
export async function sendLetters(letters: Letter[], sending: Sending): Promise<MailRow[]> {
  const { ledger, remind = false, perMinute = PER_MINUTE } = sending;
  if (!letters[0]) return [];
  const smtp = new Smtp(sending.server, letters[0].envelope.from);
  const rows: MailRow[] = [];
  try {
    for (const letter of letters) {
      if (perMinute && rows.length > 0) await sleep(60_000 / perMinute);
      const raw = await letter.compose();
      await smtp.open();
      const number = ledger.begin(letter.recipient, remind);
      const delivery = await smtp.send(letter.envelope.to, raw).catch((error: unknown) => {
        ledger.settle(number, false);
        throw error;
      });
      if (delivery.status !== 'uncertain') ledger.settle(number, delivery.status === 'sent');
      sending.onProgress(rows.push(rowOf(letter, delivery)));
    }
    return rows;
  } catch (error) {
    if (!(error instanceof SheepskinError)) throw error;
    if (rows.length === 0 && !(error instanceof QuotaError)) throw error;
    const stopped = { status: 'deferred', message: error.message } as const;
    return [...rows, ...letters.slice(rows.length).map((letter) => rowOf(letter, stopped))];
  } finally {
    smtp.close();
  }
}

/** They hold the links, so they are as private as the file of links. */
export async function writeLetters(letters: Letter[], folder: string): Promise<MailRow[]> {
  for (const name of (await unlessMissing(readdir(folder))) ?? []) {
    if (/^row-\d+\.eml$/.test(name)) await rm(join(folder, name));
  }
  for (const letter of letters) {
    await writePrivate(join(folder, `row-${letter.recipient.row}.eml`), await letter.compose());
  }
  return letters.map((letter) => rowOf(letter, { status: 'written' }));
}

function rowOf({ recipient: { row, serial, email } }: Letter, outcome: Outcome): MailRow {
  return { row, serial, email, ...outcome };
}

// `sheepskin mail`. A claim link is a key, so it goes from this computer to the mail server alone.
import { existsSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import type { Signer } from '@mysten/sui/cryptography';
import { likewise } from '../../src/roster/problems.ts';
import { MAX_ROSTER_BYTES } from '../../src/roster/table.ts';
import { counted } from '../plan-reports.ts';
import { onFile, readLimited, readText, writePrivate } from '../files.ts';
import type { Home } from '../home.ts';
import type { Session } from '../session.ts';
import { note } from '../terminal.ts';
import { sendLetters, writeLetters } from './delivery.ts';
import { Ledger } from './ledger.ts';
import { planMail, type MailRow } from './mailing.ts';
import { defaultSender, NO_SENDER, parseSmtpUrl } from './server.ts';
import { FIRST_MESSAGE, parseTemplate, REMINDER } from './template.ts';

const LOG_MS = 5000;

export interface MailFlags {
  from?: string;
  template?: string;
  html?: string;
  dryRun?: boolean;
  out?: string;
  remind?: boolean;
  resend?: string[];
  trustAddress?: string[];
  perMinute?: number;
  encoding?: string;
}

export async function mail(session: Session, path: string, flags: MailFlags): Promise<void> {
  const { SMTP_URL: url, SMTP_FROM: sender, SMTP_TOKEN_COMMAND: tokenCommand } = process.env;
  const server = flags.dryRun && !url ? undefined : parseSmtpUrl(url, tokenCommand);
  const wording = flags.template
    ? await readText(flags.template)
    : flags.remind
      ? REMINDER
      : FIRST_MESSAGE;
  const template = parseTemplate(wording, flags.html && (await readText(flags.html)));
  const from = flags.from ?? template.from ?? (sender || defaultSender(server, flags));
  const links = await readLimited(path, MAX_ROSTER_BYTES);
  const { dir, name } = parse(path);
  const folder = flags.dryRun ? resolve(flags.out ?? join(dir, `${name}-mail`)) : null;

  const ledger = new Ledger(join(session.home.directory, 'mail.db'));
  try {
    const plan = await planMail(await session.client(), ledger, links, {
      ...flags,
      template,
      from,
      signers: () => keysIn(session.home),
    });
    const { letters, skipped } = plan;
    const unnamed =
      from === NO_SENDER ? [`The sender is ${NO_SENDER}. Name yours with --from.`] : [];
    const warnings = [...plan.warnings, ...unnamed].map((message) => ({ message }));
    session.warn(warnings);
    const done = folder
      ? await onFile('write to', folder, () => writeLetters(letters, folder))
      : await sendLetters(letters, {
          ...flags,
          server: server!,
          ledger,
          onProgress: progressOf(letters.length),
        });
    const copy = folder && join(folder, flags.remind ? 'reminder.txt' : 'template.txt');
    if (copy && !flags.template && !existsSync(copy)) await writePrivate(copy, wording);

    const rows = [...done, ...skipped].sort((a, b) => a.row - b.row);
    const count = (...statuses: string[]): number =>
      rows.filter(({ status }) => statuses.includes(status)).length;
    const failed = count('refused', 'deferred', 'uncertain');
    session.answer(
      { rows, sent: count('sent'), failed, folder, warnings },
      ...linesOf(rows),
      (folder
        ? `Wrote ${counted(done.length, 'message')} to ${folder}, and sent none`
        : `Sent ${counted(count('sent'), 'message')}`) +
        `; ${count('already_sent')} sent before, ${count('claimed')} claimed, ${failed} failed.`,
      ...(copy && !flags.template
        ? [`To reword them, edit ${copy} and give it with --template.`]
        : []),
    );
    if (failed > 0) process.exitCode = count('refused') > 0 ? 1 : 3;
  } finally {
    ledger.close();
  }
}

/** The command needs no account, so it names none, and a damaged key does not stop it. */
async function keysIn(home: Home): Promise<Signer[]> {
  const keys = await Promise.allSettled((await home.accounts()).map((name) => home.key(name)));
  return keys.flatMap((key) => (key.status === 'fulfilled' ? key.value : []));
}

function progressOf(total: number): (done: number) => void {
  let shownAt = Date.now();
  return (done) => {
    if (Date.now() - shownAt < LOG_MS) return;
    shownAt = Date.now();
    note(`Mailed ${done} of ${total}`);
  };
}

/** What stopped the run is said once, however many rows it defers. */
function linesOf(rows: MailRow[]): string[] {
  const alike = Map.groupBy(rows, (it) => (it.status === 'deferred' ? it.message : it));
  return [...alike.values()].flatMap(([first, ...others]) =>
    lineOf(first!).map((line) => line + likewise(others)),
  );
}

function lineOf({ row, serial, status, message }: MailRow): string[] {
  const remedies: Record<string, string> = {
    deferred: ' Run this again later.',
    uncertain: ` It may have arrived. To send it again, add --resend ${serial}.`,
  };
  return message ? [`Row ${row}: ${message}${remedies[status] ?? ''}`] : [];
}

// The agent's messages, through the university's mail server.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { quote, SheepskinError, sleep } from '../../src/common.ts';
import type { Mailer, MessageKind } from '../../src/index.ts';
import { PER_MINUTE } from '../mail/delivery.ts';
import { defaultSender, type SmtpServer } from '../mail/server.ts';
import { Smtp } from '../mail/smtp.ts';
import { fill, parseTemplate, type Template } from '../mail/template.ts';
import { WORDINGS } from './wordings.ts';
import { onFile, readText } from '../files.ts';
import { parseMailbox, composeMessage } from '../mail/message.ts';

/** Orders wait no longer than this behind a class's messages. */
const MINUTES_IN_ROUND = 5;

export interface MailerFlags {
  from?: string;
  officeEmail?: string;
  templates?: string;
  perMinute?: number;
}

export type ClosingMailer = Mailer & { close(): void };

export async function smtpMailer(server: SmtpServer, flags: MailerFlags): Promise<ClosingMailer> {
  const templates = await readTemplates(flags.templates);
  const from = parseMailbox(
    flags.from ?? templates.claim.from ?? (process.env.SMTP_FROM || defaultSender(server)),
  );
  const office = flags.officeEmail === undefined ? from : parseMailbox(flags.officeEmail);
  // A relay on this computer has a queue of its own.
  const { perMinute = server.tls === 'optional' ? 0 : PER_MINUTE } = flags;
  const smtp = new Smtp(server, from.address);
  let lastAt = 0;
  return {
    mostInRound: perMinute * MINUTES_IN_ROUND || Infinity,
    async open() {
      if (perMinute) await sleep(Math.max(0, lastAt + 60_000 / perMinute - Date.now()));
      await smtp.open();
    },
    async send({ about, to: graduate, values }) {
      const template = templates[about];
      const to = graduate ? { ...graduate, name: graduate.name ?? '' } : office;
      const replyTo = template.replyTo === undefined ? undefined : parseMailbox(template.replyTo);
      lastAt = Date.now();
      return smtp.send(
        to.address,
        await composeMessage(fill(template, values), { from, replyTo, to }),
      );
    },
    close: () => smtp.close(),
  };
}

/** A mistake in one is found now, and not on the day when it is needed. */
async function readTemplates(folder: string | undefined): Promise<Record<MessageKind, Template>> {
  if (folder !== undefined) await onFile('read', folder, () => readdir(folder));
  const read = Object.entries(WORDINGS).map(async ([about, wording]) => {
    const own = (extension: string): Promise<string> | undefined => {
      const path = folder && join(folder, `${about}.${extension}`);
      return path && existsSync(path) ? readText(path) : undefined;
    };
    const template = parseTemplate((await own('txt')) ?? wording, await own('html'));
    if (template.replyTo !== undefined) parseMailbox(template.replyTo);
    const unknown = template.columns.find((it) => it !== 'details');
    if (unknown === undefined) return [about, template] as const;
    throw new SheepskinError(
      'invalid_input',
      `The template ${about} has the placeholder ${quote(unknown)}, which the agent cannot fill.`,
    );
  });
  return Object.fromEntries(await Promise.all(read)) as Record<MessageKind, Template>;
}

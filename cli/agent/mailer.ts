// The agent's messages, through the university's mail server.
import { readdir } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { messageOf, quote, SheepskinError, sleep } from '../../src/common.ts';
import type { Mailer, MessageKind } from '../../src/index.ts';
import { onFile, readText } from '../files.ts';
import { PER_MINUTE } from '../mail/delivery.ts';
import { composeMessage, parseMailbox } from '../mail/message.ts';
import { defaultSender, type SmtpServer } from '../mail/server.ts';
import { Smtp } from '../mail/smtp.ts';
import { fill, parseTemplate, type Template } from '../mail/template.ts';
import { WORDINGS } from './wordings.ts';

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
      const raw = await composeMessage(fill(template, values), { from, replyTo, to });
      return smtp.send(to.address, raw).catch(withoutAnswer);
    },
    close: () => smtp.close(),
  };
}

/** It goes to the log, and a server that has seen a message may quote any of it. So only its codes are kept. */
function withoutAnswer(error: unknown): never {
  if (!(error instanceof SheepskinError)) throw error;
  const message = error.message.replace(/\((\d{3}(?:[ -]\d\.\d+\.\d+)?).*\)\./, '($1).');
  throw new SheepskinError(error.code, message);
}

/** A mistake in one is found now, and not on the day when it is needed. */
async function readTemplates(folder: string | undefined): Promise<Record<MessageKind, Template>> {
  const files = folder === undefined ? [] : await onFile('read', folder, () => readdir(folder));
  const stray = files.find(
    (it) => /^[^.].*\.(txt|html)$/.test(it) && !Object.hasOwn(WORDINGS, parse(it).name),
  );
  if (stray) {
    const message = `${stray} is the template of no message. The messages are: ${Object.keys(WORDINGS).join(', ')}.`;
    throw new SheepskinError('invalid_input', message);
  }
  const read = Object.entries(WORDINGS).map(async ([about, wording]) => {
    const names = [`${about}.txt`, `${about}.html`];
    const [text = wording, html] = await Promise.all(
      names.map(async (it) => (files.includes(it) ? readText(join(folder!, it)) : undefined)),
    );
    try {
      return [about, checked(parseTemplate(text, html))] as const;
    } catch (cause) {
      const own = names.filter((it) => files.includes(it)).join(' or ');
      throw new SheepskinError('invalid_input', `In ${own}: ${messageOf(cause)}`, { cause });
    }
  });
  return Object.fromEntries(await Promise.all(read)) as Record<MessageKind, Template>;
}

function checked(template: Template): Template {
  if (template.replyTo !== undefined) parseMailbox(template.replyTo);
  const unknown = template.columns.find((it) => it !== 'details');
  if (unknown === undefined) return template;
  throw new Error(`The agent cannot fill the placeholder ${quote(unknown)}.`);
}

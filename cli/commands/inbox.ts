import { InvalidArgumentError, type Command } from 'commander';
import { titleOfAnswer } from '../../src/common.ts';
import { SheepskinError, type InboxOptions, type SheepskinClient } from '../../src/index.ts';
import { ask, EXIT_STATUS, note } from '../terminal.ts';
import { collect } from '../arguments.ts';
import { writeOutput } from '../files.ts';
import { receivedLines, pulledLines, requestLine } from '../inbox-reports.ts';
import { verificationLines } from '../reports.ts';
import type { Session } from '../session.ts';
import { ThreadPool, defaultThreads } from '../threads/pool.ts';
import { writeReport } from './verifying.ts';
import { folderAt } from '../folder.ts';

interface RequestFlags {
  name: string;
  purpose: string;
  originals?: boolean;
  kind?: string[];
  maxAge?: string;
  for?: string;
}

interface OpenFlags {
  out?: string;
  report?: string;
}

const PROGRESS_EVERY = 50;
const ONLY = ['--request <id|link>', 'only the answers to that request'] as const;

export function addInboxCommands(program: Command, session: Session): void {
  const inbox = program
    .command('inbox')
    .description('list what graduates have sent; its subcommands ask for it and fetch it');
  addAnswerListings(inbox, session);
  addRequestCommands(inbox, session);
}

function addAnswerListings(inbox: Command, session: Session): void {
  inbox
    .command('list', { isDefault: true })
    .description('every answer by reference and name, checked as of now')
    .option(...ONLY)
    .option('--search <text>', 'words of a reference, a name, a kind, an issuer or a verdict')
    .action(async (flags: { request?: string; search?: string }) => {
      const documents = await checking(session, (client, options) =>
        client.inbox.list({ ...options, ...flags }),
      );
      session.answer(
        { documents },
        ...(documents.length > 0 ? receivedLines(documents) : ['No answers.']),
      );
      if (documents.some(({ verdict }) => verdict === 'unchecked'))
        process.exitCode = EXIT_STATUS.unavailable;
    });

  inbox
    .command('pull')
    .description(
      'check every answer, and write the originals that are new, with index.txt and status.csv',
    )
    .requiredOption('--out <dir>', 'the folder; use the same one each time')
    .option(...ONLY)
    .action(async ({ out, request }: { out: string; request?: string }) => {
      const pulled = await checking(session, (client, options) =>
        client.inbox.pull({ ...options, request, folder: folderAt(out) }),
      );
      session.answer({ ...pulled, out }, ...pulledLines(pulled, out));
      if (pulled.documents.some(({ verdict }) => verdict === 'unchecked'))
        process.exitCode = EXIT_STATUS.unavailable;
    });

  inbox
    .command('open')
    .description('check one document again, and give its original, or the link to its pages')
    .argument('<number>', 'as the list has it, such as 12.1', parsePlace)
    .option('--out <file>', 'write the original there')
    .option('--report <file>', 'write the result as a dated PDF for the file')
    .action(async (place: { answer: number; document: number }, { out, report }: OpenFlags) => {
      const { client, signer } = await session.signedIn();
      const { received, verification, remarks, original, pages } = await client.inbox.open({
        signer,
        ...place,
      });
      if (out && pages) {
        throw new SheepskinError(
          'download_not_allowed',
          'This came as pages, so there is no original. Leave out --out to get its link.',
        );
      }
      const written = [];
      if (out && original) written.push(await writeOutput(out, original.bytes).then(() => out));
      if (report && verification)
        written.push(await writeReport(session, report, verification).then(() => report));
      session.answer(
        { ...received, verification, link: pages?.link ?? null, written },
        `Reference: ${received.reference ?? 'unknown'}`,
        ...(verification
          ? verificationLines(verification)
          : [`${titleOfAnswer(received.verdict)[1]}. ${received.explanation}`]),
        ...remarks,
        ...(pages ? [`Its pages: ${pages.link}`] : []),
        ...written.map((path) => `Wrote ${path}.`),
      );
      if (received.verdict !== 'valid') process.exitCode = 1;
    });
}

function addRequestCommands(inbox: Command, session: Session): void {
  inbox
    .command('request')
    .description(
      "make a standing link for an application form, and the account's inbox if it has none; needs no coins",
    )
    .requiredOption('--name <text>', 'who asks')
    .requiredOption('--purpose <text>', 'why, and which reference to give')
    .option('--originals', 'ask for the files themselves, and not for watermarked pages')
    .option('--kind <kind>', 'such as diploma or transcript; repeatable (default: any)', collect)
    .option('--max-age <duration>', 'how old a transcript may be, such as 14d')
    .option('--for <duration>', 'how long each answer should stay open (default: 30d)')
    .action(async (flags: RequestFlags) => {
      const { client, signer } = await session.signedIn();
      const made = await client.inbox.request({
        ...flags,
        signer,
        kinds: flags.kind,
        duration: flags.for,
      });
      session.answer(made, made.link, `Request ${made.id}: ${requestLine(made)}`);
    });

  inbox
    .command('requests')
    .description("the account's requests, with their links")
    .action(async () => {
      const { client, signer } = await session.signedIn();
      const requests = await client.inbox.requests({ signer });
      const lines = requests.flatMap((it) => [
        `Request ${it.id}${it.isClosed ? ' (closed)' : ''}: ${it.name}, ${it.purpose}`,
        `  ${requestLine(it)}`,
        `  ${it.link}`,
      ]);
      session.answer(requests, ...(lines.length > 0 ? lines : ['No requests.']));
    });

  inbox
    .command('close <id|link>')
    .description('take no more answers to a request; those that it has stay')
    .action(async (request: string) => {
      const { client, signer } = await session.signedIn();
      const closed = await client.inbox.close({ signer, request });
      session.answer(closed, `Request ${closed.id} is closed.`);
    });

  inbox
    .command('delete <id|link>')
    .description('delete a request and its answers for good; files that were pulled stay')
    .option('--yes', 'do not ask')
    .action(async (request: string, { yes }: { yes?: boolean }) => {
      const { client, signer } = await session.signedIn();
      if (!yes && !(await ask('Delete the request and all its answers, for good?'))) {
        throw new SheepskinError(
          'invalid_input',
          'Nothing was deleted. Add --yes to delete without being asked.',
        );
      }
      const deleted = await client.inbox.delete({ signer, request });
      session.answer(deleted, `Request ${deleted.id} and its answers are deleted.`);
    });
}

/** With progress, and with threads where there is much to decrypt. */
async function checking<T>(
  session: Session,
  run: (client: SheepskinClient, options: InboxOptions) => Promise<T>,
): Promise<T> {
  const { client, signer } = await session.signedIn();
  const config = await session.home.config();
  let pool: ThreadPool | undefined;
  const options: InboxOptions = {
    signer,
    openerFor(count) {
      const size = defaultThreads(count);
      pool = size > 0 ? new ThreadPool(config, size) : undefined;
      return pool?.opener;
    },
    onProgress({ done, total }) {
      if (total >= PROGRESS_EVERY && done % PROGRESS_EVERY === 0 && !session.json)
        note(`Opened ${done} of ${total} documents...`);
    },
  };
  return run(client, options).finally(() => pool?.close());
}

function parsePlace(text: string): { answer: number; document: number } {
  const [, answer, document = '1'] = /^(\d{1,15})(?:\.(\d))?$/.exec(text.trim()) ?? [];
  if (answer) return { answer: Number(answer), document: Number(document) };
  throw new InvalidArgumentError('Give a number from `sheepskin inbox`, such as 12.1.');
}

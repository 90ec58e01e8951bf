import { Option, type Command } from 'commander';
import { ASK_TO_BE_CONFIRMED } from '../../src/common.ts';
import { visit, type Listed, type ListOptions, type Opened, type Visit } from '../../src/index.ts';
import { looksLikeLink } from '../../src/links.ts';
import { degreeOf, yearOf } from '../../src/reader/awards.ts';
import { readSubject, wholeNumber } from '../arguments.ts';
import { writeOutput } from '../files.ts';
import { noteOthers, viewerOf, withLinkFlags, type LinkFlags } from '../link-flags.ts';
import { withPin } from '../pins.ts';
import { isDocumentFile, NO_TEXT, previewFile } from '../previews.ts';
import type { Session } from '../session.ts';
import { formatTime, note, table } from '../terminal.ts';
import { addVerifyingCommands } from './verifying.ts';

interface PreviewFlags extends LinkFlags {
  page: number;
  text?: boolean;
  out: string;
}

export function addReadingCommands(program: Command, session: Session): void {
  program
    .command('list')
    .description('what the account holds, was granted or has issued')
    .addOption(
      new Option('--role <role>', 'only one of the three').choices(['holder', 'grantee', 'issuer']),
    )
    .option(
      '--search <text>',
      'by serial, name now or before, degree, year, date of birth or ID, in any mix',
    )
    .option(
      '--serial <serial>',
      'only what was issued under exactly this serial; quick at any size',
    )
    .option('--refresh', "read all the office's records afresh, and rebuild this machine's cache")
    .action(
      async ({
        role,
        ...flags
      }: Pick<ListOptions, 'search' | 'serial' | 'refresh'> & { role?: Listed['role'] }) => {
        const { client, signer } = await session.signedIn();
        const listed = await client.list({
          ...flags,
          signer,
          roles: role && [role],
          onWarning: (warning) => session.warn([warning]),
          onProgress: (done, total) => note(`Reading the records: ${done} of ${total}...`),
        });
        if (listed.some((it) => it.role === 'holder' && it.verdict === 'holder_unconfirmed')) {
          note(ASK_TO_BE_CONFIRMED);
        }
        session.answer(listed, ...listLines(listed));
      },
    );

  withLinkFlags(program.command('open [id|link]'))
    .description('decrypt the original; a link can come from standard input')
    .requiredOption('--out <file>', 'where to write it')
    .option('--revision <n>', 'an earlier revision, for the student', wholeNumber)
    .action(
      async (given: string | undefined, flags: LinkFlags & { out: string; revision?: number }) => {
        const { out, revision } = flags;
        const text = await readSubject(given);
        const { bytes, ...facts } = looksLikeLink(text)
          ? await download(session, text, flags)
          : await decrypt(session, text, revision);
        await writeOutput(out, bytes);
        session.answer(
          { ...facts, out, size: bytes.length },
          `Wrote ${out} (${bytes.length.toLocaleString('en')} bytes).`,
          `Its storage is paid for until ${formatDay(facts.storedUntil)}.`,
        );
      },
    );

  withLinkFlags(program.command('preview [link|file]'))
    .description('fetch a watermarked page from the worker, or draw one of a file as a link would')
    .option('--page <n>', 'counting from 1', wholeNumber, 1)
    .option('--text', "write the page's text, in UTF-8, instead of its image")
    .requiredOption('--out <file>', 'where to write the PNG or the text')
    .action(async (given: string | undefined, flags: PreviewFlags) => {
      const { page, text, out } = flags;
      if (given && (await isDocumentFile(given))) return previewFile(session, given, flags);
      const opened = await begin(session, await readSubject(given), flags);
      const contents = await (text ? opened.text(page) : opened.page(page));
      await writeOutput(out, contents);
      const { preview, verification } = opened.view;
      const pages = preview.kind === 'pages' ? preview.pageCount : 0;
      const missing = (preview.kind === 'pages' && preview.missing) || [];
      const message = `These pages are not the whole document. Not shown: ${missing.join('; ')}.`;
      const warnings = missing.length > 0 ? [{ code: 'partial_preview', message }] : [];
      if (contents === '') warnings.push(NO_TEXT);
      session.warn(warnings);
      session.answer(
        { out, page, pages, verdict: verification.verdict, warnings },
        `Wrote page ${page} of ${pages} to ${out}.`,
      );
    });

  addVerifyingCommands(program, session);
}

async function decrypt(
  session: Session,
  id: string,
  revision?: number,
): Promise<Omit<Opened, 'sdJwt'> & Pick<Listed, 'storedUntil'>> {
  const { client, signer } = await session.signedIn();
  const opened = await client.open({ signer, id, revision });
  const { bytes, name, mediaType, serial, claims, unconfirmed, storedUntil } = opened;
  for (const claim of unconfirmed) {
    note(`Warning: nothing shows that ${claim} is whole. Compare it with the document.`);
  }
  const contents = { bytes, name, mediaType, serial, claims, unconfirmed };
  return { id: opened.id, revision: opened.revision, ...contents, storedUntil };
}

async function begin(session: Session, link: string, { document, pin }: LinkFlags): Promise<Visit> {
  noteOthers(link, document);
  const viewer = await viewerOf(session.home);
  return withPin(pin, (pin) => visit(link, { document, pin, viewer, onWait: note }));
}

async function download(
  session: Session,
  link: string,
  flags: LinkFlags,
): Promise<{ id: string; name: string | null; bytes: Uint8Array; storedUntil: number | null }> {
  const opened = await begin(session, link, flags);
  return {
    id: opened.view.verification.id,
    name: opened.view.fileName,
    bytes: await opened.download(),
    storedUntil: opened.view.verification.credential?.storedUntil ?? null,
  };
}

export function listLines(listed: Listed[]): string[] {
  if (listed.length === 0) return ['No credentials.'];
  const rows = listed.map((it) => {
    const { id, role, kind, verdict, expiresAt, recovery, storedUntil, claimed, badge } = it;
    const about = [
      ...(it.serial === undefined ? [it.issuer[0]] : studentOf(it)),
      !claimed && 'unclaimed',
      expiresAt && `until ${formatTime(expiresAt)}`,
      recovery && `RECOVERY PENDING to ${recovery.to}`,
      badge?.exposed && 'BADGE EXPOSED',
    ];
    return [id, role, kind, verdict, formatDay(storedUntil), about.filter(Boolean).join(', ')];
  });
  const advice =
    'A thief may have the key of an exposed badge, so other verifiers refuse it. To sign new ones, ' +
    'run the class again with `batch --amend`, or `amend` one with its document.';
  return [
    ...table([['ID', 'ROLE', 'KIND', 'STATUS', 'STORED UNTIL', ''], ...rows]),
    ...(listed.some(({ badge }) => badge?.exposed) ? ['', advice] : []),
  ];
}

/** Enough to tell namesakes apart, and one student's terms. */
function studentOf(record: Listed): (string | false | undefined)[] {
  const { serial, name, formerNames = [], born, issuedAt, isHeld } = record;
  const year = yearOf(record);
  return [
    [serial, name].filter(Boolean).join(' '),
    formerNames.length > 0 && `formerly ${formerNames.join(' and ')}`,
    born && `born ${born}`,
    degreeOf(record),
    year && `class of ${year}`,
    `issued ${formatDay(issuedAt)}`,
    isHeld && 'ON HOLD',
  ];
}

function formatDay(time: number | null): string {
  return time === null ? 'unknown' : new Date(time).toISOString().slice(0, 10);
}

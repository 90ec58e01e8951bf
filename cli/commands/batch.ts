import { mkdir } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join, parse, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { quote, SheepskinError } from '../../src/common.ts';
import {
  MAX_ROSTER_BYTES,
  type BatchPlan,
  type BatchResult,
  type ColumnMap,
  type SheepskinClient,
} from '../../src/index.ts';
import { collect, readSubject, wholeNumber } from '../arguments.ts';
import { openDocuments } from '../batch-documents.ts';
import { checkLinksFile, writeLinksFile } from '../batch-links.ts';
import { onFile, readLimited, writeOutput } from '../files.ts';
import { issuingOptions, withAwardFlags, withIssuingFlags, type IssuingFlags } from '../issuing.ts';
import {
  changeLines,
  costOf,
  counted,
  dryRunVerdict,
  planLines,
  ProgressLine,
  rowLines,
  sourceLines,
} from '../plan-reports.ts';
import { previewPlan } from '../previews.ts';
import type { Session } from '../session.ts';
import { note } from '../terminal.ts';
import { ThreadedExaminer } from '../threads/examiner.ts';
import { defaultThreads, ThreadPool } from '../threads/pool.ts';
import { readTemplate } from './template.ts';

interface BatchFlags extends IssuingFlags {
  documents?: string;
  template?: string;
  preview?: string;
  map?: string[];
  amend?: boolean;
  send?: boolean;
  save?: string;
  links?: string;
  threads?: number;
  kind?: string;
  encoding?: string;
  sheet?: string;
  hiddenRows?: 'skip' | 'include';
  pagesEach?: number;
  allowMismatch?: string[];
  federation?: string;
  accreditation?: number;
}

export function addBatchCommands(program: Command, session: Session): void {
  withIssuingFlags(withAwardFlags(program.command('batch <roster>')))
    .description('issue a whole class from a CSV, TSV or xlsx roster; safe to run again')
    .option(
      '--documents <path>',
      'a folder, a zip or one merged PDF; matched by a `file` column, or by serial',
    )
    .addOption(
      new Option(
        '--template <form.pdf>',
        'make each document by filling this form from its row',
      ).conflicts('documents'),
    )
    .option(
      '--map <column=field>',
      'serial, name, email, address, file, a property, a form field or ignore; A+B joins',
      collect,
    )
    .option('--amend', 'also correct the rows that differ from what was issued')
    .option('--save <folder>', 'with --template, also write each diploma there')
    .option('--preview <folder>', 'a dry run that also writes what links would show of ten rows')
    .option('--send', "have the office's agent mail the claim links, and later news")
    .option('--links <file>', 'where to write claim links (default: ROSTER-links.csv)')
    .option('--kind <kind>', 'diploma (the default), transcript or any other series')
    .option('--encoding <name>', 'of a roster that is not Unicode')
    .option('--sheet <name>', 'of a workbook with several rosters')
    .addOption(
      new Option('--hidden-rows <what>', 'of a sheet that hides or filters rows').choices([
        'skip',
        'include',
      ]),
    )
    .option('--pages-each <n>', 'how many pages of a merged PDF each student has', wholeNumber)
    .addOption(
      new Option(
        '--allow-mismatch [serial]',
        "that student's document may name another; repeat for more, or give no serial for all",
      )
        .argParser(collect)
        .preset('all'),
    )
    .option(
      '--threads <n>',
      'how many seal at once (default: one for each core, up to 3)',
      wholeNumber,
    )
    .option('--federation <id>', 'where the account is a registrar in several')
    .option('--accreditation <n>', 'where the account has several offices', wholeNumber)
    .action(async (roster: string, flags: BatchFlags) => {
      const progress = new ProgressLine();
      await batch(session, roster, flags, progress).finally(() => progress.clear());
    });

  program
    .command('claim [link]')
    .description('take a credential with its claim link, given here or on standard input')
    .option('--to <who>', 'the address to hold it (default: the account that pays the gas)')
    .action(async (given: string | undefined, flags: { to?: string }) => {
      const link = await readSubject(given);
      const { client, signer: payer } = await session.signedIn();
      const to = flags.to ? await session.home.address(flags.to) : payer.toSuiAddress();
      const claimed = await client.claim({ link, to, payer });
      session.warn(claimed.warnings ?? []);
      session.answer(claimed, `Claimed: ${claimed.id}`, `Holder: ${claimed.holder}`);
    });

  program
    .command('claim-link <id>')
    .description('show the link of an unclaimed credential again')
    .option('--replace', 'end that link, and make another')
    .action(async (id: string, flags: { replace?: boolean }) => {
      const { client, signer } = await session.signedIn();
      const made = await client.claimLink({ ...flags, signer, id });
      session.answer(made, made.link);
    });
}

async function batch(
  session: Session,
  rosterPath: string,
  flags: BatchFlags,
  progress: ProgressLine,
): Promise<void> {
  const { dir, name } = parse(rosterPath);
  const linksPath = resolve(flags.links ?? join(dir, `${name}-links.csv`));
  const roster = await readLimited(rosterPath, MAX_ROSTER_BYTES);
  const documents =
    flags.documents === undefined
      ? { documents: [] }
      : await openDocuments(flags.documents, [resolve(rosterPath), linksPath]);
  const template = flags.template === undefined ? undefined : await readTemplate(flags.template);
  if (!template && flags.documents === undefined) {
    const message = 'Give the documents with --documents, or a form to fill with --template.';
    throw new SheepskinError('invalid_input', message);
  }
  if (flags.save !== undefined && !template) {
    throw new SheepskinError('invalid_input', '--save applies only with --template.');
  }
  const options = { ...flags, ...(await issuingOptions(flags)), map: parseMap(flags.map) };
  const { client, signer } = await session.signedIn();
  const { home } = session;
  const names = await home.accounts();
  const accounts = Object.fromEntries(
    await Promise.all(names.map(async (it) => [it, await home.address(it)] as const)),
  );

  const allowMismatch = flags.allowMismatch?.includes('all') || flags.allowMismatch;
  const input = { ...options, ...documents, signer, roster, accounts, allowMismatch };
  const examiner = new ThreadedExaminer(
    Math.min(flags.threads ?? Infinity, defaultThreads(Infinity)),
  );
  const plan = await client.batch
    .plan({ ...input, template, examiner, onProgress: progress.show })
    .finally(() => examiner.close());
  progress.clear();
  if (plan.rows.some(({ address }) => !address)) await checkLinksFile(linksPath, plan.rows);
  const warnings = withRows(plan.warnings);
  const cost = costOf(plan);
  if (flags.preview) await previewPlan(client, plan, flags.preview);
  const isDry = !!(flags.dryRun || flags.preview);
  // One that shows its own address is a draft until it is issued.
  const savesLast = template?.showsAddress && !isDry;
  if (flags.save !== undefined && !savesLast) await saveDocuments(client, plan, flags.save);
  const summary = [
    ...sourceLines(plan, { eachRow: isDry }),
    ...changeLines(plan),
    ...planLines(plan),
  ];
  if (isDry) {
    session.answer({ ...plan, cost }, ...rowLines(plan), '', ...summary, '', dryRunVerdict(plan));
    // Last, so that a long class does not scroll them away.
    return session.warn(warnings);
  }

  if (!session.json) summary.forEach((line) => note(line));
  await session.onWarnings(warnings);
  const { rows, issued, amended, ...result } = await run(session, plan, flags.threads, progress);
  progress.clear();
  session.warn(withRows(result.warnings));
  const unsent = rows.filter(({ isLeftForAgent }) => !isLeftForAgent);
  const unclaimed = unsent.filter(({ link }) => link).length;
  if (unclaimed > 0) await writeLinksFile(linksPath, unsent);

  if (flags.save !== undefined && savesLast) await saveDocuments(client, plan, flags.save);
  // Links are secrets, and standard output ends up in logs.
  const shown = rows.map((row) => ({ ...row, link: undefined }));
  const links = unclaimed > 0 ? linksPath : null;
  const before = `${rows.length - issued} had been issued before`;
  session.answer(
    {
      ...plan,
      cost,
      rows: shown,
      issued,
      amended,
      links,
      warnings: [...plan.warnings, ...result.warnings],
    },
    `Issued ${counted(issued, 'credential')}; ${before}${flags.amend ? `, and ${amended} of those are now amended` : ''}.`,
    ...(flags.send
      ? [
          `The agent has the address of ${counted(rows.length - unsent.length, 'student')}, and mails nothing twice.`,
        ]
      : []),
    ...(unclaimed > 0
      ? [
          `${counted(unclaimed, 'claim link')} in ${linksPath}. Send each to its student alone, as \`sheepskin mail\` does.`,
        ]
      : []),
  );
}

async function run(
  session: Session,
  plan: BatchPlan,
  threads: number = defaultThreads(plan.toIssue + plan.toAmend),
  progress: ProgressLine,
): Promise<BatchResult> {
  const [client, config] = [await session.client(), await session.home.config()];
  const pool =
    threads > 0 ? new ThreadPool(config, Math.min(threads, availableParallelism())) : undefined;
  try {
    return await client.batch.run({ plan, pool, onProgress: progress.show });
  } catch (cause) {
    const isPassing =
      cause instanceof SheepskinError && (cause.retryable || cause.code === 'insufficient_funds');
    if (!isPassing) throw cause;
    const message = `${cause.message} Running this again goes on from here, and pays for nothing twice.`;
    throw new SheepskinError(cause.code, message, { cause });
  } finally {
    await pool?.close();
  }
}

/** Splits at the last `=`, since a header may hold one and a field cannot. */
function parseMap(pairs: string[] = []): ColumnMap {
  return pairs.map((pair) => {
    const cut = pair.lastIndexOf('=');
    if (cut > 0) return [pair.slice(0, cut).trim(), pair.slice(cut + 1)];
    throw new SheepskinError('invalid_input', `--map takes COLUMN=FIELD, not ${quote(pair)}.`);
  });
}

function withRows(warnings: BatchPlan['warnings']): { code?: string; message: string }[] {
  return warnings.map(({ row, code, message }) => ({
    code,
    message: row ? `Row ${row}: ${message}` : message,
  }));
}

async function saveDocuments(
  client: SheepskinClient,
  plan: BatchPlan,
  folder: string,
): Promise<void> {
  await onFile('make the folder', folder, () => mkdir(folder, { recursive: true }));
  note(`Saving ${counted(plan.rows.length, 'document')} in ${folder}...`);
  for await (const { name, bytes } of client.batch.documents({ plan }))
    await writeOutput(join(folder, name), bytes);
}

// What every command that issues has in common: its flags, and how one document is seen through.
import type { Command } from 'commander';
import { displayValue, SheepskinError } from '../src/common.ts';
import type {
  BatchPlan,
  Claims,
  ImportOptions,
  OneDocument,
  SheepskinClient,
  Warning,
} from '../src/index.ts';
import { collect, readClaims, wholeNumber, type ClaimOptions } from './arguments.ts';
import { readDocument } from './files.ts';
import {
  changeLines,
  costLines,
  costOf,
  dryRunVerdict,
  planLines,
  sourceLines,
} from './plan-reports.ts';
import type { Session } from './session.ts';
import { note } from './terminal.ts';

export interface IssuingFlags extends ClaimOptions, ImportOptions {
  import?: boolean;
  badge?: boolean;
  epochs?: number;
  dryRun?: boolean;
}

export interface OneDocumentFlags extends IssuingFlags {
  name?: string;
  allowMismatch?: boolean;
}

export function withIssuingFlags(command: Command): Command {
  return command
    .option('--claim <name=value>', 'a claim; repeat for more', collect)
    .option('--claims <file>', 'claims as a JSON object; sealed ones may hold lists and objects')
    .option(
      '--import',
      'take claims from a PESC, ELMO, Europass, Open Badges, CLR or OpenCerts file',
    )
    .option(
      '--award <which>',
      'which of several to import: its number, latest or none',
      awardChoice,
    )
    .option(
      '--gpa-scale <top>',
      'what an imported GPA is out of, where the file does not say',
      Number,
    )
    .option('--skip <claim>', 'do not import this claim; repeat for more', collect)
    .option('--badge', 'also sign an Open Badge, which the student can export')
    .option('--no-badge', 'sign none, though the credential that this amends or replaces had one')
    .option('--epochs <n>', 'Walrus epochs to store for, 1 to 53', wholeNumber)
    .option('--dry-run', 'show the plan and its cost, and pay nothing');
}

export function withAwardFlags(command: Command): Command {
  return command
    .option(
      '--program <text>',
      "tells apart one student's credentials of one kind; it stays sealed",
    )
    .option('--update', "issue the next of that kind, such as a term's transcript")
    .option(
      '--belongs-to <degree>',
      "for a translation or a supplement: the degree's ID, or its kind",
    )
    .option(
      '--despite-revoked',
      "as a registrar: this is not the student's revoked one over again",
    );
}

export function withOneDocumentFlags(command: Command): Command {
  return withIssuingFlags(command)
    .option('--name <name>', "the student's name for the office's own record")
    .option('--allow-mismatch', 'the document is theirs, though it names another student');
}

export async function issuingOptions(
  flags: IssuingFlags,
): Promise<Pick<OneDocument, 'import'> & { claims: Claims }> {
  const { award, gpaScale, skip } = flags;
  if (!flags.import && (award ?? gpaScale ?? skip) !== undefined) {
    throw new SheepskinError(
      'invalid_input',
      '--award, --gpa-scale and --skip apply only with --import.',
    );
  }
  return { import: flags.import && { award, gpaScale, skip }, claims: await readClaims(flags) };
}

type Options = OneDocument & { claims: Claims };

interface Way<Result> {
  plan(client: SheepskinClient, options: Options): Promise<BatchPlan>;
  run(client: SheepskinClient, options: Options): Promise<Result>;
  lines(result: Result): string[];
}

export async function issueOne<Result extends { imported?: Claims; warnings: Warning[] }>(
  session: Session,
  file: string,
  flags: OneDocumentFlags,
  way: Way<Result>,
): Promise<void> {
  const document = await readDocument(file);
  const given = { ...flags, ...(await issuingOptions(flags)), document };
  const { client, signer } = await session.signedIn();
  const { onProgress, onWarnings } = session;
  if (flags.dryRun) {
    const plan = await way.plan(client, { ...given, signer });
    session.answer(
      { ...plan, cost: costOf(plan) },
      ...sourceLines(plan),
      ...planLines(plan),
      ...changeLines(plan),
      '',
      dryRunVerdict(plan),
    );
    return session.warn(plan.warnings);
  }

  let cost = { sui: '0', wal: '0' };
  const onPlan = (plan: BatchPlan): void => {
    cost = costOf(plan);
    if (!session.json)
      [...sourceLines(plan), ...changeLines(plan), ...costLines(plan)].forEach((line) =>
        note(line),
      );
  };
  const result = await way.run(client, { ...given, signer, onProgress, onWarnings, onPlan });
  session.warn(result.warnings);
  session.answer({ ...result, cost }, ...way.lines(result), ...importedLines(result.imported));
}

function importedLines(imported: Claims | undefined): string[] {
  if (!imported) return [];
  const lines = Object.entries(imported).map(
    ([name, value]) =>
      `  ${name}: ${Array.isArray(value) ? `a list of ${value.length}` : displayValue(value, 0)}`,
  );
  return [`Taken from the file:${lines.length > 0 ? '' : ' nothing'}`, ...lines];
}

function awardChoice(text: string): ImportOptions['award'] {
  return text === 'latest' || text === 'none' ? text : wholeNumber(text);
}

import type { Command } from 'commander';
import type { Renaming, StudentFile, Warning } from '../../src/index.ts';
import { formatTime } from '../../src/common.ts';
import { wholeNumber } from '../arguments.ts';
import { ordersTable } from '../order-reports.ts';
import { costOf, costRow, ProgressLine } from '../plan-reports.ts';
import type { Session } from '../session.ts';
import { note, table } from '../terminal.ts';
import { openForm } from './template.ts';

interface OfficeFlags {
  federation?: string;
  accreditation?: number;
  dryRun?: boolean;
}

const ACCOUNTS = {
  confirmed: 'confirmed',
  moved: 'NOT CONFIRMED: their credentials have moved',
  recovering: 'NOT CONFIRMED: a recovery is under way',
};

const DRY_RUN = ['--dry-run', 'show what would change, and change nothing'] as const;

export function addStudentRecordCommands(program: Command, session: Session): void {
  const student = program.command('student').description("the office's record of one student");
  const command = (name: string, description: string): Command =>
    student
      .command(`${name} <serial>`)
      .description(description)
      .option('--federation <id>', 'where the account is a registrar in several')
      .option('--accreditation <n>', 'where the account has several offices', wholeNumber);
  const answer = (file: StudentFile & { warnings?: Warning[] }): void => {
    session.warn(file.warnings ?? []);
    session.answer(file, ...fileLines(file));
  };

  command('show', 'their names, account, holds, credentials and orders').action(
    async (serial: string, flags: OfficeFlags) => {
      const { client, signer } = await session.signedIn();
      answer(await client.students.show({ ...flags, signer, serial }));
    },
  );

  command('hold', 'stop their orders; only the office and the student see it')
    .requiredOption('--reason <text>', 'such as an unpaid bill')
    .action(async (serial: string, flags: OfficeFlags & { reason: string }) => {
      const { client, signer } = await session.signedIn();
      answer(await client.students.hold({ ...flags, signer, serial }));
    });

  command('release', 'release their holds')
    .option('--reason <text>', 'only the hold with this reason')
    .action(async (serial: string, flags: OfficeFlags & { reason?: string }) => {
      const { client, signer } = await session.signedIn();
      answer(await client.students.release({ ...flags, signer, serial }));
    });

  command('confirm', 'say which account is theirs, after a move or during a recovery')
    .requiredOption('--account <who>', 'the address or account that you have made sure of')
    .action(async (serial: string, flags: OfficeFlags & { account: string }) => {
      const account = await session.home.address(flags.account);
      const { client, signer } = await session.signedIn();
      answer(await client.students.confirm({ ...flags, signer, serial, account }));
    });

  command('rename', 'change their name throughout; what came from a form is drawn again')
    .requiredOption('--name <text>', 'the new name')
    .option(...DRY_RUN)
    .action(async (serial: string, flags: OfficeFlags & { name: string }) => {
      const { client, signer } = await session.signedIn();
      const progress = new ProgressLine();
      const options = {
        ...flags,
        signer,
        serial,
        openTemplate: openForm,
        onProgress: progress.show,
      };
      const onPlan = (plan: Renaming): void =>
        renamingLines(plan).forEach((it) => session.json || note(it));
      const renaming = await (flags.dryRun
        ? client.students.planRename(options)
        : client.students.rename({ ...options, onPlan }).finally(() => progress.clear()));
      const { amended, needDocument, name } = renaming;
      const done = [
        `The record is under ${name}. Drawn again: ${amended.length}.`,
        ...needDocument.map((id) => `Still to do: sheepskin amend ${id} FILE`),
      ];
      session.answer(
        { ...renaming, cost: costOf(renaming) },
        ...(flags.dryRun ? [...renamingLines(renaming), '', 'Nothing was changed.'] : done),
      );
    });

  command('erase', 'at their request: void what they never claimed, and stop showing the record')
    .option(...DRY_RUN)
    .action(async (serial: string, flags: OfficeFlags) => {
      const { client, signer } = await session.signedIn();
      const erasure = await client.students[flags.dryRun ? 'planErase' : 'erase']({
        ...flags,
        signer,
        serial,
      });
      session.answer(
        erasure,
        ...erasure.voided.map(
          (id) => `${id} was never claimed, and ${flags.dryRun ? 'would be' : 'is'} voided.`,
        ),
        ...erasure.kept.map((id) => `${id} is the student's, and stays until they erase it.`),
        flags.dryRun
          ? 'Nothing was changed.'
          : 'The record is erased. What is public on Sui stays there.',
      );
    });
}

function fileLines(file: StudentFile): string[] {
  const { serial, name, formerNames, born, account, holds, credentials, orders, erasedAt } = file;
  const facts = [
    ['Serial', serial],
    erasedAt !== null && ['Erased', formatTime(erasedAt)],
    name && ['Name', name],
    ...formerNames.map((it) => ['Formerly', it]),
    born && ['Born', born],
    [
      'Account',
      account.state === 'none' ? 'none yet' : `${account.address} (${ACCOUNTS[account.state]})`,
    ],
    ...holds.map(({ reason, since }) => ['HOLD', `${reason} (since ${formatTime(since)})`]),
  ];
  const rows = credentials.map(
    ({ id, kind, program = '', issuedAt, verdict, claimed, bears, belongsTo }) => {
      const notes = [
        !claimed && 'unclaimed',
        belongsTo && `belongs to ${belongsTo}`,
        bears && 'needs a file with the new name',
      ];
      return [id, kind, program, formatTime(issuedAt), verdict, notes.filter(Boolean).join(', ')];
    },
  );
  return [
    ...table(facts.filter((it) => Array.isArray(it))),
    ...(rows.length > 0
      ? ['', ...table([['ID', 'KIND', 'PROGRAM', 'ISSUED', 'STATUS', ''], ...rows])]
      : []),
    ...(orders.length > 0 ? ['', ...ordersTable(orders)] : []),
  ];
}

function renamingLines({ was, name, amended, needDocument, cost }: Renaming): string[] {
  return table([
    ['Name', was === name ? name : `${was ?? '(none)'} becomes ${name}`],
    ...amended.map((id) => ['Drawn again', id]),
    ...needDocument.map((id) => ['Needs a new file', id]),
    ...(amended.length > 0 ? [costRow({ cost })] : []),
  ]);
}

import { Command, CommanderError } from 'commander';
import { hasCode, messageOf, SheepskinError } from '../src/base/errors.ts';
import { RosterError, type RowProblem } from '../src/roster/problems.ts';
import { addBadgeCommand } from './commands/badge.ts';
import { addBatchCommands } from './commands/batch.ts';
import { addDeploymentCommands } from './commands/deployment.ts';
import { addFederationCommands } from './commands/federation.ts';
import { addHistoryCommand } from './commands/history.ts';
import { addIssuingCommands } from './commands/issuing.ts';
import { addKeyCommands } from './commands/keys.ts';
import { addLifecycleCommands } from './commands/lifecycle.ts';
import { addMailCommand } from './commands/mail.ts';
import { addMultisigCommands, allowUnsigned } from './commands/multisig.ts';
import { addOrderCommands } from './commands/orders.ts';
import { addReadingCommands } from './commands/reading.ts';
import { addSandboxCommands } from './commands/sandbox.ts';
import { addSharingCommands } from './commands/sharing.ts';
import { addStaffCommands } from './commands/staff.ts';
import { addStorageCommands } from './commands/storage.ts';
import { checkOptions } from './option-checks.ts';
import { Session } from './session.ts';
import { EXIT_STATUS, note, outliveReaders } from './terminal.ts';
import { addStudentRecordCommands } from './commands/students.ts';
import { addAgentCommands } from './commands/agent.ts';
import { addAnsweringCommands } from './commands/answering.ts';
import { addInboxCommands } from './commands/inbox.ts';
import { addArchiveCommands } from './commands/archive.ts';

export function createProgram(): { program: Command; session: Session } {
  const program = new Command('sheepskin')
    .description('An encrypted vault for diplomas and transcripts')
    .option('--as <name>', 'the account that signs')
    .option('--json', 'print one JSON value')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .exitOverride()
    .addHelpText(
      'after',
      '\nSHEEPSKIN_HOME names the folder of configuration, keys and sandbox state.' +
        '\nExit status: 0 done or valid, 1 refused or not valid, 2 bad input, 3 could not reach a service.',
    );
  const session = new Session(program);
  const groups = {
    'Try it:': addSandboxCommands,
    'Issue:': addIssuingCommands,
    'Issue a class:': (): void =>
      [addBatchCommands, addMailCommand].forEach((add) => add(program, session)),
    "Keep students' records:": addStudentRecordCommands,
    'Read and verify:': addReadingCommands,
    'Share:': (): void =>
      [addSharingCommands, addAnsweringCommands, addBadgeCommand].forEach((add) =>
        add(program, session),
      ),
    'Receive:': addInboxCommands,
    'Order transcripts:': addOrderCommands,
    'Look after:': addLifecycleCommands,
    'Work as a team:': (): void =>
      [addStaffCommands, addHistoryCommand, addAgentCommands].forEach((add) =>
        add(program, session),
      ),
    'Keep stored:': (): void =>
      [addStorageCommands, addArchiveCommands].forEach((add) => add(program, session)),
    'Set up:': (): void =>
      [addKeyCommands, addFederationCommands, addMultisigCommands].forEach((add) =>
        add(program, session),
      ),
    'Operate:': addDeploymentCommands,
  };
  for (const [heading, add] of Object.entries(groups)) add(program.commandsGroup(heading), session);
  allowUnsigned(program, session);
  checkOptions(program);
  return { program, session };
}

outliveReaders();

export async function main(args: string[]): Promise<void> {
  const { program, session } = createProgram();
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return;
    const { status, ...described } = await describe(error, session);
    // Parsing may have failed before it came to the flag.
    if (args.includes('--json')) process.stdout.write(`${JSON.stringify({ error: described })}\n`);
    else if (described.problems)
      `Error: ${described.message}`.split('\n').forEach((line) => note(line));
    else note(`Error: ${described.message}`);
    process.exitCode = status;
  }
}

async function describe(
  error: unknown,
  session: Session,
): Promise<{ code: string; message: string; problems?: RowProblem[]; status: number }> {
  if (error instanceof CommanderError) {
    const message =
      error.code === 'commander.help' ? 'name a command' : error.message.replace(/^error: /, '');
    return {
      code: 'invalid_input',
      message: message.replaceAll('\n', ' '),
      status: EXIT_STATUS.input,
    };
  }
  // An unforeseen failure proves nothing either way, so it must not read as a refusal.
  if (!(error instanceof SheepskinError)) {
    if (process.env.SHEEPSKIN_DEBUG) console.error(error);
    return { code: 'unexpected', message: messageOf(error), status: EXIT_STATUS.unavailable };
  }
  const isSandboxDown =
    hasCode(error, 'sui_unavailable') && (await session.home.findConfig())?.network === 'sandbox';
  const hint = isSandboxDown ? ' (Is `sheepskin sandbox start` running?)' : '';
  const problems = error instanceof RosterError ? error.problems : undefined;
  return {
    code: error.code,
    message: error.message + hint,
    problems,
    status: EXIT_STATUS[error.kind],
  };
}

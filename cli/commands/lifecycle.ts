import { Option, type Command } from 'commander';
import { CHOSEN_REASONS, SheepskinError, type Reason } from '../../src/index.ts';
import { readText } from '../files.ts';
import type { Session } from '../session.ts';
import { note } from '../terminal.ts';
import { addRecoveryCommands } from './recovery.ts';

const STATUS_COMMANDS = {
  suspend: 'put credentials on hold; employers lose access at once',
  revoke: 'withdraw credentials; the student can still read their own copy',
  reinstate: 'lift a suspension or a revocation',
  void: 'end credentials that are in the wrong hands, for good; issue again to replace one',
};

const IDS_FILE = ['--ids <file>', 'a file of IDs, one a line, or - for standard input'] as const;

type StatusAction = keyof typeof STATUS_COMMANDS;

export function addLifecycleCommands(program: Command, session: Session): void {
  for (const action of Object.keys(STATUS_COMMANDS) as StatusAction[]) {
    program
      .command(`${action} [id...]`)
      .description(STATUS_COMMANDS[action])
      .addOption(new Option('--reason <reason>', 'a public code').choices(CHOSEN_REASONS))
      .option(...IDS_FILE)
      .action(async (given: string[], { reason, ids }: { reason?: Reason; ids?: string }) => {
        const id = await withListed(given, ids);
        const { client, signer } = await session.signedIn();
        const result = await client[action]({ signer, id, reason, onProgress });
        session.warn(result.warnings ?? []);
        session.answer(
          result,
          ...result.changed.map((id) => `${id} is now ${result.status}.`),
          ...result.unchanged.map(
            (id) => `${id} was already ${result.status}, so it is unchanged.`,
          ),
        );
      });
  }

  program
    .command('confirm [id...]')
    .description('as the office, confirm holders who are in doubt after a theft')
    .option(...IDS_FILE)
    .action(async (given: string[], { ids }: { ids?: string }) => {
      const id = await withListed(given, ids);
      const { client, signer } = await session.signedIn();
      const result = await client.confirmHolders({ signer, id, onProgress });
      session.answer(
        result,
        ...result.confirmed.map(
          ({ id, holder }) => `${holder} is confirmed as the holder of ${id}.`,
        ),
        ...result.unchanged.map(
          (id) => `The holder of ${id} was not in doubt, so it is unchanged.`,
        ),
      );
    });

  program
    .command('undo <id...>')
    .description('as an ancestor, settle credentials that a compromised key touched')
    .action(async (ids: string[]) => {
      const { client, signer } = await session.signedIn();
      await client.admin.undo({ signer, ids, onProgress });
      const results = [];
      for (const id of ids) results.push({ id, verdict: await client.view.verdict(id) });
      session.answer(
        results,
        ...results.map(({ id, verdict }) =>
          verdict === 'issuer_compromised'
            ? `${id} is still ${verdict}. If it was issued after the theft and is honest, void it and issue it again.`
            : `${id} is settled, and is ${verdict}.`,
        ),
      );
    });

  program
    .command('erase <id>')
    .description('as the student, stop all keys for good')
    .option('--yes', 'confirm')
    .action(async (id: string, { yes }: { yes?: boolean }) => {
      const limits =
        'It cannot recall a key, file or proof that anyone already has, and the public record stays.';
      if (!yes) {
        const message = `Erasing cannot be undone: nobody, you included, will open this again. ${limits} Add --yes to go ahead.`;
        throw new SheepskinError('invalid_input', message);
      }
      const { client, signer } = await session.signedIn();
      await client.erase({ signer, id });
      session.answer({ id, erased: true }, `Erased. ${limits}`);
    });

  program
    .command('move <id>')
    .description('as the student, move a credential to another address; this ends all grants')
    .requiredOption('--to <who>', 'the new address or account')
    .action(async (id: string, flags: { to: string }) => {
      const to = await session.home.address(flags.to);
      const { client, signer } = await session.signedIn();
      await client.move({ signer, id, to });
      session.answer({ id, holder: to }, `Moved to ${to}. All grants and links have ended.`);
    });

  addRecoveryCommands(
    program.command('recovery').description("give a graduate's credentials back after a lost key"),
    session,
  );
}

async function withListed(given: string[], file: string | undefined): Promise<string[]> {
  return [...given, ...(file ? (await readText(file)).split(/[\s,;"]+/).filter(Boolean) : [])];
}

function onProgress(done: number, total: number): void {
  if (done < total) note(`${done} of ${total}...`);
}

import { Option, type Command } from 'commander';
import type { AgentFlags } from '../agent/index.ts';
import { wholeNumber } from '../arguments.ts';
import type { Session } from '../session.ts';
import { formatTime, table } from '../terminal.ts';

export function addAgentCommands(program: Command, session: Session): void {
  program
    .command('agent')
    .description("do the office's routine: mail links and news through SMTP_URL, and fulfil orders")
    .option('--once', 'do one round and stop, as for cron')
    .option('--every <duration>', 'the pause between rounds, at most 1h', '1m')
    .option('--transcripts <folder>', 'with a file for each student, named by serial')
    .addOption(
      new Option(
        '--transcripts-from <command>',
        'is given a serial, and prints the file or "hold"',
      ).conflicts('transcripts'),
    )
    .option('--max-age <duration>', 'of a file in that folder', '2d')
    .option('--timeout <duration>', 'for that command to answer', '1m')
    .option('--daily-sui <amount>', 'the most to spend on orders in a day', '25')
    .option('--daily-wal <amount>', 'the same, for their storage', '25')
    .option('--archive <folder>', 'keep this archive of the office up to date')
    .option('--from <address>', 'the sender (default: SMTP_FROM)')
    .option(
      '--office-email <address>',
      'where to tell the office of what waits (default: the sender)',
    )
    .option('--templates <folder>', 'your own wording of any of the messages')
    .option(
      '--per-minute <n>',
      'the most messages to send in a minute (default: 30, or no limit on loopback)',
      wholeNumber,
    )
    .option('--federation <id>', 'where the account is an agent in several')
    .option('--accreditation <n>', 'where the account has several offices', wholeNumber)
    .action(async (flags: AgentFlags) => (await import('../agent/index.ts')).agent(session, flags));

  program
    .command('outbox')
    .description('what was left for the agent to mail, and what became of it')
    .action(async () => {
      const { client, signer } = await session.signedIn();
      const all = await client.agent.outbox({ signer });
      const rows = all.map(({ id, serial, name, email, state, sentAt, problem }) => [
        ...[serial, name ?? '', email, state, sentAt ? formatTime(sentAt) : '', id, problem ?? ''],
      ]);
      const lines = table([['SERIAL', 'NAME', 'EMAIL', 'STATE', 'SENT', 'ID', ''], ...rows]);
      session.answer(all, ...(all.length > 0 ? lines : ['Nothing has been left for the agent.']));
    });

  program
    .command('send <id> <email>')
    .description("have the agent mail a credential's claim link, or keep a graduate's new address")
    .option('--replace', 'end the present link first, as when it went to the wrong address')
    .action(async (id: string, email: string, flags: { replace?: boolean }) => {
      const { client, signer } = await session.signedIn();
      const left = await client.agent.send({ ...flags, signer, id, email });
      session.answer(
        left,
        left.hasLink
          ? 'The agent will mail the claim link.'
          : 'The agent will send any news to that address.',
      );
    });
}

// These load the sandbox and wrangler only when they run, which keeps other commands quick.
import type { Command } from 'commander';
import { SandboxControl } from '../../sandbox/control-client.ts';
import { messageOf, SheepskinError } from '../../src/base/errors.ts';
import { parseDuration } from '../../src/base/input.ts';
import { wholeNumber } from '../arguments.ts';
import type { StartFlags } from '../local/start.ts';
import type { Session } from '../session.ts';
import { formatTime, note } from '../terminal.ts';

const COIN = 1_000_000_000n;

export function addSandboxCommands(program: Command, session: Session): void {
  const { home } = session;

  async function steer<T>(action: (control: SandboxControl) => Promise<T>): Promise<T> {
    const { network, suiUrl } = await home.config();
    if (network !== 'sandbox') {
      throw new SheepskinError(
        'invalid_input',
        `${home.configPath} is for ${network}, not a sandbox.`,
      );
    }
    try {
      return await action(new SandboxControl(new URL(suiUrl).origin));
    } catch (cause) {
      // Only a failed connection is a TypeError.
      const code = cause instanceof TypeError ? 'sui_unavailable' : 'invalid_input';
      throw new SheepskinError(code, `Could not steer the sandbox: ${messageOf(cause)}`, { cause });
    }
  }

  program
    .command('demo')
    .description('tell the whole story on a throwaway sandbox')
    .action(async () => {
      const { runDemo } = await import('../local/demo.ts');
      const steps = await runDemo(session.json ? note : (line) => session.answer(null, line));
      if (session.json) session.answer({ steps });
    });

  const sandbox = program
    .command('sandbox')
    .description('a local Sui, Seal and Walrus, for trying and testing');

  sandbox
    .command('start')
    .description('run the sandbox and the worker until stopped')
    .option(
      '--port <n>',
      "the worker's port; 0 picks a free one (default: 8787 if free)",
      wholeNumber,
    )
    .option('--samples', "issue samples and print links to them, and run the office's agent")
    .option('--no-agent', 'with --samples, leave orders and mail for you to deal with')
    .action(async (flags: StartFlags) => (await import('../local/start.ts')).start(session, flags));

  sandbox
    .command('advance <duration>')
    .description("move the chain's clock forward")
    .action(async (duration: string) => {
      const ms = parseDuration(duration);
      const now = await steer((control) => control.advanceClock(ms));
      session.answer({ now }, `The chain's time is now ${formatTime(now)}.`);
    });

  sandbox
    .command('fund <who>')
    .description('give an account 100 SUI and 100 WAL of sandbox money')
    .option('--address-balance', 'send it as a wallet does, and not as coins')
    .action(async (who: string, { addressBalance }: { addressBalance?: boolean }) => {
      const address = await home.address(who);
      const how = addressBalance ? 'deposit' : 'fund';
      await steer((control) => control[how](address, { sui: 100n * COIN, wal: 100n * COIN }));
      session.answer({ address }, `Gave ${who} 100 SUI and 100 WAL.`);
    });
}

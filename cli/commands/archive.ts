import type { Command } from 'commander';
import { formatCoins, SheepskinError, type RestoreQuote } from '../../src/index.ts';
import { named, onArchive, shortcomingsOf, section, LOST } from '../archive-work.ts';
import { wholeNumber } from '../arguments.ts';
import { counted } from '../plan-reports.ts';
import type { Session } from '../session.ts';
import { ask, EXIT_STATUS, formatTime, note } from '../terminal.ts';

const ALL = ['--all', 'every office of the trusted federations; it needs no account'] as const;

const FOREIGN =
  'Of no office that this archive covers, so no restore uploads them. Sync with --all, or move them out:';

export function addArchiveCommands(program: Command, session: Session): void {
  const archive = program
    .command('archive')
    .description('keep a copy of the ciphertext, and bring back storage that has ended');

  archive
    .command('sync <dir>')
    .description(
      "copy what the account's offices, and those below it, still need; it decrypts nothing and costs nothing",
    )
    .option(...ALL)
    .option('--full', "read every credential, and not only what the offices' logs name")
    .action(async (dir: string, flags: { all?: boolean; full?: boolean }) => {
      const [client, signer] = [await session.client(), await session.findSigner()];
      const synced = await onArchive(session, dir, (options) =>
        client.archive.sync({ ...options, ...flags, signer }),
      );
      const { fetched, dropped, blobs, bytes, credentials, failed, damaged, lost } = synced;
      session.warn(synced.warnings);
      session.answer(
        synced,
        `Fetched ${counted(fetched, 'blob')}, and dropped ${dropped}. ${dir} holds ${counted(credentials, 'credential')} in ${counted(blobs, 'blob')} (${(bytes / 2 ** 20).toFixed(1)} MiB).`,
        ...shortcomingsOf(synced),
      );
      if (damaged.length + lost.length > 0) process.exitCode = 1;
      if (failed.length > 0) process.exitCode = EXIT_STATUS.unavailable;
    });

  archive
    .command('check <dir>')
    .description('say what is missing, damaged or out of date, and what has ended on Walrus')
    .option(...ALL)
    .action(async (dir: string, { all }: { all?: boolean }) => {
      const [client, signer] = [await session.client(), await session.findSigner()];
      const account = signer?.toSuiAddress();
      const checked = await onArchive(session, dir, (options) =>
        client.archive.check({ ...options, all, account }),
      );
      const { isSound, blobs, credentials, syncedAt, missing, damaged, outdated, ended, lost } =
        checked;
      const isMendable = missing.length + damaged.length + outdated.length > 0;
      session.answer(
        checked,
        `${isSound ? 'The archive is whole' : 'The archive falls short'}: it holds ${counted(credentials, 'credential')} in ${counted(blobs, 'sound blob')}.`,
        syncedAt === null
          ? 'It has never been wholly up to date.'
          : `It was last brought up to date on ${formatTime(syncedAt)}.`,
        ...section('Missing:', missing),
        ...section('Damaged:', damaged),
        ...named('Out of date:', outdated),
        ...(isMendable ? ['`sheepskin archive sync` mends whatever Walrus still has.'] : []),
        ...named(FOREIGN, checked.foreign),
        ...section(
          'Ended on Walrus. Nobody can open these until `sheepskin archive restore` stores them again:',
          ended,
        ),
        ...section(LOST, lost),
      );
      if (!isSound) process.exitCode = 1;
    });

  archive
    .command('restore <dir>')
    .description(
      'store again whatever has ended on Walrus; anyone may pay, and no credential changes',
    )
    .option(...ALL)
    .option('--epochs <n>', 'Walrus epochs to store for, 1 to 53', wholeNumber)
    .option('--dry-run', 'show the cost, and pay nothing')
    .option('--yes', 'do not ask')
    .action(
      async (
        dir: string,
        flags: { all?: boolean; epochs?: number; dryRun?: boolean; yes?: boolean },
      ) => {
        const { client, signer } = await session.signedIn();
        async function onQuote({ due, cost, shortfall }: RestoreQuote): Promise<void> {
          if (due.length === 0 || session.json) return;
          const { size } = new Set(due.flatMap(({ credentials }) => credentials));
          note(
            `Storing ${counted(due.length, 'blob')} again, for ${counted(size, 'credential')}, costs ${formatCoins(cost.wal)} WAL and at most about ${formatCoins(cost.sui)} SUI.`,
          );
          const isAsked = process.stdin.isTTY && !(flags.yes ?? flags.dryRun ?? shortfall);
          if (isAsked && !(await ask('Pay that?')))
            throw new SheepskinError('invalid_input', 'Nothing was paid.');
        }
        const result = await onArchive(session, dir, (options) =>
          client.archive.restore({ ...options, ...flags, signer, onQuote }),
        );
        const { due, cost, restored, shortfall, damaged, lost } = result;
        const outcome = flags.dryRun
          ? `Would restore ${counted(due.length, 'blob')}.`
          : `Restored ${counted(restored, 'blob')}.`;
        session.answer(
          { ...result, cost: { sui: String(cost.sui), wal: String(cost.wal) } },
          due.length + damaged.length + lost.length > 0
            ? outcome
            : 'Nothing in the archive has ended.',
          ...(shortfall ? [shortfall] : []),
          ...section('Damaged, and so not uploaded:', damaged),
          ...section(LOST, lost),
          ...named(FOREIGN, result.foreign),
        );
        if (damaged.length + lost.length > 0) process.exitCode = 1;
      },
    );
}

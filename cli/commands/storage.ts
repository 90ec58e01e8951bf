import type { Command } from 'commander';
import { SheepskinError } from '../../src/base/errors.ts';
import { MAX_BACKUP_BYTES } from '../../src/formats/backup.ts';
import {
  formatCoins,
  parseCoins,
  type BlobStatus,
  type Selection,
} from '../../src/renewal/index.ts';
import type { Copied } from '../../src/student/preserve.ts';
import { collect, wholeNumber } from '../arguments.ts';
import { counted } from '../plan-reports.ts';
import { readLimited, writeOutput } from '../files.ts';
import type { Session } from '../session.ts';
import { formatTime, table } from '../terminal.ts';

const EXPIRED_ADVICE =
  'An expired blob cannot be renewed: `archive restore` stores it again from an archive. Without one, the student can `restore` a backup, or the office can `amend`.';

interface RenewFlags {
  all?: boolean;
  within?: string;
  epochs?: number;
  budget?: string;
  dryRun?: boolean;
}

interface CopyFlags {
  keyServer?: string[];
  threshold?: number;
  epochs?: number;
  force?: boolean;
}

export function addStorageCommands(program: Command, session: Session): void {
  const storage = program
    .command('storage')
    .description('see and extend how long documents are stored');

  storage
    .command('status [ids...]')
    .description('what ends when: for these credentials, or all that the account holds or issued')
    .option('--all', 'for every credential of the trusted federations')
    .action(async (ids: string[], { all }: { all?: boolean }) => {
      const client = await session.client();
      const status = await client.storage.status(await selection(session, ids, all));
      const rows = status.blobs.map((blob) => [...blobCells(blob), blob.expired ? 'expired' : '']);
      session.answer(
        { ...status, blobs: status.blobs.map(toJson) },
        ...(rows.length > 0
          ? table([['STORED UNTIL', 'BLOB', 'HOLDS', ''], ...rows])
          : ['Nothing is stored.']),
        ...(status.blobs.some(({ expired }) => expired) ? ['', EXPIRED_ADVICE] : []),
      );
    });

  storage
    .command('renew [ids...]')
    .description('extend storage; anyone may pay, and a quilt is extended for all who are in it')
    .option('--all', 'for every credential of the trusted federations')
    .option('--within <duration>', 'only what ends this soon, such as 90d')
    .option('--epochs <n>', 'until this many Walrus epochs from now, 1 to 53', wholeNumber)
    .option('--budget <wal>', 'the most WAL to spend')
    .option('--dry-run', 'show the cost, and pay nothing')
    .action((ids: string[], flags: RenewFlags) => renew(session, ids, flags));

  program
    .command('export <id>')
    .description('save a backup: a zip of the document and its claims, not encrypted')
    .requiredOption('--out <file>', 'where to write it')
    .option('--revision <n>', 'an earlier revision', wholeNumber)
    .action(async (id: string, { out, revision }: { out: string; revision?: number }) => {
      const { client, signer } = await session.signedIn();
      await writeOutput(out, await client.export({ signer, id, revision }));
      session.answer(
        { id, out },
        `Saved ${out}. It is not encrypted, so keep it as you would the document.`,
      );
    });

  withCopyFlags(
    program
      .command('restore <backup>')
      .description('store a backup again, under the same attestation'),
  ).action(async (path: string, flags: CopyFlags) => {
    const backup = await readLimited(path, MAX_BACKUP_BYTES);
    const { client, signer } = await session.signedIn();
    answerCopied(session, await client.restore({ ...copyOptions(session, flags), signer, backup }));
  });

  withCopyFlags(
    program.command('reseal <id>').description('store a copy that is sealed to other key servers'),
  ).action(async (id: string, flags: CopyFlags) => {
    const { client, signer } = await session.signedIn();
    answerCopied(session, await client.reseal({ ...copyOptions(session, flags), signer, id }));
  });
}

async function renew(session: Session, ids: string[], flags: RenewFlags): Promise<void> {
  const budget = flags.budget === undefined ? undefined : parseCoins('--budget', flags.budget);
  const { client, signer } = await session.signedIn();
  const chosen = await selection(session, ids, flags.all);
  const { renewed, unfunded, expired, cost, gas, shortfall } = await client.storage.renew({
    ...flags,
    ...chosen,
    signer,
    budget,
    withGas: true,
  });
  if (ids.length > 0 && expired.length > 0 && renewed.length === 0) {
    throw new SheepskinError('wrong_state', EXPIRED_ADVICE);
  }
  // So that a scheduler which runs this takes notice.
  if (!flags.dryRun && (shortfall || expired.length > 0)) process.exitCode = 1;
  const rows = renewed.map((blob) => [...blobCells(blob), `${formatCoins(blob.cost)} WAL`]);
  session.answer(
    {
      renewed: renewed.map((blob) => ({ ...blob, cost: String(blob.cost) })),
      unfunded: unfunded.map(toJson),
      expired: expired.map(toJson),
      cost: String(cost),
      gas: gas?.toString(),
      shortfall,
    },
    ...(rows.length > 0 ? table([['STORED UNTIL', 'BLOB', 'HOLDS', 'COST'], ...rows]) : []),
    `${flags.dryRun ? 'Would renew' : 'Renewed'} ${counted(renewed.length, 'blob')} for ${formatCoins(cost)} WAL.`,
    ...(gas ? [`The account also needs about ${formatCoins(gas)} SUI for gas.`] : []),
    ...(shortfall ? [`${shortfall} What ends first was renewed with what there was.`] : []),
    ...(unfunded[0]
      ? [
          `${shortfall ? 'That' : 'The budget'} did not stretch to ${counted(unfunded.length, 'blob')}, of which the first ends ${formatTime(unfunded[0].storedUntil)}.`,
        ]
      : []),
    ...(expired.length > 0
      ? [`${counted(expired.length, 'blob')} expired. ${EXPIRED_ADVICE}`]
      : []),
  );
}

async function selection(session: Session, ids: string[], all = false): Promise<Selection> {
  if (ids.length > 0) return { ids };
  return all ? {} : { account: (await session.signer()).toSuiAddress() };
}

function blobCells({
  storedUntil,
  blobId,
  credentials,
}: Pick<BlobStatus, 'storedUntil' | 'blobId' | 'credentials'>): string[] {
  const holds =
    credentials.length === 1 ? credentials[0]! : counted(credentials.length, 'credential');
  return [formatTime(storedUntil), blobId, holds];
}

function toJson(blob: BlobStatus): object {
  return { ...blob, funds: String(blob.funds) };
}

function withCopyFlags(command: Command): Command {
  return command
    .option(
      '--key-server <id>',
      "repeat for more (default: the federation's present ones)",
      collect,
    )
    .option('--threshold <n>', 'how many of them must answer', wholeNumber)
    .option('--epochs <n>', 'Walrus epochs to store it for, 1 to 53', wholeNumber)
    .option('--force', 'even if such a copy is stored already');
}

function copyOptions({ onProgress }: Session, { keyServer, ...flags }: CopyFlags) {
  return { ...flags, keyServers: keyServer, onProgress };
}

function answerCopied(session: Session, copied: Copied): void {
  if (!copied.isCurrent) {
    const message =
      'The credential has been amended since this backup, which restores an earlier revision.';
    session.warn([{ message }]);
  }
  const until = formatTime(copied.storedUntil);
  session.answer(
    copied,
    copied.unchanged
      ? `It is already stored until ${until}, sealed to those key servers. Nothing was changed.`
      : `Stored until ${until}, as blob ${copied.blobId}.`,
  );
}

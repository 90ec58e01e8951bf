// An office's people.
import { existsSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { linkRows } from '../../src/common.ts';
import {
  claimLinksCsv,
  SheepskinError,
  STAFF_ROLES,
  type Person,
  type PersonOptions,
  type SheepskinClient,
  type StaffRole,
} from '../../src/index.ts';
import { parseTime } from '../arguments.ts';
import { checkWritable, writePrivate } from '../files.ts';
import { findMember } from '../members.ts';
import type { Session } from '../session.ts';
import { formatTime, note, table } from '../terminal.ts';

const OFFICE = [
  '--office <member>',
  'the office, by its number or by anyone who works in it',
] as const;
const FEDERATION = ['--federation <id>', 'default: the first that is trusted'] as const;

interface Place {
  office: string;
  federation?: string;
}

export function addStaffCommands(program: Command, session: Session): void {
  const staff = program.command('staff').description('the people who work in an office');
  const aboutOne = (name: string, description: string): Command =>
    staff
      .command(`${name} <who>`)
      .description(description)
      .requiredOption(...OFFICE)
      .option(...FEDERATION);

  async function read(who: string, flags: Place): Promise<[SheepskinClient, PersonOptions]> {
    const { client, signer } = await session.signedIn();
    const { federation } = flags;
    const { number: office } = await findMember(session, { federation }, flags.office);
    const account = await session.home.address(who);
    const onProgress = (checked: number): void => note(`Checked ${checked} credentials...`);
    return [client, { signer, federation, office, account, onProgress }];
  }

  aboutOne('add', 'add a person to an office below the signer, or change their role or label')
    .addOption(
      new Option(
        '--role <role>',
        'a clerk finds, issues and fulfils; a registrar does everything; an agent is a server',
      )
        .choices(STAFF_ROLES)
        .makeOptionMandatory(),
    )
    .option('--label <text>', "their name in the office's history; it is sealed")
    .action(async (who: string, flags: Place & { role: StaffRole; label?: string }) => {
      const [client, options] = await read(who, flags);
      const { role, label } = flags;
      const added = await client.staff.add({ ...options, role, label });
      const { office, account } = options;
      const { sui, wal } = await client.admin.balance(account);
      session.answer(
        { ...added, office, account, role, label: label ?? null },
        `${label ?? who} is ${added.was && added.was !== role ? 'now ' : ''}${role === 'agent' ? 'an' : 'a'} ${role} of office #${office}.`,
        ...(sui > 0n && wal > 0n ? [] : ['Their account needs SUI and WAL before they can issue.']),
      );
    });

  aboutOne('remove', 'stop a person at once; what they did stands')
    .option(
      '--compromised-since <time>',
      'their key was stolen: nothing that it did from then on counts',
    )
    .action(async (who: string, flags: Place & { compromisedSince?: string }) => {
      const [client, options] = await read(who, flags);
      const since = flags.compromisedSince;
      const compromisedSince =
        since === undefined ? undefined : parseTime(since, await client.view.now());
      const removed = await client.staff.remove({ ...options, compromisedSince });
      session.warn(removed.warnings);
      const groups = {
        'Issued with the stolen key, and so to be voided and issued again': removed.failing,
        'Claimed by a link that the thief could make, and so to be confirmed': removed.inDoubt,
        'Waiting for a claim link that has ended': removed.linksEnded,
      };
      session.answer(
        { ...removed, office: options.office, account: options.account, compromisedSince },
        compromisedSince !== undefined
          ? `Nothing counts that ${who} did from ${formatTime(compromisedSince)} on, honest sanctions and corrections included. The office goes on.`
          : `${who} ${removed.changed ? 'no longer works in' : 'had already left'} office #${options.office}. What they did stands.`,
        ...Object.entries(groups).flatMap(([title, ids]) =>
          ids.length > 0 ? [`${title}:`, ...ids] : [],
        ),
        'A registrar of the office sees with `staff links` which graduates should get a new claim link.',
      );
    });

  aboutOne('reinstate', "clear the theft of a person's key as a false alarm").action(
    async (who: string, flags: Place) => {
      const [client, options] = await read(who, flags);
      const result = await client.staff.reinstate(options);
      session.answer(
        result,
        `The alarm is cleared. Credentials settled: ${result.settled.length}.`,
      );
    },
  );

  staff
    .command('list')
    .description("who works and has worked in the signer's office, or in those below the signer")
    .option(...OFFICE)
    .option(...FEDERATION)
    .action(async ({ federation, office: given }: Partial<Place>) => {
      const { client, signer } = await session.signedIn();
      const office = given ? (await findMember(session, { federation }, given)).number : undefined;
      const people = await client.staff.list({ signer, federation, office });
      const rows = people.map((it) => [
        `#${it.office} ${it.officeName}`,
        it.label ?? (it.isFounder ? '(the founder)' : ''),
        it.role,
        standingOf(it),
        it.account,
      ]);
      const lines = table([['OFFICE', 'NAME', 'ROLE', 'STANDING', 'ACCOUNT'], ...rows]);
      session.answer(
        people,
        ...(rows.length > 0 ? lines : ['There is no office below this account.']),
      );
    });

  staff
    .command('links')
    .description('the unused claim links that a theft has ended, or that a leaver may still know')
    .option(
      '--replace <file>',
      'end those that still work, and write a new link for each graduate to this CSV',
    )
    .action(async ({ replace: path }: { replace?: string }) => {
      const { client, signer } = await session.signedIn();
      if (path) await checkNew(path);
      const onProgress = (done: number, total: number): void => note(`${done} of ${total}...`);
      const links = await client.staff.doubtfulLinks({ signer, onProgress });
      if (links.length === 0) return session.answer({ links }, 'No claim link needs replacing.');
      const rows = links.map(({ serial, name, state, id }) => [
        serial ?? '',
        name ?? '',
        path ? 'replaced' : STATES[state],
        id,
      ]);
      const lines = table([['SERIAL', 'NAME', 'LINK', 'ID'], ...rows]);
      if (!path) return session.answer({ links }, ...lines, 'Add --replace FILE to make new ones.');

      const id = links.map((it) => it.id);
      const soFar: { id: string; link: string }[] = [];
      const onReplacing = async (more: typeof soFar): Promise<void> => {
        for (const it of more) soFar.push(it);
        await writePrivate(path, await claimLinksCsv(linkRows(links, soFar)));
      };
      const made = await client.claimLinks({ signer, id, replace: true, onProgress, onReplacing });
      session.answer(
        { links, replaced: made.length, file: path },
        ...lines,
        `New links are in ${path}. Add each graduate's email address there, and send them with \`mail\`.`,
      );
    });
}

/** A file that is there may hold the only copy of other links. */
async function checkNew(path: string): Promise<void> {
  await checkWritable(path);
  if (!existsSync(path)) return;
  throw new SheepskinError('invalid_input', `${path} exists already. Choose a new file.`);
}

const STATES = { ended: 'ended by a theft', known: 'works, but may be known' };

function standingOf({ standing, joinedAt, leftAt }: Person): string {
  if (standing.kind === 'compromised') return `key stolen since ${formatTime(standing.since)}`;
  if (leftAt !== null) return `left ${formatTime(leftAt)}`;
  return joinedAt === null ? 'at work' : `at work since ${formatTime(joinedAt)}`;
}

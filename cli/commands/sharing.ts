import type { Command } from 'commander';
import { documentTitleOf, shareTitleOf } from '../../src/formats/share-states.ts';
import type { Share } from '../../src/index.ts';
import { wholeNumber } from '../arguments.ts';
import { writeOutput } from '../files.ts';
import { PIN_HELP, pinToSet } from '../pins.ts';
import type { Session } from '../session.ts';
import { formatTime, note } from '../terminal.ts';

const KEPT_KEYS = 'A key or a file that was already fetched stays usable afterwards.';

interface ConsentFlags {
  for: string;
  recipient?: string;
  purpose?: string;
}

interface ShareFlags extends ConsentFlags {
  download?: boolean;
  show?: string[];
  claims: boolean;
  pin?: string | true;
  visits?: number;
}

interface ProveFlags {
  show: string[];
  for?: string;
  audience?: string;
  nonce?: string;
  out?: string;
}

function withConsentFlags(command: Command): Command {
  return command
    .requiredOption('--for <duration>', 'how long, such as 90m or 7d')
    .option('--recipient <name>', "who it is for; a link's pages carry this as their watermark")
    .option('--purpose <text>', 'what it is for');
}

export function addSharingCommands(program: Command, session: Session): void {
  withConsentFlags(
    program
      .command('grant <id...>')
      .description('let an address decrypt the original for a time')
      .requiredOption('--to <who>', 'the address or account'),
  ).action(async (id: string[], flags: ConsentFlags & { to: string }) => {
    const to = await session.home.address(flags.to);
    const { client, signer } = await session.signedIn();
    const made = await client.grant({ ...flags, signer, id, to, duration: flags.for });
    session.warn(made.warnings);
    session.answer(
      made,
      `Grant ${made.grant} lasts until ${formatTime(made.expiresAt)}.`,
      KEPT_KEYS,
    );
  });

  withConsentFlags(
    program
      .command('share <id...>')
      .description('make a link that shows watermarked pages of one or more credentials')
      .option('--download', 'also allow the original to be downloaded')
      .option('--show <claim...>', 'the sealed claims to list beside the pages (default: all)')
      .option('--no-claims', 'list no sealed claim')
      .option('--pin [digits]', PIN_HELP)
      .option('--visits <n>', 'how many times it may be opened', wholeNumber),
  ).action(async (id: string[], flags: ShareFlags) => {
    const { client, signer } = await session.signedIn();
    const show = flags.claims ? flags.show : [];
    const terms = { ...flags, ...pinToSet(flags.pin), show, duration: flags.for };
    const made = await client.share({ ...terms, signer, id });
    const { pin } = made;
    session.warn(made.warnings);
    session.answer(
      made,
      made.link,
      ...(pin === undefined ? [] : [`PIN: ${pin}. Send it by another route than the link.`]),
      `Grant ${made.grant}. Anyone with ${pin ? 'both' : 'this link'} can view until ${formatTime(made.expiresAt)}.`,
      flags.download ? 'A downloaded file cannot be taken back.' : 'After that, nothing opens.',
    );
  });

  program
    .command('shares [id]')
    .description(
      "everything that you have shared, or one credential's shares: state, terms and visits",
    )
    .action(async (id: string | undefined) => {
      const { client, signer } = await session.signedIn();
      const shares = await client.shares({ signer, id });
      const lines = shares.flatMap((share) => shareLines(share, id === undefined));
      session.answer(shares, ...(shares.length > 0 ? lines : ['Not shared.']));
    });

  program
    .command('extend <id> <grant>')
    .description('give a grant or a link more time; a link keeps its address, PIN and visits')
    .requiredOption('--for <duration>', 'how long from now, such as 90m or 7d')
    .action(async (id: string, grant: string, flags: { for: string }) => {
      const { client, signer } = await session.signedIn();
      const made = await client.extend({ signer, id, grant, duration: flags.for });
      session.warn(made.warnings);
      session.answer(made, `Grant ${made.grant} lasts until ${formatTime(made.expiresAt)}.`);
    });

  program
    .command('unshare <id> <grant>')
    .description('end a grant or a link early')
    .option('--keep-log', 'leave it listed, with its terms and its log')
    .action(async (id: string, grant: string, { keepLog }: { keepLog?: boolean }) => {
      const { client, signer } = await session.signedIn();
      await client.unshare({ signer, id, grant, keepLog });
      session.answer({ id, grant }, `Grant ${grant} has ended.`, KEPT_KEYS);
    });

  program
    .command('prove <id>')
    .description('make a signed proof of chosen claims')
    .requiredOption(
      '--show <name...>',
      'claims, groups (degree), parts (transcript.courses.0), serial or document',
    )
    .option('--for <duration>', 'how long it is good for (default: 30d)')
    .option('--audience <name>', 'the verifier it is meant for')
    .option('--nonce <text>', "that verifier's challenge")
    .option('--out <file>', 'write it to a file')
    .action(async (id: string, flags: ProveFlags) => {
      const { client, signer } = await session.signedIn();
      const made = await client.prove({ ...flags, signer, id, duration: flags.for });
      session.warn(made.warnings);
      if (flags.out) await writeOutput(flags.out, `${made.proof}\n`);
      session.answer(made, flags.out ? `Wrote ${flags.out}.` : made.proof);
      if (session.json) return;
      note(
        `Good until ${formatTime(made.expiresAt)}. What it shows cannot be taken back, and public claims show too.`,
      );
      if (client.config.worker) note(`It can be checked at ${client.config.worker.url}/p`);
    });
}

function shareLines(share: Share, namesCredential: boolean): string[] {
  const { id, grant, grantee, state, documents, expiresAt, expired, terms, link, pin, log } = share;
  const [, title] = shareTitleOf(share);
  const end = state === 'withdrawn' ? 'ended' : 'expired';
  const access = terms?.answer
    ? `answer with ${link ? 'pages' : 'originals'}`
    : link && (terms?.download ? 'link with download' : 'view-only link');
  const details = [
    `state: ${title}${state === 'paused' ? `, until ${formatTime(log!.pausedUntil!)}` : ''}`,
    !share.isReadable &&
      'Its details cannot be read, as their key servers do not answer. It can still be ended.',
    terms?.recipient && `for ${terms.recipient}`,
    terms?.purpose && `purpose: ${terms.purpose}`,
    terms?.answer && `reference: ${terms.answer.reference}`,
    state === 'undelivered' && `To send it: sheepskin redeliver ${id} ${grant}`,
    terms?.show && `shows: ${terms.show.join(', ') || 'no sealed claim'}`,
    ...(documents.length > 1 ? documents : []).map(
      (it) => `covers: ${it.id} (${documentTitleOf(it)})`,
    ),
    pin && `PIN: ${pin}`,
    expired ? null : link,
    ...(link ? logLines(share) : []),
  ];
  return [
    `Grant ${grant}${namesCredential ? ` of ${id}` : ''}: ${access ?? `to ${grantee}`}, ${expired ? end : 'until'} ${formatTime(expiresAt)}`,
    ...details.flatMap((detail) => (detail ? [`  ${detail}`] : [])),
  ];
}

function logLines({ log, terms }: Share): string[] {
  if (!log) return ['The worker did not answer, so its visits are not known.'];
  const limit = terms?.visits ? ` of ${terms.visits}` : '';
  return [
    `visits: ${log.visits}${limit}${log.locked ? ', and wrong PINs have locked it' : ''}`,
    ...log.events.map(
      ({ at, kind }) => `  ${formatTime(at)}  ${kind.replace('wrong_pin', 'wrong PIN')}`,
    ),
  ];
}

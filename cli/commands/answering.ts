import type { Command } from 'commander';
import { handedOver, OWN_WORD, SheepskinError, type InboxRequest } from '../../src/index.ts';
import { ask, formatTime, note } from '../terminal.ts';
import { readSubject } from '../arguments.ts';
import { requestLine } from '../inbox-reports.ts';
import type { Session } from '../session.ts';

export function addAnsweringCommands(program: Command, session: Session): void {
  program
    .command('answer <request> [id...]')
    .description(
      'send credentials to the receiver whose link that is; with no ID, show what they ask',
    )
    .option('--reference <text>', 'what they know you by, such as the number of your application')
    .option('--for <duration>', 'how long they have access (default: what they ask)')
    .action(async (given: string, id: string[], flags: { reference?: string; for?: string }) => {
      const [client, link] = [await session.client(), await readSubject(given)];
      if (id.length === 0) {
        const request = await client.readRequest(link);
        return session.answer(request, ...askingLines(request));
      }
      const { reference, for: duration } = flags;
      if (reference === undefined)
        throw new SheepskinError(
          'invalid_input',
          'Give --reference, so that the receiver knows whose this is.',
        );
      await agreeTo(session, link);
      const made = await client.answer({
        signer: await session.signer(),
        request: link,
        id,
        reference,
        duration,
      });
      session.warn(made.warnings);
      session.answer(
        made,
        `Sent to ${made.request.name}, who has access until ${formatTime(made.expiresAt)}.`,
        `To end it sooner: sheepskin unshare ${made.id} ${made.grant}`,
      );
    });

  program
    .command('redeliver <id> [grant]')
    .description(
      "send an answer that did not reach its inbox again: a credential's share, or an order's",
    )
    .action(async (id: string, grant: string | undefined) => {
      const { client, signer } = await session.signedIn();
      await client.redeliver({ signer, id, grant });
      session.answer({ id, grant, isDelivered: true }, 'The inbox has it.');
    });
}

/** Says what will be handed over. Someone at a terminal is asked, and a script goes on. */
export async function agreeTo(session: Session, link: string): Promise<void> {
  if (session.json) return;
  askingLines(await (await session.client()).readRequest(link)).forEach(note);
  if (process.stdin.isTTY && process.stderr.isTTY && !(await ask('Send it?'))) {
    throw new SheepskinError('invalid_input', 'Nothing was sent.');
  }
}

function askingLines(request: InboxRequest): string[] {
  return [
    `Asked by: ${request.name}${request.isClosed ? ' (closed)' : ''}`,
    `Why: ${request.purpose}`,
    `For: ${requestLine(request)}`,
    OWN_WORD,
    handedOver(request),
  ];
}

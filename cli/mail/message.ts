// From words and mailboxes to the bytes of a message.
import addressparser from 'nodemailer/lib/addressparser';
import MailComposer from 'nodemailer/lib/mail-composer';
import { quote, SheepskinError } from '../../src/common.ts';
import { isOneAddress } from '../../src/roster/email.ts';

export interface Mailbox {
  name: string;
  address: string;
}

export function composeMessage(
  words: Record<'subject' | 'text' | 'html', string>,
  mailboxes: { from: Mailbox; replyTo: Mailbox | undefined; to: Mailbox },
): Promise<Buffer> {
  const headers = { 'Auto-Submitted': 'auto-generated' };
  return new MailComposer({ ...words, ...mailboxes, headers, newline: 'windows' })
    .compile()
    .build();
}

export function parseMailbox(text: string): Mailbox {
  const [first, ...others] = addressparser(text, { flatten: true });
  const isAddress = first && (isOneAddress(first.address) || /^\w+@localhost$/.test(first.address));
  if (isAddress && others.length === 0 && !/\p{Cc}/u.test(text)) return first;
  const message = `${quote(text)} is not one address, such as "Registrar <registrar@example.edu>".`;
  throw new SheepskinError('invalid_input', message);
}

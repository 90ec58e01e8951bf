// What the agent writes, unless the office has worded it otherwise.
import type { MessageKind } from '../../src/index.ts';
import { FIRST_MESSAGE, REMINDER } from '../mail/template.ts';

function toGraduate(subject: string, body: string): string {
  return `Subject: ${subject}\n\nDear {{name}},\n\n${body}\n\n{{link}}\n\n{{institution}}\n`;
}

function toOffice(subject: string, body: string): string {
  return `Subject: ${subject}\n\n${body}\n\n{{link}}\n`;
}

export const WORDINGS: Record<MessageKind, string> = {
  claim: FIRST_MESSAGE,
  reminder: REMINDER,
  ready: toGraduate(
    'Your {{kind}} from {{institution}} is ready',
    '{{institution}} has issued your {{kind}}. Sign in with your passkey to read it, and to share it.',
  ),
  refund: toGraduate(
    'Your order for a {{kind}} was declined',
    '{{institution}} has declined your order for a {{kind}}. {{details}} Ask the registrar if you want to know why.',
  ),
  correction: toGraduate(
    'Your {{kind}} from {{institution}} has been corrected',
    '{{institution}} has corrected your {{kind}}. Your links show the correction by themselves. Any proof or badge that you made before has to be made again.',
  ),
  sanction: toGraduate(
    'A change to your {{kind}} from {{institution}}',
    'Your {{kind}} from {{institution}} has been {{details}}. Anyone who checks it is told so. The registrar can tell you more.',
  ),
  recovery: toGraduate(
    'Important: someone is recovering your {{kind}}. {{details}}',
    `Someone has told {{institution}} that you lost your passkey, and has asked it to move your {{kind}} to another account. {{details}}

If that was you, you need do nothing.

If it was not, object now: open the page below, sign in with your passkey, and choose "Veto the recovery". Then tell the registrar.`,
  ),
  waiting: toOffice(
    'Sheepskin: something waits for you',
    'These wait for a person at {{institution}}:\n\n{{details}}',
  ),
  funds: toOffice(
    "Sheepskin: the agent's funds are running out",
    'The agent of {{institution}} is low on SUI or WAL, and will stop fulfilling orders. Have an administrator top up its budget. Its account is {{details}}.',
  ),
  storage: toOffice(
    "Sheepskin: some documents' storage is running out",
    'Some documents of {{institution}} have less than 30 days of storage left, and are lost unless it is renewed. Have an administrator fund the renewal, or run `sheepskin storage renew`. Any whose storage has already ended need `sheepskin archive restore`.',
  ),
};

// The fields and forms that leave something for the agent to mail.
import type { JSX } from 'preact';
import { Choice, Field, Form, type Entered } from '../components/forms.tsx';
import type { Office, OfficeSession } from './office.ts';

export const NO_AGENT =
  'With an agent, which your administrator can add, claim links are mailed for you.';

/** Its value is the `send` of one credential. */
export function EmailField({ office }: { office: Office }): JSX.Element {
  if (office.agents.length === 0) return <p class="quiet">{NO_AGENT}</p>;
  return (
    <Field
      label="Student’s email address (optional)"
      hint="The agent mails any claim link there, and later news. Whoever gets a link can take the credential."
    >
      <EmailInput />
    </Field>
  );
}

export function MailChoice({ office }: { office: Office }): JSX.Element {
  if (office.agents.length === 0) return <p class="quiet">{NO_AGENT}</p>;
  return <Choice name="send">Have the agent mail each student, at the roster’s address</Choice>;
}

/** Not `type="email"`, which refuses addresses that the mail server takes. */
function EmailInput(props: { required?: boolean; defaultValue?: string }): JSX.Element {
  return <input name="send" inputMode="email" autocomplete="off" spellcheck={false} {...props} />;
}

interface SendProps extends OfficeSession {
  /** One student's credentials. */
  ids: string[];
  email?: string;
  /** Whether they are unclaimed. */
  hasLink: boolean;
  onDone: (news: string) => void;
}

export function SendForm({ session, office, ids, email, hasLink, onDone }: SendProps): JSX.Element {
  async function send(entered: Entered): Promise<void> {
    const to = entered.text('send') ?? '';
    const replace = entered.text('replace') !== undefined;
    let isMailed = false;
    for (const id of ids) {
      const left = await session.client.agent.send({ ...office.acting, id, email: to, replace });
      isMailed ||= left.hasLink;
    }
    const what = isMailed ? `${replace ? 'a new' : 'the'} claim link` : 'any news';
    onDone(`The agent will mail ${what} to ${to}.`);
  }

  return (
    <Form submit={hasLink ? 'Have it mailed' : 'Use this address'} onSubmit={send}>
      <Field
        label="Email address"
        hint={
          hasLink
            ? 'Whoever gets the link can take the credential, so one that the agent has mailed to another address is ended.'
            : 'News of a transcript, a correction or a recovery goes there.'
        }
      >
        <EmailInput required defaultValue={email} />
      </Field>
      {hasLink &&
        (office.may('relink') ? (
          <Choice name="replace">End the present link in any case, and mail a new one</Choice>
        ) : (
          <p class="quiet">Only a registrar can end a link.</p>
        ))}
    </Form>
  );
}

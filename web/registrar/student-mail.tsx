// The address at which the agent writes to one student.
import type { JSX } from 'preact';
import type { Mail, StudentFile } from '../../src/index.ts';
import { Loaded } from '../components/feedback.tsx';
import { SendForm } from './mail-forms.tsx';
import { MailState, useOutbox } from './mail.tsx';
import { hasClaimLink, type OfficeSession } from './office.ts';
import type { StudentProps } from './student-forms.tsx';

function WithLastMail({
  student,
  children,
  ...registrar
}: OfficeSession & { student: StudentFile; children: (mail?: Mail) => JSX.Element }): JSX.Element {
  return (
    <Loaded from={useOutbox(registrar)} doing="Reading the mail">
      {(all) => children(all.findLast(({ id }) => student.credentials.some((it) => it.id === id)))}
    </Loaded>
  );
}

export function StudentEmail(props: OfficeSession & { student: StudentFile }): JSX.Element {
  return (
    <WithLastMail {...props}>
      {(mail) =>
        mail ? (
          <>
            <bdi>{mail.email}</bdi> <MailState mail={mail} />
          </>
        ) : (
          <span class="quiet">None, so the agent cannot warn them of a recovery.</span>
        )
      }
    </WithLastMail>
  );
}

/** Each link that is unused goes to the new address. With none, any credential can carry it. */
export function EmailForm(props: StudentProps): JSX.Element {
  const live = props.student.credentials.filter(({ status }) => status !== 'voided');
  const linked = live.filter((it) => hasClaimLink(props.office, it));
  const chosen = linked.length > 0 ? linked : live.filter(({ claimed }) => claimed).slice(-1);
  if (chosen.length === 0)
    return <p>This student has claimed nothing, and has no claim link that you can send.</p>;
  return (
    <WithLastMail {...props}>
      {(mail) => (
        <SendForm
          {...props}
          ids={chosen.map(({ id }) => id)}
          email={mail?.email}
          hasLink={linked.length > 0}
        />
      )}
    </WithLastMail>
  );
}

// A recovery from the records, for a graduate who has not asked through their own page.
import type { JSX } from 'preact';
import { recoveryCode, type Listed } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { Loaded, Notice } from '../components/feedback.tsx';
import { AddressField, Field, Form, type Entered } from '../components/forms.tsx';
import { kindsOf, LeftBehind } from '../components/recovery.tsx';
import { formatDate } from '../format.ts';
import { useLoad } from '../hooks.ts';

interface Props {
  session: Session;
  record: Listed;
  onDone: (news: string) => void;
}

export function RecoveryForm({ session: { client, signer }, record, onDone }: Props): JSX.Element {
  const { id, recovery } = record;
  const coverage = useLoad(() => client.recoveries.coverage({ signer, id }), []);

  async function start(entered: Entered): Promise<void> {
    const [to, code] = [entered.text('address')!, entered.text('code')];
    await client.recoveries.start({ signer, id, to, code });
    onDone('The recovery is started. Your faculty or university must now approve it.');
  }

  return (
    <>
      {recovery && (
        <Notice tone="caution" isStanding>
          A recovery to the account with the code {recoveryCode(recovery.to)}{' '}
          {recovery.approvedAt
            ? `was approved on ${formatDate(recovery.approvedAt)}`
            : `has awaited approval since ${formatDate(recovery.startedAt)}`}
          . Starting another replaces it.
        </Notice>
      )}
      <Loaded from={coverage} doing="Finding their credentials">
        {({ covered, left }) => (
          <Form submit="Start a recovery" onSubmit={start}>
            <p>
              Confirm who the student is first. This moves their {kindsOf(covered).toLowerCase()} 7
              days after your faculty or university approves, unless the present account objects.
            </p>
            <LeftBehind left={left} />
            <AddressField
              label="The address of the student’s new account"
              hint="It is easier if they choose “I lost my passkey”: you then find them under Requests. If their request cannot be sent, their page gives them this address to send to you."
            />
            <Field
              label="Their code, if they have read it to you"
              hint="It shows that the address is that of the person whom you have identified."
            >
              <input name="code" class="code" autocomplete="off" spellcheck={false} />
            </Field>
          </Form>
        )}
      </Loaded>
    </>
  );
}

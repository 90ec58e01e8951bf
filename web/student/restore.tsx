// Restoring and resealing, which the office pays for.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MAX_BACKUP_BYTES, type FollowedCopy } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { Notice } from '../components/feedback.tsx';
import { Field, Form, type Entered } from '../components/forms.tsx';
import { formatDate } from '../format.ts';
import { useLoad } from '../hooks.ts';
import type { Held } from './holdings.ts';

const STATES: Record<FollowedCopy['state'], string> = {
  asked: 'The registrar has it, and has not stored it yet.',
  declined: 'The registrar declined to store it. Ask them why.',
  stored: 'The registrar has stored it. Open the document once, to make sure.',
};

export function RestoreForm(props: {
  session: Session;
  credential: Held;
  /** Its file is no longer stored, so only a backup will do. */
  hasEnded: boolean;
}): JSX.Element {
  const { client, signer } = props.session;
  const { id, kind } = props.credential;
  const last = useLoad(() => client.requests.copies({ ids: [id] }), []);
  const [isNeedless, setNeedless] = useState(false);

  async function send(entered: Entered, say: (step: string) => void): Promise<void> {
    const [file] = entered.files('backup');
    if (file && file.size > MAX_BACKUP_BYTES) {
      throw new Error(`${file.name} is too large to be a backup.`);
    }
    say('Sending a new copy');
    const backup = file && new Uint8Array(await file.arrayBuffer());
    setNeedless(!(await client.requests.askForCopy({ signer, id, backup })));
    last.reload();
  }

  const [copy] = last.value ?? [];
  return (
    <Form submit="Send a copy to the registrar" onSubmit={send}>
      <p>
        Do this if your {kind} no longer opens, or if your university asks you to renew its
        encryption. This browser encrypts a new copy, and the registrar pays to store it. They can
        neither read it nor change it.
      </p>
      <Field
        label="Your backup"
        hint={
          props.hasEnded
            ? `The zip file that “Back up” gave you. If you have none, ask the registrar to issue your ${kind} again.`
            : 'Leave this empty if the document still opens.'
        }
      >
        <input name="backup" type="file" accept=".zip,application/zip" required={props.hasEnded} />
      </Field>
      {isNeedless ? (
        <Notice tone="good">
          It is stored, and its encryption is up to date. Nothing was sent.
        </Notice>
      ) : (
        copy && (
          <Notice tone={copy.state === 'declined' ? 'caution' : 'good'}>
            You sent a copy on {formatDate(copy.askedAt)}. {STATES[copy.state]}
          </Notice>
        )
      )}
    </Form>
  );
}

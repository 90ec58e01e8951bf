import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { InboxRequest } from '../../src/index.ts';
import { REQUEST_LIMITS } from '../../src/links.ts';
import type { Session } from '../account/signed-in.tsx';
import { Dialog } from '../components/dialog.tsx';
import { DurationField } from '../components/duration-field.tsx';
import { optionsOf, Choice, Field, Form, Group, type Entered } from '../components/forms.tsx';
import { Handout } from '../components/handout.tsx';

const KINDS = {
  'diploma transcript': 'A diploma and a transcript',
  diploma: 'A diploma',
  transcript: 'A transcript',
  '': 'Any credential',
};
const AGES = {
  '': 'Any age',
  '7d': '7 days',
  '14d': '14 days',
  '30d': '30 days',
  '90d': '90 days',
};

export function NewRequest(props: {
  session: Session;
  onChange: () => void;
  onClose: () => void;
}): JSX.Element {
  const { session, onChange, onClose } = props;
  const [kinds, setKinds] = useState('diploma transcript');
  const [made, setMade] = useState<InboxRequest>();

  async function make(entered: Entered): Promise<void> {
    const request = await session.client.inbox.request({
      signer: session.signer,
      name: entered.text('name') ?? '',
      purpose: entered.text('purpose') ?? '',
      kinds: entered.text('kinds')?.split(' '),
      maxAge: entered.text('maxAge'),
      originals: entered.text('form') === 'originals',
      duration: entered.text('duration'),
    });
    setMade(request);
    onChange();
  }

  if (made) {
    return (
      <Dialog key="made" title="Your request is ready" onClose={onClose}>
        <Handout label="Link" link={made.link} />
        <p>
          Put it in your application form, or in an email. It works for any number of applicants
          until you close it, and you can find it again under Requests.
        </p>
        <button onClick={onClose}>Done</button>
      </Dialog>
    );
  }
  return (
    <Dialog title="Make a request" onClose={onClose}>
      <Form submit="Create the link" onSubmit={make}>
        <Field label="Who asks" hint="Graduates are told that nobody has checked this name.">
          <input name="name" required maxLength={REQUEST_LIMITS.name} autocomplete="organization" />
        </Field>
        <Field label="Why" hint="Say which reference to give, such as the application’s number.">
          <input name="purpose" required maxLength={REQUEST_LIMITS.purpose} />
        </Field>
        <div class="pair">
          <Field label="Ask for">
            <select name="kinds" onChange={(event) => setKinds(event.currentTarget.value)}>
              {optionsOf(KINDS)}
            </select>
          </Field>
          <Field label="A transcript may be as old as">
            <select name="maxAge" disabled={kinds === 'diploma'}>
              {optionsOf(AGES)}
            </select>
          </Field>
        </div>
        <div class="pair">
          <Group legend="You get">
            <Choice type="radio" name="form" value="pages" isChosen>
              Watermarked pages to view
            </Choice>
            <Choice type="radio" name="form" value="originals">
              Original files to download
            </Choice>
          </Group>
          <DurationField label="Each answer stays open for" initial="30d" />
        </div>
      </Form>
    </Dialog>
  );
}

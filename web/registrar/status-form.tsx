import type { JSX } from 'preact';
import { REASONS, type Listed, type Reason } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { useConfirm } from '../components/confirm.tsx';
import { Choice, Form, Group, type Entered } from '../components/forms.tsx';
import { humanize, plural } from '../format.ts';
import { ReasonField } from './reason-field.tsx';

const CHANGES = {
  suspend: 'Suspend: employers lose access while you look into it',
  revoke: 'Revoke: it verifies as revoked, and the student keeps their copy',
  reinstate: 'Reinstate: it is valid again',
  void: 'Void, for good: it is in the wrong hands, and nobody may open it again',
};

interface Props {
  session: Session;
  records: Listed[];
  onDone: (news: string) => void;
}

export function StatusForm({ session: { client, signer }, records, onDone }: Props): JSX.Element {
  const [confirm, confirming] = useConfirm();
  const isOne = records.length === 1;
  const subject = isOne ? titleOf(records[0]!) : plural(records.length, 'credential');

  async function change(entered: Entered, say: (step: string) => void): Promise<void> {
    const action = entered.text('action') as keyof typeof CHANGES;
    const question = {
      title: `${humanize(action)} ${isOne ? 'this credential' : subject}?`,
      ...(action === 'void'
        ? {
            text: `${subject} will never open again, even for the student. This cannot be undone: you can only issue a replacement.`,
            yes: 'Void for good',
          }
        : {
            text: 'You can change their status again, but this stays in their public history.',
            yes: `${humanize(action)} them`,
          }),
    };
    if ((action === 'void' || !isOne) && !(await confirm(question))) return;
    const {
      status,
      changed,
      unchanged,
      warnings = [],
    } = await client[action]({
      signer,
      id: records.map(({ id }) => id),
      reason: entered.text('reason') as Reason,
      onProgress: (done, total) => say(`Changed ${done} of ${total}`),
    });
    const some = (ids: string[]): string => (isOne ? subject : plural(ids.length, 'credential'));
    const chosen = new Set(records.map(({ id }) => id));
    const { own = [], along = [] } = Object.groupBy(changed, (id) =>
      chosen.has(id) ? 'own' : 'along',
    );
    const news = [
      own.length > 0 && `${some(own)} ${own.length > 1 ? 'are' : 'is'} now ${status}.`,
      along.length > 0 &&
        `That reaches ${plural(along.length, 'credential')} belonging to ${isOne ? 'it' : 'them'}.`,
      unchanged.length > 0 &&
        `${some(unchanged)} ${unchanged.length > 1 ? 'were' : 'was'} ${status} already, and did not change.`,
    ].filter((it) => it !== false);
    onDone([...news, ...warnings.map(({ message }) => message)].join(' '));
  }

  return (
    <>
      <Form submit="Change the status" onSubmit={change}>
        <Group legend="Change">
          {Object.entries(CHANGES).map(([action, label]) => (
            <Choice key={action} type="radio" name="action" value={action} isRequired>
              {label}
            </Choice>
          ))}
        </Group>
        <ReasonField reasons={REASONS} />
        <p class="quiet">
          A translation or a supplement changes with the degree that it belongs to.
        </p>
      </Form>
      {confirming}
    </>
  );
}

export function titleOf({ kind, name, serial, program }: Listed): string {
  return `${humanize(kind)} of ${name ?? serial}${program ? ` (${program})` : ''}`;
}

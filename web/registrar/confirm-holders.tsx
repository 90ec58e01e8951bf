// After a theft, the office says which of the accounts that claimed a credential are the graduates'.
import type { JSX } from 'preact';
import type { Listed } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { Form } from '../components/forms.tsx';
import { Table } from '../components/table.tsx';
import { plural } from '../format.ts';

interface Props {
  session: Session;
  records: Listed[];
  onDone: (news: string) => void;
}

export function ConfirmHolders({
  session: { client, signer },
  records,
  onDone,
}: Props): JSX.Element {
  return (
    <Form
      submit={`Confirm ${plural(records.length, 'holder')}`}
      onSubmit={async (_, say) => {
        const { confirmed } = await client.confirmHolders({
          signer,
          id: records.map(({ id }) => id),
          onProgress: (done, total) => say(`Confirmed ${done} of ${total}`),
        });
        onDone(`Confirmed ${plural(confirmed.length, 'holder')}.`);
      }}
    >
      <p>
        A thief could have used the claim link. Confirm an account only if the graduate has told
        you, by a way that you trust, that it is theirs. Otherwise make a new claim link, which
        takes the credential back.
      </p>
      <Table
        label="Holders to confirm"
        items={records}
        columns={{
          Name: ({ name }) => <strong>{name}</strong>,
          Number: ({ serial }) => serial,
          Account: ({ holder }) => <code>{holder}</code>,
        }}
      />
    </Form>
  );
}

// Who works in the office, and what they have done.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { actsCsv } from '../../src/index.ts';
import { Loaded, Notice } from '../components/feedback.tsx';
import { Field, Form, type Entered } from '../components/forms.tsx';
import { People } from '../components/people.tsx';
import { saveFile } from '../files.ts';
import { plural } from '../format.ts';
import type { OfficeSession } from './office.ts';
import { useShared } from './store.ts';

export function Team({ session: { client, signer }, office }: OfficeSession): JSX.Element {
  const { federation, accreditation } = office.acting;
  const loading = useShared('staff', () =>
    client.staff.list({ signer, federation, office: accreditation }),
  );
  const [news, setNews] = useState<string>();

  async function save(entered: Entered, say: (step: string) => void): Promise<void> {
    setNews(undefined);
    const [first, last] = [entered.text('from'), entered.text('to')];
    const acts = await client.staff.acts({
      ...office.acting,
      from: first ? new Date(`${first}T00:00`).getTime() : undefined,
      until: last ? new Date(`${last}T23:59:59.999`).getTime() + 1 : undefined,
      onProgress: (read) => say(`Read ${plural(read, 'credential')}`),
    });
    if (acts.length > 0) saveFile('acts.csv', await actsCsv(acts));
    setNews(
      acts.length > 0
        ? `Exported ${plural(acts.length, 'act')}.`
        : 'Nothing was done in that period.',
    );
  }

  return (
    <div class="workspace">
      <section class="card">
        <h2>Who works here</h2>
        <Loaded from={loading} doing="Reading the staff">
          {(people) => <People people={people} account={signer.toSuiAddress()} />}
        </Loaded>
        <p class="quiet">Your administrator adds and removes people, and names them.</p>
      </section>
      <section class="card">
        <h2>For an auditor</h2>
        <Form submit="Export the acts" onSubmit={save}>
          <p>
            A spreadsheet of who did what, and when. It names students, so keep it as you keep the
            records.
          </p>
          <div class="pair">
            <Field label="From">
              <input type="date" name="from" />
            </Field>
            <Field label="Up to">
              <input type="date" name="to" />
            </Field>
          </div>
        </Form>
        {news && <Notice tone="good">{news}</Notice>}
      </section>
    </div>
  );
}

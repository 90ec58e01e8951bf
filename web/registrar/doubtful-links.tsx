// After someone has left or a key was stolen, the graduates who should get a new claim link.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { linkRows } from '../../src/common.ts';
import { claimLinksCsv, type DoubtfulLink } from '../../src/index.ts';
import { Dialog } from '../components/dialog.tsx';
import { Notice } from '../components/feedback.tsx';
import { Form } from '../components/forms.tsx';
import { Problem } from '../components/problem.tsx';
import { Table } from '../components/table.tsx';
import { saveFile } from '../files.ts';
import { plural } from '../format.ts';
import type { OfficeSession } from './office.ts';
import { useShared } from './store.ts';

const KINDS = {
  ended: {
    news: (count: string) =>
      `A stolen key has ended ${count}. No graduate can claim by such a link, so send each a new one.`,
    title: 'Graduates who need a new link',
    advice: 'Their old links no longer work.',
  },
  known: {
    news: (count: string) =>
      `Someone who is not a registrar here, such as a person who has left, may know ${count}. Such a link goes on working unless you replace it.`,
    title: 'Links that someone else may know',
    advice:
      'The links in their mail will never work again, so replace them only if you will send the new ones.',
  },
};

interface Props extends OfficeSession {
  onDone: (news: string) => void;
}

export function DoubtfulLinks({ session, office, onDone }: Props): JSX.Element {
  const { client, signer } = session;
  const { value = [], error } = useShared('links', () => client.staff.doubtfulLinks(office.acting));
  const [open, setOpen] = useState<DoubtfulLink['state']>();
  const byState = Map.groupBy(value, ({ state }) => state);

  async function replace(links: DoubtfulLink[], say: (step: string) => void): Promise<void> {
    await client.claimLinks({
      signer,
      id: links.map(({ id }) => id),
      replace: true,
      onProgress: (done, total) => say(`Replaced ${done} of ${total}`),
      async onReplacing(made) {
        saveFile('claim-links.csv', await claimLinksCsv(linkRows(links, made)));
      },
    });
    setOpen(undefined);
    onDone(
      `Replaced ${plural(links.length, 'claim link')}. Send each graduate theirs, from the file that was downloaded.`,
    );
  }

  return (
    <>
      {error !== undefined && (
        <Notice tone="caution">
          <p>It could not be checked whether any claim link needs replacing.</p>
          <Problem error={error} />
        </Notice>
      )}
      {[...byState]
        .sort(([a], [b]) => a.localeCompare(b))
        .map(([state, links]) => (
          <Notice key={state} tone={state === 'ended' ? 'bad' : 'caution'} isStanding>
            <p>{KINDS[state].news(plural(links.length, 'unused claim link'))}</p>
            <button class="plain small" onClick={() => setOpen(state)}>
              Review {plural(links.length, `${state} link`)}
            </button>
          </Notice>
        ))}
      {open && byState.has(open) && (
        <Dialog title={KINDS[open].title} onClose={() => setOpen(undefined)}>
          <Form
            submit="Make and download new links"
            onSubmit={(_, say) => replace(byState.get(open)!, say)}
          >
            <p>{KINDS[open].advice}</p>
            <Table
              label="Graduates"
              items={byState.get(open)!}
              columns={{
                Name: ({ name }) => <strong>{name}</strong>,
                Number: ({ serial }) => serial,
              }}
            />
          </Form>
        </Dialog>
      )}
    </>
  );
}

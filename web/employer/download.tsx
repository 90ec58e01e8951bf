import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { numberOfReceived } from '../../src/common.ts';
import type { InboxOptions, Pulled, Received } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Notice } from '../components/feedback.tsx';
import { Choice, Form, Group, type Entered } from '../components/forms.tsx';
import { saveFile } from '../files.ts';
import { plural } from '../format.ts';
import { downloadedOf, MOST_MIB, zipFolder } from './zip.ts';
import type { Listing } from './listing.ts';

export function DownloadDialog(props: {
  session: Session;
  listing: Listing;
  shown: Received[];
  onClose: () => void;
}): JSX.Element {
  const { session, listing, shown, onClose } = props;
  const [isNew] = useState(() => newAmong(shown));
  const [pulled, setPulled] = useState<Pulled[]>();
  const [closing] = useState(() => new AbortController());
  useEffect(() => () => closing.abort(), []);
  const all = shown.filter(({ isOpen, isOriginal }) => isOpen && isOriginal);
  const unseen = all.filter(isNew);

  async function download(entered: Entered, say: (step: string) => void): Promise<void> {
    const { client, signer } = session;
    const { signal } = closing;
    const places = new Set(shown.map(numberOfReceived));
    const isAll = entered.text('which') !== 'new';
    const only = (it: Received): boolean =>
      places.has(numberOfReceived(it)) && (isAll || isNew(it));
    const onProgress: InboxOptions['onProgress'] = ({ done, total }) =>
      say(`Checked ${done} of ${plural(total, 'document')}`);
    const folder = zipFolder();
    // A pull would wait for the list to finish.
    listing.stop();
    try {
      const { documents } = await client.inbox.pull({ signer, folder, only, onProgress, signal });
      const zip = await folder.zip();
      if (signal.aborted) return;
      saveFile(`credentials-${new Date().toISOString().slice(0, 10)}.zip`, zip);
      remember(documents);
      setPulled(documents);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      listing.reload();
    }
  }

  const saved = pulled?.filter(({ file }) => file).length ?? 0;
  return (
    <Dialog title="Download what the list shows" onClose={onClose}>
      {pulled ? (
        <>
          <Notice tone={saved === pulled.length ? 'good' : 'caution'}>
            <p>The zip has {plural(saved, 'original')}.</p>
            {saved < pulled.length && (
              <p>It has no file for {plural(pulled.length - saved, 'document')}. See status.csv.</p>
            )}
          </Notice>
          <button onClick={onClose}>Done</button>
        </>
      ) : (
        <Form submit="Download the zip" onSubmit={download}>
          <p>
            Each original is checked again, and goes into one zip if it is valid. With them come
            index.txt, for your admissions system to import, and status.csv, which also lists what
            is not valid, has ended, or came as pages.
          </p>
          {unseen.length < all.length ? (
            <Group legend="Include">
              <Choice type="radio" name="which" value="new" isChosen>
                Only those not downloaded before in this browser ({unseen.length})
              </Choice>
              <Choice type="radio" name="which" value="all">
                All of them ({all.length})
              </Choice>
            </Group>
          ) : (
            <strong>The list has {plural(all.length, 'original')} that you can open.</strong>
          )}
          <p class="quiet">
            One download holds up to {MOST_MIB} MiB. For more, narrow the list, or use the command{' '}
            <code>sheepskin inbox pull</code>.
          </p>
        </Form>
      )}
    </Dialog>
  );
}

/** A correction is another edition. */
function editionOf(received: Received): string {
  return `${numberOfReceived(received)}.${received.revision}`;
}

/** One that has been revoked since its download is new too, so that status.csv says so. */
function newAmong(shown: Received[]): (received: Received) => boolean {
  const requests = [...new Set(shown.map(({ request }) => request))];
  const had = new Map(requests.map((id) => [id, new Set(downloadedOf(id).get())]));
  return (it) => it.verdict !== 'valid' || !had.get(it.request)?.has(editionOf(it));
}

function remember(pulled: Pulled[]): void {
  const saved = pulled.filter(({ file }) => file);
  for (const [request, documents] of Map.groupBy(saved, (it) => it.request)) {
    const kept = downloadedOf(request);
    kept.set([...new Set([...(kept.get() ?? []), ...documents.map(editionOf)])]);
  }
}

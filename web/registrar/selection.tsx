// What can be done to many records at once.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { linkRows } from '../../src/common.ts';
import { claimLinksCsv, recordsCsv, SheepskinError, type Listed } from '../../src/index.ts';
import { Dialog } from '../components/dialog.tsx';
import { Outcome } from '../components/feedback.tsx';
import { saveFile } from '../files.ts';
import { plural } from '../format.ts';
import { useAction } from '../hooks.ts';
import { ConfirmHolders } from './confirm-holders.tsx';
import { hasClaimLink, type OfficeSession } from './office.ts';
import { StatusForm } from './status-form.tsx';

interface Props extends OfficeSession {
  found: Listed[];
  /** Some of those. A record that a filter hides is never acted on. */
  selected: Listed[];
  select: (records: Listed[]) => void;
  onDone: (news: string) => void;
}

export function Selection({
  session,
  office,
  found,
  selected,
  select,
  onDone,
}: Props): JSX.Element {
  const { client, signer } = session;
  const action = useAction();
  const [open, setOpen] = useState<'status' | 'holders'>();
  const exported = selected.length > 0 ? selected : found;
  const unclaimed = selected.filter((it) => hasClaimLink(office, it) && it.status !== 'voided');
  const inDoubt = selected.filter(({ verdict }) => verdict === 'holder_unconfirmed');

  function finish(news: string): void {
    setOpen(undefined);
    select([]);
    onDone(news);
  }

  async function saveRecords(): Promise<void> {
    const { federation } = await client.view.memberships({
      federation: office.acting.federation,
      address: signer.toSuiAddress(),
    });
    saveFile('records.csv', await recordsCsv(exported, federation.properties));
  }

  async function saveLinks(say: (step: string) => void): Promise<void> {
    say('Finding the links');
    const made = await client.claimLinks({ signer, id: unclaimed.map(({ id }) => id) });
    const rows = linkRows(unclaimed, made);
    saveFile('claim-links.csv', await claimLinksCsv(rows));
    const lacking = rows.filter(({ link }) => !link).map(({ name, serial }) => name ?? serial);
    if (lacking.length === 0) return;
    const message = `The file has no link for ${lacking.join(', ')}. Choose Manage, then Claim link, to see why.`;
    throw new SheepskinError('wrong_state', message);
  }

  return (
    <>
      <div class="actions unprinted">
        {selected.length < found.length && (
          <button class="plain small" onClick={() => select(found)}>
            Select all {found.length.toLocaleString('en')}
          </button>
        )}
        {selected.length > 0 && (
          <button class="plain small" onClick={() => select([])}>
            Select none
          </button>
        )}
        {selected.length > 0 && office.may('sanction') && (
          <button class="small" onClick={() => setOpen('status')}>
            Change the status of {selected.length.toLocaleString('en')}
          </button>
        )}
        {inDoubt.length > 0 && office.may('recover') && (
          <button class="small" onClick={() => setOpen('holders')}>
            Review {plural(inDoubt.length, 'holder')} in doubt
          </button>
        )}
        {unclaimed.length > 0 && (
          <button class="plain small" onClick={() => action.run(saveLinks)}>
            Download {plural(unclaimed.length, 'claim link')}
          </button>
        )}
        {exported.length > 0 && (
          <button class="plain small" onClick={() => action.run(saveRecords)}>
            Export {plural(exported.length, 'record')}
          </button>
        )}
      </div>
      <Outcome action={action} />
      {open === 'status' && (
        <Dialog title={plural(selected.length, 'credential')} onClose={() => setOpen(undefined)}>
          <p class="quiet">All are checked before any is changed.</p>
          <StatusForm session={session} records={selected} onDone={finish} />
        </Dialog>
      )}
      {open === 'holders' && (
        <Dialog title="Holders in doubt" onClose={() => setOpen(undefined)}>
          <ConfirmHolders session={session} records={inDoubt} onDone={finish} />
        </Dialog>
      )}
    </>
  );
}

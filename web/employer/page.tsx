import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { useBackup } from '../account/backup.ts';
import type { Passkey } from '../account/passkey.ts';
import { SignedIn, type Session } from '../account/signed-in.tsx';
import { Loaded, Notice, Working } from '../components/feedback.tsx';
import { Tabs } from '../components/tabs.tsx';
import { useLoad } from '../hooks.ts';
import { Granted } from './granted.tsx';
import { Inbox } from './inbox.tsx';
import { Requests } from './requests.tsx';

export function EmployerPage(): JSX.Element {
  return (
    <SignedIn
      role="employer"
      title="Credentials shared with you"
      welcome="Sign in to ask graduates for their credentials, and to see what they have sent. It costs nothing. If you were sent a link, just open it: that needs no account."
    >
      {(session) => <Receiver session={session} />}
    </SignedIn>
  );
}

function Receiver({ session }: { session: Session }): JSX.Element {
  const { client, signer, passkey, heading } = session;
  const granted = useLoad(
    () => Promise.all([client.list({ signer, roles: ['grantee'] }), client.view.now()]),
    [],
  );
  const asked = useLoad(() => client.inbox.requests({ signer }), []);
  const withRequests = (Panel: typeof Requests) => (): JSX.Element => (
    <Loaded from={asked} doing="Opening your inbox">
      {(requests) => <Panel {...{ session, requests }} onChange={asked.reload} />}
    </Loaded>
  );
  const tabs = [
    { name: 'Inbox', panel: withRequests(Inbox) },
    { name: 'Requests', panel: withRequests(Requests) },
    { name: 'Sent to your address', panel: () => <Granted session={session} loading={granted} /> },
  ];
  // Someone who has only what was sent to their address starts there. It is decided once.
  const first = useRef<number>(null);
  if (!granted.isBusy && !asked.isBusy) {
    first.current ??= !asked.value?.length && granted.value?.[0].length ? 2 : 0;
  }
  return (
    <>
      {heading('Shared with you')}
      {passkey && <UnlessBackedUp passkey={passkey} />}
      {first.current !== null ? (
        <Tabs label="What you receive" tabs={tabs} addressAs="tab" first={first.current} />
      ) : (
        <Working>Looking for credentials</Working>
      )}
    </>
  );
}

function UnlessBackedUp({ passkey }: { passkey: Passkey }): JSX.Element | null {
  const backup = useBackup(passkey.credentialId);
  if (!backup || backup === 'made') return null;
  return (
    <Notice tone="caution" isStanding>
      Your passkey is not backed up. If it is lost with its device, so is this inbox, and nobody can
      recover it. Use a passkey that syncs for requests that you mean to keep.
    </Notice>
  );
}

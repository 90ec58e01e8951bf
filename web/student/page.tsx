import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Listed } from '../../src/index.ts';
import { SignedIn, type Session } from '../account/signed-in.tsx';
import { CredentialCard } from '../components/credential-card.tsx';
import { Empty, Loaded } from '../components/feedback.tsx';
import { Copyable } from '../components/handout.tsx';
import { Tabs } from '../components/tabs.tsx';
import { Viewer } from '../documents/viewer.tsx';
import { useLoad } from '../hooks.ts';
import { CustodyDialog, RecoveryWarning } from './custody.tsx';
import { Orders } from './orders.tsx';
import { ShareDialog } from './share-dialog.tsx';
import { Shares } from './shares.tsx';

export function StudentPage(): JSX.Element {
  return (
    <SignedIn
      role="student"
      title="Your credentials"
      welcome="Sign in to open and share your diplomas and transcripts. If your university sent you a claim link, open that first."
    >
      {(session) => <Student session={session} />}
    </SignedIn>
  );
}

function Student({ session }: { session: Session }): JSX.Element {
  const { client, signer, heading } = session;
  const loading = useLoad(
    () => Promise.all([client.list({ signer, roles: ['holder'] }), client.view.now()]),
    [],
  );
  const onChange = loading.reload;
  return (
    <>
      {heading('Your credentials')}
      <Loaded from={loading} doing="Finding your credentials">
        {([held, now]) => {
          const shared = { session, held, now, onChange };
          const tabs = [
            { name: 'Credentials', panel: () => <Credentials {...shared} /> },
            { name: 'Shares', panel: (isShown: boolean) => isShown && <Shares {...shared} /> },
            ...(client.config.orders
              ? [{ name: 'Orders', panel: (isShown: boolean) => isShown && <Orders {...shared} /> }]
              : []),
          ];
          return (
            <>
              {held.map((credential) => (
                <RecoveryWarning key={credential.id} {...{ session, credential, onChange }} />
              ))}
              <Tabs label="Your account" tabs={tabs} />
            </>
          );
        }}
      </Loaded>
    </>
  );
}

export interface Holdings {
  session: Session;
  held: Listed[];
  now: number;
  onChange: () => void;
}

function Credentials({ session, held, now, onChange }: Holdings): JSX.Element {
  const [open, setOpen] = useState<{ dialog: 'view' | 'share' | 'more'; credential: Listed }>();
  if (held.length === 0) {
    return (
      <Empty title="No credentials yet">
        <p>
          Open the claim link that your university sent you, or give your registrar this address.
        </p>
        <Copyable label="Your Sui address" text={session.signer.toSuiAddress()} />
      </Empty>
    );
  }
  const shown = open && { session, credential: open.credential, onClose: () => setOpen(undefined) };
  return (
    <>
      <div class="credentials">
        {held.toReversed().map((credential) => (
          <CredentialCard key={credential.id} credential={credential} now={now}>
            {credential.verdict === 'valid' && (
              <button onClick={() => setOpen({ dialog: 'share', credential })}>Share</button>
            )}
            {!['erased', 'voided'].includes(credential.verdict) && (
              <>
                <button class="plain" onClick={() => setOpen({ dialog: 'view', credential })}>
                  Open
                </button>
                <button class="plain" onClick={() => setOpen({ dialog: 'more', credential })}>
                  More
                </button>
              </>
            )}
          </CredentialCard>
        ))}
      </div>
      {shown && open.dialog === 'view' && <Viewer {...shown} />}
      {shown && open.dialog === 'share' && <ShareDialog {...shown} held={held} />}
      {shown && open.dialog === 'more' && <CustodyDialog {...shown} onChange={onChange} />}
    </>
  );
}

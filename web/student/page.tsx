import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { ASK_TO_BE_CONFIRMED } from '../../src/common.ts';
import { hasLostPasskey } from '../account/choice.ts';
import { SignedIn, type Session } from '../account/signed-in.tsx';
import { CredentialCard } from '../components/credential-card.tsx';
import { Empty, Loaded, Notice } from '../components/feedback.tsx';
import { Copyable } from '../components/handout.tsx';
import { Technical } from '../components/problem.tsx';
import { Tabs } from '../components/tabs.tsx';
import { Viewer } from '../documents/viewer.tsx';
import { useLoad } from '../hooks.ts';
import { ToMakeAgain } from './corrections.tsx';
import { CustodyDialog, RecoveryWarnings } from './custody.tsx';
import { EarlierTerms } from './earlier-terms.tsx';
import { withFormerName, withTitles, type Held, type Holdings } from './holdings.ts';
import { RecoveryState, RequestDialog } from './lost-passkey.tsx';
import { NoticeBoard, useNotices } from './notices.tsx';
import { Orders } from './orders.tsx';
import { PasskeyNotice } from './passkey-notice.tsx';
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
    () =>
      Promise.all([
        client.list({ signer, roles: ['holder'] }).then(withTitles),
        client.recoveries.follow({ address: signer.toSuiAddress() }),
        client.view.now(),
      ]),
    [],
  );
  const notices = useNotices(session);
  const [isArrival, setArrival] = useState(true);
  const [isAsking, setAsking] = useState(() => hasLostPasskey.get() === true);
  const onAsk = (): void => setAsking(true);
  const stopAsking = (): void => {
    hasLostPasskey.set(undefined);
    setAsking(false);
  };

  return (
    <>
      {heading('Your credentials')}
      <Loaded from={loading} doing="Finding your credentials">
        {([held, recoveries, now]) => {
          const shared = { session, held, notices, now, onChange: loading.reload };
          const isWaiting = recoveries.some(({ state }) => state !== 'finished');
          const tabs = [
            {
              name: 'Credentials',
              panel: () =>
                held.length > 0 ? (
                  <Credentials {...shared} onAsk={onAsk} />
                ) : (
                  <NoCredentials session={session} onAsk={isWaiting ? undefined : onAsk} />
                ),
            },
            { name: 'Shares', panel: (isShown: boolean) => isShown && <Shares {...shared} /> },
            ...(client.config.orders
              ? [
                  {
                    name: 'Orders',
                    panel: (isShown: boolean) =>
                      isShown && <Orders {...shared} isArrival={isArrival} />,
                  },
                ]
              : []),
          ];
          return (
            <>
              <RecoveryWarnings {...shared} />
              {recoveries.map((recovery) => (
                <RecoveryState
                  key={`${recovery.office} ${recovery.state}`}
                  {...{ ...shared, recovery, onAsk }}
                />
              ))}
              {!isAsking && <PasskeyNotice {...shared} />}
              <Tabs
                label="Your account"
                tabs={tabs}
                addressAs="tab"
                onChoose={() => setArrival(false)}
              />
              {isAsking && <RequestDialog {...shared} onClose={stopAsking} />}
            </>
          );
        }}
      </Loaded>
    </>
  );
}

function NoCredentials({ session, onAsk }: { session: Session; onAsk?: () => void }): JSX.Element {
  return (
    <Empty title="No credentials yet">
      {onAsk && (
        <>
          <p>
            Open the claim link that your university sent you. If you have claimed it before, it is
            under another passkey: sign out, and choose that one.
          </p>
          <button class="plain" onClick={onAsk}>
            I lost my passkey
          </button>
        </>
      )}
      <Technical>
        <p>A registrar can also issue straight to this address.</p>
        <Copyable label="Your Sui address" text={session.signer.toSuiAddress()} />
      </Technical>
    </Empty>
  );
}

type Shown = 'view' | 'share' | 'more';

function Credentials(props: Holdings & { onAsk: () => void }): JSX.Element {
  const { session, held, notices, now, onChange, onAsk } = props;
  const [open, setOpen] = useState<{ dialog: Shown; credential: Held }>();
  const isOver = ({ storedUntil }: Held): boolean => storedUntil !== null && storedUntil <= now;
  const shown = open && {
    session,
    notices,
    credential: open.credential,
    onClose: () => setOpen(undefined),
  };
  const bearing = withFormerName(held, notices.told ?? []);
  const newestFirst = held.toReversed();

  function cardOf(credential: Held): JSX.Element {
    const { id, title, verdict } = credential;
    const show = (dialog: Shown) => (): void => setOpen({ dialog, credential });
    const isClosed = ['erased', 'voided'].includes(verdict);
    const isInDoubt = verdict === 'holder_unconfirmed';
    const hasEnded = !isClosed && isOver(credential);
    return (
      <CredentialCard key={id} {...{ credential, title, now }}>
        {isInDoubt && (
          <Notice tone="caution" isStanding>
            {ASK_TO_BE_CONFIRMED}
          </Notice>
        )}
        {hasEnded && (
          <Notice tone="caution" isStanding>
            Its file is no longer stored. The credential itself has not expired.
          </Notice>
        )}
        {bearing.includes(credential) && (
          <Notice tone="caution" isStanding>
            It still bears your former name.
          </Notice>
        )}
        {hasEnded && <button onClick={show('more')}>Restore</button>}
        {verdict === 'valid' && !hasEnded && <button onClick={show('share')}>Share</button>}
        {!isClosed && (
          <>
            {!hasEnded && !isInDoubt && (
              <button class="plain" onClick={show('view')}>
                Open
              </button>
            )}
            <button class="plain" onClick={show('more')}>
              More
            </button>
          </>
        )}
      </CredentialCard>
    );
  }

  return (
    <>
      <NoticeBoard {...props} />
      <ToMakeAgain {...props} />
      <div class="credentials">{newestFirst.filter((it) => !it.isEarlier).map(cardOf)}</div>
      <EarlierTerms held={newestFirst}>
        {(all) => <div class="credentials">{all.map(cardOf)}</div>}
      </EarlierTerms>
      <button class="text" onClick={onAsk}>
        Some are under a passkey that I lost
      </button>
      {shown && open.dialog === 'view' && <Viewer {...shown} />}
      {shown && open.dialog === 'share' && <ShareDialog {...shown} held={held} />}
      {shown && open.dialog === 'more' && (
        <CustodyDialog {...shown} hasEnded={isOver(open.credential)} onChange={onChange} />
      )}
    </>
  );
}

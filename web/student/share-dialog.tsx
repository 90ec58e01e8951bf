import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Session } from '../account/signed-in.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Loaded } from '../components/feedback.tsx';
import { Tabs } from '../components/tabs.tsx';
import { useLoad } from '../hooks.ts';
import type { Held, Notices } from './holdings.ts';
import { FormerName, WithNotices } from './notices.tsx';
import { GrantForm, LinkForm, ProofForm, type Shareable } from './share-forms.tsx';

interface Props {
  session: Session;
  credential: Held;
  held: Held[];
  notices: Notices;
  onClose: () => void;
}

export function ShareDialog({ session, credential, held, notices, onClose }: Props): JSX.Element {
  const [made, setMade] = useState<{ title: string; body: ComponentChildren }>();
  const loading = useLoad(() => {
    const others = held.filter(({ id, verdict }) => verdict === 'valid' && id !== credential.id);
    return Promise.all([credential, ...others].map((each) => withSealedNames(session, each)));
  }, []);

  if (made) {
    return (
      <Dialog key="made" title={made.title} onClose={onClose}>
        {made.body}
        <button onClick={onClose}>Done</button>
      </Dialog>
    );
  }
  return (
    <Dialog title={`Share your ${credential.title.toLowerCase()}`} onClose={onClose}>
      <Loaded from={loading} doing="Reading its details">
        {(choices) => {
          const form = { session, choices, onMade: setMade };
          const tabs = [
            { name: 'By link', panel: () => <LinkForm {...form} /> },
            { name: 'To an account', panel: () => <GrantForm {...form} /> },
            { name: 'As a proof', panel: () => <ProofForm {...form} /> },
          ];
          return (
            <WithNotices notices={notices}>
              {(told) => (
                <>
                  <FormerName told={told} held={choices} />
                  <Tabs label="How to share" tabs={tabs} />
                </>
              )}
            </WithNotices>
          );
        }}
      </Loaded>
    </Dialog>
  );
}

async function withSealedNames({ client }: Session, listed: Held): Promise<Shareable> {
  const { claims, issuedAt } = (await client.view.credential(listed.id)).current;
  const sealed = claims.filter(({ value }) => value === null).map(({ property }) => property);
  // It may have been corrected since the page listed it.
  return { ...listed, sealed, amendedAt: issuedAt };
}

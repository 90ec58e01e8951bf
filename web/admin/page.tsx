import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { SignedIn, type Session } from '../account/signed-in.tsx';
import { Empty, Loaded, Notice } from '../components/feedback.tsx';
import { Copyable } from '../components/handout.tsx';
import { Tabs, type Tab } from '../components/tabs.tsx';
import { useLoad } from '../hooks.ts';
import { AddMember } from './add-member.tsx';
import { Budgets } from './budgets.tsx';
import type { Governing } from './governing.ts';
import { HandOver } from './hand-over.tsx';
import { Properties } from './properties.tsx';
import { findSeat, reread, type Seat } from './reading.ts';
import { Recoveries, RecoveriesWaiting } from './recoveries.tsx';
import { SetUp } from './set-up.tsx';
import { Settings } from './settings.tsx';
import { Tree } from './tree.tsx';
import { Usage } from './usage.tsx';

export function AdminPage(): JSX.Element {
  return (
    <SignedIn
      role="administrator"
      title="Administration"
      welcome="For whoever decides who may issue: a consortium, a university or a faculty."
    >
      {(session) =>
        session.client.config.federations.length === 0 ? (
          <SetUp session={session} />
        ) : (
          <Administration session={session} />
        )
      }
    </SignedIn>
  );
}

function Administration({ session }: { session: Session }): JSX.Element {
  const { client, signer, heading } = session;
  const address = signer.toSuiAddress();
  const loading = useLoad(() => findSeat(client, address), []);
  const capacity = loading.value?.capacities[0];
  return (
    <>
      {heading(capacity?.name ?? loading.value?.tree.name ?? 'Administration')}
      <Loaded from={loading} doing="Reading the federation">
        {(first) =>
          first ? (
            <Work session={session} first={first} />
          ) : (
            <Empty title="This account administers nothing here">
              <p>
                Ask your university or consortium for an invitation, or give them this address. If
                you issue documents, go to <a href="/registrar">the registrar’s office</a>.
              </p>
              <Copyable label="Your account’s address" text={address} />
            </Empty>
          )
        }
      </Loaded>
    </>
  );
}

function Work({ session, first }: { session: Session; first: Seat }): JSX.Element {
  const { client, signer } = session;
  const [state, setState] = useState(first);
  const [news, setNews] = useState<string>();

  async function onChanged(what: string, number?: number): Promise<void> {
    setNews(what);
    const seat = await reread(client, signer.toSuiAddress(), state);
    if (number !== undefined) await seat.directory.read([number]);
    setState(seat);
  }

  const governing: Governing = { ...state, session, announce: setNews, onChanged };
  const tabs: Tab[] = [{ name: 'Members', panel: () => <Tree {...governing} /> }];
  if (state.capacities.length > 0) {
    tabs.push(
      { name: 'Add a member', panel: () => <AddMember {...governing} /> },
      { name: 'Recoveries', panel: (isShown) => isShown && <Recoveries {...governing} /> },
      { name: 'Usage', panel: () => <Usage {...governing} /> },
    );
  }
  tabs.push(
    { name: 'Budgets', panel: (isShown) => isShown && <Budgets {...governing} /> },
    { name: 'Properties', panel: () => <Properties {...governing} /> },
  );
  if (client.config.worker?.administrator === signer.toSuiAddress()) {
    tabs.push({ name: 'Settings', panel: () => <Settings {...governing} /> });
  }
  if (state.capacities.includes(null)) {
    tabs.push({ name: 'Hand over', panel: () => <HandOver {...governing} /> });
  }
  return (
    <>
      {news && <Notice tone="good">{news}</Notice>}
      <RecoveriesWaiting {...governing} />
      <Tabs
        label="Administration"
        tabs={tabs}
        addressAs="tab"
        onChoose={() => setNews(undefined)}
      />
    </>
  );
}

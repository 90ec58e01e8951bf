import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { SignedIn, type Session } from '../account/signed-in.tsx';
import { go, Pane, usePlace } from '../address.tsx';
import { Empty, Loaded } from '../components/feedback.tsx';
import { Field } from '../components/forms.tsx';
import { Copyable } from '../components/handout.tsx';
import { Tabs } from '../components/tabs.tsx';
import { useLoad } from '../hooks.ts';
import { AgentAlerts, SignsOfLife } from './agent.tsx';
import { IssueClass, IssueOne } from './issue-forms.tsx';
import { Outbox } from './mail.tsx';
import { findOffices, type Office, type OfficeSession } from './office.ts';
import { Orders } from './orders.tsx';
import { Records } from './records.tsx';
import { Requests } from './requests.tsx';
import { Stored, useNewStore } from './store.ts';
import { Team } from './team.tsx';

/** These read what is sealed anyway, so the agent's alerts cost no further signature there. */
const UNLOCKING_TABS = ['Records', 'Orders', 'Mail'];

export function RegistrarPage(): JSX.Element {
  return (
    <SignedIn
      role="registrar"
      title="The registrar’s office"
      welcome="Sign in with the passkey or wallet that your institution has accredited. Documents are encrypted in this browser before they leave it."
    >
      {(session) => <Registrar session={session} />}
    </SignedIn>
  );
}

function Registrar({ session }: { session: Session }): JSX.Element {
  const { address } = usePlace();
  const loading = useLoad(() => findOffices(session), []);
  // A failure to look again must not cost the work in a tab.
  const known = useRef(loading.value);
  const offices = (known.current = loading.value ?? known.current);
  const chosen =
    offices?.length === 1 ? offices[0] : offices?.find(({ key }) => key === address.office);
  // A colleague who is sent the address may work in another office too.
  useLayoutEffect(() => {
    if (chosen && chosen.key !== address.office) go({ ...address, office: chosen.key }, 'replace');
  }, [chosen, address]);

  return (
    <>
      {session.heading(chosen?.member.name ?? 'The registrar’s office', chosen?.institution)}
      <Loaded from={{ ...loading, value: offices }} doing="Finding your office">
        {(offices) => (
          <>
            {offices.length === 0 && <NoOffice session={session} />}
            {offices.length > 1 && <OfficeMenu offices={offices} chosen={chosen} />}
            {offices.map((office) => (
              <Pane key={office.key} isShown={office === chosen}>
                {office.hasLapsed ? (
                  <Lapsed office={office} />
                ) : office.member.person?.role === 'agent' ? (
                  <AgentsKey />
                ) : (
                  <Work {...{ session, office }} lookAgain={loading.reload} />
                )}
              </Pane>
            ))}
          </>
        )}
      </Loaded>
    </>
  );
}

function OfficeMenu({ offices, chosen }: { offices: Office[]; chosen?: Office }): JSX.Element {
  const { address } = usePlace();
  // A link that named none of these offices still leads to what it was sent for.
  const kept = chosen ? { tab: address.tab } : address;
  return (
    <Field label="Office" hint="You work in several. All that you see and do here is in this one.">
      <select
        value={chosen?.key ?? ''}
        onChange={({ currentTarget }) => go({ ...kept, office: currentTarget.value })}
      >
        {!chosen && <option value="">Choose…</option>}
        {offices.map(({ key, names }) => (
          <option key={key} value={key}>
            {names.toReversed().join(', ')}
          </option>
        ))}
      </select>
    </Field>
  );
}

function Work({ lookAgain, ...registrar }: OfficeSession & { lookAgain: () => void }): JSX.Element {
  const { session, office } = registrar;
  const store = useNewStore();
  const offered = [
    ['Issue one', office.may('issue'), IssueOne],
    ['Issue a class', office.may('issue'), IssueClass],
    ['Records', true, Records],
    ['Requests', true, Requests],
    ['Orders', !!session.client.config.orders, Orders],
    ['Mail', true, Outbox],
    ['Staff', true, Team],
  ] as const;
  const tabs = offered.flatMap(([name, applies, Panel]) => {
    const panel = (): JSX.Element => (
      <>
        {UNLOCKING_TABS.includes(name) && <AgentAlerts {...registrar} />}
        <Panel {...registrar} />
      </>
    );
    return applies ? { name, panel } : [];
  });
  // Colleagues have been at work too, and an administrator may have changed this person's place.
  function onChoose(): void {
    store.refresh();
    lookAgain();
  }
  return (
    <Stored.Provider value={store}>
      <SignsOfLife office={office} />
      <Tabs label="The office’s work" tabs={tabs} addressAs="tab" onChoose={onChoose} />
    </Stored.Provider>
  );
}

function NoOffice({ session }: { session: Session }): JSX.Element {
  return (
    <Empty title="This account is not accredited to issue">
      <p>
        Ask your faculty or university for an invitation, or give them this address. If you are the
        one who accredits, go to <a href="/admin">Administration</a>.
      </p>
      <Copyable label="Your account’s address" text={session.signer.toSuiAddress()} />
    </Empty>
  );
}

function AgentsKey(): JSX.Element {
  return (
    <Empty title="This account is the office’s agent">
      <p>
        Its key belongs on the server that runs <code>sheepskin agent</code>, and has no work on
        this page. Sign in with your own passkey or wallet.
      </p>
    </Empty>
  );
}

/** Its records are shut to this account, so there is nothing to show. */
function Lapsed({ office: { member } }: { office: Office }): JSX.Element {
  const kind = member.person?.standing.kind ?? 'active';
  return kind === 'active' ? (
    <Empty title="This office can do nothing new">
      <p>
        It, or an office above it, is retired, is outside its term, or has had its key declared
        stolen. Ask your administrator to reinstate it, or to invite you again as its successor.
      </p>
    </Empty>
  ) : (
    <Empty title="This account no longer works here">
      <p>
        {kind === 'retired'
          ? 'You were removed from the staff. What you did until then stands.'
          : 'Its key was declared stolen. To go on working, ask your administrator for a new invitation, and make a new passkey.'}
      </p>
    </Empty>
  );
}

// The people of one office, for a member above it.
import { Fragment, type JSX } from 'preact';
import { useState } from 'preact/hooks';
import * as z from 'zod';
import { parseAddress } from '../../src/common.ts';
import { STAFF_ROLES, type Person } from '../../src/index.ts';
import { useConfirm } from '../components/confirm.tsx';
import { Loaded, Notice, Outcome } from '../components/feedback.tsx';
import { AddressField, Field, Form, type Entered } from '../components/forms.tsx';
import { Balance } from '../components/money.tsx';
import { aRole, People, personName, ROLES } from '../components/people.tsx';
import { humanize } from '../format.ts';
import { useAction, useLoad } from '../hooks.ts';
import type { Acting } from './effects.tsx';
import { lapseIn, type Governing } from './governing.ts';
import { InvitationCard, storedInvitations, useInvitations } from './invitations.tsx';
import { PersonDialog, PersonFields, personTermsOf } from './person.tsx';
import { TopUpDialog, usePrices, type Payee } from './top-up.tsx';

const termsSchema = z.object({ office: z.number(), label: z.string(), role: z.enum(STAFF_ROLES) });

type PersonTerms = z.infer<typeof termsSchema>;

export function Staff(acting: Acting): JSX.Element {
  const { session, tree, member } = acting;
  const { client, signer } = session;
  const office = { signer, federation: tree.id, office: member.number };
  const loading = useLoad(() => client.staff.list(office), []);
  const prices = usePrices(acting).value;
  const invitations = useInvitations(session, `staff.${tree.id}`, termsSchema);
  const [news, setNews] = useState<string>();
  const [managed, manage] = useState<Person>();
  const [payee, setPayee] = useState<Payee>();
  const [round, setRound] = useState(0);
  const [confirm, confirming] = useConfirm();
  const hasLapsed = lapseIn(acting, member) !== null;
  const invited = invitations.open.filter(({ terms }) => terms.office === member.number);
  const registrars = loading.value?.filter((it) => it.role === 'registrar' && it.leftAt === null);

  function onDone(what: string): void {
    manage(undefined);
    setNews(what);
    setRound((it) => it + 1);
    loading.reload();
  }

  async function admit(terms: PersonTerms, account: string): Promise<void> {
    await client.staff.add({ ...office, ...terms, account });
    onDone(`${terms.label} is ${aRole(terms.role)} of ${member.name}.`);
    setPayee({ name: terms.label, address: account });
  }

  async function add(entered: Entered): Promise<void> {
    const terms = { ...personTermsOf(entered), office: member.number };
    const address = entered.text('address');
    if (!address && terms.role !== 'agent')
      return invitations.invite(terms).then(() => setRound((it) => it + 1));
    const account = parseAddress(address ?? '');
    const known = loading.value?.findLast((it) => it.account === account);
    const lead = known
      ? `That is the account of ${personName(known)}, whose name and role this sets. `
      : '';
    const question = { title: 'Add this address?', text: lead + describe(terms), yes: 'Add it' };
    if (await confirm(question)) await admit(terms, account);
  }

  return (
    <>
      {news && <Notice tone="good">{news}</Notice>}
      <Loaded
        from={loading.isBusy ? { ...loading, value: undefined } : loading}
        doing="Reading the staff"
      >
        {(people) => (
          <>
            {registrars?.length === 0 && !hasLapsed && (
              <Notice tone="caution" isStanding>
                No registrar works here now, so corrections and recoveries wait. Add one.
              </Notice>
            )}
            <People
              people={people}
              account={signer.toSuiAddress()}
              more={{
                Budget: ({ account, leftAt }) =>
                  prices &&
                  leftAt === null && (
                    <Balance
                      key={account + round}
                      client={client}
                      address={account}
                      price={prices.inClass}
                    />
                  ),
                // Someone who has had two roles is managed by the later one.
                Action: (person) =>
                  person === people.findLast(({ account }) => account === person.account) && (
                    <div class="actions">
                      <button
                        class="plain small"
                        aria-label={`Manage ${personName(person)}`}
                        onClick={() => manage(person)}
                      >
                        Manage
                      </button>
                      {person.leftAt === null && (
                        <button
                          class="plain small"
                          aria-label={`Top up ${personName(person)}`}
                          onClick={() =>
                            setPayee({ name: personName(person), address: person.account })
                          }
                        >
                          Top up
                        </button>
                      )}
                    </div>
                  ),
              }}
            />
            {managed && (
              <PersonDialog
                {...acting}
                seats={people.filter(({ account }) => account === managed.account)}
                isOnlyRegistrar={registrars?.length === 1 && registrars[0] === managed}
                onDone={onDone}
                onClose={() => manage(undefined)}
              />
            )}
          </>
        )}
      </Loaded>
      {invited.map(({ terms, ...invitation }) => (
        <InvitationCard
          key={invitation.id}
          session={session}
          invitation={invitation}
          title={`Invitation for ${terms.label}`}
          submit="Add them"
          onConfirmed={(account) =>
            admit(terms, account).then(() => invitations.finish(invitation.id))
          }
          withdraw={invitations.withdraw}
        >
          <p>{describe(terms)}</p>
        </InvitationCard>
      ))}
      {hasLapsed ? (
        <p class="quiet">Nobody can join while the office is out of force.</p>
      ) : (
        <Fragment key={round}>
          <details>
            <summary>Invite a colleague</summary>
            <Form submit="Continue" onSubmit={add}>
              <PersonFields />
              <AddressField
                label="Their address, if they have a wallet already"
                hint="It is added with no invitation, so be sure that it is theirs."
                isOptional
              />
            </Form>
          </details>
          <details>
            <summary>Add an agent</summary>
            <Form submit="Add the agent" onSubmit={add}>
              <p>An agent {ROLES.agent}.</p>
              <input type="hidden" name="role" value="agent" />
              <Field label="Its name" hint="For the office’s history.">
                <input name="label" required maxLength={200} defaultValue="Agent" />
              </Field>
              <AddressField
                label="The address of its key"
                hint="Whoever runs it gets this from “sheepskin key new agent”, on its server."
              />
            </Form>
          </details>
        </Fragment>
      )}
      {confirming}
      {payee && (
        <TopUpDialog
          {...acting}
          announce={onDone}
          payee={payee}
          onClose={() => setPayee(undefined)}
        />
      )}
    </>
  );
}

/** Otherwise an invitation would be out of sight, in one office's dialog. */
export function OpenInvitations(
  props: Governing & { manage: (office: number) => void },
): JSX.Element {
  const { session, tree, directory, manage } = props;
  const open = storedInvitations(session, `staff.${tree.id}`, termsSchema).read();
  const action = useAction();
  return (
    <>
      {open.map(({ id, terms: { label, office } }) => (
        <Notice key={id} tone="caution" isStanding>
          <p>Your invitation for {label} is still open.</p>
          <button
            class="plain small"
            onClick={() => action.run(() => directory.read([office]).then(() => manage(office)))}
          >
            Finish inviting {label}
          </button>
        </Notice>
      ))}
      <Outcome action={action} />
    </>
  );
}

function describe({ label, role }: PersonTerms): string {
  return `${label} will read all of this office’s records. ${humanize(aRole(role))} ${ROLES[role]}.`;
}

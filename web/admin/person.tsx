// The acts on one person of an office, each in the words that say what it will do.
import type { JSX } from 'preact';
import {
  STAFF_ROLES,
  type Effects,
  type Person,
  type PersonOptions,
  type StaffRole,
} from '../../src/index.ts';
import { Dialog } from '../components/dialog.tsx';
import { Fact } from '../components/facts.tsx';
import { Loaded } from '../components/feedback.tsx';
import { Choice, Field, Form, Group, type Entered } from '../components/forms.tsx';
import { aRole, personName, ROLES } from '../components/people.tsx';
import { Tabs } from '../components/tabs.tsx';
import { formatTime, humanize, plural } from '../format.ts';
import { useLoad } from '../hooks.ts';
import { Others, WhenStolen } from './acts.tsx';
import type { Acting } from './effects.tsx';
import { lapseIn } from './governing.ts';

interface Props extends Acting {
  /** Each time that the account has worked there, oldest first. */
  seats: Person[];
  /** Whether no other registrar is at work there. */
  isOnlyRegistrar: boolean;
  onDone: (news: string) => void;
}

export function PersonDialog({ onClose, ...props }: Props & { onClose: () => void }): JSX.Element {
  const person = props.seats.at(-1)!;
  const acts = [
    ['About', About, true],
    ['Remove', Remove, person.standing.kind !== 'retired'],
    ['Stolen key', Theft, true],
    ['False alarm', FalseAlarm, person.standing.kind === 'compromised'],
  ] as const;
  const tabs = acts.flatMap(([name, Act, applies]) =>
    applies ? { name, panel: () => <Act {...props} /> } : [],
  );
  return (
    <Dialog title={personName(person)} onClose={onClose}>
      <Tabs label="What to do about this person" tabs={tabs} />
    </Dialog>
  );
}

export function PersonFields({ person }: { person?: Person }): JSX.Element {
  // An agent has no passkey to be invited with, and a person's key does not belong on a server.
  const roles = STAFF_ROLES.filter((role) => (role === 'agent') === (person?.role === 'agent'));
  return (
    <>
      <Field
        label="Their name"
        hint="For the office’s history. Only its staff and those above it can read it."
      >
        <input
          name="label"
          required
          maxLength={200}
          autocomplete="off"
          defaultValue={person?.label ?? ''}
        />
      </Field>
      <Group legend="Role">
        {roles.map((role) => (
          <Choice
            key={role}
            type="radio"
            name="role"
            value={role}
            isChosen={role === (person?.role ?? 'clerk')}
          >
            {humanize(role)}: {ROLES[role]}
          </Choice>
        ))}
      </Group>
    </>
  );
}

export function personTermsOf(entered: Entered): { label: string; role: StaffRole } {
  const label = entered.text('label');
  if (!label) throw new Error('Give their name.');
  return { label, role: entered.text('role') as StaffRole };
}

function About(props: Props): JSX.Element {
  const { session, member, seats, onDone } = props;
  const person = seats.at(-1)!;
  const { account, leftAt, standing } = person;

  async function save(entered: Entered): Promise<void> {
    const terms = personTermsOf(entered);
    await session.client.staff.add({ ...optionsOf(props), ...terms });
    onDone(`${terms.label} is ${aRole(terms.role)} of ${member.name}.`);
  }

  return (
    <>
      <dl>
        <Fact name="Account">
          <code>{account}</code>
        </Fact>
      </dl>
      {standing.kind !== 'compromised' && !lapseIn(props, member) && (
        <Form
          submit={leftAt === null ? 'Save the name and role' : 'Take them back'}
          onSubmit={save}
        >
          <PersonFields person={person} />
          <p class="quiet" hidden={leftAt !== null}>
            A change of role counts as leaving the old one, so the office is offered to replace the
            claim links that they could make in it.
          </p>
        </Form>
      )}
    </>
  );
}

function Remove(props: Props): JSX.Element {
  const name = personName(props.seats.at(-1)!);
  async function remove(): Promise<void> {
    const { warnings } = await props.session.client.staff.remove(optionsOf(props));
    props.onDone([`${name} is removed.`, ...warnings.map((it) => it.message)].join(' '));
  }
  return (
    <Form submit="Remove this person" isDangerous onSubmit={remove}>
      <ul class="points">
        {props.isOnlyRegistrar && (
          <li>
            <strong>They are the office’s only registrar.</strong> Until you add another, nothing
            can be corrected, revoked or recovered, and orders still come in.
          </li>
        )}
        {props.seats.at(-1)!.role === 'agent' && (
          <li>
            What it has not mailed yet shows as failed under the office’s Mail, to be sent again.
            With no agent, orders wait for a person, and nobody is warned of a recovery.
          </li>
        )}
        <li>They are stopped at once, and can read nothing that is sealed from then on.</li>
        <li>All that they did stands, and the office goes on.</li>
        <li>
          The claim links in graduates’ mail go on working. The office’s registrars are offered to
          replace those that this person could make again.
        </li>
        <li>What is left of their budget stays in their account.</li>
        <li>If their key may have been stolen, choose “Stolen key” instead.</li>
      </ul>
    </Form>
  );
}

function Theft(props: Props): JSX.Element {
  return <WhenStolen>{(since) => <DatedTheft {...props} since={since} />}</WhenStolen>;
}

function DatedTheft({ since, ...props }: Props & { since: number }): JSX.Element {
  const { session, tree, seats, onDone } = props;
  const { client, signer } = session;
  const loading = useLoad(async () => {
    const act = { kind: 'compromise', since } as const;
    const each = seats.map(({ number }) =>
      client.admin.preview({ signer, tree, accreditation: number, act }),
    );
    return together(await Promise.all(each));
  }, []);

  async function declare(_: Entered, say: (step: string) => void): Promise<void> {
    const { linksEnded, warnings } = await client.staff.remove({
      ...optionsOf(props, say),
      compromisedSince: since,
    });
    const links =
      linksEnded.length > 0
        ? ` That has ended ${plural(linksEnded.length, 'unused claim link')}. Tell the office: its Records lists those graduates.`
        : '';
    const news = `The key of ${personName(seats.at(-1)!)} is declared stolen.${links}`;
    onDone([news, ...warnings.map((it) => it.message)].join(' '));
  }

  return (
    <Loaded from={loading} doing="Working out what this will do">
      {(effects) => (
        <Form submit="Declare the key stolen" isDangerous onSubmit={declare}>
          <ul class="points">
            <li>
              Nothing will count that this key did from {formatTime(since)} on, whether the thief or
              its owner did it. The office and its other people go on.
            </li>
            <li>
              <strong>{plural(effects.failing.length, 'credential')} will fail</strong>, as that key
              issued them. A registrar must issue the honest ones again.
            </li>
            <Others effects={effects} confirmer="a registrar" />
            <li>
              The unused claim links that this key could make will stop working, and other verifiers
              will refuse the office’s badges, until a registrar makes new ones.
            </li>
          </ul>
        </Form>
      )}
    </Loaded>
  );
}

function FalseAlarm(props: Props): JSX.Element {
  async function clear(_: Entered, say: (step: string) => void): Promise<void> {
    await props.session.client.staff.reinstate(optionsOf(props, say));
    props.onDone('The alarm is cleared.');
  }
  return (
    <Form submit="It was a false alarm: clear it" isDangerous onSubmit={clear}>
      <p>
        All that this key did will count again, and it can work here again unless it was also
        removed. Never do this for a key that was really stolen.
      </p>
    </Form>
  );
}

function together(all: Effects[]): Effects {
  const union = (list: 'affected' | 'failing' | 'restored' | 'inDoubt'): string[] => [
    ...new Set(all.flatMap((it) => it[list])),
  ];
  return {
    ...all[0]!,
    affected: union('affected'),
    failing: union('failing'),
    restored: union('restored'),
    inDoubt: union('inDoubt'),
  };
}

function optionsOf(
  { session, tree, member, seats }: Props,
  say?: (step: string) => void,
): PersonOptions {
  return {
    signer: session.signer,
    federation: tree.id,
    office: member.number,
    account: seats[0]!.account,
    onProgress: (checked) => say?.(`Settling: ${plural(checked, 'credential')} checked`),
  };
}

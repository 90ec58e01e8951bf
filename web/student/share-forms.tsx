// The three ways to share. Each opens with what it can and cannot take back.
import type { ComponentChildren, JSX } from 'preact';
import { NAME_CLAIM } from '../../src/common.ts';
import type { GrantOptions } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { DurationField } from '../components/duration-field.tsx';
import { Notice, Warnings } from '../components/feedback.tsx';
import { AddressField, Choice, Field, Form, Group, type Entered } from '../components/forms.tsx';
import { formatTime, humanize } from '../format.ts';
import { EarlierTerms } from './earlier-terms.tsx';
import { nameOf, type Held } from './holdings.ts';
import { LinkedIn, Sendable, whatIs } from './sending.tsx';

export interface Shareable extends Held {
  /** The names of its sealed claims. */
  sealed: string[];
}

interface Props {
  session: Session;
  /** The one that the student began with, and then the others that they hold. */
  choices: Shareable[];
  onMade: (made: { title: string; body: ComponentChildren }) => void;
}

export function LinkForm({ session, choices, onMade }: Props): JSX.Element {
  async function share(entered: Entered): Promise<void> {
    const consent = consentOf(session, entered);
    const chosen = choices.filter(({ id }) => consent.id.includes(id));
    const sealed = chosen.flatMap((it) => it.sealed);
    const [pin, visits] = [entered.text('pin'), entered.text('visits')];
    const { link, expiresAt, warnings } = await session.client.share({
      ...consent,
      download: entered.text('access') === 'download',
      show: entered.all('show').filter((name) => sealed.includes(name)),
      pin,
      visits: visits === undefined ? undefined : Number(visits),
    });
    const body = (
      <>
        <Warnings of={warnings} />
        <Sendable label="Link" link={link} what={whatIs(chosen)} />
        <p>
          Anyone who has it{pin && ' and the PIN'} can view until {formatTime(expiresAt)}.
          {pin && ' Send the PIN by another route.'} You can find it again, or end it, under Shares.
        </p>
      </>
    );
    onMade({ title: 'Your link is ready', body });
  }

  return (
    <Form submit="Create the link" onSubmit={share}>
      <Notice tone="neutral" isStanding>
        You can end a link at any time and nothing opens after that, but you cannot take back a
        screenshot or a download.
      </Notice>
      <ConsentFields choices={choices} />
      <div class="pair">
        <Group legend="They may">
          <Choice type="radio" name="access" value="view" isChosen>
            View watermarked pages
          </Choice>
          <Choice type="radio" name="access" value="download">
            Also download the original
          </Choice>
        </Group>
        <ClaimChoices
          legend="List beside the pages"
          names={choices.flatMap((it) => it.sealed)}
          isChosen
        >
          <p class="quiet">The pages show whatever is printed on them.</p>
        </ClaimChoices>
      </div>
      <div class="pair">
        <Field label="PIN (optional)" hint="4 to 12 digits">
          <input name="pin" inputMode="numeric" autocomplete="off" />
        </Field>
        <Field label="Limit on visits (optional)" hint="A visit lasts up to two hours">
          <input name="visits" type="number" min="1" step="1" />
        </Field>
      </div>
    </Form>
  );
}

export function GrantForm({ session, choices, onMade }: Props): JSX.Element {
  async function grant(entered: Entered): Promise<void> {
    const to = entered.text('address')!;
    const { expiresAt, warnings } = await session.client.grant({
      ...consentOf(session, entered),
      to,
    });
    const body = (
      <>
        <Warnings of={warnings} />
        <p>
          They can open it until {formatTime(expiresAt)}, by signing in at {location.origin}
          /employer.
        </p>
      </>
    );
    onMade({ title: 'They have access', body });
  }

  return (
    <Form submit="Give access" onSubmit={grant}>
      <Notice tone="neutral" isStanding>
        This is for someone who has an account here. You can end their access, but once they have
        opened the document they keep it, with all its details.
      </Notice>
      <AddressField label="Their account’s address" />
      <ConsentFields choices={choices} />
    </Form>
  );
}

export function ProofForm({ session: { client, signer }, choices, onMade }: Props): JSX.Element {
  const credential = choices[0]!;
  const { id, sealed } = credential;

  async function prove(entered: Entered): Promise<void> {
    const { proof, expiresAt, warnings } = await client.prove({
      signer,
      id,
      show: entered.all('show'),
      duration: entered.text('duration'),
      audience: entered.text('audience'),
    });
    const link = `${location.origin}/p#${proof}`;
    const body = (
      <>
        <Warnings of={warnings} />
        <Sendable label="Proof" link={link} what={credential.kind} />
        <p>It can be checked until {formatTime(expiresAt)}. It is kept nowhere, so copy it now.</p>
        <LinkedIn credential={credential} link={link} />
      </>
    );
    onMade({ title: 'Your proof is ready', body });
  }

  return (
    <Form submit="Make the proof" onSubmit={prove}>
      <Notice tone="neutral" isStanding>
        A proof shows your public details and those you tick, without the document, and you cannot
        take back what it shows. For your LinkedIn profile, let it last 5 years.
      </Notice>
      <ClaimChoices legend="Show" names={sealed}>
        <Choice name="show" value="document">
          The file’s fingerprint, so that they can check a copy you send
        </Choice>
      </ClaimChoices>
      <div class="pair">
        <Field label="Made for (optional)">
          <input name="audience" maxLength={500} />
        </Field>
        <DurationField initial="30d" />
      </div>
    </Form>
  );
}

function consentOf({ signer }: Session, entered: Entered): Omit<GrantOptions, 'to'> {
  return {
    signer,
    id: entered.all('id'),
    duration: entered.text('duration')!,
    recipient: entered.text('recipient'),
    purpose: entered.text('purpose'),
  };
}

function ConsentFields({ choices }: Pick<Props, 'choices'>): JSX.Element {
  const [first, ...others] = choices;
  const choiceOf = (it: Held): JSX.Element => (
    <Choice key={it.id} name="id" value={it.id} isChosen={it === first}>
      {nameOf(it)}
    </Choice>
  );
  return (
    <>
      <Group legend="Documents">
        {[first!, ...others.filter((it) => !it.isEarlier)].map(choiceOf)}
        <EarlierTerms held={others.toReversed()}>{(all) => all.map(choiceOf)}</EarlierTerms>
      </Group>
      <Field label="Recipient">
        <input name="recipient" maxLength={120} required placeholder="A company or a person" />
      </Field>
      <div class="pair">
        <Field label="Purpose (optional)">
          <input name="purpose" maxLength={300} />
        </Field>
        <DurationField initial="7d" />
      </div>
    </>
  );
}

function ClaimChoices(props: {
  legend: string;
  names: string[];
  isChosen?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <Group legend={props.legend}>
      {[...new Set(props.names)].map((name) => (
        <Choice
          key={name}
          name="show"
          value={name}
          isChosen={props.isChosen || name === NAME_CLAIM}
        >
          {humanize(name)}
        </Choice>
      ))}
      {props.children}
    </Group>
  );
}

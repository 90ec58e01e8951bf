import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { handedOver, VERDICT_TITLES } from '../../src/common.ts';
import type { Answered, InboxRequest } from '../../src/index.ts';
import { misfitOf } from '../../src/links.ts';
import type { Session } from '../account/signed-in.tsx';
import { Theirs } from '../components/asked.tsx';
import { Notice } from '../components/feedback.tsx';
import { Choice, Form, Group, type Entered } from '../components/forms.tsx';
import { formatTime } from '../format.ts';
import { EarlierTerms } from '../student/earlier-terms.tsx';
import { nameOf, type Held } from '../student/holdings.ts';

interface Props {
  session: Session;
  request: InboxRequest;
  held: Held[];
  now: number;
  canOrder: boolean;
  onSent: (answered: Answered) => void;
  /** The field for the reference. */
  children: ComponentChildren;
}

export function SendForm(props: Props): JSX.Element {
  const { session, request, held, now, onSent, children } = props;
  const newestFirst = held.toReversed();
  const fitting = newestFirst.filter((it) => !obstacleTo(it, props));
  // Only what was asked for by name is ticked beforehand, and only the newest of it.
  const [ids, setIds] = useState(() =>
    request.kinds.flatMap((kind) => fitting.find((it) => it.kind === kind)?.id ?? []),
  );
  const chosen = fitting.filter(({ id }) => ids.includes(id));

  function choiceOf(credential: Held): JSX.Element {
    const { id } = credential;
    const obstacle = obstacleTo(credential, props);
    return (
      <Choice
        key={id}
        name="id"
        value={id}
        isChosen={ids.includes(id)}
        isDisabled={obstacle !== undefined}
        onChange={(isOn) => setIds(isOn ? [...ids, id] : ids.filter((it) => it !== id))}
      >
        {credential.verdict === 'untrusted_federation' ? credential.title : nameOf(credential)}
        {obstacle && <span class="detail quiet">{obstacle}</span>}
      </Choice>
    );
  }

  async function send(entered: Entered, say: (step: string) => void): Promise<void> {
    say('Sending your answer');
    const { client, signer } = session;
    const reference = entered.text('answer') ?? '';
    const id = chosen.map((it) => it.id);
    onSent(await client.answer({ signer, request: request.link, id, reference }));
  }

  if (held.length === 0) {
    return (
      <p>
        This account holds no credentials yet. Open the claim link that your university sent you,
        and then come back to this page. If you have claimed it before, sign out and choose that
        passkey. If that passkey is lost, ask for a recovery under{' '}
        <a href="/student">your credentials</a>.
      </p>
    );
  }
  const choices = (
    <Group legend="Documents">
      {newestFirst.filter((it) => !it.isEarlier).map(choiceOf)}
      <EarlierTerms held={newestFirst}>{(all) => all.map(choiceOf)}</EarlierTerms>
    </Group>
  );
  if (fitting.length === 0) {
    return (
      <>
        <p>Nothing that you hold fits this request.</p>
        {choices}
      </>
    );
  }
  return (
    <Form submit="Agree and send" onSubmit={send}>
      {choices}
      {children}
      <Notice tone="neutral" isStanding>
        <strong>What you hand over</strong>
        {chosen.length === 0 ? (
          <p>Nothing yet. Tick what you want to send.</p>
        ) : (
          <ul>
            {chosen.map((it) => (
              <li key={it.id}>{nameOf(it)}</li>
            ))}
          </ul>
        )}
        <p>
          It goes to <Theirs>{request.name}</Theirs>, who has access until{' '}
          <strong>{formatTime(now + request.durationMs)}</strong> unless you end it sooner.
        </p>
        <p>{handedOver(request)}</p>
      </Notice>
    </Form>
  );
}

function obstacleTo(credential: Held, { request, now, canOrder }: Props): string | undefined {
  const { verdict, storedUntil } = credential;
  const misfit = misfitOf(request, credential, now);
  if (misfit === 'other_kind') return 'They did not ask for this kind.';
  if (verdict !== 'valid') return `${VERDICT_TITLES[verdict][1]}, so it cannot be sent.`;
  if (misfit)
    return `It is older than they accept. ${canOrder ? 'Order a fresh one below.' : 'Ask your registrar for a fresh one.'}`;
  return storedUntil !== null && storedUntil <= now
    ? 'Its file is no longer stored. Restore it under “Students” first.'
    : undefined;
}

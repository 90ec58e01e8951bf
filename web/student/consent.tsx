import type { JSX } from 'preact';
import { durationInWords } from '../../src/common.ts';
import type { Consent } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { Theirs } from '../components/asked.tsx';
import { Notice, Outcome } from '../components/feedback.tsx';
import { formatTime } from '../format.ts';
import { useAction } from '../hooks.ts';

/** To whom an open order's transcript will go. */
export function ConsentNotice(props: {
  session: Session;
  consent: Consent;
  now: number;
  onChange: (news: string) => void;
}): JSX.Element {
  const { session, consent, now, onChange } = props;
  const { order: id, terms, expiresAt, durationMs, isDelivered } = consent;
  const { client, signer } = session;
  const action = useAction();
  const act = (work: () => Promise<void>, news: string) => (): void =>
    action.run(() => work().then(() => onChange(news)));
  const receiver = <Theirs>{terms.recipient}</Theirs>;

  if (expiresAt <= now) {
    return (
      <Notice tone="caution" isStanding>
        <p>
          It was not issued by {formatTime(expiresAt)}, so it will not go to {receiver}. Once you
          have it, open their link again to send it.
        </p>
      </Notice>
    );
  }
  return (
    <Notice tone={isDelivered === false ? 'caution' : 'neutral'} isStanding>
      <p>
        If it is issued by {formatTime(expiresAt)}, it goes to <strong>{receiver}</strong> under the
        reference <Theirs>{terms.answer?.reference}</Theirs>. They then have access for{' '}
        {durationInWords(durationMs)}.
      </p>
      {isDelivered === false && <p>Their inbox has not heard of it, so send it again.</p>}
      <div class="actions">
        {isDelivered === false && (
          <button
            class="small"
            onClick={act(() => client.redeliver({ signer, id }), 'Their inbox has your answer.')}
          >
            Send again
          </button>
        )}
        <button
          class="plain danger small"
          onClick={act(
            () => client.orders.withdrawConsent({ signer, id }),
            'Your order goes on, and its transcript will go to nobody but you.',
          )}
        >
          Do not send it
        </button>
      </div>
      <Outcome action={action} />
    </Notice>
  );
}

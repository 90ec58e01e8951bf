// The two ways to answer: with what the graduate holds, and with a transcript that they order.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { durationInWords, handedOver } from '../../src/common.ts';
import type { Answered, InboxRequest, Placed } from '../../src/index.ts';
import { misfitOf, REQUEST_LIMITS } from '../../src/links.ts';
import type { Session } from '../account/signed-in.tsx';
import { Theirs } from '../components/asked.tsx';
import { Loaded, Notice, Warnings } from '../components/feedback.tsx';
import { Field } from '../components/forms.tsx';
import { formatTime } from '../format.ts';
import { useLoad } from '../hooks.ts';
import { withTitles, type Notices } from '../student/holdings.ts';
import { FormerName, NoticeBoard, useNotices } from '../student/notices.tsx';
import { OrderForms } from '../student/order-forms.tsx';
import { OrderCard } from '../student/orders.tsx';
import { PasskeyNotice } from '../student/passkey-notice.tsx';
import { SendForm } from './send-form.tsx';

interface Props {
  session: Session;
  request: InboxRequest;
}

export function Answering({ session, request }: Props): JSX.Element {
  const { client, signer } = session;
  const loading = useLoad(
    () =>
      Promise.all([client.list({ signer, roles: ['holder'] }).then(withTitles), client.view.now()]),
    [],
  );
  const notices = useNotices(session);
  const [reference, setReference] = useState('');
  const [sent, setSent] = useState<Answered>();
  const [placed, setPlaced] = useState<Placed>();
  const [isOrdering, setOrdering] = useState(false);
  const canOrder =
    client.config.orders !== undefined &&
    !misfitOf(request, { kind: 'transcript', issuedAt: 0 }, 0);
  // Both forms have it, so that it is typed once.
  const referenceField = (
    <Field
      label="Your reference"
      hint="What the receiver knows you by, such as the number of your application."
    >
      <input
        name="answer"
        required
        autocomplete="off"
        maxLength={REQUEST_LIMITS.reference}
        value={reference}
        onInput={(event) => setReference(event.currentTarget.value)}
      />
    </Field>
  );

  return (
    <div class="stack">
      {sent && <Sent answered={sent} onMore={() => setSent(undefined)} />}
      {sent && (
        <Warnings of={sent.warnings.filter(({ code }) => !placed || code !== 'less_than_asked')} />
      )}
      <Loaded from={loading} doing="Finding your credentials">
        {([held, now]) =>
          !sent && (
            <section class="card">
              <h2>Send what you hold</h2>
              <SendForm {...{ session, request, held, now, canOrder }} onSent={setSent}>
                {referenceField}
              </SendForm>
              {isOrdering ? (
                <FormerName told={notices.told ?? []} held={held} />
              ) : (
                held.length > 0 && <NoticeBoard {...{ notices, held }} />
              )}
            </section>
          )
        }
      </Loaded>
      {canOrder && !isOrdering && (
        <section class="card">
          <h2>Need a fresh transcript?</h2>
          <p>Order one here, and it goes to the receiver as soon as your registrar issues it.</p>
          <button class="plain" onClick={() => setOrdering(true)}>
            Order a fresh transcript
          </button>
        </section>
      )}
      {isOrdering && (
        <Ordering
          {...{ session, request, notices, reference, referenceField, placed }}
          onPlaced={setPlaced}
        />
      )}
    </div>
  );
}

function Sent({ answered, onMore }: { answered: Answered; onMore: () => void }): JSX.Element {
  return (
    <Notice tone="good">
      <h2>Your answer is sent</h2>
      <p>
        <Theirs>{answered.request.name}</Theirs> has access until {formatTime(answered.expiresAt)}.
        You can end that, or give more time, under <a href="/student#tab=shares">your shares</a>.
      </p>
      <button class="text" onClick={onMore}>
        Send something else
      </button>
    </Notice>
  );
}

interface OrderingProps extends Props {
  notices: Notices;
  reference: string;
  referenceField: JSX.Element;
  placed: Placed | undefined;
  onPlaced: (placed: Placed) => void;
}

function Ordering(props: OrderingProps): JSX.Element {
  const { session, request, notices, reference, referenceField, placed, onPlaced } = props;
  const counters = useLoad(() => session.client.orders.counters(), []);
  const fields = (
    <>
      {referenceField}
      <Notice tone="neutral" isStanding>
        <p>
          Once it is issued, the transcript goes to <Theirs>{request.name}</Theirs> before you have
          read it, and they have access for {durationInWords(request.durationMs)}.
        </p>
        <p>{handedOver(request)}</p>
      </Notice>
    </>
  );
  return (
    <>
      <PasskeyNotice session={session} />
      <OrderForms
        {...{ session, counters, notices }}
        answering={{ answer: { request: request.link, reference }, fields }}
        onPlaced={onPlaced}
      />
      {placed && (
        <OrderCard order={placed} counters={counters.value}>
          <Warnings of={placed.warnings ?? []} />
          <p>
            Under <a href="/student#tab=orders">your orders</a> you can follow it, or stop it from
            being sent.
          </p>
        </OrderCard>
      )}
    </>
  );
}

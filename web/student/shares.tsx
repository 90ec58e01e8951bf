import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { documentTitleOf, shareTitleOf } from '../../src/common.ts';
import type { LinkEvent, Share, ShareState, Warning } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { Pill } from '../components/banner.tsx';
import { Dialog } from '../components/dialog.tsx';
import { DurationField } from '../components/duration-field.tsx';
import { Fact } from '../components/facts.tsx';
import { Empty, Loaded, Notice, Outcome, Warnings } from '../components/feedback.tsx';
import { Form, type Entered } from '../components/forms.tsx';
import { Technical } from '../components/problem.tsx';
import { formatTime, humanize, plural, undirected } from '../format.ts';
import { useAction, useLoad } from '../hooks.ts';
import { nameOf, type Held, type Holdings } from './holdings.ts';
import { Sendable, whatIs } from './sending.tsx';

const EVENTS: Record<LinkEvent['kind'], string> = {
  viewed: 'Viewed',
  downloaded: 'Downloaded',
  wrong_pin: 'Wrong PIN tried',
};

const HELPED_BY_TIME: ShareState[] = ['active', 'expired', 'paused', 'unchecked'];

interface News {
  text: string;
  warnings?: Warning[];
}

export function Shares({ session, held }: Holdings): JSX.Element {
  const loading = useLoad(() => session.client.shares({ signer: session.signer }), [held]);
  const [news, setNews] = useState<News>();

  function onDone(what: News): void {
    setNews(what);
    loading.reload();
  }

  return (
    <Loaded from={loading} doing="Reading your shares">
      {(shares) => (
        <>
          {news && <Notice tone="good">{news.text}</Notice>}
          {news?.warnings && <Warnings of={news.warnings} />}
          {shares.length === 0 && (
            <Empty title="Nothing is shared">
              <p>What you share appears here, with its terms and when it was viewed.</p>
            </Empty>
          )}
          {shares
            .toSorted((a, b) => +a.expired - +b.expired || b.createdAt - a.createdAt)
            .map((share) => (
              <ShareCard key={`${share.id} ${share.grant}`} {...{ session, held, share, onDone }} />
            ))}
          <p class="quiet">
            Moving, recovering or erasing a credential ends its shares, and takes them off this
            list.
          </p>
        </>
      )}
    </Loaded>
  );
}

function ShareCard(props: {
  session: Session;
  held: Held[];
  share: Share;
  onDone: (news: News) => void;
}): JSX.Element {
  const { session, held, share, onDone } = props;
  const { client, signer } = session;
  const { id, grant, state, documents, terms, link, pin, expired, createdAt, expiresAt } = share;
  const action = useAction();
  const [open, setOpen] = useState<'link' | 'extend' | 'remove'>();
  const onClose = (): void => setOpen(undefined);
  const [tone, title] = shareTitleOf(share);
  const recipient = recipientOf(share);
  const isUndelivered = documents.some((it) => it.state === 'undelivered');
  const isMixed = documents.some((it) => it.state !== state);

  async function end(): Promise<void> {
    await client.unshare({ signer, id, grant, keepLog: !expired });
    onDone({ text: `The share with ${recipient} ${expired ? 'is removed' : 'has ended'}.` });
  }

  async function redeliver(): Promise<void> {
    await client.redeliver({ signer, id, grant });
    onDone({ text: `Your answer has reached ${recipient}.` });
  }

  async function extend(entered: Entered): Promise<void> {
    const made = await client.extend({ signer, id, grant, duration: entered.text('duration')! });
    onClose();
    const text = `The share with ${recipient} lasts until ${formatTime(made.expiresAt)}.`;
    onDone({ text, warnings: made.warnings });
  }

  return (
    <article class="card">
      <div class="toolbar">
        <h2>
          <bdi>{recipient}</bdi> <Pill tone={tone}>{title}</Pill>
        </h2>
        <div class="actions">
          {isUndelivered && (
            <button class="small" onClick={() => action.run(redeliver)}>
              Send again
            </button>
          )}
          {link && !expired && (
            <button class="plain small" onClick={() => setOpen('link')}>
              Show link
            </button>
          )}
          {HELPED_BY_TIME.includes(state) && (
            <button class="plain small" onClick={() => setOpen('extend')}>
              More time
            </button>
          )}
          <button
            class="plain danger small"
            onClick={() => (expired ? setOpen('remove') : action.run(end))}
          >
            {expired ? 'Remove' : 'End now'}
          </button>
        </div>
      </div>
      <Outcome action={action} />
      {isUndelivered && <p>Their inbox does not have this answer, so they can open nothing.</p>}
      {state === 'paused' && (
        <p>It takes its PIN again from {formatTime(share.log!.pausedUntil!)}.</p>
      )}
      {state === 'unchecked' && (
        <p>It has not run out, and may still open. Reload the page to check again.</p>
      )}
      <div class="pair">
        <section>
          <h3>What you agreed to</h3>
          <dl>
            <Fact name="Documents">
              {documents.map((document) => {
                const credential = held.find((it) => it.id === document.id);
                return (
                  <div key={document.id}>
                    {credential ? nameOf(credential) : 'One that is in another account'}
                    {isMixed && <strong> ({documentTitleOf(document)})</strong>}
                  </div>
                );
              })}
            </Fact>
            {terms?.purpose && <Fact name="Purpose">{undirected(terms.purpose)}</Fact>}
            {terms?.answer && <Fact name="Your reference">{terms.answer.reference}</Fact>}
            <Fact name="Access">{accessOf(share)}</Fact>
            {link && (
              <Fact name="Details listed">
                {terms?.show ? terms.show.map(humanize).join(', ') || 'Public ones only' : 'All'}
              </Fact>
            )}
            {pin && <Fact name="PIN">{pin}</Fact>}
            {terms?.visits && <Fact name="Limit">{plural(terms.visits, 'visit')}</Fact>}
            <Fact name="From">{formatTime(createdAt)}</Fact>
            <Fact name="Until">{formatTime(expiresAt)}</Fact>
          </dl>
          {!link && (
            <Technical>
              <code>{share.grantee}</code>
            </Technical>
          )}
        </section>
        <Activity share={share} />
      </div>
      {open === 'link' && link && (
        <Dialog title={`Link for ${recipient}`} onClose={onClose}>
          <Sendable
            label="Link"
            link={link}
            what={whatIs(held.filter((it) => share.ids.includes(it.id)))}
          />
        </Dialog>
      )}
      {open === 'extend' && (
        <Dialog title={`More time for ${recipient}`} size="narrow" onClose={onClose}>
          <Form submit="Give more time" onSubmit={extend}>
            <p>
              It {expired ? 'ran out on' : 'lasts until'} {formatTime(expiresAt)}.
              {link &&
                !terms?.answer &&
                ' The link that you sent stays the same, with any PIN and its count of visits.'}
            </p>
            <DurationField label="From now, it lasts" initial="30d" />
          </Form>
        </Dialog>
      )}
      {open === 'remove' && (
        <Dialog title="Remove this share" size="narrow" onClose={onClose}>
          <Form submit="Remove it" isDangerous onSubmit={end}>
            <p>You will no longer see what you agreed to, or when it was viewed.</p>
          </Form>
        </Dialog>
      )}
    </article>
  );
}

function Activity({ share: { link, log, isReadable } }: { share: Share }): JSX.Element {
  const silence =
    isReadable && !link
      ? 'They open it on their own machine, so nobody can see when.'
      : log
        ? 'Nobody has opened it.'
        : 'The log could not be read just now.';
  return (
    <section>
      <h3>{log?.visits ? plural(log.visits, 'visit') : 'Activity'}</h3>
      {log?.events.length ? (
        <div class="log" tabIndex={0} role="group" aria-label="Activity, newest first">
          <dl>
            {log.events.map(({ kind, at }, index) => (
              <Fact key={index} name={EVENTS[kind]}>
                {formatTime(at)}
              </Fact>
            ))}
          </dl>
        </div>
      ) : (
        <p class="quiet">{silence}</p>
      )}
    </section>
  );
}

function recipientOf({ terms, link, grant }: Share): string {
  return undirected(
    terms?.recipient ?? `the ${link ? 'holder of link' : 'recipient of share'} ${grant}`,
  );
}

function accessOf({ link, terms, isReadable }: Share): string {
  if (!isReadable) return 'Its details cannot be read just now. You can still end it.';
  if (terms?.answer) return `${link ? 'Watermarked pages' : 'The original'}, in their inbox`;
  if (!link) return 'The original, from their own account';
  return terms?.download ? 'Link, with download' : 'Link, view only';
}

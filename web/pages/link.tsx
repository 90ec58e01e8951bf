// What an employer sees. The link's secret is in the fragment, and is used only here.
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import * as z from 'zod';
import {
  combine,
  deriveKey,
  detailsToShow,
  hasCode,
  headlineOf,
  headlineOfAll,
  NEWER,
  randomBytes,
  studentOf,
  toBase64Url,
  type Verification,
} from '../../src/common.ts';
import { parseLink, visit, type Link, type Visit } from '../../src/links.ts';
import { Banner, ProblemBanner } from '../components/banner.tsx';
import { Field, Form } from '../components/forms.tsx';
import { Tabs } from '../components/tabs.tsx';
import { announceWait } from '../components/waiting.tsx';
import { humanize } from '../format.ts';
import { storedValue } from '../stored-value.ts';
import { useLinked, type Linked } from './link-state.ts';
import { LinkedDocument } from './linked-document.tsx';

export function LinkPage(): JSX.Element {
  const [text] = useState(location.href);
  try {
    return <Documents text={text} link={parseLink(text)} />;
  } catch (error) {
    return <ProblemBanner error={error} retry={() => location.reload()} />;
  }
}

function Documents({ text, link }: { text: string; link: Link }): JSX.Element {
  const open = useMemo(() => opener(text, link), [text]);
  // A page never changes its link, so these hooks are the same each time.
  const each = link.ids.map((id, at) => useLinked(id, (pin) => open(at + 1, pin)));
  // What stopped one document has usually stopped the others.
  const retry = (): void => each.forEach((it) => it.state.is === 'failed' && it.begin());
  const linked = each.map((it) => (it.state.is === 'failed' ? { ...it, begin: retry } : it));

  if (linked.some(({ state }) => state.is === 'locked')) {
    return (
      <PinForm locked={linked.filter(({ state }) => ['locked', 'loading'].includes(state.is))} />
    );
  }
  const [first] = linked;
  if (first && 'error' in first.state && linked.every(hasEnded)) {
    return <ProblemBanner error={first.state.error} retry={first.begin} />;
  }

  const documents = linked.flatMap(({ verification }, at) =>
    verification ? [{ ...verification, document: at + 1 }] : [],
  );
  const whole = {
    all: documents.length === linked.length ? combine(documents) : undefined,
    digests: linked.map(({ state }) => (state.is === 'open' ? state.view.digests : null)),
  };
  if (linked.length === 1) return <LinkedDocument linked={first!} whole={whole} />;
  const tabs = linked.map((it, at) => ({
    name: `${at + 1}. ${kindOf(it)}`,
    panel: (isShown: boolean) => isShown && <LinkedDocument linked={it} whole={whole} />,
  }));
  return (
    <>
      <Summary linked={linked} all={whole.all} />
      <Tabs label="Documents in this link" tabs={tabs} />
    </>
  );
}

function hasEnded({ state }: Linked): boolean {
  if (state.is === 'not valid') return state.verification.verdict === 'link_ended';
  return state.is === 'failed' && hasCode(state.error, 'link_ended');
}

function kindOf({ verification }: Linked): string {
  return humanize((verification && detailsToShow(verification)?.kind) ?? 'document');
}

/** Stands above the tabs, so that no document's verdict is hidden behind another's. */
function Summary({ linked, all }: { linked: Linked[]; all?: Verification }): JSX.Element {
  const isWaiting = linked.some(({ state }) => state.is === 'loading');
  const unknown = isWaiting
    ? `Checking ${linked.length} documents`
    : 'Not every document could be checked';
  const [tone, title] = all?.documents
    ? headlineOfAll(all.documents)
    : (['neutral', unknown] as const);
  return (
    <Banner tone={tone} title={title}>
      <ol class="in-link">
        {linked.map((it, at) => {
          const { state, verification } = it;
          const unchecked = state.is === 'loading' ? 'Checking…' : 'Could not check';
          const student = verification && studentOf(verification);
          return (
            <li key={at}>
              {kindOf(it)}:{' '}
              <strong>{verification ? headlineOf(verification)[1] : unchecked}</strong>
              {student && (
                <>
                  {' '}
                  (<bdi>{student}</bdi>)
                </>
              )}
              {verification?.newer && `. ${NEWER}`}
            </li>
          );
        })}
      </ol>
    </Banner>
  );
}

function PinForm({ locked }: { locked: Linked[] }): JSX.Element {
  // In turn, so that a wrong PIN costs one guess.
  async function unlock(pin?: string): Promise<void> {
    for (const document of locked) await document.unlock(pin);
  }
  return (
    <section class="card narrow">
      <h1>Enter the PIN</h1>
      <p>The student protected this link with a PIN, and will have sent it to you separately.</p>
      <Form submit="Open" onSubmit={(entered) => unlock(entered.text('pin'))}>
        <Field label="PIN">
          <input
            name="pin"
            class="pin"
            inputMode="numeric"
            autocomplete="off"
            maxLength={24}
            required
          />
        </Field>
      </Form>
    </section>
  );
}

/** Keeps the visit for the tab's life, so that a reload or a second document costs no other. */
function opener(
  text: string,
  { secret }: Link,
): (document: number, pin?: string) => Promise<Visit> {
  const name = toBase64Url(deriveKey(secret, 'visit name'));
  const kept = storedValue('sessionStorage', `visit.${name}`, z.string());
  let token = kept.get();
  // Kept before anything is asked, so that an answer which is lost costs no visit either.
  const keptViewer = storedValue('sessionStorage', 'viewer', z.string());
  const viewer = keptViewer.get() ?? toBase64Url(randomBytes(32));
  keptViewer.set(viewer);
  let last: Promise<unknown> = Promise.resolve();
  // A PIN that has not been refused serves a second try too.
  let entered: string | undefined;

  async function open(document: number, pin = entered): Promise<Visit> {
    entered = pin;
    const utcOffset = -new Date().getTimezoneOffset();
    // The others are opened for their verdicts, and may never be looked at.
    const withFirstPage = document === 1 && ('later' as const);
    const options = { document, pin, viewer, withFirstPage, utcOffset, onWait: announceWait };
    const opened = await visit(text, { ...options, resume: token }).catch((error: unknown) => {
      if (hasCode(error, 'pin_required')) entered = undefined;
      if (!token || !hasCode(error, 'session_expired')) throw error;
      return visit(text, options);
    });
    kept.set((token = opened.token));
    return opened;
  }
  // In turn, so that a second document waits for the token that the first is fetching.
  return (document, pin) => {
    const next = (): Promise<Visit> => open(document, pin);
    return (last = last.then(next, next));
  };
}

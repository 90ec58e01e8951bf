import type { ComponentChildren, JSX } from 'preact';
import {
  detailsToShow,
  hasCode,
  headlineOf,
  messageOf,
  notesOf,
  SheepskinError,
  statusChangeOf,
  studentOf,
  VERDICT_TITLES,
  type Tone,
  type Verdict,
  type Verification,
} from '../../src/common.ts';
import { formatTime } from '../format.ts';
import { Problem, Technical } from './problem.tsx';

export type { Tone };

const MARKS: Record<Tone, string> = {
  good: 'm7 12.5 3.5 3.5 6.5-7.5',
  caution: 'M12 6.5v7m0 3.5v.1',
  bad: 'm8 8 8 8m0-8-8 8',
  neutral: 'M7.5 12h9',
};

/** The refusal itself says to ask for a new one. */
const AFTER_THE_END =
  'This says nothing against the credential. The person who sent it to you can make a new one in ' +
  'a minute. If you saved a verification report, the address on it still gives the status.';

export function Banner(props: {
  tone: Tone;
  title: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class={`banner ${props.tone}`} aria-live="polite">
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <circle cx="12" cy="12" r="12" />
        <path d={MARKS[props.tone]} />
      </svg>
      <div>
        <h1>{props.title}</h1>
        {props.children}
      </div>
    </section>
  );
}

export function VerdictBanner({ verification }: { verification: Verification }): JSX.Element {
  const { explanation, warnings, checkedAt } = verification;
  const [tone, title] = headlineOf(verification);
  const unshown = warnings.find(({ code }) => code === 'no_name' || code === 'badge_unconfirmed');
  const isPartial = detailsToShow(verification)?.claims.some(({ caveat }) => caveat);
  const student = studentOf(verification);
  return (
    <Banner tone={tone} title={title}>
      {student && (
        <p class="whose">
          <bdi>{student}</bdi> <span dir="auto">{detailsToShow(verification)?.chain[0]?.name}</span>
        </p>
      )}
      <p>
        {explanation} {statusChangeOf(verification)}
      </p>
      <Notes verification={verification} />
      {unshown && (
        <p>
          <strong>{unshown.message}</strong>
        </p>
      )}
      {isPartial && (
        <p>
          <strong>A list below is not shown to be whole. Read the note beside it.</strong>
        </p>
      )}
      <p class="quiet">Checked on {formatTime(checkedAt)}</p>
    </Banner>
  );
}

export function Notes({ verification }: { verification: Verification }): JSX.Element {
  return (
    <>
      {notesOf(verification).map((note) => (
        <p key={note} role="note">
          {note}
        </p>
      ))}
    </>
  );
}

export function Pill({ tone, children }: { tone: Tone; children: string }): JSX.Element {
  return <span class={`pill ${tone}`}>{children}</span>;
}

export function VerdictPill({ verdict }: { verdict: Verdict }): JSX.Element {
  const [tone, title] = VERDICT_TITLES[verdict];
  return <Pill tone={tone}>{title}</Pill>;
}

export function HeadlinePill({ verification }: { verification: Verification }): JSX.Element {
  const [tone, title] = headlineOf(verification);
  return <Pill tone={tone}>{title}</Pill>;
}

/** A failure to check says nothing about the credential, and must not look as if it did. */
export function ProblemBanner({
  error,
  retry,
}: {
  error: unknown;
  retry: () => void;
}): JSX.Element {
  if (error instanceof SheepskinError && error.code === 'session_expired') {
    return (
      <Banner tone="neutral" title="This visit is over">
        <Problem error={error} />
        <button onClick={retry}>Open it again</button>
      </Banner>
    );
  }
  if (error instanceof SheepskinError && error.code === 'storage_expired') {
    return (
      <Banner tone="neutral" title="The document is no longer stored">
        <Problem error={error} />
      </Banner>
    );
  }
  if (error instanceof SheepskinError && error.kind !== 'unavailable') {
    const [tone, title] = refusalOf(error);
    return (
      <Banner tone={tone} title={title}>
        <Problem error={error} />
        {hasCode(error, 'link_ended', 'proof_expired') && <p>{AFTER_THE_END}</p>}
      </Banner>
    );
  }
  return (
    <Banner tone="neutral" title="Could not check">
      <p>A service did not answer. This says nothing about whether the credential is valid.</p>
      <Technical>{messageOf(error)}</Technical>
      <button onClick={retry}>Try again</button>
    </Banner>
  );
}

function refusalOf({ code, kind, details: { reason } = {} }: SheepskinError): [Tone, string] {
  if (reason === 'link_cut_short') return ['neutral', 'This link is incomplete'];
  if (reason === 'proof_cut_short') return ['neutral', 'This proof is incomplete'];
  if (reason === 'link_expired') return ['neutral', 'This link has expired'];
  if (code === 'tampered') return VERDICT_TITLES.tampered;
  if (code === 'link_ended') return ['neutral', 'This link has ended'];
  if (code === 'pin_locked') return ['caution', 'This link is locked'];
  if (code === 'proof_expired') return ['neutral', 'This proof has lapsed'];
  return ['caution', kind === 'input' ? 'This cannot be read' : 'This cannot be shown'];
}

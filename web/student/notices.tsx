// What offices have told the student: holds, and a change of name. Reading that takes a signature.
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Notice as Told } from '../../src/index.ts';
import { PromptedSigner } from '../account/prompts.tsx';
import type { Session } from '../account/signed-in.tsx';
import { Notice, Working } from '../components/feedback.tsx';
import { Problem } from '../components/problem.tsx';
import { officeOf } from '../components/recovery.tsx';
import { formatDate } from '../format.ts';
import { useLoad } from '../hooks.ts';
import { withFormerName, type Held, type Notices } from './holdings.ts';

const CHECKING = 'Checking for holds and changes of name';

/** Nobody is asked to sign just for arriving, so this waits for `check`, or for the tab to be unlocked. */
export function useNotices({ client, signer }: Session): Notices {
  const prompted = signer instanceof PromptedSigner ? signer : undefined;
  const [round, setRound] = useState(prompted ? 0 : 1);
  const isReading = useRef(false);
  const { value, error } = useLoad(async () => {
    if (round === 0) return undefined;
    isReading.current = true;
    return client.students.notices({ signer }).finally(() => (isReading.current = false));
  }, [round]);
  const check = (): void => setRound((round) => (isReading.current ? round : round + 1));
  useEffect(() => void prompted?.unlocked.then(check), []);
  return { told: value, error, isAsked: round > 0, check };
}

/** For what must not be done unwarned. It goes on without the notices if they cannot be read. */
export function WithNotices(props: {
  notices: Notices;
  /** For what an address opened, and no click: a button with this label then starts the check. */
  startLabel?: string;
  children: (told: Told[]) => ComponentChildren;
}): JSX.Element {
  const { told, error, isAsked, check } = props.notices;
  const waits = props.startLabel !== undefined && !isAsked;
  useEffect(() => void (waits || check()), []);
  if (waits) return <button onClick={check}>{props.startLabel}</button>;
  if (!told && !error) return <Working>{CHECKING}</Working>;
  return (
    <>
      <Unchecked notices={props.notices} />
      {props.children(told ?? [])}
    </>
  );
}

export function NoticeBoard({ notices, held }: { notices: Notices; held: Held[] }): JSX.Element {
  const { told, error, isAsked, check } = notices;
  if (error) return <Unchecked notices={notices} />;
  if (told) {
    return (
      <>
        {told.every(({ holds }) => holds.length === 0) && (
          <p class="quiet">No office has told you of a hold.</p>
        )}
        <Holds told={told} />
        <FormerName {...{ told, held }} />
      </>
    );
  }
  if (isAsked) return <Working>{CHECKING}</Working>;
  return (
    <button class="text" onClick={check}>
      Check for a hold or a change of name on my record
    </button>
  );
}

function Unchecked({ notices: { error, check } }: { notices: Notices }): JSX.Element | null {
  if (!error) return null;
  return (
    <Notice tone="caution">
      <strong>Whether your record has a hold or a change of name could not be checked.</strong>
      <Problem error={error} />
      <button type="button" class="plain small" onClick={check}>
        Check again
      </button>
    </Notice>
  );
}

export function Holds({ told }: { told: Told[] }): JSX.Element {
  const boxes = told
    .filter(({ holds }) => holds.length > 0)
    .map(({ office, issuer, holds }) => (
      <Notice key={office} tone="caution">
        <h2>Your record has a hold</h2>
        <ul>
          {holds.map(({ reason, since }) => (
            <li key={reason}>
              <bdi>{reason}</bdi> (since {formatDate(since)})
            </li>
          ))}
        </ul>
        <p>
          An order with <bdi>{officeOf(issuer)}</bdi> waits until the hold is released, even if you
          have paid. Only you and that office can see this, and your credentials are not affected.
        </p>
      </Notice>
    ));
  return <>{boxes}</>;
}

export function FormerName({ told, held }: { told: Told[]; held: Held[] }): JSX.Element | null {
  const bearing = withFormerName(held, told);
  if (bearing.length === 0) return null;
  return (
    <Notice tone="caution">
      <strong>Still under your former name: {bearing.map(({ title }) => title).join(', ')}</strong>
      <p>
        The registrar has not corrected {bearing.length === 1 ? 'it' : 'these'} since your change of
        name. Whatever you share from {bearing.length === 1 ? 'it' : 'them'} can show that name, and
        so do the links, proofs and badges that you have already made. Ask the registrar for a
        corrected document. Until then you can end your links under “Shares”.
      </p>
    </Notice>
  );
}

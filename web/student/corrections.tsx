// What a correction means for the student: copies to make again, and versions that came before.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { DAY_MS } from '../../src/common.ts';
import type { Session } from '../account/signed-in.tsx';
import { Loaded, Notice } from '../components/feedback.tsx';
import { Viewer } from '../documents/viewer.tsx';
import { formatDate, formatTime } from '../format.ts';
import { useLoad } from '../hooks.ts';
import type { Held, Holdings } from './holdings.ts';

/** After this long the list is folded. It stays, since a badge never expires. */
const NEWS_MS = 30 * DAY_MS;

export function ToMakeAgain({ held, now }: Holdings): JSX.Element | null {
  const corrected = held
    .filter(({ amendedAt, verdict }) => amendedAt && verdict === 'valid')
    .sort((a, b) => b.amendedAt! - a.amendedAt!);
  if (corrected.length === 0) return null;
  const byDay = Map.groupBy(corrected, ({ amendedAt }) => formatDate(amendedAt!));
  return (
    <Notice tone="neutral" isStanding>
      <details open={now - corrected[0]!.amendedAt! < NEWS_MS}>
        <summary>Proofs and badges to make again</summary>
        <div class="stack">
          <p>Any proof or badge from before these corrections shows as superseded:</p>
          <ul>
            {[...byDay].map(([day, all]) => (
              <li key={day}>
                {all.map(({ title }) => title).join(', ')}: corrected on {day}
              </li>
            ))}
          </ul>
          <p>
            Nothing records which you made, so think of applications, your LinkedIn profile and
            other wallets. Make a new proof under “Share”, and a new badge under “More”. Your links
            show the correction by themselves.
          </p>
          <p>
            This site does not show the name in an old proof or badge, but whoever has one can still
            read it there.
          </p>
        </div>
      </details>
    </Notice>
  );
}

export function EarlierVersions(props: { session: Session; credential: Held }): JSX.Element {
  const { session, credential } = props;
  const [revision, setRevision] = useState<number>();
  const loading = useLoad(() => session.client.view.credential(credential.id), []);
  return (
    <>
      <p>Only you can open these. They show what was printed then, which may be a former name.</p>
      <Loaded from={loading} doing="Finding earlier versions">
        {({ revisions }) =>
          revisions.slice(0, -1).map(({ number, issuedAt }) => (
            <button key={number} class="plain" onClick={() => setRevision(number)}>
              Open the version of {formatTime(issuedAt)}
            </button>
          ))
        }
      </Loaded>
      {revision !== undefined && (
        <Viewer {...{ session, credential, revision }} onClose={() => setRevision(undefined)} />
      )}
    </>
  );
}

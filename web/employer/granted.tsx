import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { notesOf } from '../../src/common.ts';
import type { Listed } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { CredentialCard } from '../components/credential-card.tsx';
import { Empty, Loaded, Notice } from '../components/feedback.tsx';
import { Copyable } from '../components/handout.tsx';
import { Viewer } from '../documents/viewer.tsx';
import { useLoad, type Loading } from '../hooks.ts';

/** What graduates have granted to the account's address, outside its inbox. */
export function Granted(props: {
  session: Session;
  loading: Loading<[Listed[], number]>;
}): JSX.Element {
  const { session, loading } = props;
  const { signer } = session;
  const [viewed, setViewed] = useState<Listed>();
  return (
    <>
      <Loaded from={loading} doing="Looking for credentials">
        {([granted, now]) =>
          granted.length === 0 ? (
            <Empty title="Nothing is shared with your address">
              <p>Give your address to a candidate. What they share appears here until it ends.</p>
              <details>
                <summary>Show my address</summary>
                <Copyable label="Your address" text={signer.toSuiAddress()} />
              </details>
            </Empty>
          ) : (
            <div class="credentials">
              {granted.toReversed().map((credential) => (
                <CredentialCard key={credential.id} credential={credential} now={now}>
                  {credential.verdict === 'valid' && (
                    <>
                      <Newer session={session} id={credential.id} />
                      <button onClick={() => setViewed(credential)}>View</button>
                    </>
                  )}
                  <a class="button plain" href={`/p#${credential.id}`}>
                    Full verdict
                  </a>
                </CredentialCard>
              ))}
            </div>
          )
        }
      </Loaded>
      {viewed && (
        <Viewer session={session} credential={viewed} onClose={() => setViewed(undefined)} />
      )}
    </>
  );
}

/** A list does not say it, since the later one need not have been shared. */
function Newer({ session, id }: { session: Session; id: string }): JSX.Element | null {
  const { value, error } = useLoad(() => session.client.verify({ id }), [id]);
  const note = error
    ? 'Whether a newer one exists could not be checked.'
    : value && notesOf(value).join(' ');
  return note ? (
    <Notice tone="neutral" isStanding>
      {note}
    </Notice>
  ) : null;
}

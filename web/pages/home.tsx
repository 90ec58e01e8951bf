import type { JSX } from 'preact';
import { readSite } from '../site.ts';
import { Notice } from '../components/feedback.tsx';
import { useLoad } from '../hooks.ts';

const ROLES = [
  {
    path: '/student',
    title: 'Students',
    text: 'Keep your diploma for life. Share it for a day or a year, see when it was viewed, and end a link with a click. A passkey is all you need.',
    action: 'Open your credentials',
  },
  {
    path: '/employer',
    title: 'Employers',
    text: 'Open a link with no account, and see at once whether a degree is real, who stands behind it, and whether it is still good. For many applicants, make one request and get an inbox.',
    action: 'See what was shared with you',
  },
  {
    path: '/registrar',
    title: 'Registrars',
    text: 'Issue one transcript or a whole graduating class. Documents are encrypted in your browser, and you can amend or revoke them at any time.',
    action: 'Go to the office',
  },
];

export function HomePage(): JSX.Element {
  const site = useLoad(readSite, []).value;
  return (
    <>
      <section class="hero">
        <p class="eyebrow">Diplomas and transcripts</p>
        <h1>Issued by the university. Held by the graduate. Checked in seconds.</h1>
        <p>
          Each document is sealed so that only its student decides who may read it, and for how
          long.
        </p>
        <div class="actions">
          <a class="button gold" href="/p">
            Verify a credential
          </a>
          <a class="button outline" href="/student">
            I am a student
          </a>
        </div>
      </section>
      {site?.config.network === 'sandbox' && (
        <Notice tone="caution">
          <p>
            <strong>This is a sandbox.</strong> Its university is fictional. Each role below has an
            account ready, so you can try all three in separate tabs.
          </p>
          {site.sandboxAgent && (
            <p>
              Nobody is at the counter. Order a transcript as Alice (SAMPLE-0001) and pay from her
              wallet, and the office's agent answers from{' '}
              <code>{site.sandboxAgent.transcripts}</code>. Its mail arrives in{' '}
              <a href={site.sandboxAgent.mailbox} target="_blank">
                the sandbox's mailbox
              </a>
              .
            </p>
          )}
        </Notice>
      )}
      <div class="cards">
        {ROLES.map(({ path, title, text, action }) => (
          <section key={path} class="card role">
            <h2>{title}</h2>
            <p>{text}</p>
            <a href={path}>{action}</a>
          </section>
        ))}
      </div>
    </>
  );
}

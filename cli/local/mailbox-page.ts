// The sandbox's mail as a page. It shows each message's text, escaped, and never its HTML.
import { html } from 'hono/html';
import type { Email } from 'postal-mime';
import { formatTime } from '../terminal.ts';

type Html = ReturnType<typeof html>;

/** A name may hold an address elsewhere, which stays text. */
const LOCAL_LINK = /(http:\/\/localhost:\d+\/\S*)/;

export function mailboxPage(
  messages: Email[],
  { total, folder, smtpUrl }: { total: number; folder: string; smtpUrl: string },
): Html {
  const count =
    total > messages.length
      ? `These are the newest ${messages.length} of ${total} messages.`
      : total > 0
        ? 'The newest message is first.'
        : 'Nothing has come yet.';
  return html`<!doctype html>
    <html lang="en">
      <meta name="viewport" content="width=device-width" />
      <title>Sandbox mailbox</title>
      <style>
        body {
          margin: 0;
          background: #faf6ea;
          color: #1c2230;
          font:
            16px/1.5 system-ui,
            sans-serif;
        }
        main {
          max-width: 44rem;
          margin: auto;
          padding: 1rem;
          overflow-wrap: anywhere;
        }
        article {
          margin: 1rem 0;
          padding: 0 1.25rem;
          background: #fff;
          border: 1px solid #d9d2bf;
          border-radius: 8px;
        }
        h2 {
          margin-bottom: 0;
          font-size: 1.1rem;
        }
        h2 + p {
          margin-top: 0;
          color: #555c6b;
        }
        pre {
          font: inherit;
          white-space: pre-wrap;
        }
      </style>
      <main>
        <h1>Sandbox mailbox</h1>
        <p>
          All that the agent sends arrives here, and goes no further. ${count}
          <a href="/">Check for new mail</a>
        </p>
        ${messages.map(article)}
        <p>
          The messages are files in <code>${folder}</code>. To send here with
          <code>sheepskin mail</code>, set <code>SMTP_URL=${smtpUrl}</code>.
        </p>
      </main>
    </html>`;
}

function article({ subject, to = [], date, text = '' }: Email): Html {
  const recipients = to.map(({ name, address }) => (name ? `${name} <${address}>` : address));
  const parts = text
    .trim()
    .split(LOCAL_LINK)
    .map((part, at) => (at % 2 ? html`<a href="${part}" target="_blank">${part}</a>` : part));
  return html`<article>
    <h2>${subject}</h2>
    <p>To ${recipients.join(', ')}${date && `, ${formatTime(Date.parse(date))}`}</p>
    <pre dir="auto">${parts}</pre>
  </article>`;
}

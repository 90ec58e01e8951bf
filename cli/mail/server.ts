// Where the mail server is, and how to log in to it.
import { SheepskinError } from '../../src/base/errors.ts';
import { isOneAddress } from '../../src/roster/email.ts';

export const NO_SENDER = 'sheepskin@localhost';
const EXAMPLE = 'such as smtp://USER:PASSWORD@mail.example.edu:587';
const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|::1)$/;

export interface SmtpServer {
  host: string;
  port: number;
  /** TLS from the first byte, by STARTTLS, or by STARTTLS where that can be had. */
  tls: 'implicit' | 'starttls' | 'optional';
  login?: { user: string; pass: string };
  /** Prints a token for XOAUTH2, which takes the password's place. */
  tokenCommand?: string;
}

/** No message repeats the URL, which may hold a password. */
export function parseSmtpUrl(text: string | undefined, tokenCommand?: string): SmtpServer {
  if (!text) throw invalid(`Set SMTP_URL to your mail server, ${EXAMPLE}.`);
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const malformed = invalid(
    `SMTP_URL must be an smtp:// or smtps:// address with nothing after its port, ${EXAMPLE}. ` +
      'In a password, write % as %25, / as %2F, ? as %3F and # as %23.',
  );
  if (
    !url?.hostname ||
    !/^smtps?:$/.test(url.protocol) ||
    url.search ||
    url.hash ||
    url.pathname.length > 1
  )
    throw malformed;
  const host = url.hostname.replace(/^\[|\]$/g, '').toLowerCase();
  const port = Number(url.port) || (url.protocol === 'smtps:' ? 465 : 587);
  const isImplicit = url.protocol === 'smtps:' || port === 465;
  const tls = isImplicit ? 'implicit' : LOOPBACK.test(host) ? 'optional' : 'starttls';
  try {
    const [user, pass] = [decodeURIComponent(url.username), decodeURIComponent(url.password)];
    return { host, port, tls, login: user ? { user, pass } : undefined, tokenCommand };
  } catch {
    throw malformed;
  }
}

export function invalid(message: string): SheepskinError {
  return new SheepskinError('invalid_config', message);
}

export function defaultSender(
  server: SmtpServer | undefined,
  { dryRun }: { dryRun?: boolean } = {},
): string {
  if (server?.login && isOneAddress(server.login.user)) return server.login.user;
  if (dryRun || server?.tls === 'optional') return NO_SENDER;
  throw new SheepskinError('invalid_input', 'Name the sender with --from, or in SMTP_FROM.');
}

// One connection to the university's mail server. It knows whether a failed message may have left.
import type { Delivery } from '../../src/index.ts';
import { Readable } from 'node:stream';
import SMTPConnection, { type SMTPError } from 'nodemailer/lib/smtp-connection';
import XOAuth2 from 'nodemailer/lib/xoauth2';
import { SheepskinError } from '../../src/base/errors.ts';
import { quote } from '../../src/base/input.ts';
import { withAsciiDomain } from '../../src/roster/email.ts';
import { adviceOn, isQuota } from './answers.ts';
import { invalid, type SmtpServer } from './server.ts';
import { fetchToken } from './token.ts';

/** The server is closing the connection, often because it has taken enough messages on it. */
const CLOSING = 421;
/** The server wants a login, or a new one because a token has expired. */
const LOGIN_NEEDED =
  /^53[045]\b|token ?(has |is )?expired|(session|authentication) (has )?expired/i;
const NOT_ASCII = /[^\p{ASCII}]/u;

/** The sender may send no more for now. */
export class QuotaError extends SheepskinError {}

export class Smtp {
  readonly #server: SmtpServer;
  readonly #from: string;
  /** Every token, also as it was sent, since a server may quote what it refuses. */
  readonly #secrets = new Set<string>();
  #connection: SMTPConnection | undefined;
  #takesUtf8 = false;
  /** Why a server on loopback is spoken to without the TLS that it offers. */
  #tlsFailure: SheepskinError | undefined;

  constructor(server: SmtpServer, from: string) {
    this.#server = server;
    this.#from = withAsciiDomain(from);
  }

  /** Throws where no other message would fare better. This one has then not left. */
  async send(address: string, raw: Buffer): Promise<Delivery> {
    const isReused = this.#connection !== undefined;
    const connection = await this.open();
    const [from, to] = [this.#from, withAsciiDomain(address)];
    if (!this.#takesUtf8 && NOT_ASCII.test(from)) throw invalid(needsUtf8(from));
    if (!this.#takesUtf8 && NOT_ASCII.test(to))
      return { status: 'refused', message: needsUtf8(address) };
    const stream = Readable.from([raw]);
    const error = await new Promise<SMTPError | null>((done) =>
      connection.send({ from, to }, stream, done),
    );
    if (!error) return { status: 'sent' };

    const { command, responseCode } = error;
    const answer = this.#answerIn(error);
    if (stream.readableDidRead && command !== 'DATA') {
      this.close();
      return {
        status: 'uncertain',
        message: `The connection broke before the server answered (${answer}).`,
      };
    }
    const isLasting = isQuota(answer) || adviceOn(answer) !== undefined;
    const isDropped = responseCode === undefined || responseCode === CLOSING;
    if (isLasting || isDropped || command === 'MAIL FROM' || LOGIN_NEEDED.test(answer)) {
      this.close();
      if (isReused && !isLasting) return this.send(address, raw);
      throw this.#failure(error);
    }
    await this.#reset(connection);
    return {
      status: responseCode < 500 ? 'deferred' : 'refused',
      message: `The server answered: ${answer}`,
    };
  }

  async open(): Promise<SMTPConnection> {
    const { tokenCommand: command } = this.#server;
    return (this.#connection ??= await this.#connect(command ? await this.#oauth2(command) : null));
  }

  async #connect(oauth2: XOAuth2 | null): Promise<SMTPConnection> {
    const { host, port, tls, login } = this.#server;
    const connection = new SMTPConnection({
      ...{ host, port, secure: tls === 'implicit' },
      ...{ requireTLS: tls === 'starttls', ignoreTLS: this.#tlsFailure !== undefined },
      // Google's relay turns away a greeting that names no domain.
      name: this.#from.split('@').at(-1),
      connectionTimeout: 30_000,
    });
    const step = (start: (done: (error?: Error | null) => void) => void): Promise<void> =>
      new Promise((resolve, reject) => {
        connection.on('error', reject);
        start((error) => (error ? reject(error) : resolve()));
      });
    try {
      await step((done) => connection.connect(done));
      const offers = String(connection.lastServerResponse);
      this.#takesUtf8 = /^250[ -]SMTPUTF8\b/im.test(offers);
      if (oauth2 && !/^250[ -]AUTH\b.*\bXOAUTH2\b/im.test(offers)) {
        const message = `${this.#name} takes no login by XOAUTH2, which SMTP_TOKEN_COMMAND is for.`;
        throw invalid(`${message} ${this.#tlsFailure?.message ?? ''}`.trim());
      }
      const auth = oauth2 ? { oauth2 } : login && { ...login };
      if (auth) await step((done) => connection.login(auth, done));
    } catch (error) {
      const isOfTls = connection.upgrading || (error as SMTPError).code === 'ETLS';
      connection.close();
      if (error instanceof SheepskinError) throw error;
      if (tls !== 'optional' || !isOfTls) throw this.#failure(error as SMTPError);
      // A relay on this computer often has a certificate that it signed itself.
      this.#tlsFailure = this.#failure(error as SMTPError);
      return this.#connect(oauth2);
    }
    return connection;
  }

  close(): void {
    this.#connection?.quit();
    this.#connection?.close();
    this.#connection = undefined;
  }

  get #name(): string {
    return `The mail server ${this.#server.host}:${this.#server.port}`;
  }

  /** Keeps the connection after a refused row, since a provider locks out whoever logs in often. */
  async #reset(connection: SMTPConnection): Promise<void> {
    const isReady = await new Promise<boolean>((resolve) => {
      const onEnd = (): void => resolve(false);
      connection.once('end', onEnd).reset((error) => {
        connection.off('end', onEnd);
        resolve(!error);
      });
    });
    if (!isReady) this.close();
  }

  /** Each login runs the command, and runs it once more if the server challenges the token. */
  async #oauth2(command: string): Promise<XOAuth2> {
    const nextToken = async (): Promise<string> => {
      const token = await fetchToken(command);
      this.#secrets.add(oauth2.buildXOAuth2Token(token)).add(token);
      return token;
    };
    const oauth2: XOAuth2 = new XOAuth2({
      user: this.#server.login?.user ?? this.#from,
      provisionCallback: (_user, _renew, done) =>
        void nextToken().then(
          (token) => done(null, token),
          // The library overwrites the code of an error that it is given.
          (cause: unknown) => done(new Error('No token', { cause })),
        ),
    });
    // Before connecting, since the command may take longer than a server waits.
    oauth2.updateToken(await nextToken());
    return oauth2;
  }

  #answerIn({ response, message }: SMTPError): string {
    // A filter's answer may quote the link that it objects to.
    return [...this.#secrets]
      .reduce((text, secret) => text.replaceAll(secret, '...'), response ?? message)
      .replace(/(#|%23)\d+\.[\w-]+/g, '#...')
      .replace(/\s+/g, ' ');
  }

  #failure(error: SMTPError): SheepskinError {
    const { code, command, cause, responseCode = 0 } = error;
    const [server, answer] = [this.#name, this.#answerIn(error)];
    if (cause instanceof SheepskinError) return cause;
    if (isQuota(answer)) {
      const message = `${server} says that the sender's quota is used up (${answer}). It can take a day to come back.`;
      return new QuotaError('mail_unavailable', message);
    }
    if (code === 'ETLS' || /certificate/i.test(answer)) {
      return invalid(
        `${server} gives no connection that is encrypted and trusted, and claim links go over no other (${answer}). ` +
          'If its certificate is from your own authority, name that in NODE_EXTRA_CA_CERTS.',
      );
    }
    if (this.#tlsFailure && /TLS|encrypt/i.test(answer)) return this.#tlsFailure;
    if (code === 'EAUTH' && command === 'API')
      return invalid('SMTP_URL has a user and no password. Add one, or set SMTP_TOKEN_COMMAND.');
    if (responseCode < 500)
      return new SheepskinError('mail_unavailable', `${server} is not taking mail (${answer}).`);
    const refusal = `${server} refuses this ${code === 'EAUTH' ? 'login' : 'sender'} (${answer}).`;
    return invalid(`${refusal} ${adviceOn(answer) ?? ''}`.trim());
  }
}

function needsUtf8(address: string): string {
  return `${quote(address)} has letters outside ASCII that need SMTPUTF8, which this mail server lacks. Use another address.`;
}

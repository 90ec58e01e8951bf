// A mail server on loopback that passes nothing on, and a page that shows what it took.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo, Server } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { unlessMissing, writePrivate } from '../files.ts';
import { mailboxPage } from './mailbox-page.ts';
import { claimPort } from './ports.ts';

const PAGE_PORT = 8025;
const MOST_SHOWN = 200;
const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
};

export interface Mailbox {
  url: string;
  smtpUrl: string;
  stop(): Promise<void>;
}

/** Each message is a file in `folder`. */
export async function startMailbox(folder: string, anyPort: boolean): Promise<Mailbox> {
  const smtp = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 1,
    onData(stream, _, done) {
      buffer(stream)
        .then((raw) => writePrivate(join(folder, `${Date.now()}-${randomUUID()}.eml`), raw))
        .then(() => done(), done);
    },
  });
  // A sender that hangs up is no reason to stop the sandbox.
  smtp.on('error', () => undefined);
  const smtpUrl = `smtp://127.0.0.1:${await listen(smtp.server, 0)}`;

  const app = new Hono().get('/', async (c) => {
    // It shows claim links, which a site that points its own name at this machine must not read.
    if (!['localhost', '127.0.0.1'].includes(new URL(c.req.url).hostname)) return c.notFound();
    const names = ((await unlessMissing(readdir(folder))) ?? []).filter((it) =>
      it.endsWith('.eml'),
    );
    const newest = names.sort().reverse().slice(0, MOST_SHOWN);
    const messages = await Promise.all(
      newest.map(async (it) => PostalMime.parse(await readFile(join(folder, it)))),
    );
    return c.html(mailboxPage(messages, { total: names.length, folder, smtpUrl }), 200, HEADERS);
  });
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const web = createServer((request, response) => void listener(request, response));
  const claim = await claimPort(anyPort ? undefined : PAGE_PORT);
  const port = await listen(web, claim.port).finally(claim.release);

  async function stop(): Promise<void> {
    web.close().closeAllConnections();
    await new Promise<void>((done) => smtp.close(done));
  }
  return { url: `http://localhost:${port}`, smtpUrl, stop };
}

async function listen(server: Server, port: number): Promise<number> {
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}

import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startMailbox } from '../../cli/local/mailbox.ts';
import { composeMessage } from '../../cli/mail/message.ts';
import { parseSmtpUrl } from '../../cli/mail/server.ts';
import { Smtp } from '../../cli/mail/smtp.ts';
import { visit } from '../../src/index.ts';
import { callCli, runCli, spawnCli } from '../support/cli.ts';

const home = await mkdtemp(join(tmpdir(), 'sheepskin-start-'));
afterAll(() => rm(home, { recursive: true }));

async function start(...flags: string[]) {
  const child = spawnCli(home, ['sandbox', 'start', '--port', '0', '--json', ...flags]);
  const closed = once(child, 'exit');
  onTestFinished(async () => void (child.kill() && (await closed)));
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  for await (const line of createInterface({ input: child.stdout }))
    return { child, closed, ...JSON.parse(line) };
  throw new Error(`The sandbox did not start: ${log}`);
}

test("the sandbox's agent answers an order, and its links and its mail outlast kill -9 and a restart", async () => {
  const first = await start('--samples');
  expect(first.status).toBe('ready');
  const second = await runCli(home, ['sandbox', 'start', '--port', '0']);
  expect([second.status, second.stderr]).toEqual([2, expect.stringMatching(/already/)]);

  const counters = await runCli(home, ['orders', 'offices', '--json']);
  expect(counters.stdout).toContain('10 EUR');

  const order = ['order', '--from', 'registrar', '--reference', 'SAMPLE-0001', '--as', 'alice'];
  await callCli(home, order);
  const mail = async (url: string) => (await fetch(url)).text();
  await expect
    .poll(() => mail(first.mailbox), { timeout: 60_000, interval: 500 })
    .toMatch(/Your transcript from Example University is ready.*Dear Bob.*href="[^"]*\/c#/s);
  const { sandboxAgent } = await (await fetch(`${first.url}/v1/site`)).json();
  expect(sandboxAgent).toEqual({ mailbox: first.mailbox, transcripts: first.transcripts });

  // Alice's only other share of her diploma is then an answer, which has a link of its own.
  const [shared] = (await callCli(home, ['shares', '--as', 'alice', '--json'])).json;
  await callCli(home, ['unshare', shared.id, shared.grant, '--as', 'alice']);
  const ask = ['inbox', 'request', '--name', 'Pages', '--purpose', 'Hiring', '--as', 'bob'];
  const { link } = (await callCli(home, [...ask, '--json'])).json;
  await callCli(home, ['answer', link, shared.id, '--reference', 'P-1', '--as', 'alice']);

  first.child.kill('SIGKILL');
  await first.closed;
  const again = await start('--samples');
  expect(again.url).toBe(first.url);
  expect((await mail(again.mailbox)).match(/<article>/g)).toHaveLength(2);
  const { view } = await visit(first.links.transcript);
  expect(view).toMatchObject({ verification: { verdict: 'valid' }, preview: { pageCount: 2 } });

  expect(JSON.stringify((await visit(again.links.diploma)).view)).toContain('Recruiting');
  expect(again.request).toBe(first.request);
  expect(
    (await callCli(home, ['inbox', '--as', 'employer', '--json'])).json.documents,
  ).toMatchObject([{ name: 'Alice Example', kind: 'diploma', verdict: 'valid', isOriginal: true }]);

  again.child.kill('SIGINT');
  expect(await again.closed).toEqual([0, null]);
  await expect(fetch(again.url)).rejects.toThrow();
});

test("the mailbox shows a message's words as text, and only under this machine's name", async () => {
  const mailbox = await startMailbox(join(home, 'other mail'), true);
  onTestFinished(mailbox.stop);
  const markup = '<img src=x>';
  const to = { name: markup, address: 'a@example.edu' };
  const text = `${markup} https://example.edu/ http://localhost:1/"${markup}`;
  const words = { subject: markup, text, html: markup };
  const smtp = new Smtp(parseSmtpUrl(mailbox.smtpUrl), to.address);
  await smtp.send(to.address, await composeMessage(words, { from: to, to, replyTo: undefined }));
  smtp.close();

  const page = await (await fetch(mailbox.url)).text();
  expect(page).not.toContain('<img');
  expect(page.match(/href="[^"]+"/g)).toEqual([
    'href="/"',
    'href="http://localhost:1/&quot;&lt;img"',
  ]);
  const [response] = await once(get(mailbox.url, { headers: { host: 'example.edu' } }), 'response');
  expect(response.resume().statusCode).toBe(404);
});

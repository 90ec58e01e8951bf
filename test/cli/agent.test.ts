// `sheepskin agent` and its companions, as commands, with a real mail server and a real student system.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { appendFile, mkdir, readFile, truncate, utimes, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { fromCommand, fromFolder } from '../../cli/agent/transcripts.ts';
import { claimPort } from '../../cli/local/ports.ts';
import { MAX_DOCUMENT_BYTES, type Round } from '../../src/index.ts';
import { callCli, spawnCli } from '../support/cli.ts';
import { answer, startSmtp } from '../support/smtp.ts';
import { DAY, textDocument, useWorld } from '../support/world.ts';

const world = useWorld({ oneKeyServer: true, orders: true });
const PATIENTLY = { timeout: 60_000 };
const pathOf = (name: string) => join(world.home.directory, name);
const cli = (...args: string[]) => callCli(world.home.directory, args);
const asRegistrar = (...args: string[]) => cli(...args, '--as', 'registrar');
const round = (...flags: string[]) => cli('agent', '--once', '--as', 'agent', ...flags);
const mailTo = (port?: number) => vi.stubEnv('SMTP_URL', `smtp://127.0.0.1:${port}`);

beforeAll(async () => {
  await world.home.addKey('agent', await world.funded());
  await cli('staff', 'add', 'agent', '--office', 'registrar', '--role', 'agent', '--as', 'faculty');
});
afterEach(async () => {
  vi.unstubAllEnvs();
  const signer = world.registrar;
  for (const id of placed.splice(0))
    await world.client.orders.decline({ signer, id }).catch(() => undefined);
});

async function write(name: string, text: string, ageMs = 60_000) {
  await mkdir(dirname(pathOf(name)), { recursive: true });
  await writeFile(pathOf(name), text);
  const time = new Date(Date.now() - ageMs);
  await utimes(pathOf(name), time, time);
}

const placed: string[] = [];

/** A new graduate's order. */
async function orderOf(serial: string, name = 'Ada Byron', send?: string) {
  const signer = await world.funded();
  const claims = { 'student.name': name };
  await world.issue({
    serial,
    to: signer.toSuiAddress(),
    document: textDocument(name),
    claims,
    send,
  });
  const from = world.registrar.toSuiAddress();
  const { id } = await world.client.orders.place({ signer, from, reference: serial });
  placed.push(id);
  return { id, signer };
}

function outcomes({ fulfilled, left }: Round, orders: { id: string }[]) {
  return orders.map(({ id }) =>
    fulfilled.some((it) => it.id === id) ? 'fulfilled' : left.find((it) => it.id === id)?.reason,
  );
}

/** A student system, which notes the arguments and the mail server that it was given. */
async function studentSystem() {
  await write(
    'student system.cjs',
    `const fs = require('node:fs');
    process.on('SIGTERM', Date);
    const args = process.argv.slice(2);
    fs.appendFileSync('asked', JSON.stringify([...args, process.env.SMTP_URL]) + '\\n');
    const acts = {
      HOLD: () => console.log('Hold: library fine'),
      FAILS: () => (console.log('Grades of Ada Byron'), console.error('Ada Byron'), process.exit(1)),
      HANGS: () => setInterval(Date, 1000),
      HUGE: () => console.log('Ada Byron ' + 'x'.repeat(${MAX_DOCUMENT_BYTES})),
      CUT: () => console.log('%PDF-1.7 Ada Byron'),
    };
    (acts[args.at(-1)] ?? (() => console.log('Grades of Ada Byron,', args.at(-1))))();`,
  );
  return `"${process.execPath}" "${pathOf('student system.cjs')}"`;
}

test("mails what was left in the office's own words, after an outage and to a corrected address", async () => {
  const name = '<b>Bo</b> "{{link}}" O\'Hara';
  await write('bo.txt', `Diploma of ${name}`);
  await write('class/C-771.txt', 'Diploma of Cy Twombly');
  await write('class.csv', 'serial,name,email\nC-771,Cy Twombly,cy@gone.example.edu\n');
  await write('words/claim.txt', 'Subject: For {{name}}\n\nHail, {{name}}!\n\n{{link}}\n');
  const issue = ['issue', 'bo.txt', '--serial', 'B-770', '--claim', `student.name=${name}`];
  const { json: bo } = await asRegistrar(...issue, '--send', 'bo@example.edu', '--json');
  const batch = await asRegistrar('batch', 'class.csv', '--documents', 'class', '--send');
  expect(batch.stdout).toContain('The agent has the address of 1 student,');

  const silent = await claimPort();
  onTestFinished(silent.release);
  mailTo(silent.port);
  const down = await round();
  expect([down.status, down.stdout]).toEqual([3, expect.stringContaining('is not taking mail')]);

  const { port, inbox } = await startSmtp({
    onRcptTo: ({ address }, _, done) =>
      done(address.includes('gone') ? answer(550, `No mailbox ${address}`) : undefined),
  });
  mailTo(port);
  const flags = ['--templates', 'words', '--office-email', 'office@example.edu'];
  const sent = await round(...flags);
  expect(sent.stdout).toMatch(/^Mailed 0x\w+: claim.\n.* was refused.\nTold the office: waiting/);
  expect(inbox.map(({ envelope }) => envelope)).toEqual([
    ['bo@example.edu'],
    ['office@example.edu'],
  ]);
  expect(inbox[0]).toMatchObject({
    to: [{ name }],
    subject: `For ${name}`,
    text: `Hail, ${name}!\n\n${bo.link}\n`,
    html: expect.not.stringContaining('<b>'),
  });

  const [, cy] = (await asRegistrar('outbox', '--json')).json;
  expect(cy).toMatchObject({ state: 'failed', problem: expect.stringContaining('No mailbox') });
  await asRegistrar('send', cy.id, 'cy@example.edu');
  const again = await round();
  expect(inbox.slice(2)).toMatchObject([
    { envelope: ['cy@example.edu'], subject: 'Your diploma from Example University' },
  ]);
  expect((await asRegistrar('outbox')).stdout).toMatch(/C-771 +Cy Twombly +cy@example.edu +sent/);
  expect((await round()).stdout).toBe('Nothing to do.\n');

  const logs = [down, sent, again].map(({ stdout, stderr }) => stdout + stderr).join();
  expect(logs).not.toMatch(/Hara|Twombly|B-770|C-771|@|http/);
});

test('keeps what a mail server says of a graduate out of its log', async () => {
  await orderOf('Q-1', 'Quentin Blake', 'quentin@example.edu');
  const { port } = await startSmtp({}, ({ to }) =>
    answer(421, `Closing (sorry): ${to![0].name}, Q-1, ${to![0].address}`),
  );
  mailTo(port);
  const { status, stdout, stderr } = await round();
  expect([status, stdout]).toEqual([3, expect.stringMatching(/is not taking mail \(421/)]);
  expect(stdout + stderr).not.toMatch(/quentin|Q-1/i);
});

test('answers from a folder, within the daily limit, and leaves what is stale, unfinished or elsewhere', async () => {
  const grades = 'Grades of Ada Byron, F-1';
  await write('folder/f-1.TXT', grades);
  await write('folder/F-2.txt', grades, 3 * DAY);
  await write('folder/F-3.part', grades);
  await write('x.txt', grades);
  const orders = [];
  for (const serial of ['F-1', 'F-2', 'F-3', '../x']) orders.push(await orderOf(serial));

  const flags = ['--transcripts', 'folder', '--json'];
  const limited = await round(...flags, '--daily-sui', '0.001');
  expect(outcomes(limited.json, orders)).toEqual(['daily_limit', 'stale', 'no_file', 'no_file']);
  const { json, stdout, stderr } = await round(...flags);
  expect(outcomes(json, orders)).toEqual(['fulfilled', 'stale', 'no_file', 'no_file']);
  expect((await asRegistrar('orders', 'queue')).stdout).toContain('The file is too old.');
  expect(stdout + stderr).not.toMatch(/Byron|\bF-[123]\b/i);
  const { signer } = orders[0];
  const opened = await world.client.open({ signer, id: json.fulfilled[0].transcript });
  expect(new TextDecoder().decode(opened.bytes)).toBe(grades);
});

test('a folder gives no file that is still growing, too large, one of two, or no file at all', async () => {
  await write('odd/large.txt', '');
  await truncate(pathOf('odd/large.txt'), MAX_DOCUMENT_BYTES + 1);
  for (const name of ['two.txt', 'two.pdf', 'folder/a.txt', 'growing.txt'])
    await write(`odd/${name}`, 'x', 0);
  const writer = setInterval(() => void appendFile(pathOf('odd/growing.txt'), 'x'), 50);
  onTestFinished(() => clearInterval(writer));
  expect(
    await Promise.all(['growing', 'large', 'two', 'folder'].map(fromFolder(pathOf('odd'), DAY))),
  ).toEqual(['incomplete', 'incomplete', 'several_files', 'source_failed']);
});

test('gives a command the serial as one argument, and answers only with what it printed whole', async () => {
  const expected = {
    'a b; touch run $(touch run)': 'fulfilled',
    '-rf': 'source_failed',
    HOLD: 'system_hold',
    FAILS: 'source_failed',
    HUGE: 'incomplete',
    CUT: 'incomplete',
  };
  const orders = [];
  for (const serial of Object.keys(expected)) orders.push(await orderOf(serial));
  mailTo((await startSmtp()).port);
  const command = `${await studentSystem()} --term 'last year'`;
  const { json, stdout, stderr } = await round('--transcripts-from', command, '--json');
  expect(outcomes(json, orders)).toEqual(Object.values(expected));
  expect(stdout + stderr).not.toMatch(/Byron|library/);
  expect(existsSync(pathOf('run'))).toBe(false);
  const asked = (await readFile(pathOf('asked'), 'utf8')).trim().split('\n');
  expect(asked.sort()).toEqual(
    Object.keys(expected)
      .filter((it) => it !== '-rf')
      .map((serial) => JSON.stringify(['--term', 'last year', serial, null]))
      .sort(),
  );
});

test('a command that keeps hanging is asked no more in that round', async () => {
  const script = "process.argv[1] === 'HANGS' ? setInterval(Date, 1000) : console.log('Grades')";
  const open = await fromCommand(`"${process.execPath}" -e "${script}"`, 2000);
  const { signal } = new AbortController();
  const ask = open(signal);
  const hung = await Promise.all(Array.from({ length: 8 }, () => ask('HANGS')));
  expect(new Set([...hung, await ask('S-1')])).toEqual(new Set(['source_failed']));
  const patient = await fromCommand(`"${process.execPath}" -e "${script}"`, 60_000);
  expect(await patient(signal)('S-1')).toMatchObject({ name: 'transcript.txt' });
});

test('the loop outlasts an outage, answers an order that comes later, and stops cleanly while a command hangs', async () => {
  const flags = ['--every', '1s', '--transcripts-from', await studentSystem(), '--timeout', '1h'];
  const child = spawnCli(world.home.directory, ['agent', '--as', 'agent', ...flags]);
  const closed = once(child, 'close');
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  await world.control.setFault('sui', { kind: 'dead' });
  await expect.poll(() => log, PATIENTLY).toMatch(/UTC .*Sui/);
  await world.control.clearFaults();

  const { id } = await orderOf('L-1');
  await expect.poll(() => log, PATIENTLY).toContain(`Fulfilled order ${id}`);
  const hanging = await orderOf('HANGS');
  await expect.poll(() => readFile(pathOf('asked'), 'utf8'), PATIENTLY).toContain('HANGS');
  child.kill('SIGTERM');
  expect(await closed).toEqual([0, null]);
  expect(log).toMatch(/The agent has stopped.\n$/);
  expect(log).not.toContain(hanging.id);
});

test.each([
  [['--every', 'often'], /"often" is not a duration/],
  [['--every', '1y'], /--every takes at most 1h/],
  [['--daily-wal', 'lots'], /--daily-wal takes an amount/],
  [['--transcripts', 'nowhere'], /Cannot read nowhere: there is no such/],
  [['--transcripts', '.', '--transcripts-from', 'x'], /cannot be used with/],
  [['--transcripts-from', 'no-such-program --all'], /no program "no-such-program"/],
  [['--transcripts-from', ' '], /no program ""/],
  [['--office-email', 'office'], /"office" is not one address/],
  [['--templates', 'linkless'], /ready.txt: .* needs {{link}}/],
  [['--templates', 'unfillable'], /refund.txt: .*"grade"/],
  [['--templates', 'misnamed'], /redy.txt .* ready, /],
])('refuses %j before it does anything', async (flags, message) => {
  await write('linkless/ready.txt', 'Subject: Ready\n\nIt is ready.');
  await write('unfillable/refund.txt', 'Subject: Sorry\n\n{{grade}} {{link}}');
  await write('misnamed/redy.txt', 'Subject: Ready\n\n{{link}}');
  mailTo((await startSmtp()).port);
  const { status, stderr } = await round(...flags);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("takes no flag for mail without a mail server, and no key but an agent's", async () => {
  vi.stubEnv('SMTP_URL', '');
  expect((await round('--from', 'a@example.edu')).stderr).toContain('Set SMTP_URL');
  const { status, stderr } = await asRegistrar('agent');
  expect([status, stderr]).toEqual([1, expect.stringContaining('This account is no agent')]);
});

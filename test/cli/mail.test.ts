// `sheepskin mail`, against a real SMTP server on loopback.
import { mkdir, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import PostalMime from 'postal-mime';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Ledger } from '../../cli/mail/ledger.ts';
import { reasonToSkip } from '../../cli/mail/selection.ts';
import { parseTemplate } from '../../cli/mail/template.ts';
import { claimLinksCsv, parseClaimLink, type IssuedRow } from '../../src/index.ts';
import { classOf, issueClass } from '../src/office/batch/support.ts';
import { callCli, runCli } from '../support/cli.ts';
import { answer, makeCertificate, startSmtp } from '../support/smtp.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld({ oneKeyServer: true });
const at = (path: string) => join(world.home.directory, path);
const cli = (line: string) => callCli(world.home.directory, line.split(' '));

async function startServer(...settings: Parameters<typeof startSmtp>) {
  const server = await startSmtp(...settings);
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('SMTP_FROM', 'Registrar <registrar@example.edu>');
  vi.stubEnv('SMTP_TOKEN_COMMAND', undefined);
  vi.stubEnv('SMTP_URL', `smtp://127.0.0.1:${server.port}`);
  const mail = (line: string, login = '') => {
    vi.stubEnv('SMTP_URL', `smtp://${login}127.0.0.1:${server.port}`);
    return cli(`mail ${line} --per-minute 60000`);
  };
  return { ...server, mail };
}

let unused: IssuedRow[];
beforeAll(
  async () => void ({ rows: unused } = await issueClass(world.client, classOf(world, 26, ''))),
);

async function linksFor(file: string, people: [name: string, email: string][]) {
  const rows = people.map(([name, email]) => ({ ...unused.pop()!, name, email }));
  await writeFile(at(file), await claimLinksCsv(rows));
  return rows;
}

const statuses = (json: { rows: { status: string }[] }) => json.rows.map(({ status }) => status);

it('sends both links to a student with two awards, and sends both again', async () => {
  const student = { serial: '90001', name: 'Ann Roe', email: 'ann@example.edu' };
  const rows = [unused.pop()!, unused.pop()!].map((row) => ({ ...row, ...student }));
  await writeFile(at('two.csv'), await claimLinksCsv(rows));
  const { inbox, mail } = await startServer();
  expect(await mail('two.csv')).toMatchObject({ status: 0, stderr: '' });
  expect(inbox).toMatchObject(
    rows.map(({ link }, index) => ({
      envelope: [student.email],
      subject: `Your diploma from Example University (${index + 1}/2)`,
      text: expect.stringContaining(link!),
    })),
  );
  expect(statuses((await mail('two.csv --resend 90001 --json')).json)).toEqual(['sent', 'sent']);
});

it('sends each graduate their own link once, and reminds only those who have not claimed', async () => {
  const [noor, eve] = await linksFor('a.csv', [
    ['نور حداد', 'noor@example.edu'],
    ['=Eve "A & B" <Roe', 'eve@example.edu'],
  ]);
  const logins: unknown[] = [];
  const { inbox, mail } = await startServer({
    authOptional: false,
    onAuth: ({ username, password }, _, done) =>
      done(null, { user: logins.push([username, password]) }),
  });
  const first = await mail('a.csv', 'office:p%40ss@');
  expect(first).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Sent 2 messages/),
    stderr: '',
  });
  expect(logins).toEqual([['office', 'p@ss']]);
  expect(inbox).toMatchObject([
    {
      envelope: ['noor@example.edu'],
      from: { name: 'Registrar', address: 'registrar@example.edu' },
      to: [{ name: 'نور حداد' }],
      subject: 'Your diploma from Example University',
      text: expect.stringContaining('Dear نور حداد,'),
      html: expect.stringContaining(`href="${noor!.link}"`),
    },
    {
      envelope: ['eve@example.edu'],
      html: expect.stringContaining('Dear =Eve &#34;A &#38; B&#34; &#60;Roe,'),
    },
  ]);
  expect(inbox[1]!.text).toContain(eve!.link);

  // As a spreadsheet saves it again, under another name.
  await writeFile(
    at('a2.csv'),
    (await readFile(at('a.csv'), 'utf8')).replaceAll('","', '";"'),
    'utf16le',
  );
  expect(statuses((await mail('a2.csv --json')).json)).toEqual(['already_sent', 'already_sent']);

  const link = /^http\S+/m.exec(inbox[0]!.text!)![0];
  await world.client.claim({ link, to: world.alice.toSuiAddress(), payer: world.alice });
  const remind = async () => statuses((await mail('a.csv --remind --json', 'o:p@')).json);
  expect(await remind()).toEqual(['claimed', 'sent']);
  expect(await remind()).toEqual(['claimed', 'already_sent']);
  expect(inbox.slice(2)).toMatchObject([
    { envelope: ['eve@example.edu'], subject: expect.stringMatching(/^Reminder/) },
  ]);

  const kept = await readFile(at('mail.db'), 'latin1');
  const secret = Buffer.from(parseClaimLink(link).secret);
  for (const text of ['example.edu', link.slice(-20), secret.toString('hex')])
    expect(kept).not.toContain(text);
});

it('reports each failure by row, and sends again only what is known not to have left', async () => {
  const people = ['gone', 'full', 'filtered', 'cut', 'fine'];
  const rows = await linksFor(
    'b.csv',
    people.map((it) => [`${it} Roe`, `${it}@example.edu`]),
  );
  let isFirstRun = true;
  const { inbox, mail } = await startServer(
    {
      onRcptTo({ address }, _, done) {
        if (address.startsWith('gone')) done(answer(550, 'No such user'));
        else done(address.startsWith('full') && isFirstRun ? answer(451, 'Try later') : undefined);
      },
    },
    ({ text }) => {
      if (text!.includes('filtered')) return answer(554, `Blocked: ${rows[2]!.link}`);
      return text!.includes('cut Roe') && isFirstRun ? 'hang up' : undefined;
    },
  );
  const { status, stdout } = await mail('b.csv');
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^Row 2: .*550 No such user\nRow 3: .*451.*again later.\nRow 4: .*554.*\nRow 5: .*may have arrived.*--resend.*\nSent 1 /,
  );
  expect(stdout).not.toContain(rows[2]!.link!.slice(-20));

  isFirstRun = false;
  expect(statuses((await mail('b.csv --json')).json)).toEqual([
    'refused',
    'sent',
    'refused',
    'uncertain',
    'already_sent',
  ]);
  await writeFile(at('b.csv'), (await readFile(at('b.csv'), 'utf8')).replace('fine@', 'finer@'));
  const last = await mail(`b.csv --resend ${rows[3]!.serial}`);
  expect(last.stderr).toMatch(/Row 6: Its link also went to another address/);
  expect(inbox.map(({ envelope }) => envelope[0]!.split('@')[0])).toEqual([
    'cut',
    'fine',
    'full',
    'cut',
    'finer',
  ]);
});

it('lets no second address or line break reach a header, and sends no dead link', async () => {
  const rows = await linksFor('c.csv', [
    ['Ann Roe', 'ann@example.edu, other@example.edu'],
    ['Ben Roe', 'ben@example.edu\r\nBcc: other@example.edu'],
    ['Cy Roe\r\nBcc: other', 'cy@example.edu'],
    ['Di Roe', 'roes@example.edu'],
    ['Ed Roe', 'ROES@example.edu'],
    ['Flo Roe', 'flo@example.edu'],
    ['Gus Roe', 'gus@example.edu'],
  ]);
  await world.client.claimLink({ signer: world.registrar, id: rows[5]!.id, replace: true });
  await world.client.revoke({ signer: world.registrar, id: rows[6]!.id });
  await writeFile(at('c.txt'), 'Subject: For {{name}}\n\n{{link}}');
  const { inbox, mail } = await startServer();
  const { stdout } = await mail('c.csv --template c.txt');
  expect(stdout.split('\n').slice(0, 6)).toEqual(
    [
      /^Row 2: .*not one email/,
      /^Row 3: .*not one email/,
      /^Row 5: .*row 6/,
      /^Row 6: .*row 5/,
      /^Row 7: .*replaced/,
      /^Row 8: .*revoked/,
    ].map((it) => expect.stringMatching(it)),
  );
  expect(inbox).toMatchObject([{ envelope: ['cy@example.edu'], subject: 'For Cy Roe Bcc: other' }]);
  expect(inbox[0]!.headers.map(({ key }) => key)).not.toContain('bcc');
});

it('writes private files in a dry run, with a template to edit, and counts none as sent', async () => {
  const [{ serial, link }] = unused.splice(0, 1) as [IssuedRow];
  await writeFile(
    at('d.csv'),
    `serial,name,email,link,Hall\n${serial},Zoë Müller,zoe@example.edu,${link},Nord`,
  );
  const { inbox, mail } = await startServer();
  expect((await mail('d.csv --dry-run')).stdout).toMatch(
    /^Wrote 1 message to .*d-mail, and sent none/,
  );
  expect(await readdir(at('d-mail'))).toEqual(['row-2.eml', 'template.txt']);
  expect((await stat(at('d-mail/row-2.eml'))).mode & 0o777).toBe(0o600);
  expect((await PostalMime.parse(await readFile(at('d-mail/row-2.eml')))).text).toContain(link);
  expect(inbox).toEqual([]);

  await writeFile(at('roster.csv'), 'serial,name,email\n1,Jo Roe,jo@example.edu');
  expect((await mail('roster.csv')).stderr).toContain('not a file of claim links');

  const wording = await readFile(at('d-mail/template.txt'), 'utf8');
  await writeFile(
    at('d.txt'),
    `From: Prüfungsamt <amt@example.edu>\r\n${wording.replace('Dear', 'Saal {{ Hall }}:')}`,
  );
  await writeFile(at('d.html'), '<h1>{{name}}</h1><a href="{{link}}">Abholen</a>');
  await mail('d.csv --template d.txt --html d.html');
  expect(inbox).toMatchObject([
    {
      from: { name: 'Prüfungsamt' },
      text: expect.stringContaining('Saal Nord: Zoë Müller'),
      html: expect.stringContaining('<h1>Zoë Müller</h1>'),
    },
  ]);
});

it('stops at a daily quota with one login, and carries on in the next run', async () => {
  await linksFor(
    'e.csv',
    ['Ann', 'Ben', 'Cy', 'Di'].map((it) => [`${it} Roe`, `${it}@example.edu`]),
  );
  let [quota, logins] = [0, 0];
  const { inbox, mail } = await startServer({
    onAuth: (_, __, done) => done(null, { user: ++logins }),
    onMailFrom: (_, __, done) =>
      done(inbox.length < quota ? undefined : answer(550, '5.4.5 Daily sending quota exceeded')),
  });
  const none = await mail('e.csv --json', 'o:p@');
  expect([none.status, ...statuses(none.json)]).toEqual([3, ...Array(4).fill('deferred')]);
  quota = 1;
  expect(await mail('e.csv', 'o:p@')).toMatchObject({
    status: 3,
    stdout: expect.stringMatching(/^Row 3: .*quota is used up.*Likewise rows 4, 5.\nSent 1 /),
  });
  expect(logins).toBe(2);
  quota = 9;
  expect((await mail('e.csv', 'o:p@')).stdout).toMatch(/^Sent 3 messages; 1 sent before/);
});

it('asks for a pause of two seconds between messages, unless it is told a pace', async () => {
  await linksFor('f.csv', [
    ['Ann Roe', 'ann@example.edu'],
    ['Ben Roe', 'ben@example.edu'],
  ]);
  await startServer();
  const timers = vi.spyOn(globalThis, 'setTimeout');
  onTestFinished(() => timers.mockRestore());
  await cli('mail f.csv');
  expect(timers.mock.calls.filter(([, ms]) => ms === 2000)).toHaveLength(1);
});

it('logs in with a token, after the STARTTLS that a server on loopback needs first', async () => {
  await linksFor('g.csv', [['Ann Roe', 'ann@example.edu']]);
  const certificate = makeCertificate();
  await writeFile(at('ca.pem'), certificate.cert);
  const { port, inbox } = await startSmtp({
    ...certificate,
    ...{ authOptional: false, allowInsecureAuth: false, authMethods: ['XOAUTH2'] },
    onAuth: ({ username, accessToken }, _, done) =>
      done(null, { user: `${username} ${accessToken}` === 'office@example.edu t0ken' }),
  });
  const { status, stdout, stderr } = await runCli(world.home.directory, ['mail', 'g.csv'], '', {
    SMTP_URL: `smtp://office@example.edu@127.0.0.1:${port}`,
    SMTP_TOKEN_COMMAND: 'echo t0ken',
    NODE_EXTRA_CA_CERTS: at('ca.pem'),
  });
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^Sent 1 message/);
  expect(inbox).toMatchObject([{ isSecure: true, from: { address: 'office@example.edu' } }]);
});

describe('a class that was issued from a form', () => {
  const batch = 'batch class.csv --template form.pdf --threads 0 --as registrar';
  let written: string;
  /** With no checks, as a spreadsheet saves it: semicolons, a BOM and no leading zeros. */
  let bare: string;
  beforeAll(async () => {
    await writeFile(
      at('class.csv'),
      'Student ID,Name,Email,Degree,Graduation date\n' +
        '09001,Isaura Quennell,isaura@example.test,Bachelor of Arts,4 June 2026\n' +
        '09002,Ida Bücher,ida@bücher.test,Bachelor of Arts,4 June 2026\n',
    );
    await writeFile(at('form.pdf'), await readFile('examples/diploma-form.pdf'));
    expect((await cli(batch)).status).toBe(0);
    written = await readFile(at('class-links.csv'), 'utf8');
    bare = withoutChecks(written).replaceAll(',', ';').replace(/"0?/g, '');
  });

  const withoutChecks = (csv: string) => csv.replace(/,"[\w-]+"$/gm, '');

  function exchanged(csv: string, cell: RegExp): string {
    const cells = csv.match(cell)!;
    return csv.replace(cell, () => cells.pop()!);
  }

  const LINKS = /http[^"\s]+/g;
  it.each([
    ['links', LINKS],
    ['addresses', /[a-z]+@[^";]+/g],
    ['names', /Isaura Quennell|Ida Bücher/g],
    ['serials', /(?<=^"?)0?900\d/gm],
  ])('gets no mail once its %s are exchanged, with checks or without', async (_, cell) => {
    const { inbox, mail } = await startServer();
    for (const csv of [written, bare]) {
      await writeFile(at('sorted.csv'), exchanged(csv, cell));
      const { status, json } = await mail('sorted.csv --json');
      expect([status, ...statuses(json)]).toEqual([1, 'refused', 'refused']);
    }
    expect(inbox).toEqual([]);
  });

  it('is checked by its file alone in a home with no account, or else comes with a warning', async () => {
    await mkdir(at('other'));
    await writeFile(at('other/config.json'), await readFile(at('config.json')));
    await startServer();
    const dryRun = async (csv: string) => {
      await writeFile(at('other/links.csv'), csv);
      return (await callCli(at('other'), ['mail', 'links.csv', '--dry-run', '--json'])).json;
    };
    expect(statuses(await dryRun(exchanged(written, LINKS)))).toEqual(['refused', 'refused']);
    expect((await dryRun(written)).warnings).toEqual([]);
    expect(await dryRun(bare)).toMatchObject({
      failed: 0,
      warnings: [{ message: expect.stringMatching(/could not be checked.*Likewise row 3/) }],
    });
  });

  it('is mailed in punycode, and its addresses are then known to the record of mail', async () => {
    const { heard, mail } = await startServer({ hideSMTPUTF8: true });
    const csv = bare.replace('isaura@', 'u1@').replace('ida@', 'u2@');
    await writeFile(at('bare.csv'), csv);
    expect(await mail('bare.csv')).toMatchObject({ status: 0, stderr: '' });
    expect(heard).toContain('RCPT TO:<u2@xn--bcher-kva.test>');
    expect(statuses((await mail('bare.csv --resend 09001 --json')).json)).toEqual([
      'sent',
      'already_sent',
    ]);

    await writeFile(at('bare.csv'), exchanged(csv, /u\d@[^;]+/g));
    expect((await mail('bare.csv')).stdout).toMatch(/^Row 2: .*was sent the link of row 3/);
    expect(statuses((await mail('bare.csv --trust-address 9002 --json')).json)).toEqual([
      'refused',
      'sent',
    ]);
  });

  it.each([
    [/http[^"]+/, 'lost', /^Row 2: That is not a Sheepskin claim link/],
    [/Isaura/, 'Is?ura', /^Row 2: .*lost letters/],
  ])('gives a row’s own fault under --resend', async (cell, damaged, fault) => {
    await writeFile(at('damaged.csv'), written.replace(cell, damaged));
    await startServer();
    expect((await cli('mail damaged.csv --resend 09001 --dry-run')).stdout).toMatch(fault);
  });

  it('gets checks when `batch` writes over a file that has none', async () => {
    await writeFile(at('class-links.csv'), withoutChecks(written));
    await cli(batch);
    expect(await readFile(at('class-links.csv'), 'utf8')).toBe(written);
  });
});

it.each([
  ['Dear {{name}}\n\n{{link}}', /Subject line/],
  ['Subject: x\nBcc: office@example.edu\n\n{{link}}', /Subject line/],
  ['Subject: x\n\nDear {{name}}', /needs \{\{link/],
  ['Subject: {{link}}\n\n{{link}}', /in its subject/],
  ['Subject: x\n\n{{name} {{link}}', /not closed/],
])('refuses the template %j', (source, message) => {
  expect(() => parseTemplate(source)).toThrow(message);
});

it('reminds again after three days', () => {
  const waiting = { state: 'waiting', id: '', kind: '', institution: '' } as const;
  const reminded = [{ at: 0, isReminder: true, isSameAddress: true, isConfirmed: true }];
  const onDay = (day: number) => reasonToSkip(waiting, reminded, true, day * 86_400_000);
  expect([onDay(2), onDay(3)]).toEqual([{ status: 'already_sent' }, undefined]);
});

it('runs once at a time', () => {
  const ledger = new Ledger(at('mail.db'));
  expect(() => new Ledger(at('mail.db'))).toThrow(/Another `sheepskin mail` is running/);
  ledger.close();
});

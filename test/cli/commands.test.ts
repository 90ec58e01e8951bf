import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, readFile, stat, truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { text as textOf } from 'node:stream/consumers';
import { PDFDocument } from '@cantoo/pdf-lib';
import { beforeAll, describe, expect, test } from 'vitest';
import { sampleDiploma } from '../../cli/samples/index.ts';
import { readPageTexts } from '../../render/node.ts';
import { recoveryCode } from '../../src/index.ts';
import { caseFile } from '../render/node.ts';
import { callCli, spawnCli } from '../support/cli.ts';
import { DAY, textDocument, useWorld } from '../support/world.ts';

const world = useWorld({ worker: true, orders: true, oneKeyServer: true });
const path = (name: string) => join(world.home.directory, name);
const words = (line: string) =>
  [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
const run = (line: string, input?: string) => callCli(world.home.directory, words(line), input);

/** Runs a command that must succeed, and gives its JSON. */
async function ok(line: string, input?: string) {
  const result = await run(`${line} --json`, input);
  expect(result.status, result.stdout + result.stderr).toBe(0);
  return result.json;
}

async function expectFailure(line: string, status: number, code: string, message = /./) {
  const result = await run(`${line} --json`);
  expect({ status: result.status, ...result.json }).toEqual({
    status,
    error: { code, message: expect.stringMatching(message) },
  });
}

let diploma: Uint8Array;
let id: string;

beforeAll(async () => {
  diploma = await sampleDiploma({
    name: 'Alice Example',
    degree: 'Bachelor of Science',
    year: 2026,
  });
  await writeFile(path('my diploma.pdf'), diploma);
  const claims =
    '--claim degree.bachelor=completed --claim grade.gpa=3.7 --claim "student.name=Alice = Example"';
  const issued = await ok(
    `--as registrar issue "my diploma.pdf" --to alice --serial 007 ${claims}`,
  );
  expect(issued.blobId).toMatch(/^[\w-]{43}$/);
  ({ id } = issued);
});

describe('the main job', () => {
  test('open, grant, list and unshare', async () => {
    expect(await ok(`open ${id} --as alice --out mine.pdf`)).toMatchObject({
      serial: '007',
      claims: { 'student.name': 'Alice = Example' },
    });
    expect(Buffer.compare(await readFile(path('mine.pdf')), diploma)).toBe(0);
    expect((await stat(path('mine.pdf'))).mode & 0o777).toBe(0o600);

    const { grant } = await ok(`grant ${id} --as alice --to employer --for 7d`);
    expect(await ok('list --as employer')).toMatchObject([{ id, role: 'grantee' }]);
    await ok(`unshare ${id} ${grant} --as alice`);
    await expectFailure(`open ${id} --as employer --out theirs.pdf`, 1, 'access_denied');
    await expect(stat(path('theirs.pdf'))).rejects.toThrow(/ENOENT/);
  });

  test('share, preview and verify, with the link on standard input, until the clock is advanced', async () => {
    const { link } = await ok(`share ${id} --as alice --for 7d`);
    expect(await ok('preview --out page.png', `${link}\n`)).toMatchObject({ page: 1, pages: 1 });
    expect((await readFile(path('page.png'))).subarray(1, 4).toString()).toBe('PNG');
    expect(await ok('verify - --file "my diploma.pdf"', link)).toMatchObject({
      verdict: 'valid',
      copy: 'matches',
    });
    await ok(`preview ${link} --text --out page.txt`);
    expect(await readFile(path('page.txt'), 'utf8')).toMatch(
      /Alice Example[^]*Bachelor of Science/,
    );
    await expectFailure(`open ${link} --out taken.pdf`, 1, 'download_not_allowed');
    await ok('sandbox advance 8d');
    await expectFailure(`preview ${link} --out page.png`, 1, 'link_ended');
  });

  test('report, on one visit, with no withheld claim, and its address after an amendment', async () => {
    const claims = { 'student.name': 'Zoë Okafor', 'grade.gpa': 291 };
    const bytes = await sampleDiploma({ name: 'Zoë Okafor', degree: 'Master of Arts', year: 2026 });
    const { id } = await world.issue({ document: { bytes, name: 'd.pdf' }, claims });
    const show = ['student.name'];
    const terms = { signer: world.alice, id, show, duration: '1d', visits: 1 };
    const { link } = await world.client.share(terms);
    for (const command of ['open', 'preview', 'report'])
      await expectFailure(`${command} ${link} --out absent/file`, 2, 'invalid_input', /no such/);
    expect((await world.client.shares(terms))[0]!.log!.visits).toBe(0);
    expect(await ok('verify -', link)).toMatchObject({ verdict: 'valid' });
    expect(await ok('report - --out report.pdf', link)).toMatchObject({ verdict: 'valid' });
    const elsewhere = await callCli(await mkdtemp(path('other-')), ['preview', link, '--out', 'p']);
    expect(elsewhere).toMatchObject({ status: 1, stderr: expect.stringMatching(/as many times/) });
    const report = await readFile(path('report.pdf'));
    const text = (await readPageTexts({ bytes: report, mediaType: 'application/pdf' })).join();
    expect(text).toMatch(/Valid diploma\nZoë Okafor[^]*Office of the Registrar[^]*Not shown: GPA/);
    expect(text).toContain(createHash('sha256').update(bytes).digest('hex'));
    expect(text).not.toMatch(/2\.91|\/v#/);

    const [address] = /http\S+/.exec(text)!;
    expect((await ok(`verify ${address}`)).verdict).toBe('valid');
    await world.client.amend({ signer: world.registrar, id, document: textDocument('New') });
    const { status, json } = await run(`verify ${address} --json`);
    expect([status, json.verdict]).toEqual([1, 'superseded']);
  });

  test('prove, and verify in words, before and after a revocation', async () => {
    await ok(`prove ${id} --as alice --show student.name grade --out proof.txt`);
    const { stdout } = await run('verify proof.txt');
    expect(stdout).toContain(
      'Example University Consortium > Example University > Faculty of Engineering > Office of the Registrar',
    );
    expect(stdout).toMatch(/Public +degree\.bachelor = completed\nAttested +grade\.gpa = 3\.70/);

    await ok('revoke --ids - --reason misconduct --as registrar', `${id}\r\n`);
    const revoked = await run('verify proof.txt --json');
    expect([revoked.status, revoked.json.verdict]).toEqual([1, 'revoked']);
  });

  test('what a link cannot show is said before paying, at an amendment and at sharing', async () => {
    const bundle = await PDFDocument.load(
      await sampleDiploma({ name: 'Bob Tran', degree: 'Master of Arts', year: 2026 }),
    );
    await bundle.attach(caseFile('diploma.docx'), 'letter.docx');
    await writeFile(path('bundle.pdf'), await bundle.save());
    await writeFile(path('scan.tif'), caseFile('scan.tif'));
    const partial = [{ code: 'partial_preview', message: expect.stringContaining('letter.docx') }];
    expect(await ok('preview bundle.pdf --out trial.png')).toMatchObject({
      pages: 1,
      warnings: partial,
    });
    expect((await readFile(path('trial.png'))).toString('latin1', 1, 4)).toBe('PNG');

    const { stdout, stderr } = await run(
      'issue scan.tif --as registrar --to bob --serial 81 --name "Bob Tran"',
    );
    expect(stderr).toMatch(/Warning: A link cannot show scan.tif.*save it as a PDF[^]*Sealing/);
    expect(stderr.match(/Warning: A link/g)).toHaveLength(1);
    const [id] = /0x\w+/.exec(stdout)!;
    expect((await ok(`amend ${id} bundle.pdf --as registrar`)).warnings).toEqual([
      ...partial,
      { code: 'student_unchecked', message: expect.stringContaining('letter.docx') },
    ]);
    const { link, warnings } = await ok(`share ${id} --as bob --for 1d`);
    expect([warnings, warnings[0].message]).toEqual([
      partial,
      expect.stringMatching(/Allow the download/),
    ]);
    expect((await ok(`preview ${link} --out page.png`)).warnings).toEqual(partial);
  });

  test('a password-protected PDF is flagged at issue, and its preview says why', async () => {
    const pdf = await PDFDocument.load(diploma);
    pdf.encrypt({ userPassword: 'secret', ownerPassword: 'owner' });
    await writeFile(path('locked.pdf'), await pdf.save());
    const issued = await run('issue locked.pdf --as registrar --to bob --serial 8 --json');
    expect(issued.stderr).toMatch(/Warning: locked\.pdf needs a password/);
    const { link } = await world.client.share({
      signer: world.bob,
      id: issued.json.id,
      duration: '1d',
    });
    await expectFailure(`preview ${link} --out locked.png`, 1, 'no_preview', /password/);
  });
});

test('a receiver asks, graduates answer and order, and the originals are pulled on a thread', async () => {
  const { link } = await ok('inbox request --name Acme --purpose Hiring --originals --as employer');
  const claims = { 'student.name': 'Bob Tran' };
  const own = await world.issue({ to: world.bob.toSuiAddress(), serial: 'I-1', claims });
  // Eight originals are enough to start a thread.
  for (let number = 1; number <= 7; number++)
    await ok(`answer ${link} ${own.id} --reference A/${number} --for 7d --as bob`);
  const ordering = `order --from registrar --reference I-1 --answer ${link} --as bob`;
  await expectFailure(ordering, 2, 'invalid_input', /--answer-reference/);
  const { order } = await ok(`${ordering} --answer-reference A/8`);
  await writeFile(path('grades.txt'), 'Grades of Bob Tran');
  await ok(`orders fulfil ${order} grades.txt --identity-confirmed --as registrar`);

  const { documents } = await ok('inbox pull --out received --as employer');
  expect(documents).toMatchObject(
    [1, 2, 3, 4, 5, 6, 7, 8].map((it) => ({
      reference: `A/${it}`,
      name: 'Bob Tran',
      verdict: 'valid',
    })),
  );
  const received = (name: string) => readFile(path(join('received', name)), 'utf8');
  expect(await received(documents[7].file)).toBe('Grades of Bob Tran');
  expect(await received('index.txt')).toContain(documents[7].file);
  expect((await run('inbox pull --out received --as employer')).stdout).toMatch(
    /^Nothing has changed/,
  );
  await ok('inbox open 1 --out one --as employer');
  expect(Buffer.compare(await readFile(path('one')), own.bytes)).toBe(0);

  await ok(`inbox close ${link} --as employer`);
  await expectFailure(
    `answer ${link} ${own.id} --reference A/9 --as bob`,
    1,
    'wrong_state',
    /closed/,
  );
});

describe('a failure has a cause and an exit status', () => {
  const issue = 'issue --as registrar --serial 9 --name "Alice Example"';

  beforeAll(async () => {
    await writeFile(path('empty.pdf'), '');
    await writeFile(path('huge.pdf'), '');
    await truncate(path('huge.pdf'), 3 * 2 ** 30);
  });

  test.each([
    [`${issue} missing.pdf --to alice`, 2, 'invalid_input', /missing\.pdf: there is no such file/],
    [`${issue} empty.pdf --to alice`, 2, 'empty_document', /empty\.pdf/],
    [`${issue} huge.pdf --to alice`, 2, 'document_too_large', /32 MiB/],
    [`${issue} "my diploma.pdf" --to alicia`, 2, 'invalid_address', /"alicia".*alice, bob/],
    [`${issue} "my diploma.pdf"`, 2, 'invalid_input', /--to/],
    [
      `${issue} "my diploma.pdf" --to alice --claim degree.phd=completed`,
      1,
      'out_of_scope',
      /degree\.phd/,
    ],
    [`erase 0x${'1'.repeat(64)} --as alice`, 2, 'invalid_input', /cannot be undone.*--yes/],
    ['share 0x1 --for 1d --recipient A --recipient B', 2, 'invalid_input', /--recipient .* once/],
    ['list --as alice --as bob', 2, 'invalid_input', /--as .* once/],
    ['export 0x1 --as alice --as alice --out keys', 2, 'invalid_input', /keys: it is a folder/],
    ['list', 2, 'invalid_input', /--as NAME/],
  ])('%s', (line, status, code, message) => expectFailure(line, status, code, message));

  test('a reader that leaves early is none', async () => {
    const child = spawnCli(world.home.directory, ['--help']);
    child.stdout.destroy();
    const [stderr, [status]] = await Promise.all([textOf(child.stderr), once(child, 'close')]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  });

  test('an unreachable service is 3, with no verdict', async () => {
    await world.control.setFault('sui', { kind: 'dead' });
    await expectFailure(`verify ${id}`, 3, 'sui_unavailable');
  });
});

test("a recovery checks the code, covers all of a graduate's credentials, and can be repeated", async () => {
  const old = await world.funded();
  await ok('key new renewed');
  const to = await world.home.address('renewed');
  const issue = async (kind: string) =>
    (await world.issue({ to: old.toSuiAddress(), kind, serial: 'L-1', name: 'Ada Lost' })).id;
  const ids = [await issue('diploma'), await issue('transcript')];
  const other = await world.issue({
    to: old.toSuiAddress(),
    name: 'Ben Kept',
    allowMismatch: true,
  });
  const [first, second] = ids;
  const start = 'recovery start --to renewed --as registrar';
  const approve = 'recovery approve --to renewed --as faculty';

  await expectFailure(`${start} ${first} --code 1234`, 1, 'identity_unconfirmed');
  const { stdout } = await run(`${start} ${first}`);
  expect(stdout).toMatch(
    RegExp(
      `${second} +transcript .* Ada Lost\\nThese stay.*\\n${other.id} .* Ben Kept\\n.*${recoveryCode(to)}`,
    ),
  );
  const seen = RegExp(`Started by .*Registrar.*\\n${first} +diploma +L-1 +Ada Lost`);
  expect((await run(`recovery show ${first} --as faculty`)).stdout).toMatch(seen);
  expect(await world.client.recoveries.veto({ signer: old, id: first })).toEqual(ids);
  expect(await world.client.recoveries.veto({ signer: old, id: second })).toEqual([]);
  await expectFailure(`recovery finish ${first} --as bob`, 1, 'wrong_state');

  await ok(`${start} ${first}`);
  await expectFailure(`recovery decline ${first} --as registrar`, 1, 'not_authorized');
  expect(await ok(`recovery decline ${first} --as faculty`)).toEqual({ id: first, ids });
  expect(await ok(`recovery decline ${second} --as faculty`)).toEqual({ id: second, ids: [] });

  await ok(`${start} ${first} --code ${recoveryCode(to)}`);
  await expectFailure(`${approve} ${first} --code 1234`, 1, 'identity_unconfirmed');
  expect((await run(`${approve} ${first}`)).stderr).toMatch(seen);
  const { recovery, ...approved } = await ok(`${approve} ${first}`);
  expect(approved).toMatchObject({ id: first, ids });
  await world.control.advanceClock(7 * DAY);
  expect(await ok(`${start} ${second}`)).toMatchObject({ recovery });
  expect(await ok(`${approve} ${second}`)).toMatchObject({ recovery });
  expect(await ok(`recovery finish ${first} --as bob`)).toEqual({ id: first, holder: to, ids });
  expect(await ok(`recovery finish ${second} --as bob`)).toEqual({
    id: second,
    holder: to,
    ids: [],
  });
});

test('a federation is set up, trusted, put right after a theft and drawn from the command line', async () => {
  const { id: federation } = await ok('federation create "Alpine Network" --as stranger');
  const there = `federation --federation ${federation}`;
  await ok(`${there} add-property score --rule above:10 --as stranger`);
  await ok(
    `${there} accredit employer --name "Hill College" --right accredit --until "in 2y" --as stranger`,
  );
  await ok(
    `${there} accredit bob --name Records --right attest --scope score=one-of:11,12 --as employer`,
  );
  await ok(`${there} add-property mark --rule below:401 --decimals 2 --as stranger`);
  expect(await ok(`${there} delegate mark bob --as stranger`)).toMatchObject({ delegated: [0, 1] });
  expect((await run(`${there} show`)).stdout).toMatch(/mark +public +a number of at most 4\.00/);
  const issued = await ok(
    `issue "my diploma.pdf" --federation ${federation} --to alice --serial 1 --claim score=12 --as bob`,
  );
  expect((await world.client.verify({ id: issued.id })).verdict).toBe('untrusted_federation');
  await ok(`federation trust ${federation}`);
  expect((await ok(`verify ${issued.id}`)).verdict).toBe('valid');

  const late = await ok(
    `issue "my diploma.pdf" --federation ${federation} --serial 2 --claim-link --as bob`,
  );
  const since = new Date(await world.control.advanceClock(1000)).toISOString();
  await ok(`claim ${late.link} --as alice`);
  const dating = `${there} revoke bob --compromised-since ${since} --as employer`;
  expect((await run(`${dating} --dry-run`)).stdout).toContain(`holder confirmed:\n${late.id}`);
  expect(await ok(dating)).toMatchObject({
    settled: [late.id],
  });
  expect(await ok(`${there} settle bob --as alice`)).toMatchObject({ settled: [] });
  expect(await run(`verify ${late.id} --json`)).toMatchObject({
    status: 1,
    json: { verdict: 'holder_unconfirmed' },
  });
  await ok(`${there} accredit faculty --name Archive --right attest --as employer`);
  await ok(`${there} succeed bob --by faculty --as employer`);
  expect(await ok(`confirm ${late.id} ${issued.id} --as faculty`)).toMatchObject({
    confirmed: [{ id: late.id }],
    unchanged: [issued.id],
  });
  expect((await ok(`verify ${late.id}`)).verdict).toBe('valid');
  expect((await run(`${there} show`)).stdout).toMatch(
    /^Alpine Network .*\n└── Hill College \[#0, may accredit, until .*\n[^]*\n {4}├── Records \[#1, may attest, until .*compromised since .*\n.*\n.*score: one of 11, 12/,
  );
});

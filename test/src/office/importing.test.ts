import { mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Claims } from '../../../src/index.ts';
import { callCli } from '../../support/cli.ts';
import { DAY, failure, textDocument, useWorld } from '../../support/world.ts';
import { rosterOf, source } from './batch/support.ts';
import * as files from '../transcripts/files.ts';

const world = useWorld({ oneKeyServer: true });
const COURSES = 'transcript.courses';
const transcript = (courses: number, changes = {}) =>
  textDocument(files.pescTranscript({ record: files.longRecord(courses), ...changes }), 'a.xml');
const claimsOf = async (id: string) =>
  (await world.client.open({ signer: world.alice, id })).claims;
const recordBytes = async (id: string) =>
  (await world.client.view.credential(id)).current.record.length;

test('300 imported courses take a digest on chain, and can be opened, proven and listed', async () => {
  const document = transcript(300);
  const { id, serial, imported, warnings } = await world.issue({
    document,
    import: { gpaScale: 4 },
  });
  expect(warnings).toEqual([]);
  const opened = await world.client.open({ signer: world.alice, id });
  expect(opened.bytes).toEqual(document.bytes);
  expect(opened.claims).toEqual({ ...imported, 'grade.gpa': 350 });
  expect(opened.claims[COURSES]).toHaveLength(300);
  expect(JSON.stringify(opened.claims)).not.toMatch(/01020399887|2001-02-03/);

  const { [COURSES]: courses, ...claims } = imported!;
  const diploma = await world.issue({ claims });
  expect(await recordBytes(id)).toBeLessThanOrEqual((await recordBytes(diploma.id)) + 64);

  const { proof } = await world.client.prove({ signer: world.alice, id, show: [COURSES] });
  const { credential } = await world.client.verify({ proof });
  expect(credential!.claims.find(({ name }) => name === COURSES)).toMatchObject({ complete: true });

  const listed = (await world.client.list({ signer: world.registrar })).find((it) => it.id === id);
  expect(listed).toMatchObject({ name: files.NAME, longClaims: [COURSES] });
  expect(listed!.claims).not.toHaveProperty([COURSES]);

  const again = await world.issue({ document, serial, import: { gpaScale: 4 } });
  expect(again).toMatchObject({ id, alreadyIssued: true, warnings: [] });
  const other = { ...claims, [COURSES]: (courses as Claims[]).slice(1) };
  expect((await world.issue({ document, serial, claims: other })).warnings).toMatchObject([
    { code: 'differs_from_first' },
  ]);
});

test('a doubt stops the issue before anything is paid', async () => {
  const before = await world.balances(world.registrar);
  await expect(
    world.issue({ document: transcript(1, { first: 'Eva' }), import: true, name: 'Jan Voß' }),
  ).rejects.toMatchObject(failure('invalid_claim', 'but "Jan Voß" is given'));
  await expect(world.issue({ import: true })).rejects.toMatchObject(
    failure('unreadable_transcript'),
  );
  expect(await world.balances(world.registrar)).toEqual(before);
});

test('a proof of enrolment claims no degree, and is not called a diploma in silence', async () => {
  const bytes = await readFile(new URL('../transcripts/cases/elm-enrolment.json', import.meta.url));
  const request = {
    signer: world.registrar,
    document: { bytes, name: 'a.json' },
    serial: 'E',
    to: null,
    import: true,
  };
  const plan = await world.client.planIssue(request);
  expect(plan.rows[0]!.claims).toEqual({ 'student.name': 'Sunniva Tveitdal' });
  expect(plan.warnings.at(-1)!.message).toMatch(/as a diploma, though/);
  expect((await world.client.planIssue({ ...request, kind: 'enrolment' })).warnings).toHaveLength(
    plan.warnings.length - 1,
  );
});

test('a file that is malformed, or of several students, is issued with a warning', async () => {
  const several = files.pescBatch(files.pescTranscript(), files.pescTranscript({ first: 'Jan' }));
  for (const [text, code] of [
    [several, 'several_students'],
    [several.slice(0, -9), 'unread_transcript'],
  ] as const) {
    const { warnings } = await world.issue({ document: textDocument(text, 'a.xml') });
    expect(warnings[0]).toMatchObject({ code });
  }
});

test('an amendment keeps the courses, imports new ones, and refuses another student', async () => {
  const { id } = await world.issue({ document: transcript(20), import: true });
  const amend = (options: object) =>
    world.client.amend({ signer: world.registrar, id, document: transcript(20), ...options });
  const first = await claimsOf(id);
  expect(await amend({ import: true })).toMatchObject({ unchanged: true });

  // Twice, since the second finds them in the copy that the first made.
  await amend({ document: textDocument('A scan'), claims: { 'grade.gpa': '3.60' } });
  const stale = await amend({ document: transcript(21) });
  expect(stale.warnings).toMatchObject([{ message: expect.stringContaining('--import') }]);
  expect(await claimsOf(id)).toEqual({ ...first, 'grade.gpa': 360 });

  await amend({ document: transcript(21), import: true });
  expect((await claimsOf(id))[COURSES]).toHaveLength(21);
  await expect(
    amend({ document: transcript(21, { first: 'Jan' }), import: true }),
  ).rejects.toMatchObject(failure('invalid_claim', 'Jan'));
});

test("a class takes each student's claims, and lists each doubt under its row", async () => {
  const documents = [
    source('K-1.xml', transcript(20).bytes),
    source('K-2.xml', transcript(1, { first: 'Jan' }).bytes),
  ];
  const plan = (gpa: string) => {
    const rows = [`K-1,${files.NAME},`, `K-2,Jan Żofia Voß,${gpa}`];
    const address = world.alice.toSuiAddress();
    const roster = rosterOf('serial,name,gpa,address', ...rows.map((row) => `${row},${address}`));
    return world.client.batch.plan({
      signer: world.registrar,
      roster,
      documents,
      import: { gpaScale: 4 },
    });
  };
  await expect(plan('3.05')).rejects.toMatchObject({
    problems: [{ row: 3, message: expect.stringMatching(/"3.50" for grade.gpa/) }],
  });
  const { rows } = await world.client.batch.run({ plan: await plan('3.5') });
  expect(await claimsOf(rows[0]!.id)).toMatchObject({
    'grade.gpa': 350,
    [COURSES]: { length: 20 },
  });
  const again = await plan('3.5');
  expect([again.toIssue, again.warnings.filter(({ code }) => code !== 'repeated')]).toEqual([
    0,
    [],
  ]);
});

test('the command imports, and refuses claims past their limits', async () => {
  const { directory } = world.home;
  const master = files.pescAward('Master of Arts', '2025-06-20', '4.2');
  await writeFile(
    join(directory, 'two.xml'),
    files.pescTranscript({ record: master + files.longRecord(3) }),
  );
  await writeFile(
    join(directory, 'deep.json'),
    `{"${COURSES}":${'['.repeat(1e5)}${']'.repeat(1e5)}}`,
  );
  const issue = (...args: string[]) =>
    callCli(directory, [
      'issue',
      'two.xml',
      '--as',
      'registrar',
      '--to',
      'alice',
      '--serial',
      'C',
      ...args,
    ]);

  expect(await issue('--claims', 'deep.json')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('nested more than 8 deep'),
  });
  const { stdout, stderr } = await issue('--import', '--award', 'latest');
  expect(stderr).toMatch(
    /degree.title +Master of Arts +Student\/AcademicRecord\/AcademicAward\[1]\/AcademicAwardTitle[^]*Cost/,
  );
  expect(stdout).toMatch(/degree.title: Master of Arts[^]*transcript.courses: a list of 3/);
  await expect(world.issue({ claims: { [COURSES]: Array(20_001).fill(1) } })).rejects.toMatchObject(
    failure('invalid_claim', '20,000 values'),
  );
});

test('`inspect` needs no home, and prints no birth date', async () => {
  const file = join(world.home.directory, 'elmo.xml');
  await writeFile(file, files.elmo());
  const { json, stdout } = await callCli(await mkdtemp(join(world.home.directory, 'empty-')), [
    'inspect',
    file,
    '--json',
  ]);
  expect(json).toMatchObject({
    format: 'elmo',
    student: files.NAME,
    institution: 'Example University',
    awards: [{ title: 'Master of Arts' }],
    courses: [{ title: 'Logic', status: 'Failed' }, { title: 'Logic' }],
    signature: 'not_checked',
    preview: { kind: 'pages' },
  });
  expect(stdout).not.toMatch(/01020399887|2001-02-03/);
});

test('once storage has lapsed, the courses come from the file or must be given', async () => {
  const { id } = await world.issue({ document: transcript(20), import: true, epochs: 1 });
  await world.control.advanceClock(60 * DAY);
  const amend = (document: ReturnType<typeof textDocument>) =>
    world.client.amend({ signer: world.registrar, id, document });
  await expect(amend(textDocument('A scan'))).rejects.toMatchObject(
    failure('invalid_claim', 'Give it again, import it or drop it'),
  );
  await amend(transcript(20));
  expect((await claimsOf(id))[COURSES]).toHaveLength(20);
});

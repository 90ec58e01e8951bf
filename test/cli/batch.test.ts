import { once } from 'node:events';
import { copyFile, mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { beforeAll, expect, it } from 'vitest';
import { readPageTexts } from '../../render/node.ts';
import { priceOf, walSpent } from '../src/office/batch/support.ts';
import { CASES } from '../src/roster/support.ts';
import { callCli, runCli, spawnCli } from '../support/cli.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld({ oneKeyServer: true });
const at = (path: string) => join(world.home.directory, path);
const cli = (line: string, input?: string) => callCli(world.home.directory, line.split(' '), input);
const BATCH = 'batch class.csv --documents class --map Kennung=serial --as registrar';

beforeAll(async () => {
  await mkdir(at('class'));
  for (const name of ['s1', 's2', 's3', '.DS_Store'])
    await writeFile(at(`class/${name}`), `Diploma ${name}`);
  await writeFile(
    at('class.csv'),
    'Kennung,Name,Address,Hall\ns1,Ann,alice,A\ns2,Ben,,B\ns3,Cy,,C\n',
  );
});

it('two commands at once in one home buy storage once', async () => {
  await writeFile(at('once.txt'), 'The diploma of Once Only');
  const issue = () =>
    runCli(
      world.home.directory,
      'issue once.txt --serial once-1 --to alice --as registrar --json'.split(' '),
    );
  let results;
  const spent = await walSpent(
    world,
    async () => (results = await Promise.all([issue(), issue()])),
  );
  expect(results.map(({ json }) => json.alreadyIssued).sort()).toEqual([false, true]);
  expect(spent).toBe(await priceOf(world, [results[0].json.id]));
  expect(results.map(({ json }) => json.cost.wal).sort()).toEqual(['0', String(spent)]);
});

it('finds a swapped document among those that other threads check', async () => {
  const serials = Array.from({ length: 50 }, (_, number) => `T-${2026100 + number}`);
  await mkdir(at('many'));
  for (const serial of serials) {
    const named = serial === serials[30] ? serials[31] : serial;
    await writeFile(at(`many/${serial}.txt`), `The diploma of ${named}`);
  }
  await writeFile(at('many.csv'), ['serial', ...serials].join('\n'));
  const { json } = await cli('batch many.csv --documents many --as registrar --dry-run --json');
  expect(json.error.problems).toMatchObject([{ row: 32 }]);
});

it('shows a plan, survives kill -9, and hands out links that claim', async () => {
  const dry = await cli(`${BATCH} --dry-run`);
  expect(dry.stdout).toMatch(/Ignored columns +Hall\n[^]*Cost +about [\d.]+ SUI and [\d.]+ WAL/);

  let json!: { rows: { id: string }[]; links: string };
  const spent = await walSpent(world, async () => {
    const child = spawnCli(world.home.directory, `${BATCH} --threads 1`.split(' '));
    createInterface(child.stderr).on(
      'line',
      (line) => line.includes('(uploading)') && child.kill('SIGKILL'),
    );
    expect((await once(child, 'close'))[1]).toBe('SIGKILL');
    ({ json } = await cli(`${BATCH} --json`));
  });
  expect(json.rows).toMatchObject(['s1', 's2', 's3'].map((serial) => ({ serial, file: serial })));
  expect(spent).toBe(
    await priceOf(
      world,
      json.rows.map(({ id }) => id),
    ),
  );
  expect(JSON.stringify(json)).not.toContain('/c#');
  expect((await stat(json.links)).mode & 0o777).toBe(0o600);

  const [link] = /http[^"]+/.exec(await readFile(at('class-links.csv'), 'utf8'))!;
  const { id } = json.rows[1]!;
  expect((await cli('claim --as bob --json', link)).json).toMatchObject({
    id,
    holder: world.bob.toSuiAddress(),
  });

  await cli(`export ${id} --as bob --out backup.zip`);
  await world.control.advanceClock(53 * 14 * 86_400_000);
  expect((await cli('storage status --as bob')).stdout).toMatch(/expired\n[^]*restore/);
  expect((await cli('restore backup.zip --as bob --epochs 2 --json')).json).toMatchObject({
    id,
    unchanged: false,
  });
  expect((await cli(`storage renew ${id} --as stranger --json`)).json.renewed).toMatchObject([
    { epochs: 51 },
  ]);
});

it('splits a merged PDF, shows every claim, and is loud about a column that it ignores', async () => {
  await writeFile(
    at('merged.csv'),
    'Student ID,Name,Surname,Degree,Graduation date,GPA,Honours\n' +
      '20260011.0,Ilse,Voss,BSc,2026-06-12,3.7,First\n20260012.0,Tobi,Okoro,MSc,2026-06-12,4,\n',
  );
  await copyFile(join(CASES, 'merged-pdf/docs/class.pdf'), at('merged.pdf'));
  const { stdout, stderr } = await cli(
    'batch merged.csv --documents merged.pdf --dry-run --as registrar',
  );
  expect(stdout).toMatch(/20260012 +Tobi Okoro +MSc +4\.00 +20260012.pdf \(page 2\)/);
  expect(stdout).toMatch(
    /graduation.year = 2026 \(public\)[^]*2 checked by their text, of which 2/,
  );
  expect(stderr).toMatch(/^Warning: The column "Honours".*looks like a claim/m);
});

it('fills a template from each row, shows it first, and issues nothing twice', async () => {
  await cli('template --institution Northfield --officer Registrar=Sam --out form.pdf');
  const header = 'Student ID,Given name,Family name,Degree,Graduation date,Address\n';
  const row = (name: string) => `t1,${name},Bachelor of Arts,21 June 2026,alice\n`;
  const batch = async (roster: string, flags = '') => {
    await writeFile(at('filled.csv'), roster);
    return cli(`batch filled.csv --template form.pdf --as registrar --json${flags}`);
  };
  const unnamed = await batch('Student ID,Name,Degree\nt1,Ilse Voss,BA\n');
  expect(unnamed.json.error.message).toMatch(/"Graduation date" has no column/);
  const mapped = await batch(
    'Student ID,Name,Degree,On\nt1,Ilse Voss,BA,4 May\n',
    ' --map On=graduation-date --dry-run',
  );
  expect(mapped.json.columns).toContainEqual(['On', 'template:Graduation date']);
  expect((await batch(header + row('Ꮳ,Voss'))).json.error.message).toMatch(/Row 2.*U\+13E3/s);

  const roster = header + row('ليلى,منصور');
  expect((await batch(roster, ' --preview shown')).json).toMatchObject({
    toIssue: 1,
    warnings: [],
  });
  expect((await stat(at('shown/row-2-page-1.png'))).size).toBeGreaterThan(0);
  const { rows, issued } = (await batch(roster)).json;
  expect([issued, (await batch(roster)).json.issued]).toEqual([1, 0]);
  const [text] = await readPageTexts(
    await world.client.open({ signer: world.alice, id: rows[0].id }),
  );
  expect(text).toMatch(/ليلى منصور[^]*Bachelor of Arts[^]*21 June 2026/);
});

it('corrects a class from its roster, redraws and saves its diplomas, and then does nothing', async () => {
  await cli('template --institution Northfield --out redrawn.pdf');
  const batch = async (name: string, gpa: string, flags: string) => {
    const rows = [
      `r1,${name},BA,2026-06-21,3.1`,
      `r2,Max Roe,BA,2026-06-21,${gpa}`,
      'r3,Eva Kim,BA,2026-06-21,3.3',
    ];
    await writeFile(
      at('redrawn.csv'),
      ['Student ID,Name,Degree,Graduation date,GPA', ...rows].join('\n'),
    );
    return cli(`batch redrawn.csv --template redrawn.pdf --as registrar ${flags}`);
  };
  const { rows } = (await batch('Tobi Okro', '3.2', '--json')).json;
  expect((await batch('Tobi Okoro', '', '--json')).json.error.message).toMatch(/Row 2.*--amend/);

  const { stdout } = await batch('Tobi Okoro', '', '--amend --dry-run');
  expect(stdout).toMatch(/r1 +student.name +Tobi Okro +Tobi Okoro\nr1 +document/);
  expect(stdout).toMatch(/r2 +grade.gpa +3.20 +\(none\)\n\n[^]*To amend +2\nStorage +1 upload/);
  const { json } = await batch('Tobi Okoro', '', '--amend --save saved --json');
  expect(json).toMatchObject({ issued: 0, amended: 2, rows: rows.map(({ id }) => ({ id })) });
  expect(json.rows.map(({ revision }) => revision)).toEqual([1, 1, 0]);
  expect(json.rows[0].blobId).toBe(json.rows[1].blobId);

  const [link] = /http[^"]+/.exec(await readFile(at('redrawn-links.csv'), 'utf8'))!;
  await cli('claim --as bob', link);
  const opened = await world.client.open({ signer: world.bob, id: rows[0].id });
  expect(opened.claims).toMatchObject({ 'student.name': 'Tobi Okoro', 'grade.gpa': 310 });
  expect((await readPageTexts(opened))[0]).toContain('Tobi Okoro');
  expect((await readFile(at('saved/r1.pdf'))).equals(opened.bytes)).toBe(true);

  const before = await world.balances(world.registrar);
  expect((await batch('Tobi Okoro', '', '--amend --json')).json).toMatchObject({ amended: 0 });
  expect(await world.balances(world.registrar)).toEqual(before);

  const other = await cli(`${BATCH} --kind second --links redrawn-links.csv`);
  expect([other.status, other.stderr]).toEqual([2, expect.stringContaining('not in this run')]);
  expect(await world.balances(world.registrar)).toEqual(before);

  // A row that is taken out keeps its link in the file.
  const links = async () => (await readFile(at('redrawn-links.csv'), 'utf8')).split('\r\n').sort();
  const all = await links();
  await writeFile(
    at('redrawn.csv'),
    (await readFile(at('redrawn.csv'), 'utf8')).replace(/\nr3.*/, ''),
  );
  const fewer = await cli('batch redrawn.csv --template redrawn.pdf --as registrar --amend');
  expect([fewer.status, await links()]).toEqual([0, all]);
});

it('prints each problem on a line of its own', async () => {
  await writeFile(at('bad.csv'), 'serial\ns8\ns9\n');
  const { status, stderr } = await cli('batch bad.csv --documents class --as registrar');
  expect(status).toBe(2);
  expect(stderr).toMatch(/2 problems.*\nRow 2: No file.*\nRow 3: No file/);
});

it('will not write links over another file', async () => {
  const { status, stderr } = await cli(`${BATCH} --links class.csv`);
  expect(status).toBe(2);
  expect(stderr).toContain('holds something else');
});

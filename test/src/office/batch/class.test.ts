import { readFile } from 'node:fs/promises';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { readPageTexts } from '../../../../render/node.ts';
import { claimKeypair } from '../../../../src/formats/claim-link.ts';
import {
  claimLinksCsv,
  parseClaimLink,
  RosterError,
  type BatchPlan,
  type BatchProgress,
  type BatchResult,
  type PlanOptions,
} from '../../../../src/index.ts';
import { issueUnderSpelling } from '../../../support/dishonest.ts';
import { failure, useWorld } from '../../../support/world.ts';
import { classOf, expectToOpen, issueClass, mapJournal, rosterOf, source } from './support.ts';

const world = useWorld({ oneKeyServer: true });

it('warns of an address that two students share, and not of one student’s two awards', async () => {
  const rows = ['W-1,BSc', 'W-1,MSc', 'W-2,BSc'];
  const { warnings } = await world.client.batch.plan({
    signer: world.registrar,
    roster: rosterOf(
      'serial,program,address',
      ...rows.map((it) => `${it},${world.bob.toSuiAddress()}`),
    ),
    documents: rows.map((it) => source(`${it}.txt`)),
  });
  expect(warnings.filter(({ code }) => code === 'repeated')).toMatchObject([{ row: 4 }]);
});

describe('a class', () => {
  let options: PlanOptions;
  let plan: BatchPlan;
  let result: BatchResult;
  let paid: { planning: bigint; sui: bigint; wal: bigint };
  const journalled: Uint8Array[] = [];
  const progress: BatchProgress[] = [];

  beforeAll(async () => {
    options = {
      signer: world.registrar,
      roster: rosterOf(
        'Student No;Full name;E-mail;Wallet;GPA;Hall',
        `s1;Zoë Müller;zoe@example.org;${world.alice.toSuiAddress()};3,7;North`,
        's10;"=HYPERLINK(""x"")";ten@example.org;;4;South',
        '007;李明;li@example.org;;;South',
      ),
      documents: ['s10.txt', 'diploma_s1.txt', 'b/007.txt', 'notes.txt'].map((path) =>
        source(path),
      ),
      claims: { 'degree.bachelor': 'completed' },
    };
    const journal = mapJournal();
    const set = (key: string, value: Uint8Array) => (
      journalled.push(value.slice()),
      journal.set(key, value)
    );
    const client = world.clientWith({ journal: { ...journal, set } });
    const before = await world.balances(world.registrar);
    plan = await client.batch.plan(options);
    const planned = await world.balances(world.registrar);
    result = await client.batch.run({ plan, onProgress: (it) => progress.push(it) });
    const after = await world.balances(world.registrar);
    paid = {
      planning: before.sui - planned.sui,
      sui: before.sui - after.sui,
      wal: before.wal - after.wal,
    };
  });

  it('is planned for nothing, at about the price that it then costs', () => {
    expect(plan).toMatchObject({
      toIssue: 3,
      quilts: 1,
      transactions: 5,
      ignoredColumns: ['Hall'],
    });
    expect(plan.warnings).toEqual([
      { row: 3, code: 'name_in_doubt', message: expect.stringContaining('one word') },
      { row: null, code: 'unused_files', message: expect.stringContaining('notes.txt') },
      { row: 4, code: 'student_not_named', message: expect.stringContaining('007.txt') },
    ]);
    expect(paid.planning).toBe(0n);
    expect(plan.cost.wal).toBe(paid.wal);
    expect(plan.cost.sui).toBeGreaterThan(paid.sui);
    expect(plan.cost.sui).toBeLessThan((12n * paid.sui) / 10n);
    expect(progress.at(-1)).toMatchObject({ done: 3, sealed: 3, total: 3 });
  });

  it('shows each claim as an employer will see it, and how many documents were checked', async () => {
    const client = world.clientWith();
    const again = await client.batch.plan({ ...options, readText: readPageTexts });
    expect(again.documentCheck).toEqual({ checked: 3, confirmed: 0, withoutText: 0 });
    expect(plan.rows.map(({ claims }) => claims['grade.gpa'])).toEqual(['3.70', '4.00', undefined]);
    expect(plan.claims).toEqual([
      { name: 'degree.bachelor', sealed: false, forAll: 'completed' },
      { name: 'student.name', sealed: true, forAll: null },
      { name: 'grade.gpa', sealed: true, forAll: null },
    ]);
  });

  it('gives each student their own document and claims, from one patch', async () => {
    expect(result.rows.map(({ file }) => file)).toEqual(['diploma_s1.txt', 's10.txt', 'b/007.txt']);
    const { id } = result.rows[0]!;
    const before = await world.control.requestCounts();
    const opened = await world.client.open({ signer: world.alice, id });
    expect((await world.control.requestCounts())['aggregator-1']).toBe(before['aggregator-1'] + 1);
    expect((await world.client.view.credential(id)).current.locations[0]!.patch).not.toBeNull();
    expect(opened).toMatchObject({ serial: 's1', name: 'diploma_s1.txt' });
    expect(opened.claims).toEqual({
      'degree.bachelor': 'completed',
      'student.name': 'Zoë Müller',
      'grade.gpa': 370,
    });
    expect((await world.client.verify({ id })).verdict).toBe('valid');
  });

  it('leaves nothing personal on chain, in Walrus or in the journal', async () => {
    const folder = join(world.home.directory, 'sandbox/blobs');
    const objectIds = result.rows.map(({ id }) => id);
    const { objects } = await world.sui.core.getObjects({ objectIds, include: { content: true } });
    const everything = Buffer.concat([
      ...(await Promise.all(readdirSync(folder).map((name) => readFile(join(folder, name))))),
      ...objects.map((object) => (object as { content: Uint8Array }).content),
      ...journalled,
    ]);
    expect(everything.includes('degree.bachelor')).toBe(true);
    for (const secret of ['Müller', '李明', 'example.org', 'diploma_s1', 'Diploma in']) {
      expect(everything.includes(secret), secret).toBe(false);
    }
  });

  it('costs nothing the second time, and gives the same links', async () => {
    const before = await world.balances(world.registrar);
    const again = await issueClass(world.clientWith(), options);
    expect(again).toEqual({
      issued: 0,
      amended: 0,
      warnings: [],
      rows: result.rows.map((row) => ({ ...row, alreadyIssued: true })),
    });
    expect(await world.balances(world.registrar)).toEqual(before);
  });

  it('refuses another document under a serial that is taken', async () => {
    const documents = options.documents.with(0, source('s10.txt', 'Another'));
    await expect(world.client.batch.plan({ ...options, documents })).rejects.toMatchObject(
      failure('already_issued', /Row 3: .*already issued, with another document/),
    );
  });

  it('writes a mail merge in which no cell is a formula', async () => {
    const [, ten, seven] = result.rows;
    expect((await claimLinksCsv(result.rows)).replace(/c1(-\w{12}){4}/g, 'CHECK')).toBe(
      '\ufeff"serial","name","email","link","check"\r\n' +
        `"s10","'=HYPERLINK(""x"")","ten@example.org","${ten!.link}","CHECK"\r\n` +
        `"007","李明","li@example.org","${seven!.link}","CHECK"\r\n`,
    );
  });
});

describe('before anything is paid for', () => {
  it('every problem is listed by row', async () => {
    const roster = rosterOf(
      'serial,address,file,graduation.year,grade.gpa,degree.phd',
      'ok',
      'nofile',
      'two',
      'OK',
      'shared,,ok.txt',
      'short,0x12ab',
      'early,,,1900',
      'high,,,,4.5',
      'doctor,,,,,completed',
      'blank',
      'escape,,../secret.txt',
    );
    const names = ['ok', 'two', 'two copy', 'short', 'early', 'high', 'doctor'];
    const documents = [...names.map((name) => source(`${name}.txt`)), source('blank.txt', '')];
    const before = await world.balances(world.registrar);
    const error = await world.client.batch
      .plan({ signer: world.registrar, roster, documents })
      .catch((it) => it);
    expect(error).toBeInstanceOf(RosterError);
    expect(error.code).toBe('invalid_roster');
    expect(error.message.split('\n').slice(1)).toEqual(
      [
        /^Row 3: No file has the serial "nofile"/,
        /^Row 4: 2 files match/,
        /^Row 5: The serial "OK" is repeated from row 2/,
        /^Row 5: The file "ok.txt" is also that of row 2/,
        /^Row 6: The file "ok.txt" is also that of row 2/,
        /^Row 6: The name of "ok.txt" names "ok" of row 2/,
        /^Row 7: "0x12ab" is not a Sui address/,
        /^Row 8: The claim graduation.year is outside the scope.*"1900"/,
        /^Row 9: The claim grade.gpa is outside the scope.*"4.5"/,
        /^Row 10: The claim degree.phd is outside the scope/,
        /^Row 11: blank.txt is empty/,
        /^Row 12: There is no file "..\/secret.txt"/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    expect(await world.balances(world.registrar)).toEqual(before);
  });

  it('documents can be made from rows, and an inspector adds warnings and claims', async () => {
    const options: PlanOptions = {
      signer: world.registrar,
      roster: rosterOf('serial,First name,Last name,Hall', 'm/1,Ilse,Voss,North'),
      documents: [],
      template: {
        fields: ['Name', 'hall'],
        make: async (it) => rosterOf(Object.entries(it).join()),
      },
      inspectors: [
        async ({ bytes }) => ({
          warnings: [{ code: 'seen', message: new TextDecoder().decode(bytes) }],
        }),
      ],
    };
    expect(await world.client.batch.plan(options)).toMatchObject({
      rows: [{ file: 'm-1.pdf' }],
      warnings: [{ row: 2, code: 'seen', message: 'Name,Ilse Voss,hall,North' }],
    });
    const inspectors = [async () => ({ claims: { 'degree.phd': 'completed' } })];
    await expect(world.client.batch.plan({ ...options, inspectors })).rejects.toMatchObject(
      failure('out_of_scope', /Row 2: .*degree.phd/),
    );
    const template = { ...options.template!, fields: ['Honours'] };
    await expect(world.client.batch.plan({ ...options, template })).rejects.toMatchObject(
      failure('invalid_roster', /"Honours" has no column/),
    );
  });

  it('a stranger is refused', async () => {
    const options = { ...classOf(world, 1), signer: world.stranger };
    await expect(world.client.batch.plan(options)).rejects.toMatchObject(failure('not_authorized'));
  });

  it('a file that changed after the plan stops the run', async () => {
    const options = classOf(world, 1);
    const plan = await world.client.batch.plan(options);
    options.documents[0]!.read = source('x', 'Swapped').read;
    const before = await world.balances(world.registrar);
    await expect(world.client.batch.run({ plan })).rejects.toMatchObject(
      failure('invalid_input', /has changed/),
    );
    expect(await world.balances(world.registrar)).toEqual(before);
  });
});

it('sizes transactions by their cost, so that computation adds little to storage', async () => {
  const claims = {
    'student.name': 'Alexandra Example',
    'degree.title': 'Bachelor of Science',
    'grade.gpa': '3.70',
    'degree.bachelor': 'completed',
    'field.mathematics': 'true',
    'graduation.year': '2026',
  };
  const { cost, quilts, transactions } = await world.client.batch.plan({
    ...classOf(world, 130),
    claims,
  });
  expect(Number(cost.sui) / 130).toBeLessThan(0.0115e9);
  // One more may open the office.
  expect(transactions - 2 * quilts).toBeLessThanOrEqual(5);
});

it('splits a quilt over as many transactions as long records need, and reads no more for it', async () => {
  const requestsFor = async (count: number) => {
    const plan = await world.client.batch.plan(classOf(world, count));
    const before = (await world.control.requestCounts()).sui;
    await world.client.batch.run({ plan });
    return (await world.control.requestCounts()).sui - before;
  };
  await requestsFor(2);
  expect(await requestsFor(6)).toBe(await requestsFor(2));

  const claims = { 'degree.title': 'x'.repeat(14_000) };
  const plan = await world.client.batch.plan({ ...classOf(world, 10), claims });
  expect(plan).toMatchObject({ quilts: 1, transactions: 4 });
  await expectToOpen(world, (await world.client.batch.run({ plan })).rows[9]!);
});

describe('a class that was issued under another reading of its roster', () => {
  const document = (serial: string) => source(`${serial}.txt`);
  const issuedAs = async (serial: string, name: string, file: string) => {
    const to = world.alice.toSuiAddress();
    const bytes = await document(file).read();
    const input = { signer: world.registrar, to, serial, name };
    return (await world.client.issue({ ...input, document: { name: 'd.txt', bytes } })).id;
  };
  const planOf = (lines: string[], documents: PlanOptions['documents']) =>
    world.client.batch.plan({ signer: world.registrar, roster: rosterOf(...lines), documents });

  it('keeps serials that were spelled otherwise, and issues only the rest', async () => {
    const bytes = await document('30011').read();
    const id = await issueUnderSpelling(world, '#30011', { name: 'd.txt', bytes });
    const lines = ['OrgDefinedId,Name', '#30011,Ilse Voss', '#30012,Tobi Okoro'];
    const plan = await planOf(lines, ['30011', '30012'].map(document));
    expect(plan.warnings).toContainEqual(
      expect.objectContaining({ row: 2, code: 'former_serial' }),
    );
    expect(await world.client.batch.run({ plan })).toMatchObject({
      issued: 1,
      rows: [{ serial: '#30011', id }, { serial: '30012' }],
    });
    expect((await planOf(lines, ['30011', '30012'].map(document))).toIssue).toBe(0);
    await expect(
      planOf(lines.slice(0, 2), [source('30011.txt', 'Printed again')]),
    ).rejects.toMatchObject(
      failure('already_issued', /"#30011" was already issued, with another document/),
    );
  });

  it('gives nobody the credential of a classmate whose old serial is their new one', async () => {
    await issuedAs('51', 'Ilse Voss', '51');
    await issuedAs('52', 'Tobi Okoro', '52');
    const lines = ['ID,Name,Student Code', '51,Ilse Voss,52', '52,Tobi Okoro,51'];
    await expect(planOf(lines, ['51', '52'].map(document))).rejects.toMatchObject(
      failure('already_issued', /Row 2: .*"51" was already issued, with another document/),
    );
  });

  it('keeps serials from another column, unless they are another student’s', async () => {
    const id = await issuedAs('4101', 'Ilse', '30021');
    await issuedAs('4102', 'Max Roe', 'other');
    const lines = ['Name,ID,SIS User ID', 'Ilse Voss,4101,30021', 'Tobi Okoro,4102,30022'];
    expect(await planOf(lines, ['30021', '30022'].map(document))).toMatchObject({
      toIssue: 1,
      rows: [{ serial: '4101', id }, { serial: '30022' }],
    });
    await expect(
      planOf([lines[0]!, 'Max Roe,4102,30023'], [document('30023')]),
    ).rejects.toMatchObject(failure('already_issued', /"4102" was already issued/));
  });
});

describe('a claim link', () => {
  let rows: BatchResult['rows'];
  const claimFor = (link: string, payer = world.alice) =>
    world.client.claim({ link, to: payer.toSuiAddress(), payer });
  const linkFor = (id: string, replace = false, signer = world.registrar) =>
    world.client.claimLink({ signer, id, replace });

  beforeAll(async () => void ({ rows } = await issueClass(world.client, classOf(world, 4, ''))));

  it('cannot decrypt, claims once, and is then dead and gone', async () => {
    const { id, link } = rows[0]!;
    const claimKey = claimKeypair(parseClaimLink(link!).secret);
    for (const signer of [claimKey, world.registrar]) {
      await expect(world.client.open({ signer, id })).rejects.toMatchObject(
        failure('access_denied'),
      );
    }
    expect(await linkFor(id)).toEqual({ id, link });

    expect(await claimFor(` <${link}>. `)).toMatchObject({
      id,
      holder: world.alice.toSuiAddress(),
    });
    await expectToOpen(world, rows[0]!);
    await expect(claimFor(link!, world.bob)).rejects.toMatchObject(
      failure('link_ended', /has been used/),
    );
    await expect(linkFor(id)).rejects.toMatchObject(failure('wrong_state'));
    await expect(linkFor(id, true)).rejects.toMatchObject(failure('wrong_state'));
  });

  it('can be replaced by its office alone, and no old one comes back', async () => {
    const { id, link: first } = rows[1]!;
    await expect(linkFor(id, false, world.faculty)).rejects.toMatchObject(
      failure('not_authorized'),
    );
    const [second, third] = [(await linkFor(id, true)).link, (await linkFor(id, true)).link];
    expect((await linkFor(id)).link).toBe(third);
    for (const old of [first!, second]) {
      await expect(claimFor(old)).rejects.toMatchObject(failure('link_ended', /replaced/));
    }
    await claimFor(third);
  });

  it('is for a credential that can be revoked meanwhile', async () => {
    const { id } = rows[2]!;
    await world.client.revoke({ signer: world.registrar, id });
    expect(await world.client.verify({ id })).toMatchObject({
      verdict: 'revoked',
      credential: { holder: null },
    });
  });

  it('says so when it is cut short, of another kind or of a later version', async () => {
    const link = rows[3]!.link!;
    await expect(claimFor(link.slice(0, -3))).rejects.toMatchObject(
      failure('invalid_link', /cut short/),
    );
    await expect(claimFor(link.replace('/c#', '/v#'))).rejects.toMatchObject(
      failure('invalid_link', /claim link/),
    );
    await expect(claimFor(link.replace('#1.', '#2.'))).rejects.toMatchObject(
      failure('unsupported_format'),
    );
  });
});

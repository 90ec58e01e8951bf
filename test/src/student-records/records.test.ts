// A student's account, holds, name and erasure.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { callCli } from '../../support/cli.ts';
import { newFederation } from '../../support/federation.ts';
import { DAY, failure, textDocument, useWorld } from '../../support/world.ts';
import { examiner } from '../../../cli/examiner.ts';
import { rosterOf, source } from '../office/batch/support.ts';

const world = useWorld({ oneKeyServer: true, orders: true, worker: true });
const of = (serial: string) => ({ signer: world.registrar, serial });
const show = (serial: string) => world.clientWith().students.show(of(serial));
const cli = (...args: string[]) =>
  callCli(world.home.directory, [...args, '--as', 'registrar', '--json']);
let terms = 0;
const nextTerm = (serial: string) =>
  world.issue({
    serial,
    kind: 'transcript',
    update: true,
    to: undefined,
    document: textDocument(`Term ${++terms}`),
  });
const holderOf = async ({ id }) => (await world.client.view.credential(id)).holder;

async function enrolled(serial: string, more = {}) {
  const student = await world.funded();
  const { id } = await world.issue({ serial, to: student.toSuiAddress(), ...more });
  const order = async (signer = student, reference = serial) =>
    (await world.client.orders.place({ signer, from: world.registrar.toSuiAddress(), reference }))
      .id;
  return { student, id, order };
}

const fulfil = (id: string, more = {}) =>
  world.client.orders.fulfil({
    signer: world.registrar,
    id,
    document: textDocument(`Grades ${id}`),
    ...more,
  });

describe('the confirmed account', () => {
  test('is the one that claimed, and a roster then sends no link, except to a namesake of the serial', async () => {
    const { client, bob } = world;
    const claims = await Promise.all(
      ['K-1', 'K-2'].map((serial) =>
        world.issue({ serial, to: null, name: `Kim ${serial === 'K-1' ? 'One' : 'Two'}` }),
      ),
    );
    expect(await show('K-1')).toMatchObject({ account: { state: 'none' } });
    await expect(nextTerm('K-1')).rejects.toMatchObject(failure('invalid_address'));
    for (const { link } of claims)
      await client.claim({ link: link!, to: bob.toSuiAddress(), payer: bob });

    const plan = await client.batch.plan({
      signer: world.registrar,
      kind: 'transcript',
      roster: rosterOf('serial,name', 'K-1,Kim One', 'K-2,Max Other', 'K-3,New Comer'),
      documents: ['K-1', 'K-2', 'K-3'].map((it) => source(`${it}.txt`)),
    });
    expect(plan.warnings.filter(({ code }) => code === 'account_unconfirmed')).toMatchObject([
      { row: 3 },
    ]);
    const { rows } = await client.batch.run({ plan });
    expect(rows.map(({ address, link }) => [address, !!link])).toEqual([
      [bob.toSuiAddress(), false],
      [null, true],
      [null, true],
    ]);

    const again = { serial: 'K-2', kind: 'award', name: 'Max Other', to: undefined, orLink: true };
    expect((await world.issue(again)).link).not.toBeNull();

    // Whoever has a forwarded link must not get all that comes later.
    await client.claim({ link: rows[1].link!, to: world.stranger.toSuiAddress(), payer: bob });
    expect(await show('K-2')).toMatchObject({ account: { state: 'moved' } });
  });

  test('must be confirmed again after each move, and during a recovery', async () => {
    const { client, registrar: signer } = world;
    const { student, id, order } = await enrolled('M-1');
    const [second, third] = [await world.funded(), await world.funded()];
    const term = await nextTerm('M-1');
    await client.move({ signer: student, id, to: second.toSuiAddress() });
    await expect(nextTerm('M-1')).rejects.toMatchObject(failure('identity_unconfirmed', /moved/));
    const placed = await order(second);
    await expect(fulfil(placed)).rejects.toMatchObject(failure('identity_unconfirmed'));

    await client.students.confirm({ ...of('M-1'), account: second.toSuiAddress() });
    expect(await holderOf(await nextTerm('M-1'))).toBe(second.toSuiAddress());
    expect(await fulfil(placed)).toMatchObject({ status: 'fulfilled' });
    await client.move({ signer: student, id: term.id, to: third.toSuiAddress() });
    expect(await show('M-1')).toMatchObject({
      account: { state: 'moved', address: third.toSuiAddress() },
      orders: [{ id: placed }],
    });
    await client.students.confirm({ ...of('M-1'), account: second.toSuiAddress() });
    expect(await show('M-1')).toMatchObject({
      account: { state: 'confirmed', address: second.toSuiAddress() },
    });

    const recovery = { id, to: world.bob.toSuiAddress() };
    await client.startRecovery({ signer, ...recovery });
    await expect(nextTerm('M-1')).rejects.toMatchObject(
      failure('identity_unconfirmed', /recovered/),
    );
    await client.approveRecovery({ signer: world.faculty, ...recovery });
    await world.control.advanceClock(7 * DAY);
    await client.finishRecovery({ signer, id });
    expect(await holderOf(await nextTerm('M-1'))).toBe(recovery.to);
  });

  test('is not one at which a credential was voided as stolen', async () => {
    const { id } = await enrolled('M-2');
    await nextTerm('M-2');
    await world.client.void({ signer: world.registrar, id, reason: 'stolen' });
    await expect(nextTerm('M-2')).rejects.toMatchObject(failure('identity_unconfirmed'));
    await world.issue({ serial: 'M-2', to: world.bob.toSuiAddress() });
    expect(await holderOf(await nextTerm('M-2'))).toBe(world.bob.toSuiAddress());
  });
});

describe('a hold', () => {
  test('stops orders, changes no verdict, and is shown to the student alone', async () => {
    const { client, registrar: signer } = world;
    const { student, id, order } = await enrolled('H-1', { name: 'Hanna Held' });
    const other = await enrolled('H-2');
    const placed = await order();
    const planned = await client.orders.planFulfil({
      signer,
      id: placed,
      document: textDocument('H-1'),
    });
    for (const reason of ['Library fine', 'Tuition', 'Tuition'])
      await cli('student', 'hold', 'H-1', '--reason', reason);

    const holds = [{ reason: 'Library fine' }, { reason: 'Tuition' }];
    expect((await cli('student', 'show', 'H-1')).json).toMatchObject({ name: 'Hanna Held', holds });
    expect(await client.students.notices({ signer: student })).toMatchObject([{ holds }]);
    expect(await client.students.notices({ signer: other.student })).toEqual([]);
    expect(await client.verify({ id })).toMatchObject({ verdict: 'valid' });
    expect((await client.orders.queue({ signer })).find((it) => it.id === placed)).toMatchObject({
      onHold: holds,
    });
    const held = { details: { reason: 'on_hold' } };
    await expect(client.batch.run({ plan: planned })).rejects.toMatchObject(held);
    await expect(
      fulfil(await order(world.stranger, 'me'), { serial: 'H-1', identityConfirmed: true }),
    ).rejects.toMatchObject(held);

    await expect(
      fulfil(await order(await world.funded(), 'Student H-1'), { identityConfirmed: true }),
    ).rejects.toMatchObject(held);
    await world.issue({ serial: 'H-1-MSC', to: student.toSuiAddress() });
    await client.students.confirm({ ...of('H-1-MSC'), account: student.toSuiAddress() });
    expect(await client.students.notices({ signer: student })).toMatchObject([{ holds }]);

    await cli('student', 'release', 'H-1', '--reason', 'Tuition');
    await expect(fulfil(placed)).rejects.toMatchObject(held);
    expect((await cli('student', 'release', 'H-1')).json.holds).toEqual([]);
    expect(await client.students.notices({ signer: student })).toMatchObject([{ holds: [] }]);
    expect(await fulfil(placed)).toMatchObject({ status: 'fulfilled' });
  });

  test('leaves on chain no reason, serial, name or account', async () => {
    const { student, id } = await enrolled('Secret-77', {
      name: 'Priva Cee',
      program: 'Alchemy',
      born: '1999-12-31',
    });
    await world.client.students.hold({ ...of('Secret-77'), reason: 'Parking' });
    const { office } = await world.client.view.credential(id);
    const { dynamicFields } = await world.sui.core.listDynamicFields({
      parentId: office,
      limit: 1000,
    });
    const read = async (objectIds: string[]) =>
      Buffer.concat(
        (await world.sui.core.getObjects({ objectIds, include: { content: true } })).objects.map(
          (it) => it.content,
        ),
      );
    const notes = await read(
      dynamicFields
        .filter(({ name }) => Buffer.from(name.bcs).includes('book'))
        .map((it) => it.fieldId),
    );
    expect(notes.length).toBeGreaterThan(1000);
    for (const hidden of [student.toSuiAddress(), id])
      expect(notes.includes(hidden.slice(2), 0, 'hex')).toBe(false);
    expect(Buffer.concat([notes, await read([id])]).toString('latin1')).not.toMatch(
      /Parking|Secret-77|Priva|Alchemy|1999-12/i,
    );
  });

  test("is a registrar's, outlasts a leaver, and a thief's notes count for nothing", async () => {
    const { client, issue, registrar, faculty } = await newFederation(world);
    const [clerk, robbed] = [await world.funded(), await world.funded()];
    const at = (signer) => ({ signer: faculty, office: 2, account: signer.toSuiAddress() });
    await client.staff.add({ ...at(clerk), role: 'clerk' });
    await client.staff.add({ ...at(robbed), role: 'registrar' });
    await issue({ serial: 'N-1', name: 'Nora Note' });
    const by = (signer) => ({ signer, serial: 'N-1' });
    await expect(client.students.hold({ ...by(clerk), reason: 'Fine' })).rejects.toMatchObject(
      failure('not_authorized'),
    );
    await client.students.hold({ ...by(robbed), reason: 'Fine' });

    const compromisedSince = await client.view.now();
    await client.students.erase(by(robbed));
    await client.students.confirm({ ...by(robbed), account: robbed.toSuiAddress() });
    expect(await client.list({ signer: clerk })).toEqual([]);
    await client.staff.remove({ ...at(robbed), compromisedSince });
    const account = { address: world.alice.toSuiAddress() };
    expect(await client.students.show(by(clerk))).toMatchObject({
      name: 'Nora Note',
      account,
      holds: [{ reason: 'Fine' }],
    });
    expect(await client.list({ signer: clerk })).toMatchObject([{ isHeld: true }]);
    expect(await client.students.notices({ signer: world.alice })).toMatchObject([
      { holds: [{ reason: 'Fine' }] },
    ]);
    expect(await client.students.release(by(registrar))).toMatchObject({ holds: [] });
  });
});

test('a change of name redraws what came from a form, twice over, and lists the rest', async () => {
  const { client, registrar: signer, home } = world;
  const student = await world.funded();
  const path = (name: string) => join(home.directory, name);
  await cli('template', '--institution', 'Test University', '--qr', '--out', 'form.pdf');
  const rows = ['N-10,Otto First,', `N-11,Ada Byron,${student.toSuiAddress()}`];
  await writeFile(
    path('class.csv'),
    [
      'serial,name,address,Degree,Graduation date',
      ...rows.map((it) => `${it},Physics,June 2026`),
    ].join('\n'),
  );
  const batch = (...more: string[]) => cli('batch', 'class.csv', '--template', 'form.pdf', ...more);
  const { id } = (await batch('--save', 'saved')).json.rows[1];
  const opened = () => client.open({ signer: student, id });
  expect(Buffer.from((await opened()).bytes).equals(await readFile(path('saved/N-11.pdf')))).toBe(
    true,
  );
  expect((await batch('--amend')).json).toMatchObject({ issued: 0, amended: 0 });
  const term = await nextTerm('N-11');

  const rename = (name: string, ...more: string[]) =>
    cli('student', 'rename', 'N-11', '--name', name, ...more);
  const changes = { amended: [id], needDocument: [term.id] };
  expect((await rename('Ada King', '--dry-run')).json).toMatchObject(changes);
  expect(await show('N-11')).toMatchObject({ name: 'Ada Byron' });
  for (const name of ['Ada King', 'Otto First']) {
    expect((await rename(name)).json).toMatchObject(changes);
    const { text } = await examiner.examine(await opened());
    expect(text.join()).toMatch(new RegExp(`${name}[^]*Physics`));
    expect(text.join()).not.toContain('Byron');
  }
  expect((await rename('Otto First')).json).toMatchObject({ amended: [], needDocument: [term.id] });
  const formerNames = ['Ada Byron', 'Ada King'];
  expect(await client.list({ signer, serial: 'N-11' })).toMatchObject([
    { formerNames },
    { name: 'Otto First', bears: 'Ada Byron' },
  ]);
  expect(await client.students.notices({ signer: student })).toMatchObject([
    { renamed: { name: 'Otto First' } },
  ]);
  expect(await client.recoveries.coverage({ signer, id: term.id })).toMatchObject({
    covered: [{ name: 'Otto First' }, { name: 'Otto First' }],
  });

  // The student system has not heard of it yet.
  expect(await batch('--amend')).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('a former name'),
  });
  await client.amend({ signer, id: term.id, document: textDocument('Grades of Otto First, N-11') });
  expect((await client.open({ signer: student, id: term.id })).claims).toEqual({
    'student.name': 'Otto First',
  });
  expect((await rename('Otto First')).json.needDocument).toEqual([]);
});

test('erasure voids and stops renewing what was never claimed, and shows nothing more of the student', async () => {
  const { client, registrar: signer } = world;
  const { id: kept, order } = await enrolled('E-1', { name: 'Erin Gone', born: '2001-02-03' });
  const { id: unclaimed, link } = await world.issue({
    serial: 'E-1',
    kind: 'award',
    to: null,
    name: 'Erin Gone',
  });
  await client.students.hold({ ...of('E-1'), reason: 'Gym fee' });
  await order(undefined, 'Erin Gone');
  expect((await client.storage.status({ ids: [unclaimed] })).blobs).toHaveLength(1);

  expect((await cli('student', 'erase', 'E-1')).json).toEqual({
    voided: [unclaimed],
    kept: [kept],
  });
  expect((await cli('student', 'erase', 'E-1')).json).toEqual({ voided: [], kept: [kept] });
  await expect(
    client.claim({ link: link!, to: world.bob.toSuiAddress(), payer: world.bob }),
  ).rejects.toThrow(/voided/);
  expect((await client.storage.status({ ids: [unclaimed] })).blobs).toEqual([]);
  expect((await client.storage.status({ ids: [kept] })).blobs).toHaveLength(1);
  expect(await client.view.verdict(kept)).toBe('valid');

  await client.revoke({ signer, id: kept });
  expect(await show('E-1')).toMatchObject({
    name: null,
    holds: [],
    orders: [],
    credentials: [{ id: kept, verdict: 'revoked' }],
  });
  const shown = [
    await show('E-1'),
    await client.list({ signer }),
    await client.staff.acts({ signer }),
    await client.orders.queue({ signer }),
    await client.recoveries.coverage({ signer, id: kept }),
  ];
  expect(JSON.stringify(shown).match(/Erin|2001-02-03|Gym/g)).toBeNull();
  const roster = {
    signer,
    kind: 'award',
    roster: rosterOf('serial', 'E-1'),
    documents: [source('E-1.txt')],
  };
  await expect(client.batch.plan(roster)).rejects.toThrow(/was erased/);
  await expect(
    client.planAmend({ signer, id: kept, document: textDocument('New') }),
  ).rejects.toThrow(/was erased/);
  expect((await cli('student', 'show', 'nobody')).status).toBe(2);
});

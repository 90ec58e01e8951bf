// What the office's records say about whose a document is.
import { beforeAll, expect, test } from 'vitest';
import { utf8 } from '../../../src/base/bytes.ts';
import { failure, textDocument, useWorld } from '../../support/world.ts';
import { source } from './batch/support.ts';

const world = useWorld({ oneKeyServer: true, orders: true, storageNodes: 'never' });
const ids = { ada: '', tobiah: '' };

beforeAll(async () => {
  const issue = async (to: string, serial: string, name: string) =>
    (await world.issue({ to, serial, name, document: textDocument(`${name}, ID ${serial}`) })).id;
  ids.ada = await issue(world.alice.toSuiAddress(), '81001', 'Ada Byron');
  ids.tobiah = await issue(world.bob.toSuiAddress(), '81002', 'Tobiah Wren');
});

async function warningsOf(text: string, options: object) {
  const request = { signer: world.registrar, to: null, serial: '', document: textDocument(text) };
  return (await world.client.planIssue({ ...request, ...options })).warnings;
}

test("a correction does not give a student a classmate's name, as a bad sort would", async () => {
  const { client, registrar: signer } = world;
  const swapped = {
    signer,
    amend: true,
    roster: utf8('serial,name\n81001,Tobiah Wren\n81002,Ada Byron'),
    documents: [source('81001.txt', 'Tobiah Wren 81001'), source('81002.txt', 'Ada Byron 81002')],
  };
  await expect(client.batch.plan(swapped)).rejects.toMatchObject({
    problems: [{ code: 'wrong_document' }, { code: 'wrong_document' }],
  });
  const renamed = {
    signer,
    id: ids.tobiah,
    name: 'Ada Byron',
    document: textDocument('Ada Byron'),
  };
  await expect(client.planAmend(renamed)).rejects.toMatchObject(
    failure('wrong_document', /81002.*Ada Byron \(81001\)/),
  );
  expect((await client.planAmend({ ...renamed, allowMismatch: true })).toAmend).toBe(1);
});

test("the right serial does not hide another student's name", async () => {
  await expect(
    warningsOf('Ada Byron, ID 81002', { serial: '81002', kind: 'transcript' }),
  ).rejects.toMatchObject(failure('wrong_document', /Ada Byron/));
  expect(await warningsOf('Ada Byron, ID 81003', { serial: '81003' })).toMatchObject([
    { code: 'wrong_document' },
  ]);
});

test("a classmate's address is warned of, and so is a second one for the student", async () => {
  const send = (to: string) =>
    warningsOf('Tobiah Wren', { serial: '81002', kind: 'transcript', to });
  expect(await send(world.alice.toSuiAddress())).toMatchObject([
    { code: 'wrong_document', message: expect.stringMatching(/address.*Ada Byron/) },
  ]);
  expect(await send(world.employer.toSuiAddress())).toMatchObject([{ code: 'other_account' }]);
});

test("a second degree may print the first one's number, but a namesake's may not", async () => {
  const [text, to] = ['Master of Science. Ada Byron, ID 81001', world.alice.toSuiAddress()];
  for (const options of [
    { serial: 'MSC-14', to },
    { serial: 'MSC-14', to, name: 'Ada King Byron' },
    { serial: '81001-MSC', name: 'Ada Byron' },
  ]) {
    expect(await warningsOf(text, options), JSON.stringify(options)).toEqual([]);
  }
  await expect(warningsOf(text, { serial: '81009', name: 'Ada Byron' })).rejects.toMatchObject(
    failure('wrong_document'),
  );
});

test('a word that a stranger gives as a reference is no serial', async () => {
  const { client, registrar: signer } = world;
  const order = { signer: await world.funded(), from: signer.toSuiAddress() };
  const { id } = await client.orders.place({ ...order, reference: 'Transcript' });
  const document = textDocument('Transcript of Tobiah Wren');
  await expect(
    client.orders.fulfil({ signer, id, document, identityConfirmed: true }),
  ).rejects.toMatchObject(failure('wrong_document', /Tobiah Wren/));
});

test('whoever is asked about a warning may act before answering, and that is seen', async () => {
  const { client, registrar: signer } = world;
  const order = { signer: world.alice, from: signer.toSuiAddress(), reference: '81001' };
  const { id } = await client.orders.place(order);
  const { wal } = await world.balances(signer);
  const onWarnings = async () => void (await client.orders.decline({ signer, id }));
  await expect(
    client.orders.fulfil({ signer, id, document: textDocument('Marks'), onWarnings }),
  ).rejects.toMatchObject(failure('wrong_state'));
  expect((await world.balances(signer)).wal).toBe(wal);
});

test('a replacement says which claims it loses, and a search takes a serial with its sign', async () => {
  const { client, registrar: signer } = world;
  const { id } = await world.issue({ serial: '#1042', to: null, claims: { 'grade.gpa': '3.7' } });
  expect(await client.list({ signer, search: '#1042' })).toMatchObject([{ id }]);
  await client.void({ signer, id });
  expect(await warningsOf('ID 1042', { serial: '1042' })).toMatchObject([
    { code: 'replaces_voided', message: expect.stringContaining('lacks grade.gpa') },
  ]);
});

test('an order takes the serial in its reference, and a lost address is warned of', async () => {
  const { client, registrar: signer } = world;
  const student = await world.funded();
  const to = student.toSuiAddress();
  const held = await world.issue({ to, serial: '2026-0042' });
  await world.issue({ to, serial: '2026-0043' });
  await client.recoveries.start({ signer, id: held.id, to: world.employer.toSuiAddress() });
  for (const serial of ['2026-0042', '2026-0043']) {
    const order = { signer: student, from: signer.toSuiAddress(), reference: `S-${serial}` };
    const { id } = await client.orders.place(order);
    const fulfil = { signer, id, document: textDocument(serial), identityConfirmed: true };
    expect(await client.orders.planFulfil(fulfil)).toMatchObject({
      rows: [{ serial }],
      warnings: [{ code: 'address_in_recovery' }],
    });
  }
});

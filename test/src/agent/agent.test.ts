import { describe, expect, test } from 'vitest';
import { createContext } from '../../../src/context.ts';
import { execute } from '../../../src/sui/execute.ts';
import { COIN, DAY, failure, textDocument, useWorld } from '../../support/world.ts';
import { issueClass, rosterOf, source } from '../office/batch/support.ts';
import { newAgency } from './office.ts';

const world = useWorld({ oneKeyServer: true, orders: true, worker: true });

async function requestsOf(action: () => Promise<unknown>) {
  const total = async () =>
    Object.values(await world.control.requestCounts()).reduce((a, b) => a + b);
  const before = await total();
  await action();
  return (await total()) - before;
}

test('it mails each link once, reminds the unclaimed once, and sends again to a corrected address', async () => {
  const {
    client,
    registrar: signer,
    agent,
    id: federation,
    inbox,
    answers,
    round,
    heard,
  } = await newAgency(world);
  const students = ['ann', 'bo', 'cy'];
  const options = {
    signer,
    send: true,
    roster: rosterOf('serial,email', ...students.map((it) => `${it},${it}@example.edu`)),
    documents: students.map((it) => source(`${it}.txt`)),
  };
  const { rows } = await issueClass(client, options);
  await issueClass(client, options);
  const states = async () => (await client.agent.outbox({ signer })).map(({ state }) => state);
  expect(await states()).toEqual(['waiting', 'waiting', 'waiting']);

  answers.set('bo@example.edu', 'deferred').set('cy@example.edu', 'refused');
  expect(await round()).toMatchObject({
    mailed: [{ id: rows[0].id }],
    failed: [{ id: rows[2].id }],
  });
  expect(inbox[0].values.link).toBe(rows[0].link);
  expect(heard()).toEqual(['ann@example.edu claim', 'office waiting']);
  answers.clear();
  await round();
  await round({}, world.clientWith({ federations: [federation] }));
  expect(heard()).toEqual(['bo@example.edu claim']);

  await client.claim({ link: rows[0].link!, to: world.alice.toSuiAddress(), payer: world.alice });
  expect(await states()).toEqual(['claimed', 'sent', 'failed']);
  await client.agent.send({ signer, id: rows[2].id, email: 'cy2@example.edu', replace: true });
  await issueClass(client, {
    ...options,
    roster: rosterOf('serial,email', 'ann,ann@example.edu', 'cy,cy@example.edu'),
  });
  await round();
  expect(inbox[0].values.link).not.toBe(rows[2].link);
  expect(heard()).toEqual(['cy2@example.edu claim']);

  for (const expected of [['bo@example.edu reminder', 'cy2@example.edu reminder'], []]) {
    await world.control.advanceClock(8 * DAY);
    await round();
    expect(heard()).toEqual(expected);
  }
  await expect(client.claimLink({ signer: agent, id: rows[1].id })).rejects.toMatchObject(
    failure('not_authorized'),
  );
});

test('it answers the orders of which it is sure in one upload, and leaves each of the others with its reason', async () => {
  const { client, registrar: signer, files, round, graduate, heard } = await newAgency(world);
  const names = [
    'Ada Byron',
    'Bob Stone',
    'Cleo Held',
    'Dora Moved',
    'Emil Revoked',
    'Fay Swapped',
    'Gus Nobody',
    'Hal Missing',
  ];
  const all = [];
  for (const [at, name] of names.entries())
    all.push(await graduate(`S-10${at}`, name, at === 0 && { send: 'ada@example.edu' }));
  const [ada, bob, cleo, dora, emil, fay, gus, hal] = all;
  await round();
  expect(heard()).toEqual(['ada@example.edu ready']);

  await client.students.hold({ signer, serial: 'S-102', reason: 'Fine' });
  await client.revoke({ signer, id: emil.id });
  // As a thief would, with no note in the office's log.
  const thief = await world.funded();
  await execute(
    createContext(world.sui, world.config),
    dora.key,
    client.call.move({ id: dora.id, to: thief.toSuiAddress() }),
  );
  files.set('S-105', 'Grades of Ada Byron').set('S-106', 'Grades').delete('S-107');
  const sure = [await ada.order(), await ada.order('Second copy'), await bob.order()];
  const left = {
    [await bob.order('Student S-100')]: 'quotes_another',
    [await cleo.order()]: 'hold',
    [await dora.order()]: 'account_unconfirmed',
    [await dora.order('S-103', thief)]: 'account_unconfirmed',
    [await emil.order()]: 'sanction',
    [await fay.order()]: 'wrong_document',
    [await gus.order()]: 'student_not_named',
    [await hal.order()]: 'no_file',
  };

  const done = await round();
  expect(done.fulfilled.map(({ id }) => id)).toEqual(sure);
  expect(new Set(done.fulfilled.map(({ blobId }) => blobId)).size).toBe(1);
  expect(Object.fromEntries(done.left.map(({ id, reason }) => [id, reason]))).toEqual(left);
  const opened = await client.open({ signer: bob.key, id: done.fulfilled[2].transcript });
  expect([new TextDecoder().decode(opened.bytes), opened.claims]).toEqual([
    'Grades of Bob Stone',
    { 'student.name': 'Bob Stone' },
  ]);
  expect(heard()).toEqual(['ada@example.edu ready', 'office waiting']);
  const [status] = await client.agent.status({ signer });
  expect(Object.keys(left).map(status.reasonFor)).toEqual(Object.values(left));

  await client.students.release({ signer, serial: 'S-102' });
  files.set('S-107', 'Grades of Hal Missing');
  const limited = await round({ dailyLimit: { sui: COIN / 1000n } });
  expect(limited.left.filter(({ reason }) => reason === 'daily_limit')).toHaveLength(2);
  expect((await round()).fulfilled).toHaveLength(2);
  expect(
    await client.orders.fulfil({
      signer,
      id: sure[2],
      document: textDocument('Grades of Bob Stone'),
    }),
  ).toMatchObject({
    transcript: done.fulfilled[2].transcript,
  });
});

test('it tells of a correction, a sanction, a refund and a recovery that nobody noted, and is otherwise idle', async () => {
  const {
    client,
    registrar: signer,
    id: federation,
    faculty,
    seat,
    inbox,
    round,
    graduate,
    heard,
  } = await newAgency(world);
  const { id, order } = await graduate('N-1', 'Nina News', {
    send: 'nina@example.edu',
    kind: 'phd_certificate',
  });
  await round();
  expect(inbox[0].values).toMatchObject({
    kind: 'PhD certificate',
    name: 'Nina News',
    institution: 'University',
  });
  heard();
  expect(await requestsOf(async () => expect(await round()).toMatchObject({ isIdle: true }))).toBe(
    1,
  );
  await world.control.advanceClock(DAY / 6);
  expect(await client.agent.status({ signer })).toMatchObject([{ isSilent: true }]);
  expect(
    await requestsOf(async () => expect(await round()).toMatchObject({ isIdle: true })),
  ).toBeLessThanOrEqual(10);
  expect(await client.agent.status({ signer })).toMatchObject([{ isSilent: false }]);

  await client.amend({ signer, id, document: textDocument('Nina News, with honours') });
  await client.orders.decline({ signer, id: await order() });
  await round();
  await client.suspend({ signer, id });
  await round();
  expect(heard()).toEqual(
    ['correction', 'refund', 'sanction'].map((it) => `nina@example.edu ${it}`),
  );

  await client.agent.send({ signer, id, email: 'thief@example.com' });
  await round();
  const recovery = {
    credential: await client.view.credential(id),
    to: world.stranger.toSuiAddress(),
  };
  await execute(
    createContext(world.sui, world.config),
    signer,
    client.call.startRecovery({ ...recovery, actor: { federation, accreditation: 2 } }),
  );
  await world.control.advanceClock(DAY);
  await round();
  expect(heard()).toEqual(['nina@example.edu recovery', 'thief@example.com recovery']);
  await client.approveRecovery({ signer: faculty, id, to: recovery.to });
  await round();
  expect(inbox[0].values.details).toMatch(/takes effect on/);

  await client.staff.remove(seat);
  await expect(round()).rejects.toMatchObject(failure('not_authorized'));
  await expect(round({ signer })).rejects.toMatchObject(failure('not_authorized', /no agent/));
  await expect(client.agent.send({ signer, id, email: 'a@example.edu' })).rejects.toThrow(
    /has no agent/,
  );
});

describe('a stolen agent', () => {
  test("issues nothing but an order's transcript, and that makes no account a student's", async () => {
    const { client, issue, registrar, agent, graduate } = await newAgency(world);
    const { key, id, order } = await graduate('V-1', 'Vic Tim');
    const refused = failure('not_authorized');
    for (const kind of ['diploma', 'transcript'])
      await expect(issue({ signer: agent, kind })).rejects.toMatchObject(refused);
    await expect(client.revoke({ signer: agent, id })).rejects.toMatchObject(refused);
    await expect(
      client.students.confirm({ signer: agent, serial: 'V-1', account: agent.toSuiAddress() }),
    ).rejects.toMatchObject(refused);

    const placed = await order('V-1', await world.funded());
    const answer = {
      signer: agent,
      id: placed,
      serial: 'V-1',
      identityConfirmed: true,
      document: textDocument('Vic Tim'),
    };
    await expect(
      client.orders.fulfil({ ...answer, claims: { 'degree.phd': 'completed' } }),
    ).rejects.toMatchObject(failure('not_authorized', /only a name/));
    await client.orders.fulfil(answer);
    expect(
      (await client.students.show({ signer: registrar, serial: 'V-1' })).account,
    ).not.toMatchObject({ state: 'confirmed' });
    await client.students.confirm({
      signer: registrar,
      serial: 'V-1',
      account: key.toSuiAddress(),
    });
    expect((await client.students.show({ signer: registrar, serial: 'V-1' })).account).toEqual({
      state: 'confirmed',
      address: key.toSuiAddress(),
    });
  });

  test('loses the links that it read, once its theft is dated', async () => {
    const { client, issue, seat, inbox, round, verdict } = await newAgency(world);
    const compromisedSince = await client.view.now();
    const { id } = await issue({ to: null, send: 'one@example.edu' });
    await issue({ to: null, send: 'two@example.edu' });
    await round();
    const [taken, kept] = inbox.map(({ values }) => values.link);
    const thief = { to: world.stranger.toSuiAddress(), payer: world.stranger };
    await client.claim({ ...thief, link: taken });

    await client.staff.remove({ ...seat, compromisedSince });
    expect(await verdict(id)).toBe('holder_unconfirmed');
    await expect(client.claim({ ...thief, link: kept })).rejects.toThrow();
  });
});

test('a file that may be of someone else, or no transcript, is left for a person', async () => {
  const { files, round, graduate } = await newAgency(world);
  const students = [
    ['20240001', 'Ada Byron', 'Ada Byron, 20240001. Adviser: Gus Seven'],
    ['20240002', 'Bob Stone', 'Bob Stone, 20199999'],
    ['20240003', 'Wei Zhang', 'Wei Zhang'],
    ['20240004', 'Wei Zhang', 'Error: no record for 20240004'],
    ['20240007', 'Gus Seven', 'Ada Byron. Adviser: Gus Seven'],
  ];
  const orders = [];
  for (const [serial, name, text] of students) {
    orders.push(await (await graduate(serial, name)).order());
    files.set(serial, text);
  }
  const { fulfilled, left } = await round();
  expect(fulfilled).toMatchObject([{ id: orders[0] }]);
  expect(left).toEqual(orders.slice(1).map((id) => ({ id, reason: 'student_not_named' })));
});

test('a recovery of a student with its transcript leaves their new account confirmed', async () => {
  const { client, registrar: signer, faculty, round, graduate } = await newAgency(world);
  const { id, order } = await graduate('G-1', 'Gil Lost');
  await order();
  expect((await round()).fulfilled).toHaveLength(1);
  const to = world.alice.toSuiAddress();
  await client.startRecovery({ signer, id, to });
  await client.approveRecovery({ signer: faculty, id, to });
  await world.control.advanceClock(8 * DAY);
  await client.finishRecovery({ signer, id });
  expect((await client.students.show({ signer, serial: 'G-1' })).account).toEqual({
    state: 'confirmed',
    address: to,
  });
});

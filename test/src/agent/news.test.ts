import { expect, test } from 'vitest';
import { newsOf } from '../../../src/agent/news.ts';
import { report } from '../../../src/agent/reports.ts';
import { createContext } from '../../../src/context.ts';
import { leaveLetters, readLetters } from '../../../src/office/mail/letters.ts';
import { readRegister } from '../../../src/office/records/reading.ts';
import { unlockKeptOffices } from '../../../src/office/registrar.ts';
import { workplacesOf } from '../../../src/staff/workplaces.ts';
import { DAY, failure, textDocument, useWorld } from '../../support/world.ts';
import { issueClass, rosterOf, source } from '../office/batch/support.ts';
import { newAgency } from './office.ts';

const world = useWorld({ oneKeyServer: true, orders: true, worker: true });
const claiming = () => ({ to: world.alice.toSuiAddress(), payer: world.alice });

test("a thief of a registrar's key cannot keep a graduate from hearing of a recovery", async () => {
  const { client, registrar: signer, id: federation, issue, round, heard } = await newAgency(world);
  const { id, link } = await issue({ serial: 'L-1', to: null, send: 'lin@example.edu' });
  await client.amend({ signer, id, document: textDocument('Corrected before it was claimed') });
  await round();
  await client.claim({ ...claiming(), link: link! });
  await round();
  expect(heard()).toEqual(['lin@example.edu claim']);

  await client.startRecovery({ signer, id, to: world.stranger.toSuiAddress() });
  const context = createContext(world.sui, { ...world.config, federations: [federation] });
  const [registrar] = await workplacesOf(context, { signer });
  const { keptOffices } = await unlockKeptOffices(context, registrar);
  const [{ keys }] = newsOf({
    register: await readRegister(context, registrar, keptOffices),
    letters: await readLetters(context, keptOffices),
    ...{ reports: new Map(), declined: [], agent: undefined, now: 0 },
  }).due;
  await report(context, { registrar, own: keptOffices[0] } as never, [[keys[0], 'sent']]);
  const letter = { id, email: 'thief@example.com', link: link!, isNew: false };
  await leaveLetters(context, registrar, keptOffices, [letter], { again: true });
  await client.students.erase({ signer, serial: 'L-1' });

  await world.control.advanceClock(DAY);
  await round();
  expect(heard()).toContain('lin@example.edu recovery');
});

test('a link that went to another address is ended, or warned of, and a stranger hears no more', async () => {
  const { client, registrar: signer, issue, inbox, round, heard } = await newAgency(world);
  const send = (email: string) =>
    issueClass(client, {
      signer,
      send: true,
      roster: rosterOf('serial,email', `zed,${email}`),
      documents: [source('zed.txt')],
    });
  const [{ id, link }] = (await send('first@example.com')).rows;
  expect((await send('second@example.com')).warnings).toMatchObject([{ code: 'readdressed' }]);
  await round();
  await client.agent.send({ signer, id, email: 'stranger@example.com' });
  await expect(client.claim({ ...claiming(), link: link! })).rejects.toMatchObject(
    failure('link_ended'),
  );
  await round();
  await client.claim({ ...claiming(), link: inbox[1].values.link });
  heard();

  await client.void({ signer, id, reason: 'wrong_recipient' });
  const replacement = await issue({ serial: 'zed', to: world.stranger.toSuiAddress() });
  await client.suspend({ signer, id: replacement.id });
  await round();
  expect(inbox.map(({ values }) => values.details)).toEqual(['voided']);
});

test('news that was refused shows in the outbox, and goes to the next address, by the next agent', async () => {
  const {
    client,
    registrar: signer,
    seat,
    answers,
    round,
    graduate,
    issue,
    heard,
  } = await newAgency(world);
  const { id, key } = await graduate('T-1', 'Ty Po');
  const again = {
    serial: 'T-1',
    name: 'Ty Po',
    to: key.toSuiAddress(),
    document: textDocument('Ty Po'),
  };
  await issue({ ...again, send: 'typo@example.edu' });
  answers.set('typo@example.edu', 'refused');
  await round();
  await client.agent.send({ signer, id, email: 'old@example.edu' });
  await round();
  expect(heard()).toEqual(['office waiting', 'old@example.edu ready']);

  answers.set('old@example.edu', 'refused');
  await client.suspend({ signer, id });
  await round();
  expect(await client.agent.outbox({ signer })).toMatchObject([{ problem: 'No such mailbox' }]);
  await client.staff.remove(seat);
  const next = await world.funded();
  await client.staff.add({ ...seat, account: next.toSuiAddress(), role: 'agent' });
  await client.agent.send({ signer, id, email: 'new@example.edu' });
  await round({ signer: next });
  expect(heard()).toEqual(['new@example.edu sanction']);
  expect(await client.agent.outbox({ signer })).toMatchObject([{ problem: null }]);
});

test("a roster that is run again hands a removed agent's unsent links to the next", async () => {
  const { client, registrar: signer, seat, round, heard } = await newAgency(world);
  const roster = rosterOf('serial,email', 'ann,ann@example.edu', 'bo,bo@example.edu');
  const options = { signer, send: true, roster, documents: [source('ann.txt'), source('bo.txt')] };
  await issueClass(client, { ...options, roster: rosterOf('serial,email', 'ann,ann@example.edu') });
  await round();
  await issueClass(client, options);

  await client.staff.remove(seat);
  const next = await world.funded();
  await client.staff.add({ ...seat, account: next.toSuiAddress(), role: 'agent' });
  expect(await client.agent.outbox({ signer })).toMatchObject([
    { state: 'sent' },
    { state: 'failed' },
  ]);
  await issueClass(client, options);
  await round({ signer: next });
  expect(heard()).toEqual(['ann@example.edu claim', 'bo@example.edu claim']);
});

// Each account runs dry in turn. The administrator is warned on arrival, and one button puts it right.
import type { Keypair } from '@mysten/sui/cryptography';
import { expect, test } from 'vitest';
import { addMembers } from '../../bench/crowd.ts';
import { examine } from '../../cli/deployment/doctor.ts';
import { createContext } from '../../src/context.ts';
import { formatDate } from '../../src/common.ts';
import { parseCoins } from '../../src/index.ts';
import { COIN, DAY, failure, textDocument, useWorld } from '../support/world.ts';
import { useVisitors } from './visitor.ts';
import { installWallet } from './wallet.ts';

const world = useWorld({ oneKeyServer: true, worker: true });
const newVisitor = useVisitors(world);
const outlookOf = (who: Keypair) => world.client.admin.outlook({ address: who.toSuiAddress() });

/** Leaves it a hundredth of a SUI or less. */
async function empty(signer: Keypair) {
  const { sui, wal } = await world.balances(signer);
  const amount = { sui: sui - COIN / 100n, wal };
  await world.client.admin.topUp({ signer, to: world.stranger.toSuiAddress(), amount });
}

test('an administrator is told what will stop, and each button puts it right', async () => {
  const { client, control, faculty, registrar } = world;
  const [sponsor, renewal] = [await world.home.key('sponsor'), await world.home.key('renewal')];
  const nine = [];
  for (let count = 0; count < 9; count++) nine.push(await world.issue({ epochs: 6 }));
  await world.issue({ epochs: 1 });
  const document = textDocument('Awarded to Zoë');
  const { link } = await client.issue({ signer: registrar, to: null, serial: 'Z-1', document });
  const { storedUntil } = (await client.verify({ id: nine[0].id })).credential;

  const admin = await newVisitor();
  await installWallet(admin.page.context(), faculty);
  await admin.page.goto('/admin');
  await admin.button('Connect Test Wallet').click();
  await admin.text('Nothing is due to run out in the next 90 days').waitFor();
  await admin.text('There is no archive').waitFor();

  for (const account of [sponsor, renewal, registrar, faculty]) await empty(account);
  const [graduate, agent] = [await world.funded(undefined, {}), await world.funded(undefined, {})];
  const account = agent.toSuiAddress();
  await client.staff.add({
    signer: world.university,
    office: 2,
    account,
    role: 'agent',
    label: 'Agent',
  });
  const claim = () =>
    world.clientWith({ sponsored: true }).claim({ link, to: graduate.toSuiAddress() });
  await expect(claim()).rejects.toThrow('run out of SUI');
  await expect(world.issue()).rejects.toMatchObject(failure('insufficient_funds'));
  expect((await outlookOf(world.bob)).concerns).toMatchObject([{ reason: 'sponsor_empty' }]);
  await admin.page.reload();
  await admin.heading(/^10 documents will be lost/).waitFor();
  await admin.text('renewal account has too little WAL').waitFor();

  await control.advanceClock(15 * DAY);
  await admin.button('Check again').first().click();
  await admin.heading('The storage of 1 document has ended').waitFor();
  await admin
    .heading(`9 documents will be lost, the first on ${formatDate(storedUntil)}`)
    .waitFor();
  expect(await admin.field('Where to send it').first().inputValue()).toBe(faculty.toSuiAddress());
  await admin.inspect('admin-outlook-lacking');
  // These end in five epochs, which is no cause for a warning while the worker can pay.
  const findings = await examine(world.config, { accounts: {} });
  expect(findings.find(({ check }) => check === 'Storage').detail).toMatch(/ends soon: 9,/);

  // Exactly what the page says is lacking.
  const lacking = await admin.text(/^this account lacks/).innerText();
  const amountOf = (coin) =>
    parseCoins(coin, RegExp(`([\\d.]+) ${coin}`).exec(lacking)?.[1] ?? '0');
  await control.fund(faculty.toSuiAddress(), { sui: amountOf('SUI'), wal: amountOf('WAL') });
  await admin.button('Check again').first().click();
  await admin.button('Renew 9 documents now').dblclick();
  await admin.signUntil(admin.text('The storage of 9 documents is paid until'));
  await admin.text('choose “Top up renewal” under Budgets').waitFor();
  await admin.heading(/will be lost/).waitFor({ state: 'detached' });

  await world.funded(faculty);
  const { concerns } = await outlookOf(faculty);
  await admin.button('Check again').first().click();
  await admin.heading('Graduates cannot claim or share').waitFor();
  await admin.button('Fund 2 accounts').waitFor();
  await admin.text(/^An agent .* of Office of the Registrar/).waitFor();
  await admin.inspect('admin-outlook');
  await admin.pressUnanswered('Pay graduates’ fees');
  await admin.button('Pay graduates’ fees').click();
  await admin.signUntil(admin.text('Graduates’ fees are paid'));
  await admin.button('Fund 2 accounts').click();
  await admin.signUntil(admin.text('2 accounts can issue again'));
  await admin
    .heading(/too little|^Graduates/)
    .first()
    .waitFor({ state: 'detached' });

  // Someone else still has the old warnings on their screen.
  const [, toSponsor, toOffice] = concerns;
  for (const concern of [toSponsor, toOffice])
    expect(await client.admin.remedy({ signer: faculty, concern })).toEqual({ isPaid: false });
  expect((await world.balances(sponsor)).sui).toBeLessThan(toSponsor.cost.sui + COIN / 100n);
  expect(await client.view.verdict((await claim()).id)).toBe('valid');
  const soon = await world.issue({ epochs: 2 });
  const reasons = async () => (await outlookOf(faculty)).concerns.map(({ reason }) => reason);
  expect(await reasons()).toContain('storage_ending');

  await admin.tab('Budgets');
  await admin.button('Top up renewal').click();
  await admin.signUntil(admin.text('enough to renew everything once'));
  expect(await reasons()).toEqual(['storage_ended']);
  // The run is reported as failed, for the document that has ended.
  await fetch(`${world.local.workerUrl}/cdn-cgi/handler/scheduled`);

  await admin.page.route('**/health', (route) => route.fulfill({ status: 404 }));
  await admin.page.reload();
  await admin.text('Could not check whether graduates can claim').waitFor();
  expect(await admin.text('Nothing is due').count()).toBe(0);

  await control.advanceClock(storedUntil + DAY - (await control.now()));
  for (const { id, bytes } of [...nine, soon])
    expect((await client.open({ signer: world.alice, id })).bytes).toEqual(bytes);
});

test('the requests of an outlook do not grow with the members', async () => {
  const context = createContext(world.sui, world.config);
  await world.funded(world.faculty);
  const countAfter = async (from: number, to: number) => {
    await addMembers(context, world.faculty, from, to);
    const before = (await world.control.requestCounts()).sui;
    const partial = { unchecked: [], issuersRead: expect.any(Number) };
    expect(await outlookOf(world.faculty)).toMatchObject(partial);
    return (await world.control.requestCounts()).sui - before;
  };
  const few = await countAfter(0, 60);
  // Reads that happen to be asked together share a request, so the count varies a little.
  expect(await countAfter(60, 260)).toBeLessThanOrEqual(few + 6);
});

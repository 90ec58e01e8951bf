// A class goes from the page, through the mail, to a claimed diploma and an order that nobody attends.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Keypair } from '@mysten/sui/cryptography';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { answer, startSmtp } from '../support/smtp.ts';
import { DAY, useWorld } from '../support/world.ts';
import { upload, useVisitors, type Visitor } from './visitor.ts';
import { installWallet } from './wallet.ts';

const world = useWorld({ oneKeyServer: true, worker: true, orders: true });
const newVisitor = useVisitors(world);

const CLASS = [
  ['A-101', 'Ada Byron', 'ada@example.edu'],
  ['B-102', 'Bo Stone', 'bo@exmaple.edu'],
  ['C-103', 'Cy Unlisted', ''],
];

test('an agent mails a class its links, answers an order, and leaves one with its reason', async () => {
  const key = Ed25519Keypair.generate();
  const { round, mailTo } = await installAgent(key);
  const admin = await signedIn(world.faculty, '/admin');
  await addAgent(admin, key);

  const registrar = await signedIn(world.registrar, '/registrar');
  await registrar.text('The agent has not run yet').waitFor();
  await issueClass(registrar);
  await registrar.page.getByRole('link', { name: 'See what became of the mail' }).click();
  await registrar.signUntil(registrar.text('Waiting: 2'));

  expect(await round()).toMatchObject({ mailed: [{ about: 'claim' }], failed: [{}] });
  const ada = await newVisitor();
  await ada.addAuthenticator();
  await ada.page.goto(linkIn(mailTo('ada@example.edu')));
  await ada.button('Create a passkey').click();
  await ada.button('Claim my diploma').click();
  await ada.signUntil(ada.button('Open'));
  await world.client.orders.setUp({ signer: world.registrar, fee: '0' });
  await ada.tab('Orders');
  await ada.field('Your student number').fill('A-101');
  await ada.button('Order').click();
  await ada.signUntil(ada.heading(/^Transcript from Example University/));
  const from = world.registrar.toSuiAddress();
  await world.client.orders.place({ signer: world.stranger, from, reference: 'A-101' });

  const replaced = await mendAddresses(registrar);
  expect(await round()).toMatchObject({ fulfilled: [{}], left: [{}], failed: [] });
  expect(mailTo('ada@example.edu').subject).toMatch(/^Your transcript .* is ready$/);
  const claim = (link: string) =>
    world.client.claim({ link, to: world.bob.toSuiAddress(), payer: world.bob });
  await expect(claim(replaced)).rejects.toThrow();
  for (const address of ['bo@example.edu', 'cy@example.edu', 'di@example.edu'])
    await claim(linkIn(mailTo(address)));

  await ada.text('It is under Credentials').waitFor();
  await ada.page.goto(linkIn(mailTo('ada@example.edu')));
  await ada.page.reload();
  await ada.tab('Credentials');
  await ada.page.getByRole('article').filter({ hasText: 'Transcript' }).getByText('Open').click();
  await ada.signUntil(ada.text('Grades of Ada Byron'));

  await registrar.tab('Orders');
  await registrar.signUntil(registrar.text(/left this for you.*has not confirmed the account/));
  await registrar.text(/Needs attention.*running low/).waitFor();
  await registrar.text('The agent is at work').waitFor();
  await registrar.inspect('registrar-left');
  await world.control.advanceClock(DAY);
  await registrar.tab('Issue one');
  await registrar.text('The agent seems to have stopped').waitFor();

  const stray = await signedIn(key, '/registrar');
  await stray.heading('This account is the office’s agent').waitFor();
  await admin.button('Manage Night shift').click();
  await admin.tab('Remove');
  await admin.button('Remove this person').click();
  await admin.signUntil(admin.text('Night shift is removed'));
  await registrar.tab('Issue a class');
  await registrar.button('Issue more').click();
  await registrar.text('With an agent, which your administrator can add').waitFor();
});

async function signedIn(key: Keypair, path: string) {
  const visitor = await newVisitor();
  await installWallet(visitor.page.context(), key);
  await visitor.page.goto(path);
  await visitor.button('Connect Test Wallet').click();
  return visitor;
}

/** The real command, with a folder of transcripts and a mail server that knows one domain. */
async function installAgent(key: Keypair) {
  const { directory } = world.home;
  await world.home.addKey('night', key);
  await mkdir(join(directory, 'grades'));
  await writeFile(join(directory, 'grades/A-101.txt'), 'Grades of Ada Byron');
  const { inbox, port } = await startSmtp({
    onRcptTo: ({ address }, _, done) =>
      done(address.endsWith('@example.edu') ? null : answer(550, 'No such domain')),
  });
  const args = ['agent', '--once', '--transcripts', 'grades', '--as', 'night', '--json'];
  const env = { SMTP_URL: `smtp://127.0.0.1:${port}`, SMTP_FROM: 'registrar@example.edu' };
  return {
    async round() {
      const ran = await runCli(directory, args, '', env);
      expect(ran.status, ran.stdout + ran.stderr).toBe(0);
      return ran.json;
    },
    mailTo: (address: string) => inbox.findLast(({ envelope }) => envelope.includes(address))!,
  };
}

function linkIn({ text }: { text?: string }) {
  return /http\S+/.exec(text!)![0];
}

async function addAgent(admin: Visitor, key: Keypair) {
  await admin.button(/^Manage .*Registrar/).click();
  await admin.tab('Staff');
  await admin.text('Add an agent').click();
  await admin.field('Its name').fill('Night shift');
  await admin.field('The address of its key').fill(key.toSuiAddress());
  await admin.inspect('admin-agent');
  await admin.button('Add the agent').click();
  await admin.button('Add it').click();
  await admin.signUntil(admin.button('Send it'));
  // Enough for this test, and little enough for it to complain.
  await admin.field('For how many diplomas').fill('50');
  await admin.button('Send it').click();
  await admin.signUntil(admin.text('Night shift is topped up'));
}

async function issueClass(registrar: Visitor) {
  const roster = ['serial,name,email', ...CLASS].join('\n');
  await registrar.tab('Issue a class');
  await registrar.field('Roster').setInputFiles(upload('class.csv', roster));
  await registrar
    .field('Documents')
    .setInputFiles(CLASS.map(([serial, name]) => upload(`${serial}.txt`, `Diploma of ${name}`)));
  await registrar.page.getByRole('checkbox', { name: 'Have the agent mail' }).check();
  await registrar.review('Issue 3 diplomas');
  await registrar.text('bo@exmaple.edu').waitFor();
  await registrar.button('Issue 3 diplomas').click();
  await registrar.signUntil(registrar.text('2 students, and 2 claim links to mail'));
  await registrar.inspect('registrar-left-for-agent');
  const { bytes } = await registrar.download(registrar.button('Download the claim links'));
  expect(bytes.toString().match(/[ABC]-10\d/g)).toEqual(['C-103']);
}

/** By each of the other ways to leave an address. Gives the link that it ends. */
async function mendAddresses(registrar: Visitor) {
  await registrar.tab('Issue one');
  await registrar.field('Document').setInputFiles(upload('di.txt', 'Diploma of Di Late'));
  await registrar.field('Student’s name').fill('Di Late');
  await registrar.field('Student number').fill('D-104');
  await registrar.field('Student’s email address (optional)').fill('di@example.edu');
  await registrar.review('Issue 1 diploma');
  await registrar.button('Issue 1 diploma').click();
  await registrar.signUntil(registrar.text('1 student, and 1 claim link to mail'));

  await registrar.tab('Mail');
  await registrar.signUntil(registrar.text('Claimed: 1'));
  await registrar.inspect('registrar-mail');
  const rows = () => registrar.page.locator('[aria-label=Mail] tbody tr').allInnerTexts();
  await registrar.field('Find a graduate').fill('ada@');
  await expect.poll(rows).toEqual([expect.stringMatching(/Ada Byron[^]*Claimed/)]);
  await registrar.field('Find a graduate').fill('');
  await registrar.field('Show').selectOption('failed');
  await expect.poll(rows).toEqual([expect.stringMatching(/Bo Stone[^]*No such domain/)]);
  const signer = world.registrar;
  const [{ id }] = await world.client.list({ signer, serial: 'B-102' });
  const { link } = await world.client.claimLink({ signer, id });
  await registrar.button(/^Send again/).click();
  await registrar.field('Email address').fill('bo@example.edu, eve@example.edu');
  await registrar.page.getByRole('checkbox', { name: 'End the present link' }).check();
  await registrar.button('Have it mailed').click();
  await registrar.text('is not one email address').waitFor();
  await registrar.field('Email address').fill('bo@example.edu');
  await registrar.button('Have it mailed').click();
  await registrar.signUntil(registrar.text('will mail a new claim link to bo@example.edu'));

  await registrar.tab('Records');
  await registrar.page.getByRole('link', { name: 'Cy Unlisted' }).click();
  await registrar.signUntil(registrar.text('cannot warn them of a recovery'));
  await registrar.button('Give an email address').click();
  await registrar.field('Email address').fill('cy@example.edu');
  await registrar.button('Have it mailed').click();
  await registrar.signUntil(registrar.text('cy@example.edu Waiting'));
  return link;
}

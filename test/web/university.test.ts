// A university from an empty deployment on, in Chromium alone. Only the clock and the cron
// trigger are worked from outside.
import { expect, test } from 'vitest';
import { readPageTexts } from '../../render/node.ts';
import { parseLink } from '../../src/links.ts';
import { DAY, useWorld } from '../support/world.ts';
import { upload, useVisitors, type Visitor } from './visitor.ts';
import { installWallet } from './wallet.ts';

const world = useWorld({ oneKeyServer: true, worker: true, orders: true, isEmpty: true });
const newVisitor = useVisitors(world);

const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 4" onload="alert(1)"><path d="M0 4 2 0 4 4z" fill="#c40"/></svg>`;
const MINUTE = 60_000;
const NAME = 'Hill University';
const ROSTER = `Student number,Name,Degree,GPA
001,Zoë Okafor,Master of Arts,3.9
002,=Eve Müller,Master of Arts,3.1
003,Łukasz Nowak,Master of Arts,2.5
`;

test(
  'set-up, invitation, a class, a claim, a share, a report, an order, a recovery, a theft and a handover',
  { timeout: 600_000 },
  async () => {
    const admin = await newVisitor();
    await setUp(admin);
    const registrar = await newVisitor();
    await invite(admin, registrar);
    const [claimLink] = await issueClass(registrar);
    await keepRecords(registrar);
    const beforeClaim = await world.control.advanceClock(2 * MINUTE);
    const graduate = await newVisitor();
    await report(await newVisitor(), await claimAndShare(graduate, claimLink!));
    await order(graduate, registrar);
    await recover(await newVisitor(), registrar, admin);
    await actOnMembers(admin, registrar);
    await confirmHolder(admin, beforeClaim, graduate, await newVisitor());
    await handOver(admin, await newVisitor());
  },
);

async function setUp(admin: Visitor) {
  let refusals = 2;
  await installWallet(
    admin.page.context(),
    world.consortium,
    (kind) => kind === 'message' && refusals-- > 0,
  );
  await admin.page.goto('/admin');
  await admin.button('Connect Test Wallet').click();
  await admin.field('Name of the institution').fill(NAME);
  await admin.field('Highest GPA').fill('5');
  await admin.inspect('admin-set-up');
  await admin.button('Set it up').click();
  await admin.signUntil(admin.text('A number of at most 5.00'));
  await admin.inspect('admin-set-up-unfinished');
  await admin.button('Start again with other answers').click();
  await admin.field('Name of the institution').fill(NAME);
  await admin.button('Set it up').click();
  await admin.signUntil(admin.text('A number of at most 4.00'));
  await admin.page.reload();
  await admin.button('Finish the set-up').click();
  await admin.signUntil(admin.text('Nobody can issue yet'));

  await admin.tab('Settings');
  await admin.field('Name on every page').fill('Hill </script><b>University');
  await admin
    .field('Logo')
    .setInputFiles({ ...upload('logo.svg', LOGO), mimeType: 'image/svg+xml' });
  await admin.field('Main colour').fill('#ff6a00');
  await admin.field('Second colour').fill('#ffe600');
  await admin.field('Help contact').fill('help@hill.example');
  await admin.field('Privacy notice').fill('We keep <i>nothing</i>.\n\nAsk us.');
  await admin.button('Save the settings').click();
  await admin.signUntil(admin.page.getByRole('link', { name: 'Hill </script><b>University' }));
  await admin.text('The settings are saved').waitFor();
  await admin.field('Name on every page').fill(NAME);
  await admin.inspect('admin-settings');
  await admin.button('Save the settings').click();
  await admin.signUntil(admin.page.getByRole('link', { name: NAME }));
  const logo = admin.page.locator('.brand img');
  await expect.poll(() => logo.evaluate((it: HTMLImageElement) => it.naturalHeight)).toBe(168);
  await admin.page.getByRole('link', { name: 'Privacy notice' }).click();
  await admin.text('We keep <i>nothing</i>.').waitFor();
  await admin.page.goBack();
}

async function invite(admin: Visitor, registrar: Visitor) {
  await admin.tab('Add a member');
  await admin.field('Name of the office').fill('中'.repeat(70));
  await admin.text('What their credentials may state').click();
  await admin.field('Graduation year').uncheck();
  await admin.field('Under').selectOption('cap');
  expect(await admin.field('Issue credentials, as a registrar').isChecked()).toBe(true);
  expect(await admin.field('Graduation year').isChecked()).toBe(false);
  await admin.field('Under').selectOption(NAME);
  await admin.button('Continue').click();
  await admin.text('name has 1 to 200 bytes').waitFor();
  await admin.field('Name of the office').fill('A mistake');
  await admin.button('Continue').click();
  const withdrawn = await admin.field('Invitation link').inputValue();
  await admin.button('Withdraw').click();
  await admin.text('The invitation is withdrawn').waitFor();
  await registrar.page.goto(withdrawn);
  await registrar.text('Whoever invited you has withdrawn').waitFor();

  await admin.field('Name of the office').fill('Office of the Registrar');
  await admin.button('Continue').click();
  const link = await admin.field('Invitation link').inputValue();
  await admin.inspect('admin-invitation');

  await registrar.addAuthenticator([], { syncs: false });
  await registrar.page.goto(link);
  await registrar.button('Create a passkey').click();
  const code = await registrar.text(/^\d{4} \d{4}$/).innerText();
  await registrar.text('Your passkey cannot leave its device').waitFor();
  await registrar.inspect('join-code');

  await admin.page.reload();
  await admin.field('The code on their screen').fill(code.replace(/.$/, (it) => `${9 - +it}`));
  await admin.button('Accredit them').click();
  await admin.text('That is not the code').waitFor();
  await admin.field('The code on their screen').fill(code);
  await admin.pressUnanswered('Accredit them');
  await admin.page.reload();
  await admin.field('The code on their screen').fill(code);
  await admin.button('Accredit them').click();
  await admin.signUntil(admin.text(/This sends [\d.]+ SUI and [\d.]+ WAL/));
  await admin.inspect('admin-top-up');
  await admin.field('For how many diplomas').fill('900000000');
  await admin.button('Send it').click();
  await admin.text(/This account has enough for only about [\d,]+ diplomas/).waitFor();
  await admin.field('For how many diplomas').fill('500');
  await admin.pressUnanswered('Send it');
  await admin.button('Send it').click();
  await admin.signUntil(admin.text('is topped up'));
  await admin.tab('Budgets');
  await admin.text('Enough for about 500 diplomas').waitFor();
  expect(await admin.page.getByRole('row', { name: /Office of the Registrar/ }).count()).toBe(1);
  await admin.inspect('admin-budgets');

  await registrar.page.reload();
  const wayIn = registrar.page.getByRole('link', { name: /go to Office of the Registrar/ });
  await wayIn.waitFor();
  expect(await registrar.page.locator('#app').innerText()).not.toMatch(/Waiting|Your code/);
  await wayIn.click();
}

async function issueClass(registrar: Visitor) {
  await registrar.tab('Issue a class');
  await registrar.text('enough for about 500 diplomas').waitFor();
  await registrar.field('Roster').setInputFiles(upload('class.csv', ROSTER));
  const documents = ['001', '002', '003'].map((it) => upload(`${it}.txt`, `Diploma ${it}`));
  await registrar.field('Documents').setInputFiles(documents);
  await registrar.button('Review the plan and cost').click();
  await registrar.signUntil(registrar.text(/% of the budget/));
  expect(await registrar.page.locator('#app').innerText()).not.toMatch(/SUI|WAL|epoch/);
  await registrar.inspect('registrar-cost');
  await registrar.button('Issue 3 diplomas').click();
  await registrar.signUntil(registrar.heading('3 diplomas issued'));
  const { bytes } = await registrar.download(registrar.button('Download the claim links'));
  return bytes.toString().match(/http[^"]+/g)!;
}

async function keepRecords(registrar: Visitor) {
  const names = () => registrar.page.locator('[aria-label=Credentials] strong').allInnerTexts();
  await registrar.tab('Records');
  await registrar.signUntil(registrar.text('3 of 3 credentials'));
  await registrar.field('Sort by').selectOption('Student number');
  await expect.poll(names).toEqual(['Zoë Okafor', '=Eve Müller', 'Łukasz Nowak']);
  const exported = await registrar.download(registrar.button('Export 3 records'));
  expect(exported.bytes.toString()).toMatch(/"002","'=Eve Müller","diploma".*"3\.10"/);

  await registrar.field('Find a student').fill('nowak lukasz');
  await registrar.text('1 of 3 credentials').waitFor();
  await registrar.page.waitForURL(/find=/);
  await registrar.page.reload();
  await registrar.signUntil(registrar.text('1 of 3 credentials'));
  await registrar.field('Find a student').fill('');
  await registrar.field('Issued up to').fill('2020-01-01');
  await registrar.text('0 of 3 credentials').waitFor();
  await registrar.field('Issued up to').fill('');

  for (const name of ['=Eve Müller', 'Łukasz Nowak']) {
    await registrar.field(`Select the diploma of ${name}`).check();
  }
  const links = await registrar.download(registrar.button('Download 2 claim links'));
  expect(links.bytes.toString().match(/\/c#/g)).toHaveLength(2);
  await registrar.inspect('registrar-selection');
  await registrar.button('Change the status of 2').click();
  await registrar.page.getByRole('radio', { name: 'Void' }).check();
  await registrar.button('Change the status').click();
  await registrar.text('2 credentials will never open again').waitFor();
  await registrar.inspect('registrar-void');
  await registrar.button('Go back').click();
  await registrar.page.getByRole('radio', { name: 'Suspend' }).check();
  await registrar.button('Change the status').click();
  await registrar.button('Suspend them').click();
  await registrar.signUntil(registrar.text('2 credentials are now suspended'));
  await registrar.field('Status').selectOption('suspended');
  await expect.poll(names).toEqual(['=Eve Müller', 'Łukasz Nowak']);
  await registrar.field('Status').selectOption('');
}

async function claimAndShare(graduate: Visitor, claimLink: string) {
  await graduate.addAuthenticator();
  await graduate.page.goto(claimLink);
  await graduate.heading(`Your diploma from ${NAME}`).waitFor();
  await graduate.inspect('branded-claim');
  await graduate.button('Create a passkey').click();
  await graduate.pressUnanswered('Claim my diploma');
  await graduate.button('Claim my diploma').click();
  await graduate.button('Share').click();
  await graduate.field('Recipient').fill('Acme');
  await graduate.pressUnanswered('Create the link');
  await graduate.inspect('student-unanswered');
  await graduate.page.reload();
  await graduate.button('Share').click();
  await graduate.field('Recipient').fill('Acme');
  await graduate.button('Create the link').click();
  await graduate.signUntil(graduate.field('Link'));
  const link = await graduate.field('Link').inputValue();
  expect((await world.client.view.credential(parseLink(link).id)).grants).toHaveLength(1);
  await graduate.page.keyboard.press('Escape');
  return link;
}

async function report(employer: Visitor, link: string) {
  await employer.page.goto(link);
  await employer.page.getByAltText('Page 1 of the document').waitFor();
  await employer.inspect('branded-link');
  const chain = await employer.page.locator('.chain li').allInnerTexts();
  expect(chain.map((it) => it.trim())).toEqual([NAME, 'Office of the Registrar']);
  const { bytes } = await employer.download(employer.button(/report/));
  const [text] = await readPageTexts({ bytes, mediaType: 'application/pdf' });
  expect(text).toMatch(/Valid diploma\nZoë Okafor.*Hill University/s);
}

async function order(graduate: Visitor, registrar: Visitor) {
  await registrar.tab('Orders');
  await registrar.field('Students pay').selectOption('free');
  await registrar.button('Start taking orders').click();
  await registrar.signUntil(registrar.text('Orders are now'));

  await graduate.tab('Orders');
  await graduate.field('Your student number').fill('001');
  await graduate.button('Order').click();
  await graduate.signUntil(graduate.heading(/^Transcript from Hill University/));

  await registrar.page.reload();
  await registrar.signUntil(registrar.button('Fulfil'));
  await registrar.button('Fulfil').click();
  await registrar.field('Transcript').setInputFiles(upload('marks.txt', 'Marks of Zoë'));
  await registrar.review('Issue the transcript');
  await registrar.button('Issue the transcript').click();
  await registrar.signUntil(registrar.heading('No orders are waiting'));
}

async function recover(graduate: Visitor, registrar: Visitor, admin: Visitor) {
  await graduate.addAuthenticator();
  await graduate.page.goto('/student');
  await graduate.button('I lost my passkey').click();
  await graduate.button('Create a new passkey').click();
  const ask = async () => {
    await graduate.field('Your name, as on the diploma').fill('Zoe Okafor');
    await graduate.field('Your student number').fill('I left in 2026');
    await graduate.field('Email or phone').fill('zoe@example.org');
    await graduate.button('Send the request').click();
    await graduate.signUntil(graduate.heading('The registrar has your request'));
  };
  await ask();
  const code = await graduate.page.locator('.recovery-code').innerText();

  const start = async () => {
    await registrar.button('Recover').click();
    await registrar.text('a match by name alone').waitFor();
    await registrar.field('Their code').fill(code);
    await registrar.button('Start the recovery').click();
    await registrar.signUntil(registrar.text('The recovery is started'));
  };
  await registrar.tab('Requests');
  await start();
  await registrar.tab('Records');
  await registrar.field('Holder').selectOption('Recovery pending');
  await registrar.text('2 of 4 credentials').waitFor();
  expect(await registrar.print('registrar-records')).toEqual([
    expect.stringMatching(
      /Transcript.*Recovery awaits\s+approval.*Diploma.*Master of Arts.*Recovery awaits\s+approval/s,
    ),
  ]);
  await registrar.button('Manage the diploma of Zoë Okafor').click();
  await registrar.tab('Lost key');
  await registrar.text(`with the code ${code} has awaited approval`).waitFor();
  await registrar.text(/This moves their diploma, transcript/).waitFor();

  await admin.page.reload();
  await admin.text('1 recovery awaits your approval').waitFor();
  await admin.tab('Recoveries');
  await admin.button(`Decline ${code}`).click();
  await admin.button('Decline it').click();
  await admin.signUntil(admin.text(`Declined by ${NAME}`));
  expect(await admin.text('1 recovery awaits').count()).toBe(0);
  await graduate.page.reload();
  await graduate.heading('Your recovery was declined').waitFor();
  await graduate.inspect('student-declined');
  await graduate.button('Ask again').click();
  await ask();
  await registrar.page.keyboard.press('Escape');
  await registrar.tab('Requests');
  await registrar.page.reload();
  await registrar.signUntil(registrar.text(`Declined by ${NAME}`));
  await start();

  await admin.page.reload();
  await admin.button(`Approve ${code}`).waitFor();
  await admin.inspect('admin-recoveries');
  await admin.button(`Approve ${code}`).click();
  await admin.signUntil(admin.text(/^Transcript: Zoë Okafor/));
  await admin.inspect('admin-approve');
  await admin.button('Approve it').click();
  await admin.signUntil(admin.text('The recovery of 2 credentials is approved'));
  await admin.text('Approved, and due on').waitFor();

  await world.control.advanceClock(7 * DAY);
  expect((await fetch(`${world.local.workerUrl}/cdn-cgi/handler/scheduled`)).status).toBe(200);
  await graduate.page.reload();
  await graduate.page
    .getByRole('article')
    .filter({ hasText: 'Transcript' })
    .getByText('Open')
    .click();
  await graduate.signUntil(graduate.text('Marks of Zoë'));
  await graduate.inspect('student-ordered-transcript');
  await admin.tab('Budgets');
  await admin.text('Next due by').waitFor();
}

async function actOnMembers(admin: Visitor, registrar: Visitor) {
  const manage = async (tab: string) => {
    await admin.button(/^Manage Office of the Registrar/).click();
    await admin.tab(tab);
  };
  await admin.tab('Members');
  await manage('Stolen key');
  await admin
    .field('The earliest time at which it could have been stolen')
    .fill('2020-01-01T09:00');
  await admin.button('See what this will do').click();
  await admin.text(/(\d) of \1 credentials will fail/).waitFor();
  await admin.inspect('admin-compromise');
  await admin.button('Declare the key stolen').click();
  await admin.signUntil(admin.text('is declared stolen'));
  await admin.inspect('admin-members');

  await manage('Settle');
  await admin.text('Nothing is left to settle').waitFor();
  await admin.tab('Reinstate');
  await admin.button('It was a false alarm: reinstate it').click();
  await admin.signUntil(admin.text('is cleared'));
  await manage('Retire');
  await admin.text(/Their \d credentials will verify as before/).waitFor();
  await admin.button('Retire this member').click();
  await admin.signUntil(admin.text('is retired'));
  await admin.text('Needs a successor').waitFor();
  await admin.tab('Usage');
  await admin.button('Count').click();
  await admin.text(/^\d, kept by nobody$/).waitFor();
  await admin.inspect('admin-usage');
  const usage = await admin.download(admin.button('Download as CSV'));
  expect(usage.bytes.toString()).toMatch(
    /"Issued: transcript \(exact\)"[^]*"Office of the Registrar/,
  );
  await registrar.page.reload();
  await registrar.heading('This office can do nothing new').waitFor();

  await admin.tab('Add a member');
  await admin.field('Name of the office').fill('Archive');
  await admin.text('If they have a wallet already').click();
  await admin.field('Their address').fill(world.registrar.toSuiAddress());
  await admin.button('Continue').click();
  await admin.button('Accredit it').click();
  await admin.signUntil(admin.text('Archive is accredited'));
  await admin.button('Close').click();
  await admin.tab('Members');
  await manage('Successor');
  await admin.button('Appoint the successor').click();
  await admin.signUntil(admin.text('Archive succeeds Office of the Registrar'));
  await admin.text('Succeeded by Archive').waitFor();
  await admin.tab('Properties');
  await admin.text('Add a property').click();
  await admin.field('Key').fill('Minor subject');
  await admin.button('Add the property').click();
  await admin.text('“Minor subject” cannot be a key').waitFor();
  await admin.field('Key').fill('degree.minor');
  await admin.button('Add the property').click();
  await admin.button('Add it').click();
  await admin.signUntil(admin.text('Degree: minor is given to 2 members'));
  const { members } = await world.clientWith().view.federation({ federation: await trusted() });
  expect(members.at(-1)!.scope.at(-1)).toMatchObject({ property: 'degree.minor' });
  await admin.inspect('admin-properties');
}

/** The recovery falls with the stolen key, so the diploma is back with the passkey that claimed it. */
async function confirmHolder(admin: Visitor, since: number, graduate: Visitor, archive: Visitor) {
  await admin.tab('Members');
  await admin.button(/^Manage Office of the Registrar/).click();
  await admin.tab('Stolen key');
  const local = await admin.page.evaluate((it) => new Date(it).toLocaleString('sv'), since);
  await admin
    .field('The earliest time at which it could have been stolen')
    .fill(local.replace(' ', 'T').slice(0, 16));
  await admin.button('See what this will do').click();
  await admin.text('1 holder will be in doubt').waitFor();
  await admin.inspect('admin-in-doubt');
  await admin.button('Declare the key stolen').click();
  await admin.signUntil(admin.text('is declared stolen'));
  await graduate.page.reload();
  await graduate.page.getByRole('tab', { name: 'Orders', selected: true }).waitFor();
  await graduate.page.goBack();
  await graduate.text('Ask your registrar to confirm you').waitFor();
  await graduate.inspect('student-in-doubt');

  await installWallet(archive.page.context(), world.registrar);
  await archive.page.goto('/registrar');
  await archive.button('Connect Test Wallet').click();
  await archive.tab('Records');
  await archive.signUntil(archive.button('Select all 4'));
  await archive.button('Select all 4').click();
  await archive.button('Review 1 holder in doubt').click();
  await archive.inspect('registrar-in-doubt');
  await archive.button('Confirm 1 holder').click();
  await archive.signUntil(archive.text('Confirmed 1 holder.'));
  await graduate.page.reload();
  await graduate.button('Share').waitFor();
}

async function handOver(admin: Visitor, heir: Visitor) {
  await admin.button(`Manage ${NAME}`).click();
  await admin.tab('Retire');
  await admin.button('Retire this member').click();
  await admin.signUntil(admin.text(`${NAME} is retired`));
  await admin.tab('Add a member');
  const parents = () => admin.field('Under').textContent();
  await expect.poll(parents).toBe(`The federation itself (${NAME})`);

  await admin.tab('Hand over');
  await admin.button('Start the handover').click();
  await heir.addAuthenticator();
  await heir.page.goto(await admin.field('Invitation link').inputValue());
  await heir.button('Create a passkey').click();
  await admin.field('The code on their screen').fill(await heir.text(/^\d{4} \d{4}$/).innerText());
  await admin.button('Review the handover').click();
  await admin.button('Hand it over').waitFor();
  await admin.inspect('admin-hand-over');
  await admin.button('Hand it over').click();
  await admin.signUntil(admin.heading('The federation is handed over'));

  await heir.page.reload();
  await heir.page.getByRole('link', { name: `The federation is yours: go to ${NAME}` }).click();
  await heir.tab('Hand over');
  await heir.text('If you have their address').click();
  await heir.field('Their address').fill(world.consortium.toSuiAddress());
  await heir.button('Start the handover').click();
  await heir.button('Hand it over').click();
  await heir.text(/^This account has too little SUI/).waitFor();
}

async function trusted(): Promise<string> {
  return (await (await fetch(`${world.local.workerUrl}/v1/site`)).json()).config.federations[0];
}

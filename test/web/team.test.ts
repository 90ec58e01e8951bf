// Three people with three passkeys work in one office, through a theft and a departure.
import { expect, test } from 'vitest';
import { DAY, useWorld } from '../support/world.ts';
import { upload, useVisitors, type Visitor } from './visitor.ts';
import { installWallet } from './wallet.ts';

const world = useWorld({ oneKeyServer: true, worker: true });
const newVisitor = useVisitors(world);

test('an office of three goes on through a theft and a departure', async () => {
  const admin = await newVisitor();
  await installWallet(admin.page.context(), world.faculty);
  await admin.page.goto('/admin');
  await admin.button('Connect Test Wallet').click();
  await admin.button(/^Manage .*Registrar/).click();
  await admin.tab('Staff');
  const head = await invite(admin, 'Hana Head', 'Registrar');
  const deputy = await invite(admin, 'Dev <b>Deputy</b>', 'Registrar');
  const clerk = await invite(admin, 'Cleo Clerk', 'Clerk');
  await remove(admin, 'The office’s founder');
  await admin.inspect('admin-staff');

  const ended = await issue(clerk, 'Zoë Okafor', '001');
  const beforeTheft = await world.control.advanceClock(DAY);
  await issue(clerk, 'A Forgery', '002');
  const mailed = await issue(deputy, 'Łukasz Nowak', '003');
  await clerk.tab('Records');
  await clerk.signUntil(clerk.button('Manage the diploma of Łukasz Nowak'));
  const offered = { 'Łukasz Nowak': ['History'], 'Zoë Okafor': ['Claim link', 'History'] };
  for (const [name, tabs] of Object.entries(offered)) {
    await clerk.button(`Manage the diploma of ${name}`).click();
    expect(await clerk.page.locator('dialog [role=tab]').allInnerTexts()).toEqual(tabs);
    await clerk.button('Close').click();
  }
  await clerk.button('Select all 3').click();
  await clerk.button('Download 2 claim links').waitFor();

  await admin.button('Manage Cleo Clerk').click();
  await admin.page.locator('dialog dialog [role=tab]', { hasText: 'Stolen key' }).click();
  const local = await admin.page.evaluate(
    (it) => new Date(it).toLocaleString('sv'),
    beforeTheft - 60_000,
  );
  await admin
    .field('The earliest time at which it could have been stolen')
    .fill(local.replace(' ', 'T').slice(0, 16));
  await admin.button('See what this will do').click();
  await admin.text('1 credential will fail').waitFor();
  await admin.inspect('admin-person-stolen');
  await admin.button('Declare the key stolen').click();
  await admin.signUntil(admin.text('That has ended 1 unused claim link'));
  await remove(admin, 'Dev <b>Deputy</b>');
  for (const gone of [clerk, deputy]) {
    await gone.tab('Staff');
    await gone.heading('This account no longer works here').waitFor();
  }

  await admin.text('Invite a colleague').click();
  await admin.field('Their name').fill('Cleo Again');
  await admin.button('Continue').click();
  await clerk.page.goto(await admin.field('Invitation link').inputValue());
  await clerk.text('so it cannot join').waitFor();
  await admin.page.reload();
  await admin.button('Finish inviting Cleo Again').click();
  await admin.signUntil(admin.button('Top up Hana Head'));
  await admin.text('Waiting for them to open it').waitFor();
  await admin.inspect('admin-open-invitation');

  await head.tab('Records');
  await head.signUntil(head.button('Review 1 ended link'));
  await head.button('Review 1 known link').waitFor();
  await head.inspect('registrar-doubtful-links');
  await head.button('Review 1 ended link').click();
  const download = head.page.waitForEvent('download');
  await head.button('Make and download new links').click();
  await head.signUntil(head.text('Replaced 1 claim link'));
  const csv = (await (await (await download).createReadStream()).toArray()).join('');
  const [, renewed] = /"001","Zoë Okafor","","(http[^"]+)"/.exec(csv)!;
  const claim = (link) =>
    world.client.claim({ link, to: world.alice.toSuiAddress(), payer: world.alice });
  await expect(claim(ended)).rejects.toThrow();
  for (const link of [renewed, mailed])
    expect(await world.client.view.verdict((await claim(link)).id)).toBe('valid');

  await head.button('Manage the diploma of Zoë Okafor').click();
  await head.tab('History');
  await head.text('Hana Head (registrar)').waitFor();
  expect(await head.page.getByRole('table', { name: 'History' }).innerText()).toMatch(
    /Issued\s+Cleo Clerk \(clerk\)[^]*Replaced the claim link\s+Hana Head/,
  );
  await head.inspect('registrar-history');
  await head.button('Close').click();
  await head.tab('Staff');
  await head.text(/^Key stolen since/).waitFor();
  const acts = (await head.download(head.button('Export the acts'))).bytes.toString();
  expect(acts).toMatch(/"issue","Cleo Clerk","clerk".*"A Forgery","002","diploma","","","yes"/);
  expect(acts).toMatch(/"issue","Dev <b>Deputy<\/b>".*"Łukasz Nowak","003","diploma","","","no"/);
  expect(acts).toMatch(/"declare_stolen".*"Cleo Clerk".*"since 20/);
  await head.inspect('registrar-staff');
});

async function invite(admin: Visitor, name: string, role: string) {
  await admin.text('Invite a colleague').click();
  await admin.field('Their name').fill(name);
  await admin.page.getByRole('radio', { name: new RegExp(`^${role}:`) }).check();
  await admin.button('Continue').click();
  const person = await newVisitor();
  await person.addAuthenticator();
  await person.page.goto(await admin.field('Invitation link').inputValue());
  await person.button('Create a passkey').click();
  await admin
    .field('The code on their screen')
    .fill(await person.text(/^\d{4} \d{4}$/).innerText());
  await admin.button('Add them').click();
  await admin.signUntil(admin.button('Send it'));
  await admin.button('Send it').click();
  await admin.signUntil(admin.text(`${name} is topped up`));
  await admin.signUntil(admin.button(`Manage ${name}`));
  await person.page.getByRole('link', { name: /^You are accredited/ }).click();
  return person;
}

async function remove(admin: Visitor, name: string) {
  await admin.button(`Manage ${name}`).click();
  await admin.tab('Remove');
  await admin.button('Remove this person').click();
  await admin.signUntil(admin.text(`${name} is removed`));
}

async function issue(person: Visitor, name: string, serial: string) {
  await person.field('Document').setInputFiles(upload('diploma.txt', `Diploma of ${name}`));
  await person.field('Student’s name').fill(name);
  await person.field('Student number').fill(serial);
  await person.review('Issue 1 diploma');
  await person.button('Issue 1 diploma').click();
  await person.signUntil(person.heading('1 diploma issued'));
  const link = await person.field('Claim link').inputValue();
  await person.button('Issue more').click();
  return link;
}

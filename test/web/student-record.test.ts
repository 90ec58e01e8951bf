// One student from their first term to a change of name, and the addresses of an office's page.
import type { Keypair } from '@mysten/sui/cryptography';
import { strToU8 } from 'fflate';
import { expect, test } from 'vitest';
import { fonts, readPageTexts } from '../../render/node.ts';
import { diplomaForm, openTemplate } from '../../render/template/index.ts';
import { textDocument, useWorld } from '../support/world.ts';
import { upload, useVisitors, type Visitor } from './visitor.ts';
import { installWallet } from './wallet.ts';

const world = useWorld({ oneKeyServer: true, worker: true, orders: true });
const newVisitor = useVisitors(world);

const JOHN = { serial: '20220417', name: 'John Smith' };
const PERSONAL = /smith|john|rivera|20220417|1999-|physics|library|hold/i;

test('one student through eight terms, two degrees, a hold and a change of name', async () => {
  const registrar = await signIn(world.registrar, '/registrar');
  const addresses: string[] = [];
  registrar.page.on('framenavigated', (frame) => addresses.push(frame.url()));

  await firstTerm(registrar);
  await findAmongNamesakes(registrar);
  await laterTerms(registrar);
  await degrees(registrar);
  const clerk = await hold(registrar);
  await changeName(registrar, clerk);
  await refund(registrar);
  await eraseNamesake(registrar);

  expect(addresses.filter((it) => it.includes('find='))).not.toEqual([]);
  expect(addresses.filter((it) => PERSONAL.test(it.replace(/find=[\w-]+/, '')))).toEqual([]);
});

test('someone who works in two offices chooses one, and sees and acts in that alone', async () => {
  const signer = await world.funded();
  for (const name of ['Law Office', 'Music Office']) {
    const office = { name, holder: signer.toSuiAddress(), right: 'attest' } as const;
    const accreditation = await world.client.accredit({ signer: world.faculty, ...office });
    await world.issue({ signer, accreditation, name: `Graduate of the ${name}` });
  }
  const person = await signIn(signer, '/registrar#tab=records');
  const choose = (index: number) => person.field('Office').selectOption({ index });
  await choose(1);
  await person.signUntil(person.text('Graduate of the Law Office'));
  await person.text('1 of 1 credential').waitFor();
  await person.field('Find a student').fill('law');
  await person.page.waitForURL(/find=/);
  const search = /find=[\w-]+/.exec(person.page.url())![0];
  await person.inspect('registrar-two-offices');

  await choose(1);
  await person.heading('Music Office').waitFor();
  await person.tab('Issue one');
  await fillOne(person, { serial: 'M-1', name: 'Mia Bell' }, 'Diploma of Mia Bell');
  await person.review('Issue 1 diploma');
  await person.button('Issue 1 diploma').click();
  await person.signUntil(person.heading('1 diploma issued'));
  const [issued] = await world.client.list({ signer, serial: 'M-1' });
  expect(issued!.issuer.at(-1)).toBe('Music Office');

  await person.page.goto(`${person.page.url().replace('issue-one', 'records')}&${search}`);
  await person.text('The search in this address is another office’s').waitFor();
  await person.text('2 of 2 credentials').waitFor();
});

test('a supplement falls with its degree, and a moved account and a new degree need a word', async () => {
  const [student, moved] = [await world.funded(), await world.funded()];
  const ada = { serial: 'A-7', name: 'Ada Byron', to: student.toSuiAddress() };
  const { id } = await world.issue({ ...ada, program: 'BSc' });
  const registrar = await signIn(world.registrar, `/registrar#tab=records&student=${id}`);
  const { page } = registrar;
  const award = async (text: string) => {
    await registrar.signUntil(registrar.button('Issue another award'));
    await registrar.button('Issue another award').click();
    await registrar.field('Document').setInputFiles(upload('award.txt', `Ada Byron, ${text}`));
    await registrar.text('If it belongs to a degree').click();
  };
  await award('supplement');
  await registrar.field('Kind').fill('supplement');
  await registrar
    .field('The degree that it translates or supplements')
    .selectOption('Diploma, BSc');
  await issue(registrar, 'supplement');
  await registrar.button('Close').click();
  await registrar.text('Belongs to: Diploma, BSc').waitFor();

  const signer = world.registrar;
  await world.client.move({ signer: student, id, to: moved.toSuiAddress() });
  await world.client.orders.setUp({ signer, fee: 0n, cashier: null });
  await world.client.orders.place({ signer: moved, from: signer.toSuiAddress(), reference: 'A-7' });
  await registrar.tab('Orders');
  await registrar.text('The student’s credentials have moved').waitFor();
  await registrar.tab('Records');
  await registrar.text('Confirm it before more does').waitFor();
  await registrar.button('Confirm an account').click();
  await registrar.field('The student’s account address').fill(moved.toSuiAddress());
  await registrar.button('Confirm the account').click();
  await registrar.signUntil(registrar.text('What you issue goes here'));

  await registrar.button('Manage the diploma of Ada Byron (BSc)').click();
  await page.getByRole('radio', { name: 'Revoke' }).check();
  await registrar.button('Change the status').click();
  await registrar.signUntil(registrar.text('is now revoked. That reaches 1 credential'));
  await award('MSc');
  await registrar.field('Program (optional)').fill('MSc');
  await registrar.button('Review the plan and cost').click();
  await registrar.signUntil(registrar.text(/is revoked.*a registrar has to say so/));
  await page.getByRole('checkbox', { name: 'I know of the revoked' }).check();
  await issue(registrar, 'diploma');
  expect(await world.client.list({ signer: moved })).toHaveLength(2);
});

async function signIn(key: Keypair, address: string) {
  const visitor = await newVisitor();
  await installWallet(visitor.page.context(), key);
  await visitor.page.goto(address);
  await visitor.button('Connect Test Wallet').click();
  return visitor;
}

async function fillOne(person: Visitor, { serial, name }: typeof JOHN, text: string) {
  await person.field('Document').setInputFiles(upload('marks.txt', text));
  await person.field('Student’s name').fill(name);
  await person.field('Student number').fill(serial);
}

async function issue(registrar: Visitor, kind: string) {
  await registrar.review(`Issue 1 ${kind}`);
  await registrar.button(`Issue 1 ${kind}`).click();
  await registrar.signUntil(registrar.heading(`1 ${kind} issued`));
}

const link = ({ page }: Visitor, name: string | RegExp) => page.getByRole('link', { name });
const rows = ({ page }: Visitor, table: string) => page.locator(`[aria-label="${table}"] tbody tr`);
const heldByJohn = () => world.client.list({ signer: world.alice, roles: ['holder'] });

async function firstTerm(registrar: Visitor) {
  await fillOne(registrar, JOHN, 'John Smith, term 1');
  await registrar.field('Date of birth (optional)').fill('1999-03-14');
  await registrar.field('Kind').fill('transcript');
  await issue(registrar, 'transcript');
  await world.client.claim({
    link: await registrar.field('Claim link').inputValue(),
    to: world.alice.toSuiAddress(),
    payer: world.alice,
  });
}

async function findAmongNamesakes(registrar: Visitor) {
  const { page } = registrar;
  await world.issue({ ...JOHN, serial: '20180001', born: '1995-11-02', program: 'LLB', to: null });
  await registrar.tab('Records');
  await registrar.signUntil(registrar.text('2 of 2 credentials'));
  expect(await rows(registrar, 'Credentials').allInnerTexts()).toEqual([
    expect.stringMatching(/John Smith\s+Born 1995-11-02[^]*LLB/),
    expect.stringMatching(/John Smith\s+Born 1999-03-14/),
  ]);

  const steps = await page.evaluate(() => history.length);
  await registrar.field('Find a student').fill('smith');
  await page.waitForURL(/find=/);
  const shorter = page.url();
  await registrar.field('Find a student').fill('smith 1999-03-14');
  await registrar.text('1 of 2 credentials').waitFor();
  expect(page.url()).not.toBe(shorter);
  expect(page.url()).toHaveLength(shorter.length);
  expect(await page.evaluate(() => history.length)).toBe(steps + 1);

  await link(registrar, 'John Smith').click();
  await registrar.text('What you issue goes here').waitFor();
  const asked = registrar.requests.length;
  await page.goBack();
  expect(await registrar.field('Find a student').inputValue()).toBe('smith 1999-03-14');
  await page.goBack();
  await registrar.text('2 of 2 credentials').waitFor();
  await page.goForward();
  await page.goForward();
  await registrar.heading('John Smith').waitFor();
  expect(registrar.requests.length, 'what was loaded is not loaded again').toBe(asked);
}

async function laterTerms(registrar: Visitor) {
  const { page } = registrar;
  await registrar.button('Issue the next transcript').click();
  await registrar.field('Document').setInputFiles(upload('marks.txt', 'John Smith, term 2'));
  // Back leaves the dialog, and the page is not stuck behind it.
  await page.goBack();
  await registrar.field('Find a student').click();
  await page.goForward();
  await issue(registrar, 'transcript');
  await registrar.button('Close').click();
  await rows(registrar, 'Their credentials').nth(1).waitFor();

  for (let term = 3; term <= 7; term++) {
    const document = textDocument(`John Smith, term ${term}`);
    await world.issue({ ...JOHN, kind: 'transcript', update: true, to: undefined, document });
  }

  await registrar.tab('Issue a class');
  const roster = 'Student ID,Name,Geboren am,House\n20220417,John Smith,1999-03-14,Elm\n';
  await registrar.field('Roster').setInputFiles(upload('class.csv', roster));
  await registrar.field('Column “Geboren am”').selectOption('born');
  await registrar.field('Documents').setInputFiles(upload('20220417.txt', 'John Smith, term 8'));
  await registrar.field('Kind').fill('transcript');
  await page.getByRole('checkbox', { name: 'the next of its kind' }).check();
  await registrar.review('Issue 1 transcript');
  await page.goBack();
  await registrar.heading('John Smith').waitFor();
  await page.goForward();
  await registrar.text('Left out: House').waitFor();
  expect(await rows(registrar, 'Students').innerText()).toMatch(
    new RegExp(`1999-03-14\\s+Follows an earlier one[^]*${world.alice.toSuiAddress().slice(0, 6)}`),
  );
  await registrar.button('Issue 1 transcript').click();
  await registrar.signUntil(registrar.heading('1 transcript issued'));

  const terms = await heldByJohn();
  const checks = await Promise.all(terms.map(({ id }) => world.client.verify({ id })));
  expect(checks.map(({ verdict, newer }) => [verdict, !!newer])).toEqual(
    Array.from({ length: 8 }, (_, index) => ['valid', index < 7]),
  );
}

async function degrees(registrar: Visitor) {
  const plan = await world.client.batch.plan({
    signer: world.registrar,
    roster: strToU8(
      'Student ID,Name,Degree,Graduation date\n20220417,John Smith,Bachelor of Science,2026-06-21\n',
    ),
    documents: [],
    program: 'BSc Physics',
    template: await openTemplate(await diplomaForm({ institution: 'Example' }, fonts), fonts),
  });
  await world.client.batch.run({ plan });

  await registrar.tab('Records');
  await registrar.button('Issue another award').click();
  await registrar.field('Document').setInputFiles(upload('ba.txt', 'John Smith, BA'));
  await registrar.field('Program (optional)').fill('BA Music');
  await registrar.inspect('registrar-award');
  await issue(registrar, 'diploma');
  await registrar.button('Close').click();
  await rows(registrar, 'Their credentials').nth(9).waitFor();
  expect(await heldByJohn()).toHaveLength(10);
}

async function hold(registrar: Visitor) {
  const signer = world.registrar;
  const cashier = { price: '€10', instructions: 'At the desk.' };
  await world.client.orders.setUp({ signer, fee: 0n, cashier });
  const from = signer.toSuiAddress();
  const { id } = await world.client.orders.place({
    signer: world.alice,
    from,
    reference: JOHN.serial,
  });
  await world.client.orders.markPaid({ signer, id });

  await registrar.button('Place a hold').click();
  await registrar.field('Reason').fill('Library <fines>');
  await registrar.button('Place the hold').click();
  await registrar.signUntil(registrar.text(/On hold since .*: Library <fines>/));
  await registrar.inspect('registrar-student');
  const address = registrar.page.url();
  await registrar.page.locator('[aria-label="Their orders"] a').click();
  await registrar.signUntil(registrar.text(/On hold: Library <fines>/));
  expect(await registrar.button('Fulfil').count()).toBe(0);
  await registrar.inspect('registrar-held-order');

  const key = await world.funded();
  const who = { account: key.toSuiAddress(), role: 'clerk', label: 'Cleo' } as const;
  const [office] = (await world.client.view.memberships({ address: from })).held;
  await world.client.staff.add({ signer: world.faculty, office: office!.number, ...who });
  const clerk = await signIn(key, address);
  await clerk.signUntil(clerk.text(/On hold since .*: Library <fines>/));
  expect(await clerk.page.locator('.card .actions button').allInnerTexts()).toEqual([
    'Issue the next transcript',
    'Issue another award',
  ]);

  await link(registrar, 'John Smith, 20220417').click();
  await registrar.button('Release a hold').click();
  await registrar.button('Release the hold').click();
  await registrar.signUntil(registrar.text('The hold is released'));
  await registrar.page.goBack();
  await registrar.button('Fulfil').waitFor();
  await registrar.page.goForward();
  return clerk;
}

async function changeName(registrar: Visitor, clerk: Visitor) {
  const { page } = registrar;
  await registrar.button('Change the name').click();
  await registrar.field('New name').fill('Jo Rivera');
  await registrar.button('See what will change').click();
  await registrar.signUntil(registrar.button('Change it throughout'));
  expect(await page.locator('[aria-label^=Drawn] dt').allInnerTexts()).toEqual([
    'Diploma, BSc Physics · 2026',
  ]);
  expect(await page.locator('[aria-label^="To amend"] dt').count()).toBe(9);
  await page.locator('dialog').getByText('Number 8 in its series').waitFor();
  await registrar.inspect('registrar-rename');
  await registrar.button('Change it throughout').click();
  await registrar.signUntil(registrar.heading('Jo Rivera'));

  const [bachelor] = (await heldByJohn()).filter(({ kind }) => kind === 'diploma');
  const [text] = await readPageTexts(
    await world.client.open({ signer: world.alice, id: bachelor!.id }),
  );
  expect(text).toContain('Jo Rivera');
  expect(text).not.toContain('Smith');

  await registrar.button('Manage the diploma of Jo Rivera (BA Music)').click();
  await registrar.tab('Amend');
  await page.reload();
  await registrar.signUntil(registrar.text('It still bears the name John Smith'));
  await registrar.field('Corrected document').setInputFiles(upload('ba.txt', 'Jo Rivera, BA'));
  await registrar.review('Issue the correction');
  await registrar.button('Issue the correction').click();
  await registrar.signUntil(registrar.text('is amended'));
  const marked = rows(registrar, 'Their credentials').filter({ hasText: 'Needs a new file' });
  await marked.nth(8).waitFor({ state: 'detached' });
  expect(await marked.count()).toBe(8);

  // A replacement takes the new name, though what was voided claims the former one.
  const [first] = await heldByJohn();
  await world.client.void({ signer: world.registrar, id: first!.id, reason: 'stolen' });
  await registrar.tab('Records');
  await marked.nth(7).waitFor({ state: 'detached' });
  await registrar
    .button(/^Manage the transcript/)
    .last()
    .click();
  await registrar.field('Document for the replacement').setInputFiles(upload('t.txt', 'Jo Rivera'));
  await registrar.review('Issue the replacement');
  expect(await page.locator('dialog').innerText()).toMatch(/Name \(sealed\)\s+Jo Rivera/);
  await registrar.button('Close').click();

  await link(registrar, 'All records').click();
  await registrar.field('Find a student').fill('john smith music');
  await registrar.text('1 of 11 credentials').waitFor();
  await page.waitForURL(/find=/);
  await clerk.page.goto(page.url());
  await clerk.signUntil(clerk.text('1 of 11 credentials'));
  expect(await rows(clerk, 'Credentials').innerText()).toMatch(/Jo Rivera\s+Formerly John Smith/);
}

async function refund(registrar: Visitor) {
  await registrar.tab('Orders');
  await registrar.button('Decline').click();
  expect(await registrar.field('Reason').innerText()).not.toMatch(/hold/i);
  await registrar.button('Decline it').click();
  await registrar.signUntil(registrar.heading('No orders are waiting'));
  await registrar.tab('Settled');
  await registrar.field('Find an order').fill('nobody');
  await registrar.text('There are none').waitFor();
  await registrar.tab('Refunds owed');
  expect(await rows(registrar, 'Refunds owed').innerText()).toMatch(/Jo Rivera, 20220417[^]*€10/);
  await registrar.inspect('registrar-refunds');
  await rows(registrar, 'Refunds owed').locator('a').click();
  await registrar.page.reload();
  await registrar.signUntil(registrar.text('your cashier refunds €10'));
}

async function eraseNamesake(registrar: Visitor) {
  await registrar.tab('Records');
  await registrar.signUntil(registrar.text('11 of 11 credentials'));
  await link(registrar, 'John Smith').click();
  await registrar.button('Erase the record').click();
  await registrar.text(/^Diploma, LLB/).waitFor();
  await registrar.page.getByRole('checkbox', { name: 'has asked for this' }).check();
  await registrar.button('Erase it for good').click();
  await registrar.signUntil(registrar.heading('An erased record'));
  await registrar.page.goBack();
  await registrar.text('10 of 10 credentials').waitFor();
}

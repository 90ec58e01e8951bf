// The registrar's journey, and an order from payment to transcript, in Chromium.
import { join } from 'node:path';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { fonts, readPageTexts } from '../../render/node.ts';
import { openTemplate } from '../../render/template/index.ts';
import { pdf } from '../render/documents.ts';
import { caseFile } from '../render/node.ts';
import { CASES, workbook } from '../src/roster/support.ts';
import { textDocument, useWorld } from '../support/world.ts';
import { LONG_NAME, upload, useVisitors } from './visitor.ts';
import { installWallet } from './wallet.ts';
import * as transcripts from '../src/transcripts/files.ts';

const world = useWorld({ worker: true, orders: true, oneKeyServer: true });
const newVisitor = useVisitors(world);

async function signedInRegistrar() {
  const registrar = await newVisitor();
  const followedClick = await installWallet(registrar.page.context(), world.registrar);
  await registrar.page.goto('/registrar');
  await registrar.press(registrar.button('Connect Test Wallet'));
  await registrar.heading('Office of the Registrar').waitFor();
  return { registrar, followedClick };
}

async function textOf(signer: typeof world.bob, id: string) {
  return new TextDecoder().decode((await world.client.open({ signer, id })).bytes);
}

test('a registrar issues one diploma, then finds, amends, suspends, revokes and reinstates it', async () => {
  const { registrar, followedClick } = await signedInRegistrar();
  await registrar.field('Document').setInputFiles(upload('bob.txt', 'Marks of Bob: secret'));
  await registrar.field('Student’s name').fill('Bób "B" O\'Neil, Jr');
  await registrar.field('Student number').fill('00417');
  await registrar.field('Student’s account address (optional)').fill(world.bob.toSuiAddress());
  await registrar.press(registrar.text('Claims: degree'));
  await registrar.field('Master’s degree').selectOption('completed');
  await registrar.field('GPA').fill('3.85');
  await registrar.inspect('registrar-one');
  await registrar.press(registrar.button('Review the plan and cost'));
  await registrar.signUntil(registrar.text(/% of the budget/));
  await registrar.press(registrar.button('Issue 1 diploma'));
  await registrar.signUntil(registrar.heading('1 diploma issued'));

  // To unlock the office, to buy storage and to attest.
  expect(followedClick).toHaveLength(3);

  const { id } = (await world.client.list({ signer: world.bob }))[0]!;
  expect(await world.client.open({ signer: world.bob, id })).toMatchObject({
    serial: '00417',
    claims: {
      'student.name': 'Bób "B" O\'Neil, Jr',
      'grade.gpa': 385,
      'degree.master': 'completed',
    },
  });
  const sent = registrar.requests.map((it) => it.postDataBuffer()?.toString('latin1')).join();
  expect(sent).not.toMatch(/Marks of Bob|Neil/);

  await world.issue({ name: LONG_NAME });
  await registrar.tab('Records');
  await registrar.signUntil(registrar.text(LONG_NAME));
  await registrar.inspect('registrar-records');
  await registrar.field('Find a student').fill('bob');
  await registrar.text('1 of 2 credentials').waitFor();
  await registrar.press(registrar.button(/^Manage/));
  await registrar.tab('Amend');
  await registrar.field('Corrected document').setInputFiles(upload('bob.txt', 'Corrected marks'));
  await registrar.review('Issue the correction');
  await registrar.inspect('registrar-amend-plan');
  await registrar.button('Issue the correction').click();
  await registrar.signUntil(registrar.text('is amended'));
  expect(await textOf(world.bob, id)).toBe('Corrected marks');

  const changes = { Suspend: 'suspended', Revoke: 'revoked', Reinstate: 'active' };
  for (const [change, status] of Object.entries(changes)) {
    await registrar.button(/^Manage/).click();
    await registrar.page.getByRole('radio', { name: change }).check();
    if (change === 'Revoke') await registrar.inspect('registrar-status');
    await registrar.button('Change the status').click();
    await registrar.signUntil(registrar.text(`is now ${status}`));
    expect((await world.client.view.credential(id)).status).toBe(status);
  }

  await world.client.void({ signer: world.registrar, id, reason: 'wrong_recipient' });
  await registrar.tab('Issue one');
  await registrar.tab('Records');
  await registrar.button(/^Manage the diploma of Bób/).click();
  await registrar
    .field('Document for the replacement')
    .setInputFiles(upload('bob.txt', 'Marks again'));
  await registrar.review('Issue the replacement');
  await registrar.button('Issue the replacement').click();
  await registrar.signUntil(registrar.heading('1 diploma issued'));
  await registrar.inspect('registrar-replaced');
  const link = await registrar.field('Claim link').inputValue();
  const claimed = await world.client.claim({
    link,
    to: world.employer.toSuiAddress(),
    payer: world.employer,
  });
  expect((await world.client.view.credential(claimed.id)).replaces).toBe(id);
  expect(followedClick.length).toBeGreaterThan(6);
  expect(followedClick).not.toContain(false);
});

test('a registrar issues a class: hears every problem first, and carries on after cancelling', async () => {
  const { registrar, followedClick } = await signedInRegistrar();
  const roster =
    'Matrikelnummer;Name;E-Mail;House\nc1;Ada Byron;ada@example.edu;x\nc2;李明;li@example.edu;y\nc3;=Eve;eve@example.edu;z\n';
  const documents = ['c1', 'c2', 'c3'].map((serial) =>
    upload(`${serial}.txt`, `Diploma ${serial}`),
  );
  await registrar.tab('Issue a class');
  await registrar.field('Roster').setInputFiles(upload('class.csv', roster));
  await registrar.field('Documents').setInputFiles(documents.slice(0, 1));
  await registrar.button('Review the plan and cost').click();
  await registrar.signUntil(registrar.text(/2 problems.*Row 3.*Row 4/s));
  await registrar.inspect('registrar-problems');

  await registrar.field('Documents').setInputFiles(documents);
  await registrar.button('Review the plan and cost').click();
  await registrar.signUntil(registrar.text('Left out: House'));
  await registrar.inspect('registrar-plan');
  await registrar.button('Issue 3 diplomas').click();
  await registrar.button('Cancel').waitFor();
  await registrar.page.getByRole('progressbar').waitFor();
  await registrar.inspect('registrar-signing');
  await registrar.button('Cancel').click();
  await registrar.button('Carry on where it stopped').click();
  await registrar.signUntil(registrar.heading('3 diplomas issued'));
  await registrar.inspect('registrar-issued');

  const { bytes } = await registrar.download(registrar.button('Download the claim links'));
  const link = /li@example\.edu.*?(http[^\s",]+)/.exec(bytes.toString())![1]!;
  const to = world.stranger.toSuiAddress();
  const { id } = await world.clientWith({ sponsored: true }).claim({ link, to });
  expect(await textOf(world.stranger, id)).toBe('Diploma c2');
  expect(followedClick).not.toContain(false);
});

test('a registrar matches columns with menus, and plans from a merged PDF, a zip or a folder', async () => {
  const { registrar } = await signedInRegistrar();
  const roster = workbook(
    {
      June: [
        ['Kennung', 'Name', 'Eftirnafn', 'Degree', 'Graduation date', 'GPA', 'Honours'],
        ['20260011', 'Ilse', 'Voss', 'Bachelor of Science', '12.06.2026', 3.7, 'First'],
        ['20260012', 'Tobi', 'Okoro', 'Master of Arts', '12.06.2026', 4, ''],
        ['20260013', 'Max', 'Roe', '', '', 1.1, ''],
      ],
    },
    { '!rows': [{}, {}, {}, { hidden: true }] },
  );
  await registrar.tab('Issue a class');
  await registrar.field('Roster').setInputFiles(upload('class.xlsx', roster));
  await registrar.text(/Do hidden rows count.*under “Hidden rows”/).waitFor();
  await registrar.field('Hidden rows').selectOption('skip');
  await registrar.text(/known to hold serials.*under “Columns”/).waitFor();
  await registrar.field('The documents come as').selectOption('combined');
  await registrar.field('Documents').setInputFiles(join(CASES, 'merged-pdf/docs/class.pdf'));
  await registrar.inspect('registrar-columns');
  await registrar.field('Column “Kennung”').selectOption('serial');
  await registrar.field('Column “Eftirnafn”').selectOption('family_name');
  await expect.poll(() => registrar.field('Column “Name”').inputValue()).toBe('given_name');

  await registrar.button('Review the plan and cost').click();
  await registrar.signUntil(registrar.text(/"Honours".*looks like a claim/));
  const tobi = registrar.page.getByRole('row').filter({ hasText: 'Tobi Okoro' });
  expect(await tobi.innerText()).toMatch(/Master of Arts\s+4\.00\s+Page 2/);
  await registrar.text('naming their own student: 2').waitFor();
  await registrar.inspect('registrar-plan-claims');

  await registrar.button('Back').click();
  const swapped = zipSync({
    '20260011/d.txt': strToU8('Tobi Okoro'),
    '20260012/d.txt': strToU8('Okoro'),
  });
  await registrar.field('Documents').setInputFiles(upload('class.zip', swapped));
  await registrar.button('Review the plan and cost').click();
  await registrar.signUntil(registrar.text(/Row 2: The text .* names "Tobi Okoro/));
  await registrar.page.locator('summary', { hasText: 'not matched correctly' }).click();
  await registrar.field('Documents that may name another student').fill('20260011');
  await registrar.inspect('registrar-mismatch');
  await registrar.button('Review the plan and cost').click();
  await registrar.signUntil(registrar.button('Issue 2 diplomas'));

  await registrar.button('Back').click();
  await registrar.field('The documents come as').selectOption('folder');
  await registrar.field('Documents').setInputFiles(join(CASES, 'glued-serial/docs'));
  await registrar.button('Review the plan and cost').click();
  await registrar.signUntil(registrar.text(/^Transcript20260012.pdf$/));
});

test('a registrar fills a form from a roster, looks at it first, and hears what a link lacks', async () => {
  const { registrar } = await signedInRegistrar();
  await registrar.tab('Issue a class');
  // A browser that lacks Kazakh months would call this one M06.
  const dates = ['[$-40C]d mmmm', '[$-43F]d mmmm'].map((z, at) => [
    `d${at}`,
    { t: 'n', v: 46177, z } as const,
  ]);
  await registrar
    .field('Roster')
    .setInputFiles(upload('class.xlsx', workbook({ A: [['serial', 'Date'], ...dates] })));
  await registrar.text(/^4 juin · (2026-06-04|4 маусым)$/).waitFor();

  const roster = 'Student ID,Name,Degree,Ceremony\nf1,प्रिया शर्मा,Master of Arts,21 June 2026\n';
  await registrar.field('Roster').setInputFiles(upload('class.csv', roster));
  await registrar.field('The documents come as').selectOption('template');
  const { bytes } = await registrar.download(registrar.button('Download a diploma form'));
  await registrar.field('Documents').setInputFiles(upload('form.pdf', bytes));
  await registrar.field('Field “Graduation date”').selectOption('Ceremony');
  await registrar.inspect('registrar-template');
  await registrar.button('Review the plan and cost').click();
  await registrar.signUntil(registrar.button('Preview f1.pdf'));
  await registrar.button('Preview f1.pdf').click();
  await registrar.page.getByRole('img', { name: 'Page 1 of the document' }).waitFor();
  await registrar.inspect('registrar-preview');
  await registrar.button('Close').click();
  await registrar.button('Issue 1 diploma').click();
  await registrar.signUntil(registrar.heading('1 diploma issued'));
  // Node makes the same bytes as the browser did.
  const [signer, template] = [world.registrar, await openTemplate(bytes, fonts)];
  const again = await world.client.batch.plan({
    signer,
    roster: strToU8(roster),
    documents: [],
    template,
    map: [['Ceremony', 'Graduation date']],
  });
  expect(again.toIssue).toBe(0);

  await registrar.button('Issue more').click();
  await registrar
    .field('Roster')
    .setInputFiles(upload('class.csv', roster.replace('Arts', 'Laws')));
  await registrar.field('The documents come as').selectOption('template');
  await registrar.field('Documents').setInputFiles(upload('form.pdf', bytes));
  await registrar.field('Field “Graduation date”').selectOption('Ceremony');
  await registrar.page.getByRole('checkbox', { name: 'Also correct' }).check();
  await registrar.review('Correct 1 diploma');
  expect(await registrar.page.getByRole('table', { name: 'Corrections' }).innerText()).toMatch(
    /Master of Arts\s+Master of Laws/,
  );
  await registrar.inspect('registrar-corrections');
  await registrar.button('Correct 1 diploma').click();
  await registrar.signUntil(registrar.heading('1 diploma corrected'));
  const saved = unzipSync(
    (await registrar.download(registrar.button('Download the documents'))).bytes,
  );
  expect(await readPageTexts({ bytes: saved['f1.pdf']!, mediaType: 'application/pdf' })).toEqual([
    expect.stringContaining('Master of Laws'),
  ]);

  await registrar.tab('Records');
  await registrar.signUntil(registrar.text('प्रिया शर्मा'));
  await registrar.field('Find a student').fill('f1');
  await registrar.button(/^Manage.*(f1|प्रिया)/).click();
  await registrar.tab('Amend');
  const bundle = await pdf((_, all) => all.attach(caseFile('diploma.docx'), 'letter.docx'));
  await registrar.field('Corrected document').setInputFiles(upload('b.pdf', bundle));
  await registrar.review('Issue the correction');
  await registrar.text(/only part of b.pdf.*letter.docx.*To mend this/).waitFor();
  await registrar.inspect('registrar-amend-warning');
  await registrar.button('Preview b.pdf').click();
  await registrar.text(/not the whole document.*letter.docx/).waitFor();
  await registrar.page.getByRole('img', { name: 'Page 1 of the document' }).waitFor();
  await registrar.inspect('registrar-preview-partial');
});

test('a student orders and pays once, and the registrar fulfils it, or declines and refunds', async () => {
  const [student, impostor] = [await world.funded(), await world.funded()];
  await world.issue({
    to: student.toSuiAddress(),
    serial: 'S-77',
    name: 'Noor Haddad',
    document: textDocument('Diploma'),
  });
  const noor = await newVisitor();
  await installWallet(noor.page.context(), student);
  await noor.page.goto('/student');
  await noor.button('Connect Test Wallet').click();
  await noor.tab('Orders');
  await noor.field('Your student number').fill('S-77');
  await noor.button('Order and pay 0.05 SUI').dblclick();
  await noor.signUntil(noor.heading('Transcript from Example University Paid'));
  const paid = await world.balances(student);
  await noor.button('Order and pay 0.05 SUI').click();
  await noor.signUntil(noor.text('you were not charged again'));
  expect(await world.balances(student)).toEqual(paid);
  await noor.inspect('student-orders');

  const from = world.registrar.toSuiAddress();
  await world.client.orders.place({ signer: impostor, from, reference: 'S-77' });
  const before = await world.balances(impostor);
  const { registrar } = await signedInRegistrar();
  await registrar.tab('Orders');
  await registrar.signUntil(registrar.text('Noor Haddad, S-77'));
  await registrar.inspect('registrar-orders');
  const doubtful = registrar.page.getByRole('article').filter({ hasText: 'another account' });
  await doubtful.getByRole('button', { name: 'Decline' }).click();
  await registrar.button('Decline and refund').click();
  await registrar.signUntil(registrar.text('0.05 SUI is refunded'));
  expect((await world.balances(impostor)).sui - before.sui).toBe(50_000_000n);
  await doubtful.waitFor({ state: 'detached' });

  await registrar.button('Fulfil').click();
  expect(await registrar.page.getByRole('dialog').getByLabel('Student’s name').inputValue()).toBe(
    'Noor Haddad',
  );
  await registrar
    .field('Transcript')
    .setInputFiles(upload('t.txt', 'Marks <script>alert(1)</script>'));
  await registrar.review('Issue the transcript');
  await registrar.inspect('registrar-fulfil');
  await registrar.button('Issue the transcript').click();
  await registrar.signUntil(registrar.heading('No orders are waiting'));
  await registrar.button('Withdraw earnings').click();
  await registrar.signUntil(registrar.text('Withdrew 0.05 SUI.'));
  await registrar.field('Price in coins').fill('0.25');
  await registrar.button('Change the fee').click();
  await registrar.signUntil(registrar.text('Orders are now 0.25 SUI.'));

  await noor.page.reload();
  await noor.heading('Transcript from Example University Fulfilled').waitFor();
  await noor.tab('Credentials');
  await noor.page.getByRole('article').filter({ hasText: 'Transcript' }).getByText('Open').click();
  await noor.signUntil(noor.text('Marks <script>alert(1)</script>'));
});

test('a registrar imports a transcript and signs a badge; its student and a link see pages', async () => {
  const { registrar } = await signedInRegistrar();
  const { BACHELOR, longRecord, NAME, pescTranscript } = transcripts;
  const file = pescTranscript({ record: BACHELOR + longRecord(30) });
  await registrar.field('Document').setInputFiles(upload('ilse.xml', file));
  await registrar.field('Student’s name').fill(NAME);
  await registrar.field('Student number').fill('20250042');
  await registrar.field('Kind').fill('transcript');
  await registrar.field('Student’s account address (optional)').fill(world.stranger.toSuiAddress());
  await registrar.page.getByRole('checkbox', { name: 'Take the claims' }).first().check();
  await registrar.page.getByRole('checkbox', { name: 'Open Badge, for' }).first().check();
  await registrar.press(registrar.button('Review the plan and cost'));
  await registrar.signUntil(registrar.text('The file has 2 awards'));
  await registrar.press(registrar.text('If the document leaves a doubt'));
  await registrar.field('Which award (--award)').fill('2');
  await registrar.inspect('registrar-import');
  await registrar.press(registrar.button('Review the plan and cost'));
  await registrar.signUntil(registrar.button('Issue 1 transcript'));
  expect(await registrar.page.getByRole('table', { name: 'Sources' }).innerText()).toMatch(
    /Bachelor of Science\s+Student › AcademicRecord › AcademicAward\[2] › AcademicAwardTitle/,
  );
  await registrar.inspect('registrar-sources');
  await registrar.press(registrar.button('Issue 1 transcript'));
  await registrar.signUntil(registrar.heading('1 transcript issued'));

  const student = await newVisitor();
  await installWallet(student.page.context(), world.stranger);
  await student.page.goto('/student');
  await student.press(student.button('Connect Test Wallet'));
  const card = student.page.getByRole('article').filter({ hasText: 'Transcript' });
  await student.press(card.getByRole('button', { name: 'Open' }));
  await student.signUntil(student.page.getByAltText('Page 1 of the document'));
  await student.inspect('student-transcript');
  const caption = await student.text(/^Page 1 of \d+$/).textContent();

  await student.page.keyboard.press('Escape');
  await student.press(card.getByRole('button', { name: 'More' }));
  await student.tab('Badge');
  await student.page.getByRole('checkbox', { name: 'cannot take this copy back' }).check();
  await student.text(/Learner Credential Wallet.*“Warning”/).waitFor();
  await student.inspect('student-badge');
  const { bytes } = await student.download(student.button('Download the badge'));
  await student.page.goto('/p');
  await student.page.getByRole('textbox').fill(bytes.toString());
  await student.press(student.button('Check'));
  await student.heading('Valid badge').waitFor();
  await student.inspect('check-badge');
  expect(await student.page.locator('dl').innerText()).toMatch(
    /Ilse Żofia Voß[^]*Bachelor of Science, 2025/,
  );

  const held = await world.client.list({ signer: world.stranger });
  const { id } = held.find(({ kind }) => kind === 'transcript')!;
  const { link } = await world.client.share({ signer: world.stranger, id, duration: '1d' });
  await student.page.goto(link);
  await student.page.getByAltText('Page 1 of the document').waitFor();
  await student.text('30 entries').waitFor();
  await student.inspect('link-transcript');
  expect([caption, await student.text(/^Page 1 of \d+$/).textContent()]).toEqual([
    'Page 1 of 3',
    'Page 1 of 3',
  ]);
});

// A change of name, later terms and holds, outside the office. sharing.test.ts runs these.
import { expect } from 'vitest';
import { readPageTexts } from '../../render/node.ts';
import { callCli } from '../support/cli.ts';
import { textDocument, type World } from '../support/world.ts';
import { LONG_NAME, upload, type Visitor } from './visitor.ts';
import { installWallet } from './wallet.ts';

const FORMER = 'Formerly';
const GENUINE = /This transcript is genuine as of its date, .* A newer one exists/;

export async function changeOfName(world: World, newVisitor: () => Promise<Visitor>) {
  const { client, registrar, bob: signer } = world;
  const document = textDocument(`Awarded to Bob ${FORMER}`, `Bob ${FORMER}.txt`);
  const { id } = await world.issue({
    ...{ to: signer.toSuiAddress(), serial: 'N-1', name: `Bob ${FORMER}`, document, badge: true },
    claims: { 'student.name': `Bob ${FORMER}`, 'degree.bachelor': 'completed' },
  });
  const { proof } = await client.prove({ signer, id, show: ['student.name', 'document'] });
  const { badge } = await client.badge({ signer, id });
  const { link } = await client.share({ signer, id, duration: '7d', recipient: LONG_NAME });

  const employer = await newVisitor();
  await employer.page.clock.install();
  await employer.page.goto(link);
  await employer.page.getByAltText('Page 1 of the document').waitFor();
  expect(await employer.page.content()).toContain(FORMER);
  await client.amend({
    ...{ signer: registrar, id, name: LONG_NAME },
    document: textDocument(`Awarded to ${LONG_NAME}`),
  });
  await employer.page.clock.fastForward(61_000);
  await employer.page.locator('.whose', { hasText: LONG_NAME }).waitFor();
  await employer.page.getByAltText('Page 1 of the document').waitFor();
  await expectNameless(employer, 'link-renamed');
  await employer.page
    .getByLabel('choose a file')
    .setInputFiles(upload(document.name, document.bytes));
  await employer.text('That file was genuine').waitFor();

  await employer.page.goto(`/p#${proof}`);
  await employer.heading('Superseded').waitFor();
  await employer.text('for a new link or proof, or ask Example University').waitFor();
  await expectNameless(employer, 'proof-superseded');
  const { name, bytes } = await employer.download(employer.button(/verification report/));
  const report = await readPageTexts({ bytes, mediaType: 'application/pdf' });
  expect(`${name} ${report}`).not.toContain(FORMER);
  await employer.field('Paste a link, a proof or a credential ID').fill(badge);
  await employer.button('Check').click();
  await employer.heading('This badge').waitFor();
  await expectNameless(employer, 'badge-superseded');

  const bob = await newVisitor();
  await bob.page.goto('/student');
  await bob.button('Continue as Bob').click();
  await bob.text(/^Diploma.*: corrected on/).waitFor();
  await expectNameless(bob, 'student-corrected');
  await bob.button('More').first().click();
  await bob.tab('Earlier versions');
  await bob.button(/^Open the version of/).click();
  await bob.text(`Awarded to Bob ${FORMER}`).waitFor();
  await bob.inspect('student-earlier');
  await signOutElsewhere(bob);
}

async function expectNameless(visitor: Visitor, name: string) {
  expect(await visitor.page.content()).not.toContain(FORMER);
  await visitor.inspect(name);
}

/** The account is signed out in its other role too, and another account is left alone. */
async function signOutElsewhere(bob: Visitor) {
  const open = async (path: string) => {
    const tab = await bob.page.context().newPage();
    await tab.goto(path);
    return tab;
  };
  const other = await open('/admin');
  await other.getByText('Continue as University').click();
  await bob.page.evaluate(() => {
    localStorage['sheepskin.1.account.employer'] = localStorage['sheepskin.1.account.student'];
  });
  const second = await open('/employer');
  await second.getByText('Sign out', { exact: true }).click();
  await second.getByText('Continue as Employer').waitFor();
  await bob.button('Continue as Bob').waitFor();
  expect(await bob.page.content()).not.toContain(FORMER);
  await other.getByText('Your account: university').waitFor();
}

/** A wallet's owner is asked for each signature, as a passkey's is. */
export async function termsAndNotices(world: World, newVisitor: () => Promise<Visitor>) {
  const { client, registrar, employer: grantee } = world;
  const signer = await world.funded();
  const student = { serial: 'T-1', name: 'Tam Early', to: signer.toSuiAddress() };
  const office = { signer: registrar, serial: student.serial };
  const issue = (text: string, more = {}) =>
    world.issue({
      ...student,
      claimName: true,
      document: textDocument(`Tam Early: ${text}`),
      ...more,
    });
  const diploma = await issue('degree');
  const { id } = await issue('term 1', { kind: 'transcript' });
  const consent = { signer, duration: '7d', recipient: 'Acme' };
  const { link } = await client.share({ ...consent, id: [diploma.id, id] });
  await client.grant({ ...consent, id, to: grantee.toSuiAddress() });
  await issue('term 2', { kind: 'transcript', update: true });

  const employer = await newVisitor();
  await employer.page.goto(link);
  await employer.heading('Both documents are valid').waitFor();
  expect(await employer.page.locator('.in-link li').allInnerTexts()).toEqual([
    'Diploma: Valid diploma (Tam Early)',
    'Transcript: Valid transcript (Tam Early). A newer one exists.',
  ]);
  await employer.tab('2. Transcript');
  await employer.text(GENUINE).waitFor();
  await employer.inspect('link-newer');
  await employer.page.goto('/employer');
  await employer.button('Continue as Employer').click();
  await employer.text(GENUINE).waitFor();
  await employer.inspect('employer-newer');
  expect((await callCli(world.home.directory, ['verify', id])).stdout).toMatch(GENUINE);

  await client.orders.setUp({ signer: registrar, fee: '0' });
  await client.students.hold({ ...office, reason: `Fine owed by ${LONG_NAME}` });
  await client.students.rename({ ...office, name: 'Tam Later' });
  await client.amend({ ...office, id: diploma.id, document: textDocument('Tam Later: degree') });
  const tam = await newVisitor();
  await installWallet(tam.page.context(), signer);
  await tam.page.goto('/student');
  await tam.button('Connect Test Wallet').click();
  await tam.text('1 earlier transcript').waitFor();
  expect(await tam.page.locator('[role=tabpanel] > .credentials h2').allInnerTexts()).toEqual([
    'Transcript 2',
    'Diploma',
  ]);
  await tam.button(/^Check for a hold/).waitFor();
  await tam.inspect('student-terms');

  for (const it of ['aggregator-1', 'aggregator-2'] as const)
    await world.control.setFault(it, { kind: 'status', status: 404 });
  await tam.tab('Orders');
  await tam.text('could not be checked').waitFor();
  await tam.button('Order').waitFor();
  await world.control.clearFaults();
  await tam.button('Check again').click();
  await tam.signUntil(tam.text('waits until the hold is released'));
  await tam.inspect('student-hold');
  await tam.page.reload();
  await tam.button('Order a transcript').click();
  await tam.signUntil(tam.text('waits until the hold is released'));
  await tam.tab('Credentials');
  await tam.inspect('student-notices');
  await tam.button('Share').first().click();
  await tam.page.locator('dialog').getByText('former name: Transcript 2, Transcript 1').waitFor();
  await tam.inspect('student-share-former');

  // Whatever unlocks the tab brings the notices with it.
  await client.students.release(office);
  await tam.page.reload();
  await tam.button('Open').first().click();
  await tam.signUntil(tam.text('Still under your former name: Transcript 1, Transcript 2'));
  await tam.text('No office has told you of a hold').waitFor();
}

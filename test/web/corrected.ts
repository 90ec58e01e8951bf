// A change of name, as those outside the office meet it. sharing.test.ts runs this.
import { expect } from 'vitest';
import { readPageTexts } from '../../render/node.ts';
import { textDocument, type World } from '../support/world.ts';
import { LONG_NAME, upload, type Visitor } from './visitor.ts';

const FORMER = 'Formerly';

export async function changeOfName(world: World, newVisitor: () => Promise<Visitor>) {
  const { client, registrar, bob: signer } = world;
  const document = textDocument(`Awarded to Bob ${FORMER}`, `Bob ${FORMER}.txt`);
  const { id } = await world.issue({
    ...{ to: signer.toSuiAddress(), serial: 'N-1', document, badge: true },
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
  await bob.text(/^Diploma \d: corrected on/).waitFor();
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

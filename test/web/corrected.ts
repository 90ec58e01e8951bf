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
    ...{ signer: registrar, id, name: LONG_NAME, claims: { 'student.name': LONG_NAME } },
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

/** Another account in the same browser stays signed in. */
async function signOutElsewhere(bob: Visitor) {
  const [other, second] = [await bob.page.context().newPage(), await bob.page.context().newPage()];
  await other.goto('/employer');
  await other.getByText('Continue as Employer').click();
  await second.goto('/student');
  await second.getByText('Sign out', { exact: true }).click();
  await second.getByText('Continue as Bob').waitFor();
  await bob.button('Continue as Bob').waitFor();
  expect(await bob.page.content()).not.toContain(FORMER);
  await other.reload();
  await other.getByText('Your account: employer').waitFor();
}

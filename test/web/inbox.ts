// A receiver and a graduate, each with a passkey and no coins. It moves the clock by two hours.
import { unzipSync } from 'fflate';
import { expect } from 'vitest';
import { textDocument, type World } from '../support/world.ts';
import type { Visitor } from './visitor.ts';

const HOUR = 3_600_000;
/** It would close its isolation, and then turn round whatever follows. */
const NAME = 'Acme <b>Admissions</b>\u2069\u202e';

export async function askAndAnswer(world: World, newVisitor: () => Promise<Visitor>) {
  const { client, registrar } = world;
  const [desk, uma] = await Promise.all([newVisitor(), newVisitor()]);
  const [, { passkeys }] = await Promise.all([desk.addAuthenticator(), uma.addAuthenticator()]);
  const row = (text: string) => desk.page.locator('tbody tr', { hasText: text });
  const open = (text: string) => row(text).locator('button').click();
  const zipped = async () => {
    await desk.button('Download').click();
    const { bytes } = await desk.download(desk.button('Download the zip'));
    await desk.button('Done').click();
    return Object.entries(unzipSync(bytes)).map(([name, it]) => [name, Buffer.from(it).toString()]);
  };
  async function ask(purpose: string, choose: () => Promise<unknown>) {
    await desk.button('Make a request').click();
    await desk.field('Who asks').fill(NAME);
    await desk.field('Why').fill(purpose);
    await choose();
    await desk.button('Create the link').click();
    await desk.signUntil(desk.heading('Your request is ready'));
    const link = await desk.field('Link').inputValue();
    await desk.button('Done').click();
    return link;
  }

  // Two requests
  await desk.page.goto('/employer');
  await desk.button('Create a passkey').click();
  const forOriginals = await ask('Master’s entry 2027', async () => {
    await desk.field('Original files to download').check();
    await desk.field('Each answer stays open for').selectOption('1 hour');
    await desk.inspect('inbox-new-request');
  });
  await desk.heading('No answers yet').waitFor();
  await desk.tab('Requests');
  const forPages = await ask('Teaching assistants', () =>
    desk.field('Ask for').selectOption('A diploma'),
  );

  // An answer, by a link that is pasted where links are checked
  await uma.page.goto('/p');
  await uma.field('Paste a link, a proof or a credential ID').fill(`<${forOriginals}>`);
  await uma.button('Check').click();
  await uma.text('the receiver’s own word').waitFor();
  await uma.inspect('request');
  await uma.button('Create a passkey').click();
  await uma.text('This account holds no credentials yet').waitFor();
  await uma.button('Your account: passkey').click();
  const to = await uma.field('Your account’s address').inputValue();
  const student = { to, name: 'Uma Reyes', serial: 'U-7', claimName: true };
  const diploma = await world.issue({ ...student, document: textDocument('Uma Reyes, BSc') });
  await client.orders.setUp({ signer: registrar, fee: '0' });
  await uma.page.reload();
  await uma.field('Your reference').fill('APP-1');
  await uma.inspect('request-answer');
  expect(await uma.page.getByRole('main').innerText()).not.toMatch(/[\u2069\u202e]/);
  const signatures = async () => (await passkeys())[0]!.signCount;
  const before = await signatures();
  await uma.button('Agree and send').click();
  await uma.signUntil(uma.heading('Your answer is sent'));
  expect((await signatures()) - before).toBe(1);

  // An order that answers
  await uma.button('Order a fresh transcript').click();
  await uma.signUntil(uma.field('Your student number'));
  await uma.field('Your student number').fill('U-7');
  await uma.button('Order and send').click();
  await uma.signUntil(uma.text('The registrar has your order.'));
  await uma.inspect('request-ordered');
  await uma.page.getByRole('link', { name: 'your orders' }).click();
  await uma.signUntil(uma.button('Do not send it'));
  await uma.text('goes to Acme <b>Admissions</b> under the reference APP-1').waitFor();
  const [order] = await client.orders.list({ address: to });
  const document = textDocument('Uma Reyes, U-7: all passed');
  const { transcript } = await client.orders.fulfil({ signer: registrar, id: order!.id, document });

  // Pages, whose delivery fails at first
  await uma.page.goto(forPages);
  await uma.text('They did not ask for this kind.').waitFor();
  await uma.field('Your reference').fill('TA\t9');
  const error = { code: 'invalid_input', message: 'Refused.' };
  await uma.page.route('**/answers', (it) => it.fulfill({ status: 400, json: { error } }));
  await uma.button('Agree and send').click();
  await uma.signUntil(uma.text('Your answer was not delivered'));
  await uma.page.unrouteAll();
  await uma.page.goto('/student#tab=shares');
  await uma.signUntil(uma.button('Send again'));
  await uma.text('APP-1').waitFor();
  await uma.inspect('student-answers');
  await uma.button('Send again').click();
  await uma.text('Your answer has reached Acme').waitFor();

  // The inbox
  await desk.page.goto('/employer');
  await desk.signUntil(row('TA 9'));
  await expect.poll(() => row('Valid').count(), { timeout: 60_000 }).toBe(3);
  expect(await row('Transcript').innerText()).toMatch(/Transcript, \d+ \w+ \d{4}/);
  await open('TA 9');
  await desk.page.getByAltText('Page 1 of the document').waitFor();
  expect(await desk.button('Download the original').count()).toBe(0);
  await desk.page.keyboard.press('Escape');
  await desk.field('Request').selectOption({ index: 2 });
  await desk.field('Search').fill('réyes diploma');
  await desk.text('1 of 3 documents').waitFor();
  await open('APP-1');
  const original = await desk.download(desk.button('Download the original'));
  expect(original.bytes.equals(diploma.bytes)).toBe(true);
  expect(original.name).toMatch(/^APP-1_Uma-Reyes_diploma_/);
  await desk.inspect('inbox-original');
  await desk.page.keyboard.press('Escape');
  expect(await zipped()).toEqual([
    [expect.stringMatching(/^APP-1_Uma-Reyes_diploma_\w+\.txt$/), 'Uma Reyes, BSc'],
    ['index.txt', expect.stringMatching(/^"app ref".*\r\n"APP-1"\t"APP-1"\t"diploma"\t.*\r\n$/)],
    ['status.csv', expect.stringContaining('valid')],
  ]);
  await desk.field('Search').fill('');
  expect((await zipped()).slice(0, -2)).toEqual([
    [expect.stringContaining('transcript'), 'Uma Reyes, U-7: all passed'],
  ]);

  // A revocation, and the end of access
  await client.revoke({ signer: registrar, id: transcript! });
  await open('Transcript');
  await desk.heading('Revoked').waitFor();
  await desk.page.keyboard.press('Escape');
  await desk.text('1 document needs your attention').waitFor();
  expect((await zipped()).slice(1)).toEqual([['status.csv', expect.stringContaining('revoked')]]);
  await world.control.advanceClock(2 * HOUR);
  await open('Diploma');
  await desk.heading('Your access has ended').waitFor();
  await desk.text('Access expired on').waitFor();
  await desk.page.keyboard.press('Escape');
  await desk.field('Request').selectOption('All requests');
  await row('Ended').waitFor();
  await desk.inspect('inbox');
  await uma.page.locator('.card', { hasText: 'TA 9' }).getByText('End now').click();
  await uma.signUntil(uma.text(/^The share with .* has ended/));
  await open('TA 9');
  await desk.text('does not share this any more. Ask').waitFor();
  await desk.page.keyboard.press('Escape');

  // Closing, deleting and signing out
  await desk.tab('Requests');
  await desk.button('Close the request').first().click();
  await desk.button('Close it').click();
  await desk.heading('Teaching assistants Closed').waitFor();
  await desk.inspect('inbox-requests');
  expect(await desk.page.evaluate(() => JSON.stringify(localStorage))).not.toMatch(/APP-1|Reyes/);
  await desk.button('Delete').last().click();
  await desk.button('Delete for good').click();
  await desk.heading('Master’s entry 2027 Open').waitFor({ state: 'detached' });
  await desk.button('Sign out').click();
  await desk.button('Sign in with my passkey').waitFor();
  expect(await desk.page.content()).not.toMatch(/TA 9|Reyes/);
  for (const [link, title] of [
    [forPages, 'This request is closed'],
    [forOriginals, 'This request is gone'],
    [forPages.slice(0, -9), 'This link is incomplete'],
  ] as const) {
    await uma.page.goto(link);
    await uma.heading(title).waitFor();
  }
}

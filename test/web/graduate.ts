// A graduate with a passkey and no coins. sharing.test.ts runs this last, as it moves the clock.
import { expect } from 'vitest';
import { DAY, textDocument, type World } from '../support/world.ts';
import { upload, type Visitor } from './visitor.ts';

export async function recoverOrderAndRestore(world: World, newVisitor: () => Promise<Visitor>) {
  const lost = await world.funded();
  const issued = { to: lost.toSuiAddress(), name: 'Ines Duarte', serial: 'I-9' };
  const document = textDocument('Awarded to Ines');
  const { id } = await world.issue({ ...issued, document, epochs: 1 });
  const { orders } = world.client;
  await world.issue({ ...issued, kind: 'transcript' });
  await orders.setUp({ signer: world.registrar, fee: '0' });
  const from = world.registrar.toSuiAddress();
  const order = await orders.place({ signer: lost, from, reference: 'For Acme' });
  await orders.fulfil({ signer: world.registrar, id: order.id, document: textDocument('I-9') });
  const classmates = await world.issue({ serial: 'B-2', name: 'Ben Kept', allowMismatch: true });
  await world.client.move({ signer: world.alice, id: classmates.id, to: issued.to });
  const backup = await world.client.export({ signer: lost, id });

  const ines = await newVisitor();
  await ines.addAuthenticator([], { syncs: false });
  await ines.page.goto('/student');
  await ines.heading('First time here?').waitFor();
  await ines.inspect('student-sign-in');
  await ines.button('I lost my passkey').click();
  await ines.inspect('student-lost');
  await ines.button('Create a new passkey').click();
  await ines.field('Your name, as on the diploma').fill('Ines <Duarte>');
  await ines.field('Your student number').fill('I-9');
  await ines.field('Email or phone').fill('ines@example.org');
  await ines.page.locator('dialog h2', { hasText: 'cannot leave its device' }).waitFor();
  await ines.inspect('student-request');
  await ines.button('Send the request').click();
  await ines.signUntil(ines.heading('The registrar has your request'));
  await ines.inspect('student-asked');
  const code = await ines.page.locator('.recovery-code').innerText();
  await ines.button('Use a passkey that syncs').click();
  await ines.button('Create it in a password manager').click();
  await ines.text('is not backed up either').waitFor();
  await ines.text('a recovery that is under way still goes to it').waitFor();
  await ines.page.keyboard.press('Escape');

  const registrar = await newVisitor();
  await registrar.page.goto('/registrar');
  await registrar.button('Continue as Registrar').click();
  await registrar.tab('Requests');
  await registrar.heading('Lost passkey: Ines <Duarte>').waitFor();
  await registrar.inspect('registrar-requests');
  await registrar.button('Recover').click();
  await registrar.text('Ines Duarte, I-9: Diploma, Transcript (2)').waitFor();
  await registrar.text('Ben Kept, B-2: Diploma').waitFor();
  await registrar.field('Their code').fill(code);
  await registrar.inspect('registrar-recover');
  await registrar.button('Start the recovery').click();
  await registrar.signUntil(registrar.heading(/^Recovery for Ines Duarte, I-9 Awaiting approval/));

  const signer = world.faculty;
  const [recovery] = await world.client.recoveries.pending({ signer });
  await world.client.recoveries.approve({ signer, recovery: recovery! });
  await world.control.advanceClock(15 * DAY);
  await ines.page.reload();
  await ines.heading('Your recovery is approved').waitFor();
  await ines.inspect('student-approved');
  await ines.button('Finish it now').click();
  await ines.signUntil(ines.heading('Transcript 2'));
  await ines.inspect('student-recovered');

  await ines.button('Restore').click();
  await ines.text('If you have none, ask the registrar').waitFor();
  await ines.field('Your backup').setInputFiles(upload('diploma-backup.zip', backup));
  await ines.button('Send a copy to the registrar').click();
  await ines.signUntil(ines.text('has not stored it yet'));
  await ines.inspect('student-restore');
  await ines.page.keyboard.press('Escape');

  await registrar.tab('Orders');
  await registrar.field('Students pay').selectOption('cashier');
  await registrar.field('Price').fill('€10');
  await registrar.field('How to pay').fill('At the bursar’s desk, or at pay.example.edu.');
  await registrar.button('Change the fee').click();
  await registrar.signUntil(registrar.text('Orders are now €10.'));
  await ines.tab('Orders');
  await ines.field('Your student number').fill('I-9');
  await ines.button('Order').click();
  await ines.signUntil(ines.text('At the bursar’s desk'));
  await ines.inspect('student-bill');

  await registrar.tab('Requests');
  await registrar.button('Store the copy').click();
  await registrar.button('Pay for its storage').click();
  await registrar.signUntil(registrar.text('The copy is stored.'));
  await registrar.tab('Orders');
  await registrar.button('Mark paid').waitFor();
  await registrar.inspect('registrar-bill');
  await registrar.button('Mark paid').click();
  await registrar.button('It is paid').click();
  await registrar.signUntil(registrar.button('Fulfil'));

  await ines.page.reload();
  // Arriving at the orders asks for no signature.
  await ines.button('Order a transcript').waitFor();
  await ines.tab('Credentials');
  await ines.page.getByRole('article').filter({ hasText: 'Diploma' }).getByText('Open').click();
  await ines.signUntil(ines.text('Awarded to Ines'));
  const { holder } = await world.client.view.credential(id);
  expect((await world.sui.core.getBalance({ owner: holder })).balance.balance).toBe('0');
}

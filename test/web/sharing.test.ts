// The student's and the employer's journeys, in Chromium.
import { beforeAll, describe, expect, test } from 'vitest';
import { issueSample, SAMPLE_RECIPIENT } from '../../cli/local/samples.ts';
import { sampleDiploma } from '../../cli/samples/index.ts';
import { readPageTexts } from '../../render/node.ts';
import { visit, type ShareOptions } from '../../src/index.ts';
import { ROOT } from '../../toolchain/root.ts';
import { bundlePages } from '../../web/build.ts';
import { DAY, failure, textDocument, useWorld } from '../support/world.ts';
import { changeOfName, termsAndNotices } from './corrected.ts';
import { recoverOrderAndRestore } from './graduate.ts';
import { askAndAnswer } from './inbox.ts';
import { changePasskey, IN_LINKEDIN, leaveAnApp } from './passkeys.ts';
import { PHONE, upload, useVisitors } from './visitor.ts';
import { installWallet } from './wallet.ts';

const world = useWorld({ oneKeyServer: true, worker: true, orders: true });
const newVisitor = useVisitors(world);
let diploma: { id: string; bytes: Uint8Array };
let transcript: typeof diploma;

beforeAll(async () => {
  diploma = await issueSample(world.home, world.client, 'diploma');
  transcript = await issueSample(world.home, world.client, 'transcript');
});

function share(options: Partial<ShareOptions> = {}) {
  const usual = { signer: world.alice, id: diploma.id, duration: '7d', ...SAMPLE_RECIPIENT };
  return world.client.share({ ...usual, ...options });
}

describe('a student', () => {
  test('with no wallet and no coins claims, opens and shares, and goes on from another device', async () => {
    const bytes = await sampleDiploma({
      name: 'Zoë Okafor',
      degree: 'Master of Science',
      year: 2026,
    });
    const plan = await world.client.batch.plan({
      signer: world.registrar,
      roster: Buffer.from('serial,name,gpa\nZ-1,Zoë Okafor,3.9\n'),
      documents: [{ path: 'Z-1.pdf', size: bytes.length, read: async () => bytes }],
      claims: { 'degree.master': 'completed', 'field.engineering': true, 'graduation.year': 2026 },
    });
    const { id, link: claimLink } = (await world.client.batch.run({ plan })).rows[0]!;

    const laptop = await newVisitor();
    const { passkeys } = await laptop.addAuthenticator();
    await laptop.page.goto(claimLink!);
    await laptop.heading('Your diploma from Example University').waitFor();
    await laptop.inspect('claim');
    await laptop.press(laptop.button('Create a passkey'));
    await laptop.press(laptop.button('Claim my diploma'));
    await laptop.text('File storage paid until').waitFor();

    await laptop.press(laptop.button('Open'));
    await laptop.signUntil(laptop.page.getByAltText('Page 1 of the document'));
    await laptop.text('Zoë Okafor').waitFor();
    await laptop.inspect('student-open');
    expect(await laptop.page.getByRole('figure').ariaSnapshot()).toContain('Master of Science');
    expect(await laptop.print('student-open')).toEqual([expect.stringMatching(/^Diploma/), '']);
    expect((await laptop.download(laptop.button('Download'))).bytes.equals(bytes)).toBe(true);
    await laptop.page.keyboard.press('Escape');

    await laptop.press(laptop.button('Share'));
    await laptop.tabTo(laptop.field('Recipient'));
    await laptop.page.keyboard.type('Acme <b>Hiring</b>');
    await laptop.field('GPA').uncheck();
    await laptop.field('PIN (optional)').fill('4821');
    await laptop.field('Limit on visits (optional)').fill('3');
    await laptop.inspect('student-share');
    await laptop.press(laptop.button('Create the link'));
    await laptop.signUntil(laptop.page.getByRole('img', { name: 'QR code of the link' }));
    await laptop.inspect('student-link');
    const link = await laptop.field('Link').inputValue();
    const mail = await laptop.page
      .getByRole('link', { name: 'Send by email' })
      .getAttribute('href');
    expect(new URL(mail!).searchParams.get('body')).toBe(
      `You can check my diploma here:\r\n\r\n${link}\r\n`,
    );
    const { view } = await visit(link, { pin: '4821' });
    expect(view.terms).toMatchObject({
      recipient: 'Acme <b>Hiring</b>',
      visits: 3,
      download: false,
    });
    expect(view.verification.credential).toMatchObject({ withheld: ['grade.gpa'] });

    // Seal's requests carry the session, and none went to the worker.
    const withSession = laptop.requests.filter((it) => it.postData()?.includes('session_vk'));
    expect(withSession.length).toBeGreaterThan(0);
    expect(withSession.filter((it) => it.url().startsWith(world.local.workerUrl))).toEqual([]);

    const to = world.stranger.toSuiAddress();
    await world.client.startRecovery({ signer: world.registrar, id, to });
    const phone = await newVisitor();
    await phone.addAuthenticator(await passkeys());
    await phone.page.goto('/student');
    await phone.button('Sign in with my passkey').click();
    await phone.heading('Your diploma is about to be moved to another account').waitFor();
    await phone.inspect('student-recovery');
    await phone.button('Veto the recovery').click();
    await phone.signUntil(phone.page.locator('main:not(:has(.notice))'));

    await phone.tabTo(phone.page.getByRole('tab', { name: 'Credentials' }));
    await phone.page.keyboard.press('ArrowRight');
    await phone.signUntil(phone.heading('Acme <b>Hiring</b> Active'));
    await phone.heading('1 visit').waitFor();
    await phone.button('More time').click();
    await phone.field('From now, it lasts').selectOption('90 days');
    await phone.inspect('student-more-time');
    await phone.button('Give more time').click();
    await phone.signUntil(phone.text('The share with Acme <b>Hiring</b> lasts until'));
    const [{ createdAt, expiresAt }] = (await world.client.view.credential(id)).grants;
    expect(Math.round((expiresAt - createdAt) / DAY)).toBe(90);
    await phone.inspect('student-shares');
    await phone.button('End now').click();
    await phone.signUntil(phone.heading('Acme <b>Hiring</b> Ended'));
    expect(await phone.heading('1 visit').count()).toBe(1);
    await expect(visit(link, { pin: '4821' })).rejects.toMatchObject(failure('link_ended'));

    const { holder, recovery } = await world.client.view.credential(id);
    expect(recovery).toBeNull();
    expect((await world.sui.core.getBalance({ owner: holder })).balance.balance).toBe('0');
    await phone.page.goto(claimLink!);
    await phone.heading('Already claimed').waitFor();
  });

  test('whose passkey holds nothing yet is still known on another device', async () => {
    const addresses = [];
    let synced: object[] = [];
    for (const button of ['Create a passkey', 'Sign in with my passkey']) {
      const device = await newVisitor();
      const { passkeys } = await device.addAuthenticator(synced);
      await device.page.goto('/student');
      await device.button(button).click();
      await device.signUntil(device.heading('No credentials yet'));
      await device.text('Technical details').click();
      addresses.push(await device.field('Your Sui address').inputValue());
      synced = await passkeys();
      expect(await device.page.locator('.notice').count()).toBe(0);
    }
    expect(addresses).toEqual([expect.stringMatching(/^0x\w{64}$/), addresses[0]]);
  });

  test('whose passkey cannot leave its device is told, and moves to one that can', () =>
    changePasskey(world, newVisitor));

  test('backs a credential up, and erases it only after agreeing to', async () => {
    const { id } = await world.issue({ to: world.bob.toSuiAddress() });
    const bob = await newVisitor();
    await bob.page.goto('/student');
    await bob.button('Continue as Bob').click();
    await bob.button('More').click();
    const backup = await bob.download(bob.button('Download a backup'));
    expect(backup.bytes.subarray(0, 2).toString()).toBe('PK');
    await bob.tab('Move');
    await bob.field('Your other account’s address').fill(world.alice.toSuiAddress());
    const closed = Promise.withResolvers<void>();
    await bob.page.route(/^http/, (route) => closed.promise.then(() => route.abort()));
    await bob.button('Move it').click();
    await bob.page.keyboard.press('Escape');
    closed.resolve();
    await bob.heading('That did not finish').waitFor();
    expect(await bob.page.getByRole('alert').innerText()).toMatch(/^Diploma, .*did not answer/s);
    await bob.page.unrouteAll();
    await bob.page.keyboard.press('Space');
    await bob.inspect('student-failed-late');
    await bob.button('Close').click();

    await bob.button('More').click();
    await bob.tab('Erase');
    await bob.button('Erase for good').click();
    await bob.inspect('student-erase');
    expect(await world.client.view.verdict(id)).toBe('valid');
    await bob.page.getByLabel('cannot be undone').check();
    await bob.button('Erase for good').click();
    await bob.text('Erased by the student').waitFor();
  });

  test('whose name has changed is shown under the former one only to themselves, until they sign out', () =>
    changeOfName(world, newVisitor));

  test('grants to an address and makes a proof, which an employer then uses', async () => {
    const alice = await newVisitor();
    await alice.page.goto('/');
    await alice.text('This is a sandbox.').waitFor();
    await alice.inspect('home');
    await alice.press(alice.page.getByRole('link', { name: 'I am a student' }));
    await alice.button('Continue as Alice').click();
    await alice.heading('Transcript').waitFor();
    await alice.inspect('student');

    const shareDiploma = alice.page
      .getByRole('article')
      .filter({ hasText: 'Diploma' })
      .getByText('Share');
    await shareDiploma.click();
    await alice.tab('To an account');
    await alice.field('Their account’s address').fill(world.employer.toSuiAddress());
    await alice.field('Recipient').fill('Example Robotics');
    await alice.button('Give access').click();
    await alice.button('Done').click();

    await shareDiploma.click();
    await alice.tab('As a proof');
    expect(await alice.field('Name').isChecked()).toBe(true);
    await alice.page.getByLabel('fingerprint').check();
    await alice.button('Make the proof').click();
    const proof = await alice.field('Proof').inputValue();
    await alice.text('Put it on your LinkedIn profile').click();
    const profile = await alice.text('Add to LinkedIn').getAttribute('href');
    expect(Object.fromEntries(new URL(profile!).searchParams)).toMatchObject({
      organizationName: 'Example University',
      certUrl: proof,
    });
    await alice.inspect('student-proof');

    const employer = await newVisitor();
    await installWallet(employer.page.context(), world.employer);
    await employer.page.goto('/p');
    await employer.field('Paste a link, a proof or a credential ID').fill(proof);
    await employer.inspect('check');
    await employer.press(employer.button('Check'));
    await employer.heading('Valid diploma').waitFor();
    const shown = await employer.page.getByRole('main').innerText();
    expect(shown).toContain('Alice Example');
    expect(shown).not.toContain('3.70');
    await employer.page
      .getByLabel('choose a file')
      .setInputFiles(upload('mine.pdf', diploma.bytes));
    await employer.text('mine.pdf is the issued document').waitFor();
    await employer.inspect('proof');

    const { id } = await world.issue({
      to: world.bob.toSuiAddress(),
      claims: { 'student.name': 'Bob', 'transcript.courses': ['A', 'F', 'F', 'A'] },
    });
    const show = ['transcript.courses.0', 'transcript.courses.3'];
    await employer.page.goto('/');
    await employer.page.goto(
      `/p#${(await world.client.prove({ signer: world.bob, id, show })).proof}`,
    );
    await employer.heading('Valid diploma, but no name is shown').waitFor();
    await employer.text('This is only a part. 2 entries').waitFor();
    await employer.inspect('proof-nameless');
    expect(await employer.print('proof')).toEqual([expect.stringContaining('only a part')]);

    await employer.page.goto('/employer');
    await employer.button('Connect Test Wallet').click();
    await employer.text('Your access ends').waitFor();
    await employer.inspect('employer');
    await employer.button('View').click();
    await employer.signUntil(employer.page.getByAltText('Page 1 of the document'));
    expect((await employer.download(employer.button('Download'))).bytes.equals(diploma.bytes)).toBe(
      true,
    );
  });
});

describe('a browser', () => {
  test('that is recent opens a link with no polyfill, and the oldest with them', async () => {
    const { link } = await share();
    for (const lacks of [[], undefined]) {
      const employer = await newVisitor({ lacks });
      await employer.page.goto(link);
      await employer.page.getByAltText('Page 1 of the document').waitFor();
      expect(employer.requests.some((it) => it.url().includes('polyfills'))).toBe(!lacks);
    }
  });

  test('that is older still is told so, and is given nothing to run', async () => {
    const employer = await newVisitor({ lacks: ['AbortSignal.timeout'] });
    await employer.page.goto((await share()).link);
    await employer.heading('This browser is too old').waitFor();
    await employer.inspect('too-old');
    expect(employer.requests.filter((it) => it.url().includes('/v1/'))).toEqual([]);
  });

  test('is sent no pattern that Safari 16.0 cannot read, which no polyfill could mend', async () => {
    const { outputFiles } = await bundlePages(ROOT);
    const scripts = outputFiles.filter(({ path }) => path.endsWith('.js'));
    const unreadable = /.{0,40}(\(\?<[=!]|RegExp\([^()]*,"[a-z]*v[a-z]*"\)).{0,40}/g;
    expect(scripts.flatMap(({ text }) => text.match(unreadable) ?? [])).toEqual([]);
  });

  test('at any address but the lasting one makes no passkey, and says where to', async () => {
    const student = await newVisitor();
    await student.page.goto(`${world.local.workerUrl.replace('//', '//other.')}/student`);
    await student.button('Sign in with my passkey').waitFor();
    expect(await student.button('Create a passkey').count()).toBe(0);
    const elsewhere = student.page.getByRole('link', { name: /^localhost/ });
    expect(await elsewhere.getAttribute('href')).toBe(`${world.local.workerUrl}/student`);
    await student.inspect('no-passkey-here');
  });

  test('inside an app says how to leave it, and stops nobody', () => leaveAnApp(world, newVisitor));

  test('waits for a throttled node, whose refusal it cannot read, and says so', async () => {
    const student = await newVisitor();
    await student.page.goto('/student');
    await student.button('Continue as Alice').waitFor();
    await world.control.setFault('sui', { kind: 'throttle', requests: 1, perMs: 60_000 });
    await student.button('Continue as Alice').click();
    await student.text(/The network is limiting requests/).waitFor();
    await student.inspect('throttled');
    await world.control.clearFaults();
    await student.button('Open').first().waitFor();
  });
});

describe('an employer with a link', () => {
  test('sees the verdict, the chain, the claims and the pages, and checks a file without sending it', async () => {
    const employer = await newVisitor({ lacks: [], userAgent: IN_LINKEDIN });
    const { page, requests } = employer;
    const { link } = await share();
    await page.goto(link);
    await page.getByAltText('Page 1 of the document').waitFor();
    expect(await page.getByRole('main').innerText()).toMatch(
      /^Valid diploma\s+Alice Example.*Example University\nFaculty of Engineering\nOffice of the Registrar.*Alice Example.*7 days/s,
    );
    await employer.inspect('link');
    expect(await page.getByText('inside LinkedIn').count()).toBe(0);
    expect(await employer.button('Download the original').count()).toBe(0);
    const scripts = requests.filter((request) => request.url().endsWith('.js'));
    const sizes = await Promise.all(
      scripts.map(async (it) => (await (await it.response())!.body()).length),
    );
    expect(sizes.reduce((a, b) => a + b)).toBeLessThan(400_000);

    const before = requests.length;
    await page.getByLabel('choose a file').setInputFiles(upload('sent.pdf', diploma.bytes));
    await employer.text('sent.pdf is the issued document').waitFor();
    const dataTransfer = await page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(['forged'], '<i>forged</i>.pdf'));
      return transfer;
    });
    await page.dispatchEvent('main', 'drop', { dataTransfer });
    await employer.text('<i>forged</i>.pdf is not the issued file').waitFor();
    expect(requests.slice(before).filter((it) => it.method() !== 'GET')).toEqual([]);
    const sent = requests.map((it) => `${it.url().replace(/#.*/, '')} ${it.postData()}`).join();
    expect(sent).not.toContain(link.slice(-80, -50));
  });

  test('reads, searches, enlarges and prints the pages, and keeps a report', async () => {
    const employer = await newVisitor({ timezoneId: 'Asia/Kolkata' });
    const { page, requests } = employer;
    await page.setViewportSize({ ...PHONE, height: 600 });
    await page.goto((await share({ id: transcript.id, show: ['student.name'] })).link);
    await page.getByAltText('Page 2 of the document').waitFor();
    expect((await page.getByAltText('Page 1 of').boundingBox())!.y).toBeLessThan(450);
    await employer.text(/^Checked on .* GMT\+5:30$/).waitFor();
    const later = requests.map((it) => it.url()).filter((url) => url.includes('/pages/2'));
    expect(later).toEqual([expect.stringContaining('utcOffset=330')]);
    expect(await page.getByRole('figure').first().ariaSnapshot()).toContain('Alice Example');

    await employer.button('Zoom').click();
    expect((await page.getByAltText('Page 1 of').boundingBox())!.width).toBeGreaterThan(450);
    await employer.field('Search the document').fill('EXAMPLE álice');
    await employer.button('Page 2').waitFor();
    await employer.inspect('link-search');
    const [facts, ...sheets] = await employer.print('link');
    expect(facts).toMatch(/Valid transcript[^]*Office of the Registrar/);
    expect(sheets).toEqual(['', '']);

    const { name, bytes } = await employer.download(employer.button(/verification report/));
    expect(name).toMatch(/^Verification report - Alice Example - [\d-]{10}\.pdf$/);
    const [report] = await readPageTexts({ bytes, mediaType: 'application/pdf' });
    expect(report).toMatch(/GMT\+5:30\nValid transcript\nAlice Example/);
    await page.goto(/http\S+/.exec(report!)![0]);
    await employer.text('has not changed since the report was made').waitFor();
    await employer.inspect('report-again');

    expect((await page.goto('/v/diploma'))!.status()).toBe(404);
    await employer.heading('There is no page at this address').waitFor();
    await employer.inspect('missing');
  });

  test('is never given a part of a long document as the whole, on paper', async () => {
    const lines = Array.from({ length: 16 }, (_, at) => `Term ${at + 1}`);
    const { id } = await world.issue({ document: textDocument(lines.join('\f')) });
    const employer = await newVisitor();
    const { page } = employer;
    await page.addInitScript(() => (window.print = () => void (document.title = 'Printing')));
    const error = { code: 'storage_unavailable', message: `Walrus lost ${id}.` };
    await page.route('**/pages/2/*', (it) => it.fulfill({ status: 503, json: { error } }));
    await page.goto((await share({ id })).link);
    await page.getByAltText('Page 12 of the document').waitFor();
    await employer.text('A service did not answer').waitFor();
    await employer.inspect('link-page-failed');
    const sheets = await employer.print('link-part');
    expect([sheets.length, sheets[0]]).toEqual([12, expect.stringContaining('lacks 5 of')]);

    await page.unrouteAll();
    await employer.button('Print').click();
    await expect.poll(() => page.title(), { timeout: 60_000 }).toBe('Printing');
    expect(await page.getByRole('img', { name: /^Page/ }).count()).toBe(16);
    await employer.button('Text').click();
    expect((await employer.text('Term 16').boundingBox())!.width).toBeGreaterThan(100);
  });

  test('gives the PIN once, and spends one visit on a lost answer, two documents and a reload', async () => {
    const id = [diploma.id, transcript.id];
    const { link } = await share({ id, pin: '2468', visits: 1, download: true });
    const employer = await newVisitor();
    await employer.page.goto(link);
    await employer.tabTo(employer.field('PIN'));
    await employer.page.keyboard.type('1111\n');
    await employer.text('That PIN is wrong. 4 tries are left.').waitFor();
    await employer.inspect('link-pin');
    await employer.field('PIN').fill('2468');
    const open = () => employer.button('Open').click();
    await employer.loseAnswer(/v1\/visits/, open, employer.button('Try again'));
    await employer.heading('Not every document could be checked').waitFor();
    await employer.button('Try again').click();
    await employer.heading('Both documents are valid').waitFor();
    await employer.page
      .getByLabel('choose a file')
      .setInputFiles(upload('t.pdf', transcript.bytes));
    await employer.text('t.pdf is the issued document, byte for byte. It is document 2.').waitFor();

    await employer.page.reload();
    await employer.tab('2. Transcript');
    await employer.page.getByAltText('Page 1 of the document').waitFor();
    await employer.inspect('link-two');
    const saved = await employer.download(employer.button('Download the original'));
    expect([saved.name, saved.bytes.equals(transcript.bytes)]).toEqual(['transcript.pdf', true]);
    await expect(visit(link, { pin: '2468' })).rejects.toMatchObject(
      failure('link_ended', /many times/),
    );
  });

  test('sees at once that a later document is revoked, and keeps a report of all', async () => {
    const { id } = await world.issue();
    const { link } = await share({ id: [diploma.id, id] });
    await world.client.revoke({ signer: world.registrar, id });
    const employer = await newVisitor();
    await employer.page.goto(link);
    await employer.heading('Document 2 of 2: Revoked').waitFor();
    await employer.inspect('link-two-revoked');
    const { bytes } = await employer.download(employer.button(/verification report/));
    const pages = await readPageTexts({ bytes, mediaType: 'application/pdf' });
    expect(pages.join()).toMatch(new RegExp(`2 of 2: Revoked[^]*${diploma.id}[^]*${id}`));

    await employer.page.goto(link.slice(0, -43));
    await employer.heading('This link is incomplete').waitFor();
    const { proof } = await world.client.prove({
      signer: world.alice,
      id: diploma.id,
      show: ['degree'],
    });
    await employer.page.goto(`/p#${proof.slice(0, -9)}`);
    await employer.heading('This proof is incomplete').waitFor();
    await employer.inspect('proof-incomplete');
  });

  test('gets a page of its own for suspended, revoked, ended and could not check', async () => {
    const { id } = await world.issue({ claims: { 'student.name': 'Alice Example' } });
    const { link, grant } = await share({ id });
    const employer = await newVisitor();
    const by = { signer: world.registrar, id };
    const steps = {
      Suspended: () => world.client.suspend({ ...by, reason: 'under_review' }),
      Revoked: () => world.client.revoke({ ...by, reason: 'misconduct' }),
      'This link has ended': async () => {
        await world.client.reinstate(by);
        await world.client.unshare({ signer: world.alice, id, grant });
      },
      'Could not check': () => world.control.setFault('sui', { kind: 'status', status: 503 }),
    };
    await employer.page.goto(link);
    await employer.heading(/^Valid diploma/).waitFor();
    for (const [title, cause] of Object.entries(steps)) {
      await cause();
      await employer.page.reload();
      await employer.heading(title).waitFor();
      expect(await employer.page.getByRole('img', { name: /^Page/ }).count()).toBe(0);
      await employer.inspect(`link-${title.split(' ').at(-1)!.toLowerCase()}`);
    }
  });
});

test('a later term is noted for verifiers, and a student is told of a hold and a former name', () =>
  termsAndNotices(world, newVisitor));

test('a receiver asks, a graduate answers and orders, and the inbox opens it until access ends', () =>
  askAndAnswer(world, newVisitor));

test('a graduate who lost their passkey recovers, restores a backup and orders, with no coins', () =>
  recoverOrderAndRestore(world, newVisitor));

import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { describe, expect, test, vi } from 'vitest';
import { sha256 } from '../../../src/base/bytes.ts';
import { memoryJournal } from '../../../src/base/journal.ts';
import { createContext } from '../../../src/context.ts';
import {
  costOf,
  enoughFor,
  MAX_DOCUMENT_BYTES,
  SheepskinError,
  type IssueOptions,
} from '../../../src/index.ts';
import { certifierFor, executeAs } from '../../../src/walrus/certifier.ts';
import { issueUnderSpelling } from '../../support/dishonest.ts';
import { COIN, failure, textDocument, useWorld } from '../../support/world.ts';

const world = useWorld();

async function newRegistrar(amounts: { sui?: bigint; wal?: bigint }) {
  const signer = await world.funded(Ed25519Keypair.generate(), amounts);
  await world.client.accredit({
    signer: world.faculty,
    holder: signer.toSuiAddress(),
    name: 'Annex',
    right: 'attest',
  });
  return signer;
}

async function expectUnpaidRefusal(options: Partial<IssueOptions>, code: string, message: RegExp) {
  const signer = options.signer ?? world.registrar;
  const before = await world.balances(signer);
  await expect(world.issue(options)).rejects.toMatchObject(failure(code, message));
  expect(await world.balances(signer)).toEqual(before);
}

describe('a request that cannot succeed names the cause before anything is paid', () => {
  const cases: [string, Partial<IssueOptions>, string, RegExp][] = [
    [
      'an empty file',
      { document: textDocument('', 'blank.pdf') },
      'empty_document',
      /blank\.pdf is empty/,
    ],
    [
      'an oversized file',
      { document: { name: 'big.pdf', bytes: new Uint8Array(MAX_DOCUMENT_BYTES + 1) } },
      'document_too_large',
      /32 MiB/,
    ],
    ['a truncated address', { to: '0x1234' }, 'invalid_address', /0x1234/],
    ['the zero address', { to: `0x${'0'.repeat(64)}` }, 'invalid_address', /zero/],
    ['an empty serial', { serial: '  ' }, 'invalid_input', /serial is empty/],
    ['a kind with spaces', { kind: 'my diploma' }, 'invalid_input', /cannot be a kind/],
    ['too long a storage period', { epochs: 54 }, 'invalid_input', /1 to 53/],
    [
      'a property outside the scope',
      { claims: { 'graduation.year': 2026, 'degree.phd': 'completed' } },
      'out_of_scope',
      /degree\.phd .*not accredited/,
    ],
    [
      'a public value outside the scope',
      { claims: { 'graduation.year': 1950 } },
      'out_of_scope',
      /graduation\.year .*above 1950/,
    ],
    [
      'a sealed value outside the scope',
      { claims: { 'grade.gpa': '4.01' } },
      'out_of_scope',
      /grade\.gpa .*at most 4\.00\./,
    ],
    [
      'an unknown property',
      { claims: { 'degree.wizard': 'completed' } },
      'out_of_scope',
      /no property "degree\.wizard"/,
    ],
    [
      'text for a number',
      { claims: { 'graduation.year': 'soon' } },
      'invalid_claim',
      /whole number/,
    ],
    ['an ambiguous grade', { claims: { 'grade.gpa': 4 } }, 'invalid_claim', /ambiguous/],
    [
      'too many sealed claims',
      { claims: { 'transcript.courses': 'x'.repeat(16_000) } },
      'invalid_claim',
      /limit/,
    ],
    [
      'an empty name',
      { claims: { 'transcript.courses': { '': 'x' } } },
      'invalid_claim',
      /reserved/,
    ],
    [
      'a reserved name',
      { claims: { 'transcript.courses': { _sd: ['x'] } } },
      'invalid_claim',
      /reserved/,
    ],
  ];
  test.each(cases)('%s', (_, options, code, message) =>
    expectUnpaidRefusal(options, code, message),
  );

  test.each(['stranger', 'faculty'] as const)('the %s as issuer', (who) =>
    expectUnpaidRefusal({ signer: world[who] }, 'not_authorized', /not accredited to issue/),
  );

  test.each([
    ['SUI', { sui: COIN / 100n, wal: 100n * COIN }],
    ['WAL', { sui: COIN, wal: 1n }],
  ])('too little %s', async (coin, amounts) => {
    const signer = await newRegistrar(amounts);
    await expectUnpaidRefusal(
      { signer },
      'insufficient_funds',
      new RegExp(`has too little ${coin} \\([^)]*\\)\\.$`),
    );
  });

  test('a student with no gas', async () => {
    const signer = Ed25519Keypair.generate();
    const { id } = await world.issue({ to: signer.toSuiAddress() });
    const sharing = world.client.grant({
      signer,
      id,
      to: world.bob.toSuiAddress(),
      duration: '1d',
    });
    await expect(sharing).rejects.toMatchObject(failure('insufficient_funds', /too little SUI/));
  });

  test("an ID that is unknown, malformed, or some other object's", async () => {
    const { client, alice: signer, config } = world;
    for (const id of [`0x${'ab'.repeat(32)}`, config.versionId, config.packageId]) {
      await expect(client.open({ signer, id })).rejects.toMatchObject(
        failure('not_found', /no credential/),
      );
      expect((await client.verify({ id })).verdict).toBe('not_found');
    }
    await expect(client.open({ signer, id: 'abc' })).rejects.toMatchObject(
      failure('invalid_input', /not an ID/),
    );
  });
});

describe('issuing', () => {
  test('the same kind, serial and document again returns the first ID and pays nothing', async () => {
    const first = await world.issue({ serial: 'Å-007' });
    const before = await world.balances(world.registrar);
    const document = textDocument('Diploma Å-007', 'renamed.txt');
    const request = { signer: world.registrar, to: world.alice.toSuiAddress(), document };
    const again = await world.clientWith().issue({ ...request, serial: ' A\u030a-007 ' });
    expect(again).toMatchObject({
      id: first.id,
      blobId: first.blobId,
      alreadyIssued: true,
      warnings: [],
    });

    const redirected = await world.issue({ serial: 'Å-007', to: world.bob.toSuiAddress() });
    expect(redirected).toMatchObject({ id: first.id, warnings: [{ code: 'differs_from_first' }] });
    expect(await world.balances(world.registrar)).toEqual(before);
  });

  test('another document is refused under the same kind and serial, and taken under another kind', async () => {
    const { id, serial } = await world.issue();
    const document = textDocument('Something else');
    await expectUnpaidRefusal({ serial, document }, 'already_issued', new RegExp(id));
    expect((await world.issue({ serial, document, kind: 'transcript' })).id).not.toBe(id);
  });

  test('a serial is the same student however it is typed, and however a release stored it', async () => {
    const { client, registrar: signer } = world;
    const document = textDocument('Diploma of Kim Typed');
    const { id } = await world.issue({ serial: '#1042', document });
    for (const serial of ['1042', '# 1042', '１０４２', '1042.0']) {
      expect(await world.issue({ serial, document }), serial).toMatchObject({
        id,
        alreadyIssued: true,
      });
      expect(await client.list({ signer, serial }), serial).toMatchObject([{ id, serial: '1042' }]);
    }

    const stored = await issueUnderSpelling(world, '#1043', document);
    expect(await world.issue({ serial: '1043', document })).toMatchObject({
      id: stored,
      alreadyIssued: true,
    });
    expect(await client.list({ signer, serial: '1043' })).toMatchObject([{ id: stored }]);
  });

  test('an amendment whose file and name disagree says so, though the serial is right', async () => {
    const text = (name: string) => textDocument(`${name}, student number 55001`);
    const claims = { 'student.name': 'Ana Prior' };
    const { id } = await world.issue({ serial: '55001', document: text('Ana Prior'), claims });
    const missing = async (options: object) => {
      const plan = await world.client.planAmend({
        signer: world.registrar,
        id,
        document: text('Ana Later'),
        ...options,
      });
      return plan.warnings.map(({ code, message }) => [code, /"Ana \w+"/.exec(message)?.[0]]);
    };
    expect(await missing({})).toEqual([['student_not_named', '"Ana Prior"']]);
    expect(await missing({ name: 'Ana Later' })).toEqual([]);
    expect(await missing({ claims: { 'student.name': 'Ana Later' } })).toEqual([]);
    expect(
      await missing({ document: text('Ana Prior'), claims: { 'student.name': 'Ana Later' } }),
    ).toEqual([['student_not_named', '"Ana Later"']]);
  });

  test("a plan does not write over a colleague's later correction", async () => {
    const { client, registrar: signer } = world;
    const { id } = await world.issue();
    const plan = await client.planAmend({
      signer,
      id,
      document: textDocument('Mine'),
      force: true,
    });
    expect(await client.batch.run({ plan })).toMatchObject({ amended: 1 });
    expect(await client.batch.run({ plan })).toMatchObject({ amended: 0 });
    await client.amend({ signer, id, document: textDocument('Theirs') });
    await expect(client.batch.run({ plan })).rejects.toMatchObject(
      failure('wrong_state', /has changed since/),
    );
  });

  test('takes a document of the largest size', async () => {
    const bytes = new Uint8Array(MAX_DOCUMENT_BYTES).fill(7).fill(9, -1);
    const { id } = await world.issue({ document: { bytes, name: 'scan.bin' } });
    const opened = await world.client.open({ signer: world.alice, id });
    expect(await sha256(opened.bytes)).toEqual(await sha256(bytes));
  });

  test('works with no more than the funds that it asks for, and twice at once', async () => {
    const signer = await newRegistrar({ wal: 100n * COIN });
    const refusal = await world.issue({ signer }).catch((error) => error);
    const needed = Number(/about ([\d.]+) is needed/.exec(refusal.message)![1]);
    await world.control.fund(signer.toSuiAddress(), { sui: BigInt(Math.round(needed * 1e9)) });
    await world.issue({ signer });
    await world.control.fund(signer.toSuiAddress(), { sui: COIN });
    await Promise.all([world.issue({ signer }), world.issue({ signer })]);
    expect(await world.client.list({ signer })).toHaveLength(3);
  });

  test("keeps a record that the office can read, and the student's list shows only public claims", async () => {
    const claims = { 'student.name': 'Zoë Öztürk', 'grade.gpa': '3.7', 'field.engineering': true };
    const { id, serial } = await world.issue({ to: world.bob.toSuiAddress(), claims });
    const issued = await world.clientWith().list({ signer: world.registrar });
    expect(issued.find((entry) => entry.id === id)).toMatchObject({
      role: 'issuer',
      serial,
      name: 'Zoë Öztürk',
      claims: { 'grade.gpa': 370, 'field.engineering': 'true' },
    });
    const [held] = await world.client.list({ signer: world.bob });
    expect(held).toMatchObject({ id, role: 'holder', kind: 'diploma', verdict: 'valid' });
    expect(held.claims).toEqual({ 'field.engineering': 'true' });
  });

  test("leaves nothing personal in the sandbox's chain or blobs", async () => {
    const secrets = {
      text: 'Conferred upon Wilhelmina',
      file: 'wilhelmina-featherstone.txt',
      serial: 'MATRIC-8675309',
      name: 'Wilhelmina Featherstone',
      title: 'Bachelor of Xenolinguistics',
      recipient: 'Umbrella Holdings',
      purpose: 'Background screening',
    };
    const { id, bytes } = await world.issue({
      document: textDocument(secrets.text, secrets.file),
      serial: secrets.serial,
      claims: {
        'student.name': secrets.name,
        'degree.title': secrets.title,
        'degree.master': 'in_progress',
      },
    });
    const { recipient, purpose } = secrets;
    await world.client.share({ signer: world.alice, id, duration: '1d', recipient, purpose });

    const folder = join(world.home.directory, 'sandbox');
    const files = (await readdir(folder, { recursive: true, withFileTypes: true })).filter((file) =>
      file.isFile(),
    );
    const stored = await Promise.all(
      files.map((file) => readFile(join(file.parentPath, file.name))),
    );
    const isStored = (needle: Buffer) =>
      encodings(needle).some((form) => stored.some((file) => file.includes(form)));

    // What is public is found, so the search does see into the stored state.
    expect(isStored(Buffer.from('Faculty of Engineering'))).toBe(true);
    expect(Object.values(secrets).filter((secret) => isStored(Buffer.from(secret)))).toEqual([]);
    expect(isStored(Buffer.from(await sha256(bytes)))).toBe(false);
  });
});

/** Raw, hexadecimal, and base64 at each of its three alignments. */
function encodings(needle: Buffer) {
  const shifted = [0, 1, 2].map((skip) => needle.subarray(skip).toString('base64').slice(0, -4));
  return [needle, needle.toString('hex'), ...shifted];
}

test('a warning is heard in time to stop, and a link is made even if its check fails', async () => {
  const document = { bytes: Buffer.from('II*\0'), name: 'scan.tif' };
  const onWarnings: IssueOptions['onWarnings'] = ([first]) => {
    throw new SheepskinError('no_preview', first!.message);
  };
  await expectUnpaidRefusal({ document, onWarnings }, 'no_preview', /cannot show scan.tif/);

  const { id } = await world.issue();
  const before = await world.balances(world.registrar);
  const amending = world.client.amend({ signer: world.registrar, id, document, onWarnings });
  await expect(amending).rejects.toMatchObject({ code: 'no_preview' });
  expect(await world.balances(world.registrar)).toEqual(before);

  const client = world.clientWith({ checkPreview: () => Promise.reject(new Error('No fonts.')) });
  const { warnings } = await client.share({ signer: world.alice, id, duration: '1h' });
  expect(warnings).toMatchObject([{ code: 'preview_unchecked' }]);
});

test('a budget pays for about as many diplomas as it says', async () => {
  const { admin } = world.client;
  const signer = await newRegistrar({});
  const address = signer.toSuiAddress();
  const { alone } = await admin.prices({ address });
  const topUp = { signer: world.university, to: address };
  await expect(admin.topUp({ ...topUp, amount: costOf(10 ** 9, alone) })).rejects.toMatchObject(
    failure('insufficient_funds'),
  );
  await admin.topUp({ ...topUp, amount: costOf(100, alone) });
  expect(enoughFor(await admin.balance(address), alone)).toBe(100);
  await world.issue({ signer, document: textDocument('x'.repeat(199_000)) });
  expect(enoughFor(await admin.balance(address), alone)).toBeOneOf([98, 99]);
});

test('a key in the journal certifies the upload, is found again after a failure, and keeps nothing', async () => {
  const signer = await newRegistrar({ sui: COIN, wal: COIN });
  await world.issue({ signer, to: null });
  const signing = vi.spyOn(signer, 'signTransaction');
  const options = { journal: memoryJournal(), selfCertifying: true };
  const issue = () =>
    world
      .clientWith(options)
      .issue({ signer, to: null, serial: 'C-1', document: textDocument('Diploma') });
  signing.mockImplementationOnce(async (bytes) => {
    await world.control.setFault('relay', { kind: 'dead' });
    return Ed25519Keypair.prototype.signTransaction.call(signer, bytes);
  });
  await expect(issue()).rejects.toMatchObject(failure('storage_unavailable'));
  await world.control.clearFaults();
  const { wal } = await world.balances(signer);
  await issue();
  expect(signing).toHaveBeenCalledTimes(2);
  expect((await world.balances(signer)).wal).toBe(wal);
  const context = createContext(world.sui, { ...world.config, ...options });
  const certifier = await certifierFor(context, signer.toSuiAddress());
  expect(await world.balances(certifier!)).toEqual({ sui: 0n, wal: 0n });

  // With no gas of its own, it gets some from the payer.
  await executeAs(
    context,
    { certifier: certifier!, payer: signer },
    () => undefined,
    async () => undefined,
  );
  expect(signing).toHaveBeenCalledTimes(3);
  expect(await world.balances(certifier!)).toEqual({ sui: 0n, wal: 0n });
});

import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { writePrivate } from '../../../cli/files.ts';
import { fromUtf8, randomBytes, toBase64Url, utf8 } from '../../../src/base/bytes.ts';
import { createContext } from '../../../src/context.ts';
import { ANSWER_NOTES } from '../../../src/formats/inbox-words.ts';
import { linkKeypair, parseLink } from '../../../src/formats/link.ts';
import { sealTo } from '../../../src/seal/seal.ts';
import { identities } from '../../../src/sui/ids.ts';
import { newFederation } from '../../support/federation.ts';
import { DAY, failure, textDocument, useWorld } from '../../support/world.ts';
import { newDesk } from './desk.ts';

const world = useWorld({ worker: true, orders: true });
const claims = { 'student.name': 'Alice Example' };
let diploma: Awaited<ReturnType<typeof world.issue>>;
let transcript: typeof diploma;

beforeAll(async () => {
  diploma = await world.issue({ claims, serial: 'A-1' });
  transcript = await world.issue({
    claims,
    serial: 'A-1',
    kind: 'transcript',
    document: textDocument('Grades A-1'),
  });
  await world.client.orders.setUp({ signer: world.registrar, fee: '0' });
});

const refusal = (code: string, reason: string) => ({ ...failure(code), details: { reason } });
const linkTo = async (id: string) =>
  (await world.client.share({ signer: world.alice, id, duration: '1d' })).link;

/** The worker is out of reach for requests whose address ends so. */
function cutOff(ending: string, instead?: () => Response) {
  const real = fetch;
  vi.stubGlobal('fetch', (...args: Parameters<typeof fetch>) =>
    String(args[0]).endsWith(ending)
      ? Promise.resolve(instead?.() ?? new Response('', { status: 502 }))
      : real(...args),
  );
}

/** The worker lists other answers than it has, numbered from 1. */
function listAs(change: (answers: object[]) => object[]) {
  const real = fetch;
  vi.stubGlobal('fetch', async (...args: Parameters<typeof fetch>) => {
    const response = await real(...args);
    if (!String(args[0]).endsWith('/contents')) return response;
    const page = await response.json();
    const answers = change(page.answers).map((it, index) => ({ ...it, number: index + 1 }));
    return Response.json({ ...page, answers });
  });
}

describe('an answer', () => {
  test('takes one signature and no coins, and brings the checked originals', async () => {
    const desk = await newDesk(world);
    const graduate = Ed25519Keypair.generate();
    const own = await world.issue({
      claims: { 'student.name': 'Zoë Ng' },
      to: graduate.toSuiAddress(),
    });
    const signatures = vi.spyOn(graduate, 'signWithIntent');
    await world
      .clientWith({ sponsored: true })
      .answer({ signer: graduate, request: desk.request.link, id: own.id, reference: 'APP-1' });
    expect(signatures).toHaveBeenCalledOnce();
    await desk.answer([diploma.id, transcript.id], 'APP-2');

    const { documents } = await desk.pull();
    expect(documents).toMatchObject([
      { reference: 'APP-1', name: 'Zoë Ng', verdict: 'valid', change: 'new', isOpen: true },
      { reference: 'APP-2', name: 'Alice Example', verdict: 'valid', kind: 'diploma' },
      { reference: 'APP-2', verdict: 'valid', kind: 'transcript', answer: 2, document: 2 },
    ]);
    expect(documents.map(({ file }) => desk.files.get(file!))).toEqual([
      own.bytes,
      diploma.bytes,
      transcript.bytes,
    ]);
    const [header, first] = desk.index();
    expect(header!.slice(0, 4)).toEqual(['"app ref"', '"ref"', '"type"', '"Filename"']);
    expect(first!.slice(0, 4)).toEqual([
      '"APP-1"',
      '"APP-1"',
      '"diploma"',
      `"${documents[0]!.file}"`,
    ]);
    expect(await desk.inbox.list({ signer: desk.signer, search: 'zoe' })).toMatchObject([
      { reference: 'APP-1' },
    ]);
  });

  test("is on chain for keys of its own, and the worker's files say nothing of it", async () => {
    const desk = await newDesk(world, { name: 'Secretive Hiring' });
    const own = await world.issue({ claims });
    for (const reference of ['PRIVATE-REF-1', 'PRIVATE-REF-2'.padEnd(100, '0')])
      await desk.answer(own.id, reference);

    const { grants } = await world.client.view.credential(own.id);
    expect(
      new Set([...grants.map(({ grantee }) => grantee), desk.signer.toSuiAddress()]).size,
    ).toBe(3);
    expect(grants[1]!.terms).toHaveLength(grants[0]!.terms.length);
    const folder = join(world.home.directory, 'sandbox/worker');
    const paths = (await readdir(folder, { recursive: true })).filter((it) =>
      /InboxState.*sqlite/.test(it),
    );
    const stored = (
      await Promise.all(paths.map((it) => readFile(join(folder, it), 'latin1')))
    ).join();
    expect(stored).toContain(desk.request.id);
    const onChain = grants
      .flatMap(({ terms, note }) => [terms, note].map((it) => Buffer.from(it).toString('latin1')))
      .join();
    for (const secret of [
      'PRIVATE-REF',
      'Secretive',
      own.id.slice(2),
      grants[0]!.grantee.slice(2),
    ]) {
      expect(stored + onChain).not.toContain(secret);
    }
  });

  test('with the longest texts fits every limit, and its file can be written', async () => {
    const [text, name] = [(length: number) => '吉'.repeat(length), '𠮷'.repeat(50)];
    const desk = await newDesk(world, { name: text(120), purpose: text(300) });
    const own = await world.issue({ claims: { 'student.name': name } });
    await desk.answer(own.id, '𠮷'.repeat(24) + text(52));
    const [pulled] = (await desk.pull()).documents;
    expect(pulled).toMatchObject({ verdict: 'valid', name });
    await writePrivate(join(world.home.directory, pulled!.file!), own.bytes);
  });

  test('of pages opens through the worker, is in the graduate’s list, and ends when they end it', async () => {
    const desk = await newDesk(world, { originals: false });
    const made = await desk.answer(diploma.id, 'APP-3', { duration: '2d' });
    expect(made.warnings).toMatchObject([{ code: 'less_than_asked' }]);

    const { pages, original } = await desk.inbox.open({ signer: desk.signer, answer: 1 });
    expect(original).toBeNull();
    expect(await pages!.visit.text(1)).toContain('Diploma A-1');
    await expect(pages!.visit.download()).rejects.toMatchObject(failure('download_not_allowed'));
    expect((await desk.pull()).documents).toMatchObject([
      { name: 'Alice Example', verdict: 'valid', file: null },
    ]);
    const share = (await world.client.shares({ signer: world.alice, id: diploma.id })).at(-1);
    expect(share).toMatchObject({
      state: 'active',
      terms: { recipient: 'Acme Admissions', answer: { reference: 'APP-3' } },
      log: { visits: 1 },
    });

    await world.client.unshare({ signer: world.alice, ...made });
    await expect(desk.inbox.open({ signer: desk.signer, answer: 1 })).rejects.toMatchObject(
      refusal('link_ended', 'link_withdrawn'),
    );
  });

  test('is refused before anything is shared if it is not what was asked for, or the request is closed', async () => {
    const desk = await newDesk(world, { kinds: ['transcript'], maxAge: '1ms' });
    const before = await world.client.view.credential(transcript.id);
    await expect(desk.answer(diploma.id, 'X')).rejects.toMatchObject(
      refusal('invalid_input', 'other_kind'),
    );
    await expect(desk.answer(transcript.id, 'X')).rejects.toMatchObject(
      refusal('invalid_input', 'too_old'),
    );
    const link = await linkTo(diploma.id);
    await desk.inbox.close({ signer: desk.signer, request: desk.request.link });
    await expect(desk.answer(transcript.id, 'X')).rejects.toMatchObject(
      refusal('wrong_state', 'request_closed'),
    );
    expect(await desk.post(link)).toMatchObject({
      error: { details: { reason: 'request_closed' } },
    });
    expect((await world.client.view.credential(transcript.id)).grants).toEqual(before.grants);
  });

  test('that did not reach the worker says so, and arrives once however it is sent again', async () => {
    const desk = await newDesk(world);
    const own = await world.issue({ claims });
    cutOff('/answers');
    await expect(desk.answer(own.id, 'APP-4')).rejects.toMatchObject(
      refusal('worker_unavailable', 'undelivered'),
    );
    vi.unstubAllGlobals();
    const states = async () =>
      (await world.client.shares({ signer: world.alice, id: own.id })).map(({ state }) => state);
    expect(await states()).toEqual(['undelivered']);

    await world.clientWith().redeliver({ signer: world.alice, id: own.id, grant: 1 });
    expect(await states()).toEqual(['active']);
    await desk.answer(own.id, 'APP-4');
    expect(await states()).toEqual(['active']);
    expect(await desk.list()).toMatchObject([{ verdict: 'valid' }]);
  });
});

describe('a pull', () => {
  test('fetches only what is new, and reports a revocation and a correction', async () => {
    const desk = await newDesk(world);
    const [revoked, corrected] = [await world.issue({ claims }), await world.issue({ claims })];
    await desk.answer([revoked.id, corrected.id, diploma.id], 'APP-5');
    await desk.pull();

    desk.keyRequests.count = 0;
    expect(await desk.pull()).toMatchObject({
      fetched: 0,
      documents: Array(3).fill({ change: null, verdict: 'valid' }),
    });
    expect(desk.keyRequests.count).toBe(0);

    await world.client.revoke({ signer: world.registrar, id: revoked.id });
    const document = textDocument('Corrected');
    await world.client.amend({ signer: world.registrar, id: corrected.id, document });
    const { documents, fetched } = await desk.pull();
    expect(fetched).toBe(1);
    expect(documents).toMatchObject([
      { verdict: 'revoked', change: 'verdict', name: 'Alice Example' },
      { verdict: 'valid', change: 'corrected', corrected: true },
      { change: null },
    ]);
    expect(desk.files.get(documents[1]!.file!)).toEqual(document.bytes);
    expect(
      desk
        .index()
        .slice(1)
        .map((row) => row[3]),
    ).toEqual(documents.slice(1).map(({ file }) => `"${file}"`));
    expect(await desk.inbox.open({ signer: desk.signer, answer: 1 })).toMatchObject({
      original: null,
      file: null,
      verification: { verdict: 'revoked' },
    });
    expect(await desk.inbox.open({ signer: desk.signer, answer: 1, document: 2 })).toMatchObject({
      file: documents[1]!.file,
      remarks: [ANSWER_NOTES.corrected],
    });
  });

  test.each(['dead', 'corrupt'] as const)(
    'asks two key servers of three, and all of them once one has been %s',
    async (kind) => {
      const desk = await newDesk(world);
      await desk.answer(diploma.id, 'APP-K');
      const asked = async () => {
        desk.files.clear();
        desk.keyRequests.count = 0;
        expect((await desk.pull()).fetched).toBe(1);
        return desk.keyRequests.count;
      };
      expect(await asked()).toBe(2);
      await world.control.setFault('seal-1', { kind });
      expect(await asked()).toBe(3);
      await world.control.setFault('seal-1', null);
      expect(await asked()).toBe(3);
    },
  );

  test('is not held up for good by documents that never open', async () => {
    const desk = await newDesk(world);
    const own = await world.issue({ claims });
    await desk.answer(own.id, 'LOST');
    await desk.answer(diploma.id, 'REAL');
    const [{ grantee }] = (await world.client.view.credential(own.id)).grants;
    const keyServerFetch: typeof fetch = async (url, init) =>
      String(init?.body).includes(grantee) ? new Response('', { status: 502 }) : fetch(url, init);
    const { inbox } = world.clientWith({ keyServerFetch });
    listAs(([lost, real]) => [...Array(15).fill(lost), real]);
    await inbox.list({ signer: desk.signer });
    vi.unstubAllGlobals();
    expect((await inbox.list({ signer: desk.signer })).at(-1)).toMatchObject({ verdict: 'valid' });
  });

  test('takes no answer for an earlier one that had its number', async () => {
    const desk = await newDesk(world);
    const own = await world.issue({ claims: { 'student.name': 'Bo Other' } });
    await desk.answer(diploma.id, 'FIRST');
    await desk.answer(own.id, 'SECOND');
    await desk.pull();
    listAs((answers) => answers.slice(1));
    const { signer, folder } = desk;
    const [pulled] = (await world.clientWith().inbox.pull({ signer, folder })).documents;
    vi.unstubAllGlobals();
    expect(pulled).toMatchObject({ reference: 'SECOND', name: 'Bo Other' });
    expect(desk.files.get(pulled!.file!)).toEqual(own.bytes);
  });

  test('keeps references and names as text', async () => {
    const desk = await newDesk(world);
    const own = await world.issue({ claims: { 'student.name': '=cmd|"x"!A1 ../..\\CON' } });
    await desk.answer(own.id, '../../@SUM("a")');
    await desk.answer(own.id, '=1+1');
    const { documents } = await desk.pull();
    for (const { file } of documents) expect(file).toMatch(/^\w[\w-]+\.txt$/);
    expect(
      desk
        .index()
        .slice(1)
        .map((row) => [row[0], row[4]]),
    ).toEqual([
      ['"../../@SUM(""a"")"', `"'=cmd|""x""!A1 ../..\\CON"`],
      [`"'=1+1"`, `"'=cmd|""x""!A1 ../..\\CON"`],
    ]);
  });

  test('lists what is forged, untrusted or unreadable as such, and goes on', async () => {
    const [desk, other] = [await newDesk(world), await newDesk(world, { originals: false })];
    const foreign = await (await newFederation(world)).issue();
    const own = await world.issue({ claims });
    const passedOn = await other.answer(own.id, 'BY-HAND');
    const [theirs] = await world.client.shares({ signer: world.alice, id: passedOn.id });

    await desk.post(await linkTo(own.id));
    await desk.post(await linkTo(own.id), randomBytes(200));
    await desk.post(await linkTo(own.id), {
      of: { ids: [foreign.id, `0x${'7'.repeat(64)}`, diploma.id] },
    });
    // Another receiver passes on what it was sent, with postage of its own.
    const { secret } = parseLink(theirs!.link!);
    await desk.post(await linkTo(diploma.id), {
      secret: toBase64Url(secret),
      of: { ids: [own.id] },
    });
    const link = await linkTo(own.id);
    const workerKey = toBase64Url(linkKeypair(parseLink(link).secret).getPublicKey().toRawBytes());
    expect(await desk.post(link, {}, { workerKey })).toMatchObject({
      error: { code: 'invalid_link' },
    });
    await desk.post(link, { workerKey });
    await desk.answer(own.id, 'REAL');

    const { documents } = await desk.pull();
    expect(documents.map(({ verdict, name }) => [verdict, name])).toEqual([
      ['tampered', null],
      ['unreadable', null],
      ['untrusted_federation', null],
      ['not_found', null],
      ['link_ended', null],
      ['tampered', null],
      ['unreadable', null],
      ['valid', 'Alice Example'],
    ]);
    expect(desk.index()).toHaveLength(2);
    expect(fromUtf8(desk.files.get('status.csv')!)).toContain('"unreadable"');
  });

  test('takes no answer under another reference than the student signed for', async () => {
    const desk = await newDesk(world, { originals: false });
    const { id } = await world.issue({ claims });
    await desk.answer(id, 'SIGNED');
    const [share] = await world.client.shares({ signer: world.alice, id });
    const secret = toBase64Url(parseLink(share!.link!).secret);
    await desk.post(await linkTo(id), { secret, reference: 'OTHER' });
    expect(await desk.list()).toMatchObject([{ verdict: 'valid' }, { verdict: 'tampered' }]);
  });

  test('says what it could not check, takes it up next time, and leaves a stranger’s folder alone', async () => {
    const desk = await newDesk(world);
    await desk.answer(transcript.id, 'APP-6');
    await desk.list();
    cutOff('/fetch_key');
    expect((await desk.pull()).documents).toMatchObject([{ verdict: 'unchecked', file: null }]);
    vi.unstubAllGlobals();
    expect((await desk.pull()).documents).toMatchObject([{ verdict: 'valid', change: 'new' }]);

    const other = await newDesk(world);
    await expect(
      other.inbox.pull({ signer: other.signer, folder: desk.folder }),
    ).rejects.toMatchObject(failure('invalid_input', /another account/));
    other.files.set('index.txt', utf8('Mine'));
    await expect(other.pull()).rejects.toMatchObject(failure('invalid_input', /no pull wrote/));
  });
});

describe('the worker', () => {
  test('takes an answer only with a live share of a trusted credential, and one for each share', async () => {
    const [desk, other] = [await newDesk(world), await newDesk(world)];
    const { client, issue } = await newFederation(world);
    const foreign = await client.share({
      signer: world.alice,
      id: (await issue()).id,
      duration: '1d',
    });
    const link = await linkTo(diploma.id);
    const noPostage = { error: { details: { reason: 'no_postage' } } };

    expect(await desk.post(foreign.link)).toMatchObject(noPostage);
    expect(await desk.post(link, {}, { postage: { id: transcript.id } })).toMatchObject(noPostage);
    expect(await desk.post(link, {}, { postage: { order: diploma.id } })).toMatchObject(noPostage);
    expect(await desk.post(link, {}, { sealed: 'AAAA' })).toMatchObject({
      error: { code: 'not_authorized' },
    });
    expect(await desk.post(link, randomBytes(1800))).toMatchObject({
      error: { code: 'invalid_input' },
    });
    // As from a configuration that names a key which the worker has since dropped.
    const worker = { ...world.config.worker!, publicKey: world.stranger.getPublicKey().toBase64() };
    const stale = await world
      .clientWith({ worker })
      .share({ signer: world.alice, id: diploma.id, duration: '1d' });
    expect(await desk.post(stale.link)).toMatchObject({ error: { code: 'wrong_state' } });
    expect(await desk.list()).toEqual([]);

    for (const reference of ['FIRST', 'SECOND'])
      expect(await desk.post(link, { reference })).toEqual({ isDelivered: true });
    expect(await other.post(link)).toMatchObject({ error: { code: 'wrong_state' } });
    expect(await desk.list()).toMatchObject([{ reference: 'FIRST' }]);
  });

  test('lets only the owner read or change an inbox, on any device', async () => {
    const desk = await newDesk(world);
    await desk.answer(diploma.id, 'APP-7');
    const { signer, request, addressee } = desk;
    const post = async (path: string, body: object) => {
      const url = `${world.local.workerUrl}/v1/inboxes/${addressee.address.inbox}/${path}`;
      return (
        await fetch(url, {
          method: 'POST',
          body: JSON.stringify(body),
          headers: { Authorization: 'Bearer guess' },
        })
      ).status;
    };
    const { signature } = await signer.signPersonalMessage(utf8('Anything else'));
    expect([
      await post('contents', { after: 0 }),
      await post(`requests/${request.id}/end`, { isDeleted: true }),
      await post('requests', { id: 'a'.repeat(16), locked: '', kept: '' }),
      await post('key', { address: signer.toSuiAddress(), sealed: '', signature }),
    ]).toEqual([403, 403, 403, 403]);

    const { inbox } = world.clientWith();
    expect(await inbox.requests({ signer })).toEqual([request]);
    expect(await inbox.list({ signer })).toMatchObject([{ reference: 'APP-7', verdict: 'valid' }]);
    await inbox.delete({ signer, request: request.id });
    expect(await desk.list()).toEqual([]);
    const shares = await world.client.shares({ signer: world.alice, id: diploma.id });
    expect(shares.at(-1)).toMatchObject({ state: 'active' });
    await expect(inbox.list({ signer: world.stranger })).rejects.toMatchObject(
      refusal('not_found', 'no_inbox'),
    );
  });

  test('cannot give the owner a secret of its own, or a graduate another request', async () => {
    const [desk, other] = [await newDesk(world), await newDesk(world)];
    const base = `${world.local.workerUrl}/v1/inboxes`;
    const { inbox } = desk.addressee.address;
    const { key } = await (await fetch(`${base}/${inbox}`)).json();
    const federation = await world.client.view.federation();
    const identity = identities.notes(desk.signer.toSuiAddress());
    const sealed = toBase64Url(
      await sealTo(createContext(world.sui, world.config), federation, identity, randomBytes(32)),
    );
    const swapped = await (
      await fetch(`${base}/${other.addressee.address.inbox}/requests/${other.request.id}`)
    ).json();

    cutOff(inbox, () => Response.json({ key: { ...key, sealed } }));
    await expect(world.clientWith().inbox.requests({ signer: desk.signer })).rejects.toMatchObject(
      failure('tampered', /not one that this account made/),
    );
    cutOff(desk.request.id, () => Response.json(swapped));
    await expect(desk.answer(diploma.id, 'X')).rejects.toMatchObject(failure('tampered'));
  });
});

describe('an order that answers a request', () => {
  const order = (desk: { request: { link: string } }, reference: string, signer = world.alice) =>
    world.clientWith({ sponsored: true }).orders.place({
      signer,
      from: world.registrar.toSuiAddress(),
      reference: 'A-1',
      answer: { request: desk.request.link, reference },
    });
  const fulfil = (id: string) =>
    world.client.orders.fulfil({
      signer: world.registrar,
      id,
      document: textDocument('Fresh grades'),
      serial: id,
      name: 'New Person',
      identityConfirmed: true,
    });

  test.for([true, false])(
    'arrives with no second visit, for a newcomer with no coins (originals: %s)',
    async (originals) => {
      const desk = await newDesk(world, { originals, kinds: ['transcript'], maxAge: '14d' });
      const student = Ed25519Keypair.generate();
      const { id } = await order(desk, 'ORD-1', student);
      expect(await order(desk, 'ORD-1', student)).toMatchObject({
        id,
        alreadyOrdered: true,
        warnings: [],
      });
      expect((await desk.pull()).documents).toMatchObject([
        { reference: 'ORD-1', verdict: 'ordered' },
      ]);
      expect(await world.client.orders.consents({ signer: student })).toMatchObject([
        { order: id, isDelivered: true, terms: { recipient: 'Acme Admissions' } },
      ]);

      await desk.inbox.close({ signer: desk.signer, request: desk.request.id });
      await fulfil(id);
      const [pulled] = (await desk.pull()).documents;
      expect(pulled).toMatchObject({
        verdict: 'valid',
        name: 'New Person',
        change: 'new',
        notes: [],
        isOriginal: originals,
      });
      const shares = await world.client.shares({ signer: student });
      expect(shares).toMatchObject([
        { state: 'active', ids: [pulled!.id], terms: { answer: { reference: 'ORD-1' } } },
      ]);
    },
  );

  test('is an order of its own for each receiver, whose consent can be withdrawn', async () => {
    const [kept, withdrawn] = [await newDesk(world), await newDesk(world)];
    const student = Ed25519Keypair.generate();
    const [first, second] = [
      await order(kept, 'ORD-2', student),
      await order(withdrawn, 'ORD-2', student),
    ];
    await world
      .clientWith({ sponsored: true })
      .orders.withdrawConsent({ signer: student, id: second.id });
    expect(await withdrawn.list()).toMatchObject([{ verdict: 'not_sent' }]);
    expect(await kept.list()).toMatchObject([{ verdict: 'ordered' }]);

    const { transcript } = await fulfil(second.id);
    expect((await world.client.view.credential(transcript!)).grants).toEqual([]);
    await world.client.orders.decline({ signer: world.registrar, id: first.id });
    expect(await kept.list()).toMatchObject([{ verdict: 'not_sent' }]);
  });

  test('is no postage at an office that the worker does not trust', async () => {
    const desk = await newDesk(world);
    const { client, registrar } = await newFederation(world);
    await client.orders.setUp({ signer: registrar, fee: '0' });
    const answer = { request: desk.request.link, reference: 'X' };
    await expect(
      client.orders.place({
        signer: world.alice,
        from: registrar.toSuiAddress(),
        reference: 'X',
        answer,
      }),
    ).rejects.toMatchObject(refusal('not_authorized', 'no_postage'));
  });

  test('that did not reach the worker arrives when it is placed again, and is paid for once', async () => {
    const desk = await newDesk(world);
    cutOff('/answers');
    await expect(order(desk, 'ORD-3')).rejects.toMatchObject(
      refusal('worker_unavailable', 'undelivered'),
    );
    vi.unstubAllGlobals();
    expect(await order(desk, 'ORD-3')).toMatchObject({ alreadyOrdered: true });
    expect(await desk.list()).toMatchObject([{ verdict: 'ordered' }]);
  });

  // It moves the clock.
  test('says when it is placed again that its consent has expired', async () => {
    const [desk, other] = [await newDesk(world), await newDesk(world)];
    const signer = await world.funded();
    const { id } = await order(desk, 'ORD-4', signer);
    await world.control.advanceClock(31 * DAY);
    const ended = { warnings: [{ message: expect.stringContaining('no longer answers') }] };
    expect(await desk.list()).toMatchObject([{ verdict: 'not_sent' }]);
    expect(await order(desk, 'ORD-4', signer)).toMatchObject(ended);

    await other.answer((await fulfil(id)).transcript!, 'ELSEWHERE', { signer });
    expect(await order(desk, 'ORD-4', signer)).toMatchObject(ended);
  });
});

// Last, since it moves the clock.
test('after access ends nothing opens, and the folder still follows what it holds', async () => {
  const desk = await newDesk(world, { duration: '1d' });
  const [kept, corrected, missed] = [
    await world.issue({ claims }),
    await world.issue({ claims }),
    await world.issue({ claims }),
  ];
  await desk.answer([kept.id, corrected.id], 'APP-8');
  await desk.pull();
  const late = await desk.answer(missed.id, 'APP-9');
  await world.control.advanceClock(2 * DAY);
  await world.client.amend({
    signer: world.registrar,
    id: corrected.id,
    document: textDocument('Corrected'),
  });

  const { signer, folder } = desk;
  await expect(desk.inbox.open({ signer, answer: 1 })).rejects.toMatchObject(
    refusal('link_ended', 'link_expired'),
  );
  // On another machine, which has the folder and no cache.
  expect((await world.clientWith().inbox.pull({ signer, folder })).documents).toMatchObject([
    { verdict: 'valid', name: 'Alice Example', isOpen: false, change: null },
    { verdict: 'superseded', corrected: true, change: 'corrected' },
    { verdict: 'link_ended', name: null, file: null },
  ]);
  expect(desk.index()).toHaveLength(2);

  await world.client.extend({ signer: world.alice, ...late, duration: '1d' });
  expect((await desk.pull()).documents.at(-1)).toMatchObject({ verdict: 'valid', change: 'new' });
});

test('an answer from an account that the credential was then recovered from is flagged', async () => {
  const desk = await newDesk(world);
  const { id } = await world.issue({ claims });
  await desk.answer(id, 'APP-10');
  const to = world.bob.toSuiAddress();
  await world.client.startRecovery({ signer: world.registrar, id, to });
  await world.client.approveRecovery({ signer: world.faculty, id, to });
  // The old account can answer until the recovery is finished.
  await world.control.advanceClock(8 * DAY);
  await desk.answer(id, 'APP-11');
  expect(await desk.list()).toMatchObject([{ notes: [] }, { notes: [] }]);
  await world.client.finishRecovery({ signer: world.bob, id });
  await desk.answer(id, 'APP-12', { signer: world.bob });
  const flagged = { verdict: 'valid', notes: [ANSWER_NOTES.recovered] };
  expect(await desk.list()).toMatchObject([flagged, flagged, { verdict: 'valid', notes: [] }]);
});

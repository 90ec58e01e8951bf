import {
  InvalidPersonalMessageSignatureError,
  InvalidUserSignatureError,
  SessionKey,
} from '@mysten/seal';
import { fromBase64 } from '@mysten/sui/utils';
import { beforeAll, describe, expect, test } from 'vitest';
import { sampleTranscript } from '../../cli/samples/index.ts';
import { randomBytes, utf8 } from '../../src/base/bytes.ts';
import { formatLink, granteeOf, linkKeypair, parseLink } from '../../src/formats/link.ts';
import { visit, type ShareOptions } from '../../src/index.ts';
import { pdf } from '../render/documents.ts';
import { caseFile } from '../render/node.ts';
import { issueDishonestly } from '../support/dishonest.ts';
import { newFederation } from '../support/federation.ts';
import { approval, identityOf, keyIsReleased, newSession, sealClient } from '../support/seal.ts';
import { failure, textDocument, useWorld } from '../support/world.ts';
import { exchange } from './support.ts';

const world = useWorld({ worker: true });
const PNG = [0x89, 0x50, 0x4e, 0x47];
let transcript: { id: string; bytes: Uint8Array };

beforeAll(async () => {
  const bytes = await sampleTranscript({
    name: 'Alice Example',
    degree: 'Bachelor of Science',
    year: 2026,
  });
  transcript = await world.issue({
    document: { bytes, name: 'Alice\'s "transcript" 成績.pdf' },
    claims: { 'student.name': 'Alice Example', 'grade.gpa': 370, 'graduation.year': 2026 },
  });
});

function share(options: Partial<ShareOptions> = {}) {
  return world.client.share({ signer: world.alice, id: transcript.id, duration: '7d', ...options });
}

function post(path: string, body: unknown) {
  return fetch(`${world.local.workerUrl}/v1/${path}`, {
    method: 'POST',
    body: JSON.stringify(body),
  });
}

function get(path: string, token: string) {
  return fetch(`${world.local.workerUrl}/v1/${path}`, {
    headers: { Authorization: `Bearer ${token}` },
  });
}

describe('a link', () => {
  test('shows the verdict, the chain, the claims chosen, and pages marked for its recipient', async () => {
    const { link, expiresAt } = await share({ recipient: 'Acme', show: ['student.name'] });
    const opened = await visit(link);
    const { verification, ...view } = opened.view;
    expect(view).toMatchObject({
      expiresAt,
      terms: { recipient: 'Acme' },
      preview: { kind: 'pages', pageCount: 2 },
    });
    expect(verification).toMatchObject({
      verdict: 'valid',
      credential: { withheld: ['grade.gpa'] },
    });
    const chain = verification.credential!.chain.map(({ name }) => name);
    expect(chain).toEqual([
      'Example University',
      'Faculty of Engineering',
      'Office of the Registrar',
    ]);

    const page = await opened.page(2);
    expect([...page.subarray(0, 4)]).toEqual(PNG);
    const another = await visit((await share({ recipient: 'Globex' })).link);
    expect(Buffer.compare(await another.page(2), page)).not.toBe(0);
    await expect(opened.page(3)).rejects.toMatchObject(failure('not_found', /last page is 2/));

    const { image, text } = await opened.pageWithText(1);
    expect([[...image.subarray(0, 4)], text]).toEqual([PNG, await opened.text(1)]);
    expect(text).toContain('Alice Example');
    expect((await get('visit/pages/1?utcOffset=9000', opened.token)).status).toBe(400);
  });

  test('that is view-only never yields the original, its name or a key', async () => {
    const { challenge, answer } = await exchange(world, (await share({ show: [] })).link);
    const response = await post('visits', answer);
    expect(response.headers.get('Cache-Control')).toBe('no-store');
    const { token, view } = await response.json();
    expect((await get('visit/document', token)).status).toBe(403);

    const parts = [challenge.ticket, token, ...view.presentation.split(/[~.]/)];
    const seen =
      JSON.stringify([challenge, view]) +
      parts.map((part) => Buffer.from(part, 'base64url')).join();
    expect(seen).not.toMatch(/suiprivkey|%PDF|transcript\\" |Alice/);
  });

  test('that allows it yields the very bytes, as an attachment', async () => {
    const { link } = await share({ download: true });
    expect(Buffer.compare(await (await visit(link)).download(), transcript.bytes)).toBe(0);
    const { token } = await (await post('visits', (await exchange(world, link)).answer)).json();
    const { headers } = await get('visit/document', token);
    expect(headers.get('Content-Disposition')).toBe(
      "attachment; filename*=UTF-8''Alice%27s%20%22transcript%22%20%E6%88%90%E7%B8%BE.pdf",
    );
  });

  test('to a type with no preview says so, and keeps the file intact', async () => {
    const bytes = Uint8Array.of(0, 1, 2, 0, 255);
    const { id } = await world.issue({ document: { bytes, name: 'records.dat' } });
    const opened = await visit((await share({ id, download: true })).link);
    await expect(opened.page(1)).rejects.toMatchObject(
      failure('no_preview', /no preview for this type/),
    );
    expect(await opened.download()).toEqual(bytes);
  });

  test('shows attachments and heavy scans, and says what it leaves out', async () => {
    const bytes = await pdf(async (_, all) => {
      await all.attach(caseFile('scan-jpeg2000.pdf'), 'scan.pdf');
      await all.attach(caseFile('diploma.docx'), 'letter.docx');
    });
    const { id } = await world.issue({ document: { bytes, name: 'bundle.pdf' } });
    const opened = await visit((await share({ id })).link);
    const missing = [expect.stringContaining('letter.docx')];
    expect(opened.view.preview).toEqual({ kind: 'pages', pageCount: 2, missing });
    expect([...(await opened.page(2)).subarray(0, 4)]).toEqual(PNG);
  });

  test('lets a verifier check a file, against the chain and not on the word of the worker', async () => {
    const { id, bytes } = await world.issue({ claims: { 'student.name': 'Alise' } });
    const { link } = await share({ id });
    const opened = await visit(link);
    const document = textDocument('Corrected');
    await world.client.amend({
      signer: world.registrar,
      id,
      document,
      claims: { 'student.name': 'Alice' },
    });
    expect((await opened.refresh()).verification.credential).toMatchObject({
      revision: 1,
      claims: [{ value: 'Alice' }],
    });

    const check = async (file: Uint8Array) => (await world.client.verify({ link, file })).verdict;
    expect([await check(document.bytes), await check(bytes), await check(utf8('x'))]).toEqual([
      'valid',
      'superseded',
      'tampered',
    ]);
    expect((await world.clientWith({ federations: [] }).verify({ link })).verdict).toBe(
      'untrusted_federation',
    );
  });
});

describe('a visit stops at its next request, with the document in memory, when', () => {
  async function midVisit() {
    const { id } = await world.issue();
    const made = await share({ id, download: true });
    const opened = await visit(made.link);
    await opened.page(1);
    const before = await world.control.requestCounts();
    await opened.page(1);
    // No second decryption, so the worker does hold the document.
    expect((await world.control.requestCounts())['seal-2']).toBe(before['seal-2']);
    const expectStopped = async (code: string) => {
      for (const request of [
        () => opened.page(1),
        () => opened.text(1),
        () => opened.pageWithText(1),
        () => opened.download(),
        () => opened.refresh(),
        () => visit(made.link),
      ]) {
        await expect(request()).rejects.toMatchObject(failure(code));
      }
    };
    return { id, opened, expectStopped, ...made };
  }

  test('the student ends the link', async () => {
    const { id, grant, link, expectStopped } = await midVisit();
    await world.client.unshare({ signer: world.alice, id, grant });
    await expectStopped('link_ended');
    await expect(world.client.verify({ link })).rejects.toMatchObject({
      ...failure('link_ended', /^This link was ended\. /),
      details: { reason: 'link_withdrawn' },
    });
  });

  test('it expires', async () => {
    const { expiresAt, link, opened, expectStopped } = await midVisit();
    await world.control.freezeClock(expiresAt - 1);
    await opened.page(1);
    await world.control.freezeClock(expiresAt);
    await expectStopped('link_ended');
    await expect(visit(link)).rejects.toMatchObject({
      ...failure('link_ended', /^This link expired on \d+ \w+ \d{4}/),
      details: { reason: 'link_expired', time: expiresAt },
    });
  });

  test('the student ends it and keeps its log, which is not called an expiry', async () => {
    const { id, grant, link, expiresAt } = await midVisit();
    const time = expiresAt - 1234;
    await world.control.freezeClock(time);
    await world.client.unshare({ signer: world.alice, id, grant, keepLog: true });
    await expect(visit(link)).rejects.toMatchObject({
      ...failure('link_ended', /^This link was ended on /),
      details: { reason: 'link_withdrawn', time },
    });
  });

  test('the credential is revoked, or the chain cannot be asked', async () => {
    const { id, link, opened, expectStopped } = await midVisit();
    await world.control.setFault('sui', { kind: 'status', status: 503 });
    await expect(opened.page(1)).rejects.toMatchObject(failure('sui_unavailable'));
    await world.control.clearFaults();
    await world.client.revoke({ signer: world.registrar, id });
    await expectStopped('not_valid');
    expect((await world.client.verify({ link })).verdict).toBe('revoked');
  });
});

describe('neither half opens anything alone', () => {
  test("a link's holder is refused by the key servers, under their own address or the link's", async () => {
    const link = parseLink((await share()).link);
    const key = linkKeypair(link.secret);
    expect(await keyIsReleased(world, key, link.id)).toBe(false);

    for (const half of [key, world.worker]) {
      const session = await newSession(world, granteeOf(link));
      const { signature } = await half.signPersonalMessage(session.getPersonalMessage());
      await expect(session.setPersonalMessageSignature(signature)).rejects.toThrow(
        InvalidPersonalMessageSignatureError,
      );
      // An import skips the client's own check, so the servers themselves must refuse.
      const sessionKey = SessionKey.import(
        { ...session.export(), personalMessageSignature: signature },
        world.sui,
      );
      const identity = await identityOf(world, link.id);
      const request = {
        ids: [identity],
        txBytes: await approval(world, link.id, identity),
        sessionKey,
        threshold: 2,
      };
      await expect(sealClient(world).fetchKeys(request)).rejects.toThrow(InvalidUserSignatureError);
    }
  });

  test("one viewer's success admits no other", async () => {
    const [mine, theirs] = [await share(), await share({ download: true })];
    await (await visit(theirs.link)).page(1);
    const guess = formatLink({ ...parseLink(theirs.link), secret: randomBytes(32) });
    await expect(visit(guess)).rejects.toMatchObject(failure('link_ended'));

    const [own, other] = [
      (await exchange(world, mine.link)).answer,
      (await exchange(world, theirs.link)).answer,
    ];
    const stale = (await exchange(world, mine.link)).answer;
    const spoiled = [
      { ticket: other.ticket },
      { signature: stale.signature },
      { termsKey: other.termsKey },
    ];
    for (const part of spoiled)
      expect((await post('visits', { ...own, ...part })).status).toBe(403);

    const { token } = await (await post('visits', own)).json();
    const altered = token.slice(0, 30) + (token[30] === 'A' ? 'B' : 'A') + token.slice(31);
    for (const wrong of ['', own.ticket, altered])
      expect((await get('visit/pages/1', wrong)).status).toBe(401);
    expect((await get('visit/pages/1', token)).status).toBe(200);
  });

  test('a link made for another worker key is refused', async () => {
    const workerKey = fromBase64(world.bob.getPublicKey().toBase64());
    const link = formatLink({ ...parseLink((await share()).link), workerKey });
    await expect(visit(link)).rejects.toMatchObject(failure('link_ended', /does not hold/));
  });
});

describe('the worker shows no page', () => {
  test("of an outsider's federation", async () => {
    const { id } = await (await newFederation(world)).issue();
    await expect(visit((await share({ id })).link)).rejects.toMatchObject(
      failure('not_valid', /not trusted/),
    );
  });

  test('of a credential whose sealed claim is out of scope', async () => {
    const id = await issueDishonestly(world, {
      claims: [{ property: 'grade.gpa', sealed: true, value: 999 }],
    });
    const opened = await visit((await share({ id })).link);
    expect(opened.view.verification.verdict).toBe('out_of_scope');
    await expect(opened.page(1)).rejects.toMatchObject(failure('not_valid'));
  });

  test('with two key servers dead, and says that this is no refusal; with one dead it does', async () => {
    const { link } = await share();
    await world.control.setFault('seal-1', { kind: 'dead' });
    await (await visit(link)).page(1);
    await world.control.setFault('seal-2', { kind: 'dead' });
    await expect(visit(link)).rejects.toMatchObject(failure('key_servers_unavailable'));
  });
});

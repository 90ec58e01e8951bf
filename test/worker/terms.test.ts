// The terms that the worker enforces, and what it keeps in order to do so.
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { LIMITS } from '../../render/limits.ts';
import { readPageTexts } from '../../render/node.ts';
import { fromBase64Url, toBase64Url } from '../../src/base/bytes.ts';
import { createContext } from '../../src/context.ts';
import { formatLink, granteeOf, parseLink } from '../../src/formats/link.ts';
import { lockPin, opensPin } from '../../src/formats/pin.ts';
import { lockTerms, termsKey, unlockTerms, type Terms } from '../../src/formats/terms.ts';
import { visit, type ShareOptions, type Verification } from '../../src/index.ts';
import { execute } from '../../src/sui/execute.ts';
import { callCli } from '../support/cli.ts';
import { failure, useWorld } from '../support/world.ts';
import { interfere, loseAnswer } from '../system/wire.ts';
import { testPythonExample } from './python-example.ts';
import { testShares } from './shares.ts';
import { useWorker } from './support.ts';

const HOUR = 3_600_000;
const world = useWorld({ oneKeyServer: true });
const worker = useWorker(world);
let first: { id: string; bytes: Uint8Array };
let second: typeof first;

beforeAll(async () => {
  first = await world.issue({ claims: { 'student.name': 'Alice Example' } });
  second = await world.issue();
});

function share(options: Partial<ShareOptions> = {}) {
  return world.client.share({ signer: world.alice, id: first.id, duration: '30d', ...options });
}

async function shareOf(link: string) {
  const shares = await world.client.shares({ signer: world.alice, id: parseLink(link).id });
  return shares.find((it) => it.link === link)!;
}

/** What a link's holder can read for themselves. */
async function termsOf(text: string) {
  const link = parseLink(text);
  const { grants } = await world.client.view.credential(link.id);
  const { terms } = grants.find(({ grantee }) => grantee === granteeOf(link))!;
  return (await unlockTerms(termsKey(link.secret), link.id, terms))!;
}

describe('a PIN', () => {
  test('is asked for before anything is decrypted, and cannot be tested without the worker', async () => {
    const { link } = await share({ pin: '482 193' });
    const before = await world.control.requestCounts();
    await expect(visit(link)).rejects.toMatchObject(failure('pin_required', /needs the PIN/));
    await expect(visit(link, { pin: '482194' })).rejects.toMatchObject(
      failure('pin_required', /4 tries/),
    );
    expect((await world.control.requestCounts())['seal-1']).toBe(before['seal-1']);
    expect((await world.client.verify({ link, pin: '482193' })).verdict).toBe('valid');

    const { pin, log } = await termsOf(link);
    const counter = { student: world.alice.toSuiAddress(), log: log! };
    expect(opensPin(pin!, '482193', parseLink(link).secret, counter)).toBe(false);
    await expect(share({ pin: '123' })).rejects.toMatchObject(failure('invalid_input', /4 to 12/));
  });

  test('takes five guesses however many come at once, and then refuses even the right one', async () => {
    const { link } = await share({ pin: '9999' });
    const guesses = Array.from({ length: 8 }, (_, n) =>
      visit(link, { pin: `100${n}` }).catch((error) => error.code),
    );
    expect((await Promise.all(guesses)).filter((code) => code === 'pin_required')).toHaveLength(4);
    await expect(visit(link, { pin: '9999' })).rejects.toMatchObject(failure('pin_locked', /min/));
    expect((await shareOf(link)).log!.events).toHaveLength(5);
    await world.control.advanceClock(HOUR);
    expect((await visit(link, { pin: '9999' })).view.verification.verdict).toBe('valid');
  });

  test("is neither tested nor lifted through a look-alike share of the viewer's own", async () => {
    const { link } = await share({ pin: '9999' });
    const parts = parseLink(link);
    const { id } = await world.issue({ to: world.bob.toSuiAddress() });
    const lookAlike = formatLink({ ...parts, ids: [id] });
    const grantOwn = async (copied: Terms) => {
      const terms = await lockTerms(termsKey(parts.secret), id, copied);
      const grant = {
        id,
        grantee: granteeOf(parts),
        durationMs: HOUR,
        terms,
        note: new Uint8Array(),
        bookmark: false,
      };
      await execute(
        createContext(world.sui, world.config),
        world.bob,
        world.client.call.grant(grant),
      );
    };
    const original = await termsOf(link);
    await grantOwn(original);
    await expect(visit(lookAlike, { pin: '9999' })).rejects.toMatchObject(
      failure('pin_required', /wrong/),
    );

    const counter = { student: world.bob.toSuiAddress(), log: original.log! };
    await grantOwn({ ...original, pin: lockPin('0000', parts.workerKey, counter) });
    const { token } = await visit(lookAlike, { pin: '0000' });
    await expect(visit(link, { resume: token })).rejects.toMatchObject(failure('session_expired'));
    expect((await shareOf(link)).log).toMatchObject({ visits: 0 });
  });
});

describe('a limit on visits', () => {
  test('holds when viewers arrive together', async () => {
    const { link } = await share({ visits: 2 });
    const arrivals = Array.from({ length: 6 }, () =>
      visit(link).then(
        () => 'in',
        (error) => error.code,
      ),
    );
    expect((await Promise.all(arrivals)).sort()).toEqual([
      'in',
      'in',
      ...Array(4).fill('link_ended'),
    ]);
  });

  test('is not spent by an outage or by a renewed session, and a visit ends after two hours', async () => {
    const { link } = await share({ visits: 1 });
    for (const name of ['seal-1', 'seal-2'] as const)
      await world.control.setFault(name, { kind: 'status', status: 401 });
    await expect(visit(link)).rejects.toMatchObject(failure('key_servers_unavailable'));
    await world.control.clearFaults();

    const renewed = await visit(link, { resume: (await visit(link)).token, withFirstPage: true });
    expect(Buffer.from(renewed.firstPage!).toString('latin1')).toMatch(/^.PNG.*IEND.{4}$/s);
    expect((await shareOf(link)).log!.visits).toBe(1);
    await world.control.advanceClock(2 * HOUR);
    await expect(visit(link, { resume: renewed.token })).rejects.toMatchObject(
      failure('session_expired'),
    );
  });

  test('is not spent by an answer that is lost, and lets in only one who comes after it', async () => {
    const { link } = await share({ visits: 1 });
    interfere(/v1\/visits/, loseAnswer, 1);
    await expect(visit(link)).rejects.toMatchObject(failure('worker_unavailable'));
    const arrivals = await Promise.allSettled([visit(link), visit(link)]);
    expect(arrivals.map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
    expect((await shareOf(link)).log).toMatchObject({ visits: 1, events: [{ kind: 'viewed' }] });
  });

  test('lets its viewer back in, with the PIN, until two hours after they first came', async () => {
    const { link } = await share({ visits: 1, pin: '4821' });
    const own = { viewer: 'one', pin: '4821' };
    await Promise.all([visit(link, own), visit(link, own)]);
    await world.control.advanceClock(HOUR);
    const { token } = await visit(link, own);
    await expect(visit(link, { viewer: 'one' })).rejects.toMatchObject(failure('pin_required'));
    await expect(visit(link, { ...own, viewer: 'two' })).rejects.toMatchObject(
      failure('link_ended'),
    );
    await world.control.advanceClock(HOUR);
    await expect(visit(link, own)).rejects.toMatchObject(failure('link_ended'));
    await expect(visit(link, { resume: token })).rejects.toMatchObject(failure('session_expired'));
  });
});

describe('a link to several documents', () => {
  test('opens each, outlives the suspension of one, and ends for all at once', async () => {
    const { link, grant } = await share({ id: [first.id, second.id], download: true });
    const other = await share({ id: second.id });
    const by = { signer: world.registrar, id: first.id };
    await world.client.suspend(by);
    expect((await world.client.verify({ link })).verdict).toBe('suspended');
    expect(await (await visit(link, { document: 2 })).download()).toEqual(second.bytes);
    await world.client.reinstate(by);
    await expect(visit(link, { document: 3 })).rejects.toMatchObject(failure('not_found', /has 2/));

    await world.client.unshare({ signer: world.alice, id: first.id, grant });
    await expect(visit(link, { document: 2 })).rejects.toMatchObject(failure('link_ended'));
    expect((await visit(other.link)).view.verification.id).toBe(second.id);
  });

  const verdictsOf = ({ verdict, documents }: Verification) => [
    verdict,
    ...documents!.map((it) => it.verdict),
  ];

  test('is verified as a whole for one visit, and a file may be any of them', async () => {
    const { link } = await share({ id: [first.id, second.id], visits: 1, pin: '4821' });
    await expect(world.client.verify({ link, pin: '1111' })).rejects.toMatchObject({
      details: { reason: 'pin_mistaken', count: 4 },
    });
    const verify = (more = {}) =>
      world.client.verify({ link, pin: '4821', viewer: 'one', ...more });
    expect(await verify({ file: second.bytes })).toMatchObject({
      ...{ verdict: 'valid', id: second.id, copy: 'matches' },
      warnings: [{ code: 'no_name', message: expect.stringMatching(/^Document 2 of 2/) }],
      documents: [
        { document: 1, id: first.id, verdict: 'valid', copy: null, warnings: [] },
        { document: 2, id: second.id, verdict: 'valid', copy: 'matches' },
      ],
    });
    expect(await verify({ file: second.bytes.slice(1) })).toMatchObject({ verdict: 'tampered' });
    expect(await verify({ document: 2 })).toMatchObject({
      id: second.id,
      documents: [{ document: 2 }],
    });
    expect((await shareOf(link)).log!.visits).toBe(1);
  });

  test('does not lose its one visit to a failure on the second document', async () => {
    const { link } = await share({ id: [first.id, second.id], visits: 1 });
    let calls = 0;
    interfere(/v1\/visits/, (send) => (++calls === 2 ? loseAnswer(send) : send()), 2);
    await expect(world.client.verify({ link })).rejects.toMatchObject(
      failure('worker_unavailable'),
    );
    expect(verdictsOf(await world.client.verify({ link }))).toEqual(['valid', 'valid', 'valid']);
    await expect(world.client.verify({ link })).rejects.toMatchObject(failure('link_ended'));
  });

  test('is no better than its worst, in either order, in words and in the report', async () => {
    const { id, bytes } = await world.issue();
    const { link } = await share({ id: [first.id, id], visits: 1 });
    const reversed = await share({ id: [id, first.id] });
    await world.client.revoke({ signer: world.registrar, id });
    const result = await world.client.verify({ link: reversed.link, file: bytes });
    expect(verdictsOf(result)).toEqual(['revoked', 'revoked', 'valid']);

    const cli = (...args: string[]) => callCli(world.home.directory, args);
    const { status, json } = await cli('verify', link, '--json');
    expect([status, json.id, ...verdictsOf(json)]).toEqual([1, id, 'revoked', 'valid', 'revoked']);
    expect((await cli('verify', link)).stdout).toMatch(
      /^revoked: Document 2 of 2[^]*Document 1 of 2[^]*Alice Example[^]*Document 2 of 2.*\n +revoked/,
    );
    expect((await cli('verify', link, '--document', '1')).status).toBe(0);
    expect((await cli('report', link, '--out', 'both.pdf')).status).toBe(1);
    const report = await readFile(join(world.home.directory, 'both.pdf'));
    expect(await readPageTexts({ bytes: report, mediaType: 'application/pdf' })).toEqual([
      expect.stringMatching(/Document 2 of 2: Revoked[^]*Valid diploma \(Alice Example\)/),
      expect.stringContaining(first.id),
      expect.stringContaining(id),
    ]);
  });

  test('is not valid if it has ended for one of them, or an ID was added to it', async () => {
    const { id } = await world.issue();
    const { link } = await share({ id: [id, first.id] });
    await world.client.move({ signer: world.alice, id, to: world.bob.toSuiAddress() });
    const result = await world.client.verify({ link });
    expect(verdictsOf(result)).toEqual(['link_ended', 'link_ended', 'valid']);
    expect(result.explanation).toMatch(/^Document 1 of 2: .*nothing against/);

    const padded = formatLink({ ...parseLink((await share()).link), ids: [first.id, id] });
    expect((await world.client.verify({ link: padded })).verdict).toBe('link_ended');
  });

  test('is called incomplete wherever it is cut, even between two of them', async () => {
    const { link } = await share({ id: [first.id, second.id] });
    for (let length = 9; length < link.length; length++) {
      await expect(world.client.verify({ link: link.slice(0, length) })).rejects.toMatchObject({
        code: 'invalid_link',
        details: { reason: 'link_cut_short' },
      });
    }
    expect(parseLink(`> “${link.replace(/.{60}/g, '$&\n> ')}”!`).ids).toHaveLength(2);
  });

  test('works from the command line, with no PIN among the arguments', async () => {
    const cli = (...args: string[]) => callCli(world.home.directory, [...args, '--json']);
    const { link, pin } = (
      await cli(
        'share',
        first.id,
        second.id,
        '--for',
        '1d',
        '--pin',
        '--visits',
        '5',
        '--download',
        '--as',
        'alice',
      )
    ).json;
    expect(pin).toMatch(/^\d{6}$/);
    const open = ['open', link, '--document', '2', '--out', 'second.txt'];
    expect(await cli(...open)).toMatchObject({
      status: 1,
      json: { error: { code: 'pin_required' } },
    });
    vi.stubEnv('SHEEPSKIN_PIN', pin);
    expect((await cli(...open).finally(vi.unstubAllEnvs)).status).toBe(0);
    expect((await readFile(join(world.home.directory, 'second.txt'))).equals(second.bytes)).toBe(
      true,
    );
    expect(await shareOf(link)).toMatchObject({
      pin,
      ids: [first.id, second.id],
      terms: { visits: 5 },
    });
  });
});

describe('the example in Python', () => testPythonExample(world));

describe("a student's shares", () => testShares(world));

test('a document too large for the worker gives its verdict, and is never downloaded', async () => {
  const bytes = new Uint8Array(LIMITS.documentBytes + 2 ** 20);
  const { id } = await world.issue({ document: { bytes, name: 'scan.pdf' } });
  const { link } = await share({ id, download: true });
  const before = await world.control.requestCounts();
  const opened = await visit(link);
  expect(opened.view).toMatchObject({
    verification: { verdict: 'valid' },
    preview: { reason: 'too_large' },
  });
  await expect(opened.download().then(({ length }) => length)).rejects.toMatchObject(
    failure('document_too_large', /send you the file/),
  );
  expect((await world.client.verify({ link })).verdict).toBe('valid');
  await expect(world.client.verify({ link, file: bytes })).rejects.toMatchObject(
    failure('document_too_large'),
  );
  expect(await world.control.requestCounts()).toMatchObject({
    'aggregator-1': before['aggregator-1'],
    'seal-1': before['seal-1'],
  });
});

test('the log is for the student alone, holds nothing personal, and survives a restart', async () => {
  const { link } = await share({
    recipient: 'Acme Hiring',
    pin: '73915428',
    visits: 1,
    download: true,
  });
  await (await visit(link, { pin: '73915428' })).download();
  const student = world.alice.toSuiAddress();
  for (const logKey of [parseLink(link).secret, fromBase64Url((await termsOf(link)).log!)]) {
    const answer = await worker.post('/v1/logs', { student, logKey: toBase64Url(logKey) });
    expect(await answer.json()).toMatchObject({ visits: 0, events: [] });
  }

  // The same restart shows that a sandbox's accounts are not served for a public network.
  await worker.restart({
    SHEEPSKIN_CONFIG: JSON.stringify({ ...world.config, network: 'testnet' }),
  });
  expect((await (await worker.get('/v1/site')).json()).sandboxAccounts).toEqual({});
  const events = [{ kind: 'downloaded' }, { kind: 'viewed' }];
  expect((await shareOf(link)).log).toMatchObject({ visits: 1, events });
  await expect(visit(link, { pin: '73915428' })).rejects.toMatchObject(failure('link_ended'));

  const found = await readdir(join(world.home.directory, 'sandbox/worker/v3/do'), {
    recursive: true,
    withFileTypes: true,
  });
  const files = found
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => readFile(join(parentPath, name), 'latin1'));
  const stored = (await Promise.all(files)).join();
  expect(stored).toContain('downloaded');
  for (const secret of [
    'Alice',
    'Acme',
    '73915428',
    '127.0.0.1',
    student.slice(2),
    first.id.slice(2),
  ]) {
    expect(stored.includes(secret), secret).toBe(false);
  }
});

// What a visit costs the Sui node, and that no viewer waits on another.
import { join } from 'node:path';
import sharp from 'sharp';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { visit } from '../../src/index.ts';
import { filledPdf } from '../render/documents.ts';
import { textDocument, useWorld } from '../support/world.ts';
import { exchange, useWorker } from './support.ts';

const world = useWorld({ oneKeyServer: true });
const entrypoint = join(import.meta.dirname, 'cancelling-worker.ts');
const worker = useWorker(world, undefined, { entrypoint });
const twoPages = textDocument('A line\n'.repeat(80));

async function linkTo(id: string, recipient?: string) {
  return (await world.client.share({ signer: world.alice, id, duration: '1d', recipient })).link;
}

async function counted<T>(action: () => Promise<T>): Promise<[requests: number, result: T]> {
  const before = (await world.control.requestCounts()).sui;
  const result = await action();
  return [(await world.control.requestCounts()).sui - before, result];
}

describe('requests to the Sui node', () => {
  // This one comes first, so that it meets an isolate that has kept nothing.
  test("are at most 4 for a visit with its first page, and 1 for a later page, in a class's quilt", async () => {
    const to = world.alice.toSuiAddress();
    const plan = await world.client.batch.plan({
      signer: world.registrar,
      roster: Buffer.from(`serial,name,gpa,address\nq1,Ann Lee,3.9,${to}\nq2,Bo Lee,3.1,${to}`),
      documents: ['q1', 'q2'].map((serial) => {
        const { bytes } = twoPages;
        return { path: `${serial}.txt`, size: bytes.length, read: async () => bytes };
      }),
    });
    const link = await linkTo((await world.client.batch.run({ plan })).rows[0].id);

    const [requests, opened] = await counted(() => visit(link, { withFirstPage: true }));
    expect(requests).toBeLessThanOrEqual(4);
    expect(opened.firstPage).not.toBeNull();
    expect(opened.view.verification.credential!.storedUntil).toBeGreaterThan(Date.now());
    expect((await counted(() => opened.pageWithText(2)))[0]).toBe(1);
    expect((await counted(() => opened.refresh()))[0]).toBeLessThanOrEqual(4);
  });

  test('are no more for an amendment by a successor, whose chain is another', async () => {
    const { client, faculty, university } = world;
    const accredit = async (signer: typeof faculty, right: 'attest' | 'accredit') => {
      const holder = await world.funded();
      const request = { signer, holder: holder.toSuiAddress(), name: `An ${right}er`, right };
      return { holder, number: await client.accredit(request) };
    };
    const first = await accredit((await accredit(faculty, 'accredit')).holder, 'attest');
    const second = await accredit(university, 'attest');
    const claims = { 'student.name': 'Alice', 'grade.gpa': 370 };
    const { id } = await world.issue({ signer: first.holder, claims });
    const succession = { accreditation: first.number, successor: second.number };
    await client.revokeAccreditation({ signer: university, accreditation: first.number });
    await client.appointSuccessor({ signer: university, ...succession });
    await client.amend({ signer: second.holder, id, document: twoPages, claims });
    const link = await linkTo(id);

    const [requests, { view }] = await counted(() => visit(link));
    expect(requests).toBeLessThanOrEqual(4);
    const { chain, amendedBy } = (await client.verify({ id })).credential!;
    expect([chain.length, amendedBy!.length]).toEqual([4, 2]);
    expect(view.verification).toMatchObject({ verdict: 'valid', credential: { chain, amendedBy } });
  });

  test('still show an amendment on the very next page', async () => {
    const { id } = await world.issue();
    const opened = await visit(await linkTo(id));
    await expect(opened.page(2)).rejects.toThrow(/last page is 1/);
    await world.client.amend({ signer: world.registrar, id, document: twoPages });
    expect(await opened.page(2)).not.toHaveLength(0);
  });
});

test('the verdict comes before the first page is drawn, and the page follows unasked', async () => {
  const link = await linkTo((await world.issue()).id, 'บริษัท');
  await worker.post('/v1/hold-thai', true);
  const opened = await visit(link, { withFirstPage: 'later', timeoutMs: 30_000 });
  expect(opened.view.verification.verdict).toBe('valid');
  const heldBack = worker.get('/health').then(() => 'held back');
  expect(await Promise.race([opened.laterFirstPage, heldBack])).toBe('held back');
  await worker.post('/v1/hold-thai', false);
  const page = await opened.laterFirstPage;
  expect(page!.text).toContain('Diploma');
  expect((await sharp(page!.image).metadata()).width).toBeGreaterThan(0);

  // A client of the first release reads the same answer whole.
  const { answer } = await exchange(world, link);
  const parts = await (
    await worker.post('/v1/visits', { ...answer, withFirstPage: true })
  ).formData();
  expect(JSON.parse(parts.get('visit') as string).view.verification.verdict).toBe('valid');
  expect(parts.get('firstPage')).toMatchObject({ type: 'image/png' });
});

describe('other viewers get their pages', () => {
  let held: { id: string; blobId: string; link: string };
  let others: string[];
  beforeAll(async () => {
    const issue = (mebibytes: number) =>
      world.issue({ document: { name: 'scan.dat', bytes: new Uint8Array(mebibytes * 2 ** 20) } });
    const large = await issue(6);
    held = { ...large, link: await linkTo(large.id) };
    others = [await linkTo((await world.issue()).id), await linkTo((await issue(3)).id)];
  });

  async function othersView() {
    const [small, large] = await Promise.all(others.map((it) => visit(it, { timeoutMs: 14_000 })));
    expect(await small.page(1)).not.toHaveLength(0);
    expect(large.view.verification.verdict).toBe('valid');
  }

  async function begin() {
    const { answer } = await exchange(world, held.link);
    return { ended: worker.post('/v1/visits', answer, { 'X-Will-Leave': 'yes' }) };
  }

  const never = new Promise<never>(() => undefined);
  const stalled = () =>
    new Response(new ReadableStream({ start: (it) => it.enqueue(new Uint8Array(2 ** 20)) }));

  /** Resolves once the held viewer is waiting on that service. */
  async function holdUp(service: 'aggregator' | 'download' | 'key servers') {
    let isHeld = false;
    world.local.sandbox.intercept(async (request, pass) => {
      const isForKey = request.url.endsWith('/fetch_key');
      const ptb = Buffer.from(isForKey ? (await request.clone().json()).ptb : '', 'base64');
      const isTheirs =
        service === 'key servers'
          ? ptb.includes(held.id.slice(2), 0, 'hex')
          : request.url.includes(held.blobId);
      if (!isTheirs) return pass(request);
      isHeld = true;
      return service === 'download' ? stalled() : never;
    });
    const visiting = await begin();
    await vi.waitUntil(() => isHeld, { timeout: 30_000 });
    return visiting;
  }

  test.each(['aggregator', 'download', 'key servers'] as const)(
    'while one waits for a slow %s, and after that one has left',
    async (service) => {
      const { ended } = await holdUp(service);
      try {
        await othersView();
      } finally {
        await worker.post('/v1/leave', 'now');
      }
      expect((await ended).status).toBe(499);
      await othersView();
    },
  );

  test('from one download of a scan, but each only with a key from the key servers', async () => {
    const { control } = world;
    const downloads = async () => {
      const counts = await control.requestCounts();
      return counts['aggregator-1'] + counts['aggregator-2'];
    };
    const scan = Buffer.concat([await filledPdf(0.5), Buffer.alloc(1_100_000, ' ')]);
    const { id } = await world.issue({ document: { name: 'scan.pdf', bytes: scan } });
    const link = await linkTo(id);
    const before = await downloads();
    await control.setFault('aggregator-1', { kind: 'trickle', bytesPerSecond: 4 * 2 ** 20 });
    const viewers = await Promise.all([visit(link), visit(link)]);
    for (const it of [...viewers, ...viewers]) expect(await it.page(1)).not.toHaveLength(0);
    expect((await downloads()) - before).toBe(1);

    for (const name of ['seal-1', 'seal-2'] as const)
      await control.setFault(name, { kind: 'dead' });
    await expect(visit(link)).rejects.toMatchObject({ code: 'key_servers_unavailable' });
  });

  test('by asking again when the worker says that they are in its queue', async () => {
    const error = { code: 'rate_limited', message: 'Wait.', details: { reason: 'queued' } };
    const { fetch } = globalThis;
    const turnedAway = new Set<string>();
    const spy = vi.spyOn(globalThis, 'fetch').mockImplementation(async (url, init) => {
      const isFirst = /visits|pages/.test(url as string) && !turnedAway.has(url as string);
      if (isFirst) turnedAway.add(url as string);
      return isFirst ? Response.json({ error }, { status: 429 }) : fetch(url, init);
    });
    onTestFinished(() => spy.mockRestore());
    const onWait = vi.fn();
    expect(await (await visit(others[0]!, { onWait })).page(1)).not.toHaveLength(0);
    expect(onWait).toHaveBeenCalledTimes(2);
  });

  test('after one has left in the middle of its decryption', async () => {
    await worker.post('/v1/leave', 'while decrypting');
    expect((await (await begin()).ended).status).toBe(499);
    await othersView();
  });
});

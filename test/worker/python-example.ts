// examples/open_link.py, as its user runs it. terms.test.ts runs these on its own worker.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readdir, readFile } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { serve } from '@hono/node-server';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { utf8 } from '../../src/base/bytes.ts';
import { formatLink, parseLink } from '../../src/formats/link.ts';
import type { ShareOptions } from '../../src/index.ts';
import type { World } from '../support/world.ts';

const EXAMPLE = join(import.meta.dirname, '../../examples/open_link.py');
const MISSING =
  'The tests of examples/open_link.py need Python 3.9 or later with the cryptography package. ' +
  'Run `apt install python3-cryptography`, or `pip install cryptography`.';

/** Debian's package serves only Debian's own Python, which another may hide on the PATH. */
function findPython(): string | undefined {
  const probe =
    'import sys, cryptography; assert sys.version_info >= (3, 9); print(sys.executable)';
  for (const name of ['python3', '/usr/bin/python3', 'python']) {
    const { status, stdout } = spawnSync(name, ['-c', probe], { encoding: 'utf8' });
    if (status === 0) return stdout.trim();
  }
  return undefined;
}

export function testPythonExample(world: World): void {
  const python = findPython();
  if (!python) {
    test('runs', ({ skip }) => {
      if (process.env.REQUIRE_PYTHON) throw new Error(MISSING);
      console.warn(MISSING);
      skip(MISSING);
    });
    return;
  }

  const originals = [utf8('A diploma'), utf8('A transcript')];
  const ids: string[] = [];
  const share = (options: Partial<ShareOptions> = {}) =>
    world.client.share({ signer: world.alice, id: ids, duration: '1d', ...options });

  async function run(link: string, { pin = '', site = world.local.workerUrl, piped = true } = {}) {
    const cwd = await mkdtemp(join(world.home.directory, 'python-'));
    const args = [EXAMPLE, '--site', site, '--out', 'saved', ...(piped ? [] : [link])];
    const env = { ...process.env, SHEEPSKIN_PIN: pin, PYTHONUTF8: '1', no_proxy: '*' };
    const child = spawn(python!, args, { cwd, env });
    child.stdin.on('error', () => undefined).end(piped ? `${link}\n` : '');
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    const files: Record<string, string> = {};
    for (const name of await readdir(join(cwd, 'saved')).catch(() => [])) {
      files[name.replace(/^[\da-f]{16}-/, '')] = await readFile(join(cwd, 'saved', name), 'utf8');
    }
    return { status, stdout, stderr, files };
  }

  const failed = (status: number, words: string) => ({
    status,
    stdout: expect.any(String),
    stderr: expect.stringContaining(words),
    files: {},
  });

  beforeAll(async () => {
    for (const [at, name] of ['diploma.txt', 'Zoë transcript.txt'].entries()) {
      const document = { bytes: originals[at]!, name };
      ids.push((await world.issue({ document, claims: { 'student.name': 'Zoë Example' } })).id);
    }
  });

  test('saves both originals of a link with a PIN, for one visit', async () => {
    const { link } = await share({ download: true, pin: '4821', visits: 1 });
    expect(await run(link)).toEqual(failed(1, 'needs the PIN'));
    expect(await run(link, { pin: '1111' })).toEqual(failed(1, '4 tries are left'));
    expect(await run(link, { pin: '4821' })).toEqual({
      status: 0,
      stdout: expect.stringMatching(
        /^(Document \d: valid\..*\n.*name: Zoë Example\n.*saved as .*\n){2}$/,
      ),
      stderr: '',
      files: { 'diploma.txt': 'A diploma', 'Zoë_transcript.txt': 'A transcript' },
    });
  });

  test('saves nothing of a view-only link, goes past a document that is not valid, and sees the end', async () => {
    const { link, grant } = await share({ show: [] });
    const said = (status: number, words: RegExp) => ({
      status,
      stdout: expect.stringMatching(words),
      stderr: '',
      files: {},
    });
    expect(await run(link, { piped: false })).toEqual(said(0, /name: not shown[^]*view-only/));
    const first = { signer: world.registrar, id: ids[0]! };
    await world.client.suspend(first);
    expect(await run(link)).toEqual(said(1, /^Document 1: suspended.*\nDocument 2: valid/));
    await world.client.reinstate(first);
    await world.client.unshare({ signer: world.alice, id: ids[0]!, grant });
    expect(await run(link)).toEqual(said(1, /^(Document \d: link_ended\..*\n){2}$/));
    const unknown = formatLink({ ...parseLink(link), ids: [`0x${'11'.repeat(32)}`, ids[1]!] });
    expect(await run(unknown)).toEqual(said(1, /^Document 1: not_found.*\nDocument 2: /));

    const betweenIds = formatLink({ ...parseLink(link), ids: [ids[0]!] });
    for (const cut of [betweenIds, link.slice(0, -1)]) {
      expect(await run(cut)).toEqual(failed(2, 'cut short'));
    }
    expect(await run(link, { site: 'https://example.edu' })).toEqual(failed(2, 'no --site'));
  });

  test('waits in the queue, renews its session, and trusts no file name, download or redirect', async () => {
    const { link } = await share({ id: ids[0]!, download: true });
    // Stands in front of the worker, and gives these in place of the next downloads.
    const downloads: Response[] = [];
    const relay = async (request: Request): Promise<Response> => {
      const { method, headers } = request;
      const { pathname } = new URL(request.url);
      if (headers.get('User-Agent')!.startsWith('Python'))
        return new Response('1010', { status: 403 });
      if (pathname.endsWith('/document') && downloads.length > 0) return downloads.shift()!;
      const answer = await fetch(world.local.workerUrl + pathname, {
        method,
        headers: { Authorization: headers.get('Authorization') ?? '' },
        body: method === 'POST' ? await request.text() : undefined,
      });
      const body = (await answer.text())
        .replace('diploma.txt', '/../../diploma.txt')
        .replaceAll('Zoë Example', 'Zoë\\u001b\\nExample');
      return new Response(body, { status: answer.status });
    };
    const options = { port: 0, hostname: '127.0.0.1', overrideGlobalObjects: false };
    const server = serve({ ...options, fetch: relay });
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const site = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const runWith = (...answers: Response[]) => {
      downloads.push(...answers);
      return run(formatLink({ ...parseLink(link), workerUrl: site }), { site });
    };
    const error = (status: number, code: string, reason: string) =>
      Response.json({ error: { code, message: reason, details: { reason } } }, { status });

    expect(
      await runWith(
        error(429, 'rate_limited', 'queued'),
        error(401, 'session_expired', 'visit_over'),
      ),
    ).toEqual({
      status: 0,
      stdout: expect.stringContaining('name: Zoë  Example\n'),
      stderr: 'queued\n',
      files: { '_.._.._diploma.txt': 'A diploma' },
    });
    expect(await runWith(new Response('A dipl'))).toEqual(failed(3, 'does not match its digest'));
    expect(await runWith(Response.redirect(`${site}/v1/visit/document`))).toEqual(failed(3, '302'));
    expect(await runWith(new Response('1010', { status: 403 }))).toEqual(failed(3, '403'));
  });
}

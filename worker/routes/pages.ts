import { Hono } from 'hono';
import { SheepskinError } from '../../src/common.ts';
import { withoutSecrets } from '../../src/server.ts';
import { configOf, contextOf, type Environment } from '../environment.ts';
import type { Call } from '../http/endpoint.ts';
import { contentPolicy } from '../http/guards.ts';
import { keyServersOf } from '../key-servers.ts';

const FOR_GOOD = 'public, max-age=31536000, immutable';
const FOR_A_DAY = 'public, max-age=86400';
const NOT_PAGES = /^\/(v1|static|fonts)(\/|$)|\.json$/;

/** The pages are one application, which reads its own address. */
export const pages = new Hono<Environment>()
  .on('GET', ['/', '/privacy'], (c) => page(c, contentPolicy()))
  // These typeset a report, with WebAssembly.
  .on('GET', ['/v', '/p'], (c) => page(c, contentPolicy([])))
  .on('GET', ['/student', '/employer', '/registrar', '/admin', '/join', '/c', '/r'], async (c) =>
    page(c, contentPolicy(await servicesOf(c))),
  )
  .get('/static/:file{[\\w.-]+}', (c) => asset(c, c.req.path, FOR_GOOD))
  .get('/fonts/:file{[\\w.-]+}', (c) => asset(c, c.req.path, FOR_A_DAY))
  .get('/:file{[\\w-]+\\.(?:js|css|svg)}', (c) => asset(c, c.req.path, 'no-cache'));

/** A person gets a page that says so. The API, and a missing script or font, get none. */
export async function missingPage(c: Call): Promise<Response | undefined> {
  const isPage = ['GET', 'HEAD'].includes(c.req.method) && !NOT_PAGES.test(c.req.path);
  if (!isPage) return undefined;
  const found = await page(c, contentPolicy());
  return new Response(found.body, { status: 404, headers: found.headers });
}

async function page(c: Call, policy: string): Promise<Response> {
  const response = await asset(c, '/index.html', 'no-cache');
  response.headers.set('Content-Security-Policy', policy);
  return response;
}

async function asset(c: Call, path: string, caching: string): Promise<Response> {
  const found = await c.env.ASSETS.fetch(new URL(path, c.req.url));
  if (!found.ok) throw new SheepskinError('not_found', 'There is no such file.');
  const headers = {
    'Content-Type': found.headers.get('Content-Type') ?? '',
    'Cache-Control': caching,
  };
  return new Response(found.body, { headers });
}

/** The origins that a page with an account may reach. */
async function servicesOf({ env }: Call): Promise<string[]> {
  const { suiUrl, suiFallbackUrls = [], walrus } = withoutSecrets(configOf(env));
  // With Sui down the page should still load, and say so.
  const keyServers = await keyServersOf(contextOf(env)).catch(() => []);
  const urls = [
    suiUrl,
    ...suiFallbackUrls,
    walrus.relayUrl,
    ...walrus.aggregatorUrls,
    ...keyServers.filter(({ apiKey }) => !apiKey).map(({ url }) => url),
  ];
  // A key server chooses its own URL, which must not be able to add a directive.
  const origins = urls.flatMap((url) => URL.parse(url)?.origin ?? []);
  return [...new Set(origins.filter((origin) => /^https?:\/\/[\w.:[\]-]+$/.test(origin)))];
}

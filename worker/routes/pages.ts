import { Hono, type Context } from 'hono';
import type { Environment } from '../environment.ts';

/** The pages are one application, which reads its own address. */
export const pages = new Hono<Environment>()
  .on('GET', ['/', '/v', '/p'], (c) => asset(c, '/index.html'))
  .get('/:file{[\\w-]+\\.(?:js|css|svg)}', (c) => asset(c, c.req.path));

async function asset(c: Context<Environment>, path: string): Promise<Response> {
  const found = await c.env.ASSETS.fetch(new URL(path, c.req.url));
  if (!found.ok) return c.notFound();
  const headers = {
    'Content-Type': found.headers.get('Content-Type') ?? '',
    'Cache-Control': 'no-cache',
  };
  return new Response(found.body, { headers });
}

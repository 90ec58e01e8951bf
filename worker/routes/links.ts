import { Hono, type Context } from 'hono';
import { unshared } from '../../src/bytes.ts';
import { challengeRequestSchema, visitRequestSchema } from '../../src/links/protocol.ts';
import { contextOf, workerKeysOf, type Environment } from '../environment.ts';
import { jsonBody } from '../errors.ts';
import { answer, challenge } from '../links/handshake.ts';
import { readPass } from '../links/passes.ts';
import { Viewing } from '../links/viewing.ts';
import type { FontSource } from '../preview/index.ts';

export const links = new Hono<Environment>()
  .post('/challenges', async (c) => {
    const request = await jsonBody(c, challengeRequestSchema);
    return c.json(await challenge(contextOf(c.env), workerKeysOf(c.env), request));
  })
  .post('/visits', async (c) => {
    const request = await jsonBody(c, visitRequestSchema);
    const context = contextOf(c.env);
    const { token, pass } = await answer(context, workerKeysOf(c.env), request);
    const viewing = await Viewing.of(context, pass);
    return c.json({ token, view: await viewing.view(fontsOf(c)) });
  })
  .get('/visit', async (c) => c.json(await (await viewingOf(c)).view(fontsOf(c))))
  .get('/visit/pages/:page', async (c) => {
    const image = await (await viewingOf(c)).page(Number(c.req.param('page')), fontsOf(c));
    return c.body(image.bytes, 200, { 'Content-Type': image.mediaType });
  })
  .get('/visit/document', async (c) => {
    const { bytes, name } = (await viewingOf(c)).original();
    // Never the document's own type: a browser must not run an issuer's HTML on this origin.
    return c.body(unshared(bytes), 200, {
      'Content-Type': 'application/octet-stream',
      'Content-Disposition': `attachment; filename*=UTF-8''${headerText(name)}`,
    });
  });

async function viewingOf(c: Context<Environment>): Promise<Viewing> {
  const token = c.req.header('Authorization')?.replace(/^Bearer /i, '') ?? '';
  const { pass } = await readPass(workerKeysOf(c.env), 'token', token);
  return Viewing.of(contextOf(c.env), pass);
}

function fontsOf({ env }: Context<Environment>): FontSource {
  return async (file) => {
    const response = await env.ASSETS.fetch(new URL(`/fonts/${file}`, 'https://assets.invalid'));
    return response.ok ? new Uint8Array(await response.arrayBuffer()) : undefined;
  };
}

/** RFC 8187 allows fewer characters than a URL does. */
function headerText(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

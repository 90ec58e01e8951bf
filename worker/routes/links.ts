import { fromBase64Url, unshared } from '../../src/bytes.ts';
import { logName } from '../../src/links/log.ts';
import {
  challengeRequestSchema,
  challengeSchema,
  linkLogSchema,
  logRequestSchema,
  viewSchema,
  visitRequestSchema,
  visitSchema,
} from '../../src/links/protocol.ts';
import { contextOf, workerKeysOf, type Bindings } from '../environment.ts';
import { jsonEndpoint, rawEndpoint, type Call } from '../http/endpoint.ts';
import { knock, linkName } from '../links/door.ts';
import { answer, challenge } from '../links/handshake.ts';
import { readPass, writePass, type Pass } from '../links/passes.ts';
import { withViewing } from '../links/viewing.ts';
import type { FontSource } from '../preview/index.ts';

export const links = [
  jsonEndpoint(
    {
      name: 'challenge',
      summary: "Begins a visit: gives a message for the link's key to sign",
      path: '/v1/challenges',
      body: challengeRequestSchema,
      answer: challengeSchema,
    },
    (c, request) => challenge(contextOf(c.env), workerKeysOf(c.env), request),
  ),

  rawEndpoint(
    {
      name: 'visit',
      summary: "Opens one of a link's documents, and gives the verdict and the claims",
      path: '/v1/visits',
      body: visitRequestSchema,
      answer: visitSchema,
    },
    async (c, request) => {
      const context = contextOf(c.env);
      const certified = await answer(context, workerKeysOf(c.env), request);
      const { key, pass, admitted } = certified;
      const entry = await knock(c.env, certified, request);
      const fonts = fontsOf(c.env);
      const { view, firstPage } = await withViewing(
        context,
        pass,
        async (viewing) => {
          const view = await viewing.view(fonts);
          const [, firstPage] = await Promise.all([
            entry.count(),
            request.withFirstPage ? viewing.firstPage(fonts) : null,
          ]);
          return { view, firstPage };
        },
        admitted,
      );
      const visit = { token: await writePass(key, 'token', { ...pass, visit: entry.visit }), view };
      if (!request.withFirstPage) return Response.json(visit);
      const parts = new FormData();
      parts.set('visit', JSON.stringify(visit));
      if (firstPage) parts.set('firstPage', firstPage, 'page-1.png');
      return new Response(parts);
    },
  ),

  jsonEndpoint(
    {
      name: 'view',
      summary: 'Checks the credential and the link again',
      path: '/v1/visit',
      needsToken: true,
      answer: viewSchema,
    },
    async (c) => withViewing(contextOf(c.env), await passOf(c), (it) => it.view(fontsOf(c.env))),
  ),

  rawEndpoint(
    {
      name: 'page',
      summary: 'A watermarked page, counting from 1',
      path: '/v1/visit/pages/{page}',
      needsToken: true,
      answer: 'image/png',
    },
    async (c) => {
      const image = await withViewing(contextOf(c.env), await passOf(c), (it) =>
        it.page(Number(c.req.param('page')), fontsOf(c.env)),
      );
      return c.body(image.bytes, 200, { 'Content-Type': image.mediaType });
    },
  ),

  rawEndpoint(
    {
      name: 'download',
      summary: 'The original file, if the student allowed that',
      path: '/v1/visit/document',
      needsToken: true,
      answer: 'application/octet-stream',
    },
    async (c) => {
      const pass = await passOf(c);
      const { bytes, name } = await withViewing(contextOf(c.env), pass, async (viewing) => {
        const original = viewing.original();
        await c.env.LINKS.getByName(pass.visit.link).recordDownload(viewing.now);
        return original;
      });
      // Never the document's own type: a browser must not run an issuer's HTML on this origin.
      return c.body(unshared(bytes), 200, {
        'Content-Type': 'application/octet-stream',
        'Content-Disposition': `attachment; filename*=UTF-8''${headerText(name)}`,
      });
    },
  ),

  jsonEndpoint(
    {
      name: 'log',
      summary: "A link's visits, for its student",
      path: '/v1/logs',
      body: logRequestSchema,
      answer: linkLogSchema,
    },
    async (c, { student, logKey }) =>
      c.env.LINKS.getByName(await linkName(student, logName(fromBase64Url(logKey)))).log(),
  ),
];

async function passOf(c: Call): Promise<Pass<'token'>> {
  const token = c.req.header('Authorization')?.replace(/^Bearer /i, '') ?? '';
  return (await readPass(workerKeysOf(c.env), 'token', token)).pass;
}

export function fontsOf(env: Bindings): FontSource {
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

import type { FontSource } from '../../render/index.ts';
import { fromBase64Url, SheepskinError } from '../../src/common.ts';
import {
  challengeRequestSchema,
  challengeSchema,
  linkLogSchema,
  linkLogsSchema,
  logRequestSchema,
  logsRequestSchema,
  utcOffsetSchema,
  viewSchema,
  visitRequestSchema,
  visitSchema,
  type LinkLog,
} from '../../src/links.ts';
import { logName, writePageParts, writeVisitParts } from '../../src/server.ts';
import { contextOf, workerKeysOf, type Bindings } from '../environment.ts';
import { bearerOf, jsonEndpoint, rawEndpoint, type Call } from '../http/endpoint.ts';
import { admit } from '../links/admission.ts';
import { answer, challenge } from '../links/handshake.ts';
import { withViewing, withVisit } from '../links/viewing.ts';
import { checkLimits, linkName } from '../links/visit-limits.ts';
import { readToken, writeToken, type TokenContents } from '../links/visit-tokens.ts';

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
      const { key, contents, admitted } = certified;
      const entry = await checkLimits(c.env, certified, request);
      const fonts = fontsOf(c.env);
      return withViewing(context, contents, admitted, async (viewing) => {
        const view = await viewing.view(fonts);
        await entry.count();
        const token = await writeToken(key, 'token', { ...contents, visit: entry.visit });
        return request.withFirstPage
          ? viewing.send(
              writeVisitParts({ token, view }, () => viewing.firstPage(fonts, request.utcOffset)),
            )
          : Response.json({ token, view });
      });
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
    async (c) => {
      const [context, contents] = [contextOf(c.env), await tokenOf(c)];
      // The report is made anew, so all that stands behind the verdict is read too.
      const admitted = await admit(context, contents.id, contents.session.address, contents.grant);
      return withViewing(context, contents, admitted, (it) => it.view(fontsOf(c.env)));
    },
  ),

  rawEndpoint(
    {
      name: 'page',
      summary: 'A watermarked page, counting from 1',
      path: '/v1/visit/pages/{page}',
      needsToken: true,
      answer: 'image/png',
    },
    async (c) =>
      withVisit(contextOf(c.env), await tokenOf(c), async (it) => {
        const image = await it.page(Number(c.req.param('page')), fontsOf(c.env), utcOffsetOf(c));
        return it.send(c.body(streamOf(image.bytes), 200, { 'Content-Type': image.mediaType }));
      }),
  ),

  rawEndpoint(
    {
      name: 'pageText',
      summary: "A page's text, in UTF-8",
      path: '/v1/visit/pages/{page}/text',
      needsToken: true,
      answer: 'text/plain',
    },
    async (c) =>
      c.text(
        await withVisit(contextOf(c.env), await tokenOf(c), (it) =>
          it.text(Number(c.req.param('page')), fontsOf(c.env)),
        ),
      ),
  ),

  rawEndpoint(
    {
      name: 'pageWithText',
      summary: 'A watermarked page as `image`, and its text as `text`',
      path: '/v1/visit/pages/{page}/with-text',
      needsToken: true,
      answer: 'multipart/form-data',
    },
    async (c) =>
      withVisit(contextOf(c.env), await tokenOf(c), async (it) => {
        const number = Number(c.req.param('page'));
        const parts = await it.pageWithText(number, fontsOf(c.env), utcOffsetOf(c));
        return it.send(writePageParts(parts));
      }),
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
      const contents = await tokenOf(c);
      return withVisit(contextOf(c.env), contents, async (viewing) => {
        const { bytes, name } = await viewing.original();
        await c.env.LINKS.getByName(contents.visit.link).recordDownload(viewing.now);
        // Never the document's own type: a browser must not run an issuer's HTML on this origin.
        const headers = {
          'Content-Type': 'application/octet-stream',
          'Content-Disposition': `attachment; filename*=UTF-8''${headerText(name)}`,
        };
        return viewing.send(c.body(streamOf(bytes), 200, headers));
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
    (c, { student, logKey }) => logOf(c.env, student, logKey),
  ),

  jsonEndpoint(
    {
      name: 'logs',
      summary: 'The visits of several links, for their student',
      path: '/v1/logs/batches',
      body: logsRequestSchema,
      answer: linkLogsSchema,
    },
    async (c, { student, logKeys }) => ({
      logs: await Promise.all(logKeys.map((logKey) => logOf(c.env, student, logKey))),
    }),
  ),
];

async function logOf({ LINKS }: Bindings, student: string, logKey: string): Promise<LinkLog> {
  return LINKS.getByName(await linkName(student, logName(fromBase64Url(logKey)))).log();
}

async function tokenOf(c: Call): Promise<TokenContents<'token'>> {
  return (await readToken(workerKeysOf(c.env), 'token', bearerOf(c))).contents;
}

function utcOffsetOf(c: Call): number {
  const offset = utcOffsetSchema.safeParse(Number(c.req.query('utcOffset') ?? 0));
  if (offset.success) return offset.data;
  throw new SheepskinError('invalid_input', 'utcOffset is a number of minutes, from -840 to 840.');
}

export function fontsOf(env: Bindings): FontSource {
  return async (file) => {
    const response = await env.ASSETS.fetch(new URL(`/fonts/${file}`, 'https://assets.invalid'));
    return response.ok ? new Uint8Array(await response.arrayBuffer()) : undefined;
  };
}

/** A response would make its own copy of plain bytes. */
function streamOf(bytes: Uint8Array): ReadableStream<Uint8Array> {
  return new ReadableStream({
    start(stream) {
      stream.enqueue(bytes);
      stream.close();
    },
  });
}

/** RFC 8187 allows fewer characters than a URL does. */
function headerText(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

// A route of the JSON API, declared once: its schemas check requests and also write /openapi.json.
import { Hono, type Context } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import type * as z from 'zod';
import { SheepskinError } from '../../src/common.ts';
import type { Environment } from '../environment.ts';

const DEFAULT_BODY_KIB = 32;

export type Call = Context<Environment>;

interface Description<Body> {
  /** The OpenAPI operation ID. */
  name: string;
  summary: string;
  /** With `{name}` for each parameter. */
  path: string;
  /** Makes it a POST. */
  body?: z.ZodType<Body>;
  maxBodyKib?: number;
  /** Makes it a POST of bytes, which the handler reads and limits. */
  isUpload?: boolean;
  /** Whether it takes a bearer token: a visit's, or an inbox's. */
  needsToken?: boolean;
}

export interface Endpoint extends Description<unknown> {
  /** A schema for JSON, or a media type. */
  answer: z.ZodType | string;
  respond(c: Call): Promise<Response>;
}

export function jsonEndpoint<Body, Answer>(
  description: Description<Body> & { answer: z.ZodType<Answer> },
  handle: (c: Call, body: Body) => Promise<NoInfer<Answer>>,
): Endpoint {
  return rawEndpoint(description, async (c, body) => Response.json(await handle(c, body)));
}

export function rawEndpoint<Body>(
  description: Description<Body> & Pick<Endpoint, 'answer'>,
  handle: (c: Call, body: Body) => Promise<Response>,
): Endpoint {
  const { body } = description;
  return { ...description, respond: async (c) => handle(c, (body && (await read(c, body)))!) };
}

/** As Hono writes it. */
export function patternOf(path: string): string {
  return path.replace(/\{(\w+)\}/g, ':$1');
}

export function routerFor(endpoints: Endpoint[]): Hono<Environment> {
  const router = new Hono<Environment>();
  for (const endpoint of endpoints) {
    const { path, body, maxBodyKib = DEFAULT_BODY_KIB } = endpoint;
    const limit = bodyLimit({
      maxSize: maxBodyKib * 1024,
      onError: () => {
        throw new SheepskinError(
          'document_too_large',
          `This request has at most ${maxBodyKib} KiB.`,
          { details: { reason: 'request_too_large' } },
        );
      },
    });
    const pattern = patternOf(path);
    if (endpoint.isUpload) router.post(pattern, (c) => endpoint.respond(c));
    else router.on(body ? 'POST' : 'GET', pattern, limit, (c) => endpoint.respond(c as Call));
  }
  return router;
}

export function bearerOf({ req }: Call): string {
  return req.header('Authorization')?.replace(/^Bearer /i, '') ?? '';
}

async function read<T>(c: Call, schema: z.ZodType<T>): Promise<T> {
  const result = schema.safeParse(await c.req.json().catch(() => undefined));
  if (result.success) return result.data;
  const problems = result.error.issues.map(
    ({ path, message }) => `${path.join('.') || 'body'}: ${message}`,
  );
  throw new SheepskinError('invalid_input', `The request is not valid. ${problems.join('; ')}.`);
}

import { Hono } from 'hono';
import { verifyRequestSchema } from '../../src/links/protocol.ts';
import { verify } from '../../src/verification/verify.ts';
import { contextOf, type Environment } from '../environment.ts';
import { jsonBody } from '../errors.ts';

/** Verdicts here are by the federations that this worker trusts. */
export const verification = new Hono<Environment>().post('/verify', async (c) =>
  c.json(await verify(contextOf(c.env), await jsonBody(c, verifyRequestSchema))),
);

// What a link's viewer and the worker say to each other. Keys are in base64url.
import * as z from 'zod';
import { termsSchema } from '../formats/terms.ts';
import { verificationSchema } from '../verification/report.ts';

const key = z.string().regex(/^[\w-]{43}$/, 'expected 32 bytes in base64url');
const opaque = z.string().max(4096);

export const credentialId = z.string().regex(/^0x[0-9a-f]{64}$/, 'expected a credential ID');

export const challengeRequestSchema = z.object({
  id: credentialId,
  linkKey: key.describe("The public half of the link's key"),
  workerKey: key.describe('The worker key that the link names'),
});

export const challengeSchema = z.object({
  message: z.string().describe("A Seal session's certificate, to sign as a Sui personal message"),
  ticket: opaque,
});

export const visitRequestSchema = z.object({
  ticket: opaque,
  signature: opaque.describe("The link key's signature of the message"),
  termsKey: key.describe("Opens the share's terms, and nothing else"),
});

export const viewSchema = z.object({
  verification: verificationSchema,
  terms: termsSchema.omit({ show: true }),
  expiresAt: z.number(),
  presentation: z.string().describe("An SD-JWT of the claims shown and the document's digests"),
  preview: z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('pages'), pageCount: z.number() }),
    z.object({ kind: z.literal('none'), reason: z.string(), message: z.string() }),
  ]),
  fileName: z.string().nullable().describe('Given only where downloads are allowed'),
});

export const visitSchema = z.object({
  token: opaque.describe('Send it as a bearer token. It lasts for one Seal session'),
  view: viewSchema,
});

export const errorSchema = z.object({ error: z.object({ code: z.string(), message: z.string() }) });

export type View = z.infer<typeof viewSchema>;

export const verifyRequestSchema = z.union([
  z.strictObject({ id: credentialId }),
  z.strictObject({
    proof: z.string(),
    audience: z.string().optional(),
    nonce: z.string().optional(),
  }),
]);

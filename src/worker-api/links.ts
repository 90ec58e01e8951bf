// What a link's viewer and the worker say to each other. Keys are in base64url.
import * as z from 'zod';
import { idSchema, keySchema as key } from '../formats/schemas.ts';
import { termsSchema } from '../formats/terms.ts';
import { verificationSchema } from '../formats/verification.ts';

const opaque = z.string().max(8192);

export const challengeRequestSchema = z.object({
  id: idSchema,
  linkKey: key.describe("The public half of the link's key"),
  workerKey: key.describe('The worker key that the link names'),
});

export const challengeSchema = z.object({
  message: z.string().describe("A Seal session's certificate, to sign as a Sui personal message"),
  ticket: opaque,
});

export const utcOffsetSchema = z
  .int()
  .min(-14 * 60)
  .max(14 * 60)
  .describe("How many minutes the viewer's clock is ahead of UTC, for the time in the watermark");

export const visitRequestSchema = z.object({
  ticket: opaque,
  signature: opaque.describe("The link key's signature of the message"),
  termsKey: key.describe("Opens the share's terms, and nothing else"),
  pin: z.string().max(64).optional(),
  resume: opaque.optional().describe('The token of a visit under way, to go on as part of it'),
  viewer: key
    .optional()
    .describe(
      "A random value of the viewer's own. Requests with it within two hours are one visit",
    ),
  withFirstPage: z
    .boolean()
    .optional()
    .describe(
      'Makes the answer multipart: this JSON as `visit`, and if it is quick to draw, `firstPage` and `firstPageText`',
    ),
  utcOffset: utcOffsetSchema.optional(),
});

const digestsSchema = z
  .object({
    sha256: z.string().describe('Of the issued file, in hex'),
    earlier: z.array(z.string()).describe('Of the files that it superseded'),
  })
  .nullable()
  .describe('To compare a copy with, where it lies. Null if they were not disclosed');

export const viewSchema = z.object({
  verification: verificationSchema,
  terms: termsSchema.pick({ recipient: true, purpose: true, download: true, visits: true }),
  expiresAt: z.number(),
  presentation: z
    .string()
    .nullable()
    .describe('An SD-JWT of the claims shown and the digests. Null if too large to decrypt here'),
  digests: digestsSchema,
  preview: z.discriminatedUnion('kind', [
    z.object({
      kind: z.literal('pages'),
      pageCount: z.number(),
      missing: z
        .array(z.string())
        .optional()
        .describe('What no page shows, such as an attachment, if anything'),
    }),
    z.object({ kind: z.literal('none'), reason: z.string(), message: z.string() }),
  ]),
  fileName: z.string().nullable().describe('Given only where downloads are allowed'),
});

export const visitSchema = z.object({
  token: opaque.describe('Send it as a bearer token. It lasts for one Seal session'),
  view: viewSchema,
});

const detailsSchema = z.object({
  reason: z.string(),
  abort: z.string(),
  subject: z.string(),
  count: z.number(),
  time: z.number(),
  verdict: z.string(),
});

export const errorSchema = z.object({
  error: z.object({
    code: z.string(),
    message: z.string(),
    details: detailsSchema.partial().optional(),
  }),
});

export const logRequestSchema = z.strictObject({
  student: idSchema,
  logKey: key.describe("From the share's note, which only the student can unseal"),
});

export const linkLogSchema = z.object({
  visits: z.number(),
  locked: z.boolean().describe('Whether wrong PINs have locked the link for good'),
  pausedUntil: z
    .number()
    .optional()
    .describe("When its last pause for wrong PINs ends or ended, by the chain's clock"),
  events: z
    .array(z.object({ at: z.number(), kind: z.enum(['viewed', 'downloaded', 'wrong_pin']) }))
    .describe('The latest 200, newest first'),
});

/** Few, since each wakes a Durable Object, and the rate limit counts only requests. */
export const LOGS_AT_ONCE = 40;

export const logsRequestSchema = z.strictObject({
  student: logRequestSchema.shape.student,
  logKeys: z.array(logRequestSchema.shape.logKey).max(LOGS_AT_ONCE),
});

export const linkLogsSchema = z.object({
  logs: z.array(linkLogSchema).describe('In the order of the keys'),
});

export const verifyAnswerSchema = verificationSchema.extend({ digests: digestsSchema });

export type View = z.infer<typeof viewSchema>;
export type Digests = z.infer<typeof digestsSchema>;
export type LinkLog = z.infer<typeof linkLogSchema>;
export type LinkEvent = LinkLog['events'][number];
export type VerifyAnswer = z.infer<typeof verifyAnswerSchema>;

export const verifyRequestSchema = z.union([
  z.strictObject({
    id: z.string().max(2048).describe("A credential's ID, or the address on a report"),
  }),
  z.strictObject({ badge: z.string().describe('An Open Badge from this site, as JSON text') }),
  z.strictObject({
    proof: z.string().describe('The proof, or the whole address that holds it'),
    audience: z.string().optional(),
    nonce: z.string().optional(),
  }),
]);

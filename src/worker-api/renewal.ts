// What the worker says of its renewal of storage, as part of /health.
import * as z from 'zod';

export const renewalRunSchema = z.object({
  startedAt: z.number(),
  finishedAt: z.number(),
  renewed: z.number().describe('How many blobs it extended'),
  unfunded: z.number().describe('How many were due, and got nothing'),
  expired: z.number().describe('How many have expired and leave a credential with no copy'),
  frost: z.string().describe('The WAL that it spent, in billionths'),
});

export const renewalHealthSchema = z.object({
  state: z
    .enum(['ok', 'pending', 'no_key', 'failed', 'overdue'])
    .describe('`pending` until the first run is done, and `overdue` after 36 hours with none'),
  problems: z.array(z.string()).describe('What is wrong, in sentences'),
  address: z.string().nullable().describe('The account that pays. Null if there is none'),
  budget: z.string().optional().describe('The most WAL that one run may spend, in billionths'),
  running: z.boolean(),
  earliestEnd: z
    .number()
    .nullable()
    .describe('As of the last run, no document that is still stored ends before this'),
  lastRun: renewalRunSchema.nullable(),
});

export type RenewalRun = z.infer<typeof renewalRunSchema>;
export type RenewalHealth = z.infer<typeof renewalHealthSchema>;

// What the worker tells its own pages about the deployment.
import * as z from 'zod';

export const sandboxAccountsSchema = z.record(z.string(), z.string());

export const siteSchema = z.object({
  config: z.looseObject({}).describe("The deployment's configuration, without its API keys"),
  relayed: z
    .array(z.object({ objectId: z.string(), url: z.string() }))
    .describe('The key servers to reach through /v1/key-servers'),
  sponsored: z.boolean().describe("Whether students' gas is paid for"),
  sandboxAccounts: sandboxAccountsSchema.describe('Empty on a public network'),
  sandboxAgent: z
    .object({ mailbox: z.string(), transcripts: z.string() })
    .optional()
    .describe("Where a sandbox's sample agent has its mailbox and its folder"),
});

/** Where passkeys may be made. Null on a domain that a host lends out, with which they would be lost. */
export function passkeyOrigin(workerUrl: string): string | null {
  const { hostname, origin } = new URL(workerUrl);
  return /\.(workers\.dev|pages\.dev|trycloudflare\.com)\.?$/.test(hostname) ? null : origin;
}

export type Site = z.infer<typeof siteSchema>;

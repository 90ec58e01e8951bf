// What wallets and verifiers that know nothing of Sui ask about a badge.
import * as z from 'zod';
import { SheepskinError } from '../../src/common.ts';
import {
  openStatusToken,
  readBadgeIssuers,
  readBadgeStatus,
  STATUS_PATH,
  statusList,
  statusListSchema,
  type BadgeStatus,
} from '../../src/server.ts';
import { contextOf, workerKeysOf, type Bindings } from '../environment.ts';
import { jsonEndpoint } from '../http/endpoint.ts';

export const BADGE_PATHS = '/v1/badges/*';

/** A larger registry takes many requests to read, so an isolate keeps it for a while. */
const FEW_OFFICES = 50;
const KEEP_MS = 60_000;
let kept: { listed: [did: string, name: string][]; until: number } | undefined;

const registrySchema = z.object({
  registry: z.record(z.string(), z.object({ name: z.string(), url: z.string() })),
});

const status = jsonEndpoint(
  {
    name: 'badgeStatus',
    summary: "A badge's Bitstring Status List, made from the chain's verdict",
    path: `${STATUS_PATH}/{office}/{token}`,
    answer: statusListSchema,
  },
  async ({ env, req }) => {
    const { origin, pathname } = new URL(req.url);
    const digest = req.query('badge');
    const { verdict, committed } = await statusAt(env, req.url, digest);
    const list = await statusList(workerKeysOf(env)[0]!.secret, origin + pathname, verdict);
    return digest === undefined ? list : { ...list, committed };
  },
);

const issuers = jsonEndpoint(
  {
    name: 'badgeIssuers',
    summary: "The did:key of each of the federation's offices, as an issuer registry",
    path: '/v1/badges/issuers',
    answer: registrySchema,
  },
  async ({ env, req }) => {
    const url = new URL(req.url).origin;
    const isFresh = kept !== undefined && kept.until > Date.now();
    const listed = isFresh ? kept!.listed : [...(await readBadgeIssuers(contextOf(env)))];
    if (!isFresh && listed.length > FEW_OFFICES) kept = { listed, until: Date.now() + KEEP_MS };
    return { registry: Object.fromEntries(listed.map(([did, name]) => [did, { name, url }])) };
  },
);

export const badges = [status, issuers];

/** The worker answers from its own keys, and asks no other site. */
export async function statusAt(env: Bindings, url: string, digest?: string): Promise<BadgeStatus> {
  const [office = '', token = ''] = new URL(url).pathname.split('/').slice(-2);
  const secrets = workerKeysOf(env).map(({ secret }) => secret);
  const subject = await openStatusToken(secrets, office, token);
  if (subject) return readBadgeStatus(contextOf(env), subject, digest);
  throw new SheepskinError(
    'worker_unavailable',
    "This badge's status cannot be checked here. It was made for another site, or for a key that this one no longer has.",
  );
}

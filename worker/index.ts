import { Hono } from 'hono';
import { cors } from 'hono/cors';
import { secureHeaders } from 'hono/secure-headers';
import '../render/workers.ts';
import { SheepskinError } from '../src/common.ts';
import type { Bindings, Environment } from './environment.ts';
import { patternOf, routerFor } from './http/endpoint.ts';
import { errorResponse } from './http/errors.ts';
import { rateLimit, strictByDefault } from './http/guards.ts';
import { describeApi } from './http/openapi.ts';
import { administration } from './routes/administration.ts';
import { BADGE_PATHS, badges } from './routes/badges.ts';
import { copies } from './routes/copies.ts';
import { health } from './routes/health.ts';
import { keyRelay } from './routes/key-relay.ts';
import { links } from './routes/links.ts';
import { missingPage, pages } from './routes/pages.ts';
import { site } from './routes/site.ts';
import { sponsorship } from './routes/sponsorship.ts';
import { verification } from './routes/verification.ts';
import { branded, trustingSetUp } from './settings.ts';
import { runUpkeep } from './upkeep.ts';
import { inboxes, inboxWrites } from './routes/inboxes.ts';
import { archives } from './routes/archives.ts';

export { CopyState } from './state/copy.ts';
export { RenewalState } from './renewal/object.ts';
export { InvitationState, SiteState } from './state/administration.ts';
export { InboxState, PostageState } from './state/inboxes.ts';
export { LinkState, SponsorState } from './state/objects.ts';

const endpoints = [
  verification,
  ...badges,
  ...links,
  ...sponsorship,
  ...copies,
  ...inboxes,
  ...archives,
  ...keyRelay,
  ...administration,
  site,
  health,
];
const app = new Hono<Environment>();

app.use(
  secureHeaders({
    referrerPolicy: 'no-referrer',
    xFrameOptions: 'DENY',
    // Some wallets sign in a window that the page opens.
    crossOriginOpenerPolicy: 'same-origin-allow-popups',
  }),
  strictByDefault,
);
// Verifiers on any site may ask about a badge.
app.use(BADGE_PATHS, cors({ allowMethods: ['GET'] }));
for (const path of ['/v1/*', health.path]) app.use(path, rateLimit('API_RATE'));
for (const { path } of [...sponsorship, ...inboxWrites])
  app.use(patternOf(path), rateLimit('SPONSOR_RATE'));
app.use('/v1/copies/*', rateLimit('SPONSOR_RATE'));
for (const path of ['/v1/*', health.path]) app.use(path, trustingSetUp);
app.use(branded);

app.route('/', routerFor(endpoints));
app.get('/openapi.json', (c) => c.json(describeApi(endpoints, new URL(c.req.url).origin)));
app.route('/', pages);

app.notFound(
  async (c) =>
    (await missingPage(c)) ??
    errorResponse(new SheepskinError('not_found', 'There is no such page.'), c),
);
app.onError(errorResponse);

export default {
  fetch: app.fetch,
  scheduled: (_event: unknown, bindings: Bindings): Promise<void> => runUpkeep(bindings),
};

import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { secureHeaders } from 'hono/secure-headers';
import { SheepskinError } from '../src/errors.ts';
import type { Environment } from './environment.ts';
import { errorResponse } from './errors.ts';
import { links } from './routes/links.ts';
import { pages } from './routes/pages.ts';
import { verification } from './routes/verification.ts';

/** The largest proof, and the JSON around it. */
const MAX_BODY_BYTES = 520 * 1024;

const app = new Hono<Environment>();

app.use(
  secureHeaders({
    referrerPolicy: 'no-referrer',
    xFrameOptions: 'DENY',
    contentSecurityPolicy: {
      defaultSrc: ["'none'"],
      scriptSrc: ["'self'"],
      styleSrc: ["'self'"],
      imgSrc: ["'self'", 'blob:'],
      connectSrc: ["'self'"],
      baseUri: ["'none'"],
      formAction: ["'none'"],
      frameAncestors: ["'none'"],
    },
  }),
);
app.use('/v1/*', async (c, next) => {
  await next();
  c.header('Cache-Control', 'no-store');
});
app.use(
  '/v1/*',
  bodyLimit({
    maxSize: MAX_BODY_BYTES,
    onError: () => {
      throw new SheepskinError('document_too_large', 'A request has at most 520 KiB.');
    },
  }),
);

app.route('/v1', links);
app.route('/v1', verification);
app.route('/', pages);

app.notFound((c) => errorResponse(new SheepskinError('not_found', 'There is no such page.'), c));
app.onError(errorResponse);

export default app;

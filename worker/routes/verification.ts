import { verifyAnswerSchema, verifyRequestSchema } from '../../src/links.ts';
import { digestsOf, parseProof, verify, verifyBadge } from '../../src/server.ts';
import { contextOf } from '../environment.ts';
import { jsonEndpoint } from '../http/endpoint.ts';
import { statusAt } from './badges.ts';

export const verification = jsonEndpoint(
  {
    name: 'verify',
    summary:
      'Checks a proof, a badge or a credential ID against the federations that this service trusts',
    path: '/v1/verify',
    body: verifyRequestSchema,
    // The largest proof, and the JSON around it.
    maxBodyKib: 520,
    answer: verifyAnswerSchema,
  },
  async (c, request) => {
    const report = await ('badge' in request
      ? verifyBadge(contextOf(c.env), request.badge, (it) =>
          statusAt(c.env, it.statusUrl, it.digest),
        )
      : verify(contextOf(c.env), request));
    const isProven = 'proof' in request && report.verdict === 'valid';
    return {
      ...report,
      digests: isProven ? digestsOf(parseProof(request.proof).presentation) : null,
    };
  },
);

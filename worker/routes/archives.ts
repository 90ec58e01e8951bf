// Remembers when each member said that their archive was up to date. It never sees an archive.

import { SheepskinError } from '../../src/common.ts';
import {
  archivesSchema,
  syncReportSchema,
  isSignedBy,
  syncMessage,
  readClock,
  capacitiesOf,
} from '../../src/server.ts';
import { contextOf } from '../environment.ts';
import { jsonEndpoint } from '../http/endpoint.ts';
import { siteStateOf } from '../settings.ts';

export const archives = [
  jsonEndpoint(
    {
      name: 'archives',
      summary: 'When each member last brought an archive up to date',
      path: '/v1/archives',
      answer: archivesSchema,
    },
    async (c) => ({ archives: await siteStateOf(c.env).archives() }),
  ),
  jsonEndpoint(
    {
      name: 'reportArchive',
      summary: "Notes that a member's archive is up to date",
      path: '/v1/archives/reports',
      body: syncReportSchema,
      answer: archivesSchema,
    },
    async (c, { address, at, signature }) => {
      const context = contextOf(c.env);
      const { packageId, federations } = context.config;
      const [isSigned, now] = await Promise.all([
        isSignedBy(context, { message: syncMessage(packageId, at), signature }, address),
        readClock(context),
      ]);
      if (!isSigned)
        throw new SheepskinError('not_authorized', 'That account did not sign the report.');
      const capacities = await Promise.all(
        federations.map((id) => capacitiesOf(context, address, id)),
      );
      const archives = capacities
        .flat()
        .filter(({ member }) => !member || member.standing.kind === 'active')
        .map(({ federation, member }) => ({
          federation: federation.id,
          member: member?.number ?? null,
          at: Math.min(at, now),
        }));
      if (archives.length === 0)
        throw new SheepskinError(
          'not_authorized',
          'Only a member of a federation that this site trusts reports an archive.',
        );
      await siteStateOf(c.env).noteArchives(archives);
      return { archives };
    },
  ),
];

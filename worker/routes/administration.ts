import { fromBase64 } from '@mysten/sui/utils';
import * as z from 'zod';
import { parseId, SheepskinError, unshared } from '../../src/common.ts';
import {
  invitationId,
  isSignedBy,
  mailboxSchema,
  keySchema,
  readFederation,
  replySchema,
  settingsMessage,
  settingsSchema,
  trustMessage,
  withdraws,
} from '../../src/server.ts';
import { configOf, contextOf } from '../environment.ts';
import { jsonEndpoint, rawEndpoint, type Call } from '../http/endpoint.ts';
import { readSiteRecord, siteStateOf } from '../settings.ts';
import type { InvitationState } from '../state/administration.ts';
import type { Stub } from '../state/objects.ts';

const signature = z.string().describe("The administrator's, of a personal message");

export const administration = [
  jsonEndpoint(
    {
      name: 'trustFederation',
      summary: 'Trusts the first federation of a deployment that has none',
      path: '/v1/federation',
      body: z.strictObject({ federation: z.string(), signature }),
      answer: z.object({ federation: z.string() }),
    },
    async (c, request) => {
      const id = parseId(request.federation);
      await checkAdministrator(c, request.signature, (url) => trustMessage(url, id));
      await readFederation(contextOf(c.env), id);
      const federation = configOf(c.env).federations[0] ?? (await siteStateOf(c.env).trust(id));
      if (federation === id) return { federation };
      throw new SheepskinError('wrong_state', 'This site has been set up already.');
    },
  ),

  jsonEndpoint(
    {
      name: 'settings',
      summary: "The pages' name, logo, colours, help contact and privacy notice",
      path: '/v1/settings',
      answer: settingsSchema,
    },
    async (c) => {
      const { revision, branding } = await readSiteRecord(c.env, 0);
      return { revision, branding };
    },
  ),

  jsonEndpoint(
    {
      name: 'saveSettings',
      summary: 'Replaces the settings with their next revision',
      path: '/v1/settings/changes',
      body: settingsSchema.extend({ signature }),
      maxBodyKib: 256,
      answer: settingsSchema,
    },
    async (c, { signature, ...settings }) => {
      await checkAdministrator(c, signature, (url) => settingsMessage(url, settings));
      if (!(await siteStateOf(c.env).save(settings))) {
        const message = 'The settings have changed since you opened them. Reload, and try again.';
        throw new SheepskinError('wrong_state', message);
      }
      await readSiteRecord(c.env, 0);
      return settings;
    },
  ),

  rawEndpoint(
    { name: 'logo', summary: "The pages' logo", path: '/v1/logo', answer: 'image/png' },
    async (c) => {
      const known = await readSiteRecord(c.env);
      const isBehind = Number(c.req.query('revision')) > known.revision;
      const { logo } = (isBehind ? await readSiteRecord(c.env, 0) : known).branding;
      if (!logo) throw new SheepskinError('not_found', 'There is no logo.');
      const headers = { 'Content-Type': 'image/png', 'Cache-Control': 'public, max-age=86400' };
      return new Response(unshared(fromBase64(logo)), { headers });
    },
  ),

  jsonEndpoint(
    {
      name: 'invitation',
      summary: 'What the two sides of an invitation have said',
      path: '/v1/invitations/{id}',
      answer: mailboxSchema,
    },
    (c) => mailboxOf(c).read(),
  ),

  jsonEndpoint(
    {
      name: 'answerInvitation',
      summary: "Leaves the invitee's reply, unless there is one",
      path: '/v1/invitations/{id}/reply',
      body: replySchema,
      answer: mailboxSchema,
    },
    (c, reply) => mailboxOf(c).reply(reply),
  ),

  jsonEndpoint(
    {
      name: 'revealInvitation',
      summary: "Leaves the inviter's secret, whose SHA-256 is the ID",
      path: '/v1/invitations/{id}/secret',
      body: z.strictObject({ secret: keySchema }),
      answer: mailboxSchema,
    },
    async (c, { secret }) => {
      if ((await invitationId(secret)) === c.req.param('id')) return mailboxOf(c).reveal(secret);
      throw new SheepskinError('not_authorized', "That is not this invitation's secret.");
    },
  ),

  jsonEndpoint(
    {
      name: 'withdrawInvitation',
      summary: "Ends an invitation, given the inviter's key, whose SHA-256 is the secret",
      path: '/v1/invitations/{id}/withdrawal',
      body: z.strictObject({ key: keySchema }),
      answer: mailboxSchema,
    },
    async (c, { key }) => {
      if (await withdraws(key, c.req.param('id') ?? '')) return mailboxOf(c).withdraw(key);
      throw new SheepskinError(
        'not_authorized',
        'Only whoever made an invitation can withdraw it.',
      );
    },
  ),
];

async function checkAdministrator(
  { env }: Call,
  signature: string,
  messageFor: (workerUrl: string) => Uint8Array | Promise<Uint8Array>,
): Promise<void> {
  const { worker } = configOf(env);
  if (worker?.administrator) {
    const signed = { message: await messageFor(worker.url), signature };
    if (await isSignedBy(contextOf(env), signed, worker.administrator)) return;
  }
  throw new SheepskinError('not_authorized', "Only this site's administrator may do that.");
}

function mailboxOf({ env, req }: Call): Stub<InvitationState> {
  const id = keySchema.safeParse(req.param('id')).data;
  if (id) return env.INVITATIONS.getByName(id);
  throw new SheepskinError('invalid_link', 'That is not an invitation.');
}

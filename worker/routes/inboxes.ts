// Keeps receivers' requests and graduates' answers, none of which it can read.
import * as z from 'zod';
import { SheepskinError, REQUEST_CLOSED } from '../../src/common.ts';
import {
  newKeySchema,
  keptKeySchema,
  inboxMessage,
  inboxName,
  isSignedBy,
  tokenCheck,
  newRequestSchema,
  INBOX_LIMITS,
  contentsSchema,
  keptRequestSchema,
  postingSchema,
  receiptSchema,
  slotOf,
  keySchema,
  type KeptRequest,
} from '../../src/server.ts';
import { contextOf } from '../environment.ts';
import { jsonEndpoint, bearerOf, type Call } from '../http/endpoint.ts';
import { takePostage } from '../postage.ts';
import type { InboxState } from '../state/inboxes.ts';
import type { Stub } from '../state/objects.ts';

const INBOX = '/v1/inboxes/{inbox}';
const done = z.object({});

/** These store something for anyone who asks, so they share the sponsor's lower rate. */
export const inboxWrites = [
  jsonEndpoint(
    {
      name: 'openInbox',
      summary:
        "Keeps the sealed secret of an account's inbox, unless it has another. Gives the one that is kept",
      path: `${INBOX}/key`,
      needsToken: true,
      body: newKeySchema,
      answer: keptKeySchema,
    },
    async (c, { address, ...key }) => {
      const context = contextOf(c.env);
      const token = bearerOf(c);
      const signed = {
        message: inboxMessage(context.config.packageId, token),
        signature: key.signature,
      };
      if (
        inboxName(address) !== c.req.param('inbox') ||
        !(await isSignedBy(context, signed, address))
      )
        throw notTheOwner();
      return { key: await stateOf(c).setKey(tokenCheck(token), key) };
    },
  ),
  jsonEndpoint(
    {
      name: 'makeRequest',
      summary: 'Adds a request',
      path: `${INBOX}/requests`,
      needsToken: true,
      body: newRequestSchema,
      answer: done,
    },
    async (c, request) => {
      if (await (await ownStateOf(c)).addRequest(request)) return {};
      const count = INBOX_LIMITS.requests;
      const message = `An inbox has at most ${count} requests. Delete one that is over.`;
      throw new SheepskinError('wrong_state', message, {
        details: { reason: 'too_many_requests', count },
      });
    },
  ),
];

export const inboxes = [
  ...inboxWrites,
  jsonEndpoint(
    {
      name: 'inboxKey',
      summary: "The inbox's sealed secret, if there is such an inbox",
      path: INBOX,
      answer: keptKeySchema,
    },
    async (c) => ({ key: await stateOf(c).key() }),
  ),
  jsonEndpoint(
    {
      name: 'inboxContents',
      summary: 'Its requests, and up to 1,000 answers after the one with that number',
      path: `${INBOX}/contents`,
      needsToken: true,
      body: z.strictObject({ after: z.int().nonnegative() }),
      answer: contentsSchema,
    },
    async (c, { after }) => (await ownStateOf(c)).contents(after),
  ),
  jsonEndpoint(
    {
      name: 'request',
      summary: 'A request, encrypted for those who have its link',
      path: `${INBOX}/requests/{request}`,
      answer: keptRequestSchema,
    },
    requestOf,
  ),
  jsonEndpoint(
    {
      name: 'endRequest',
      summary: 'Closes a request, or deletes it with its answers',
      path: `${INBOX}/requests/{request}/end`,
      needsToken: true,
      body: z.strictObject({ isDeleted: z.boolean() }),
      answer: done,
    },
    async (c, { isDeleted }) => {
      await (await ownStateOf(c)).endRequest(c.req.param('request')!, isDeleted);
      return {};
    },
  ),
  jsonEndpoint(
    {
      name: 'answer',
      summary: 'Leaves an answer. A second try changes nothing',
      path: `${INBOX}/requests/{request}/answers`,
      body: postingSchema,
      answer: receiptSchema,
    },
    async (c, delivery) => {
      const [state, slot] = [stateOf(c), slotOf(delivery.linkKey)];
      const { inbox = '', request = '' } = c.req.param();
      if (await state.has(slot)) return { isDelivered: true };
      if (!(await requestOf(c)).isClosed) {
        await takePostage(c.env, inbox, request, delivery);
        if (await state.addAnswer(slot, request, delivery.sealed)) return { isDelivered: true };
      }
      throw new SheepskinError('wrong_state', REQUEST_CLOSED, {
        details: { reason: 'request_closed' },
      });
    },
  ),
  jsonEndpoint(
    {
      name: 'receipt',
      summary: 'Whether an answer is in the inbox, for its sender',
      path: `${INBOX}/answers/{slot}`,
      answer: receiptSchema,
    },
    async (c) => ({ isDelivered: await stateOf(c).has(c.req.param('slot')!) }),
  ),
];

function stateOf({ env, req }: Call): Stub<InboxState> {
  const name = keySchema.safeParse(req.param('inbox')).data;
  if (name) return env.INBOXES.getByName(name);
  throw new SheepskinError('invalid_link', 'That is not an inbox.');
}

async function ownStateOf(c: Call): Promise<Stub<InboxState>> {
  const state = stateOf(c);
  if (await state.admit(tokenCheck(bearerOf(c)))) return state;
  throw notTheOwner();
}

async function requestOf(c: Call): Promise<KeptRequest> {
  const request = await stateOf(c).request(c.req.param('request')!);
  if (request) return request;
  throw new SheepskinError(
    'not_found',
    'There is no such request. The receiver may have deleted it, so ask them for a new link.',
  );
}

function notTheOwner(): SheepskinError {
  return new SheepskinError('not_authorized', "Only the inbox's owner may do that.");
}

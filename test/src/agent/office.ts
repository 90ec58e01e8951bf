// An office with an agent, a mailbox and a student system.
import type { Delivery, Message, RoundOptions } from '../../../src/index.ts';
import { newFederation } from '../../support/federation.ts';
import { textDocument, type World } from '../../support/world.ts';

export async function newAgency(world: World) {
  const office = await newFederation(world);
  const { client, faculty, registrar } = office;
  const agent = await world.funded();
  const seat = { signer: faculty, office: 2, account: agent.toSuiAddress() };
  await client.staff.add({ ...seat, role: 'agent' });
  await client.orders.setUp({ signer: registrar, fee: '0.05' });

  const inbox: Message[] = [];
  const answers = new Map<string, Delivery['status']>();
  const mailer = {
    mostInRound: Infinity,
    open: async () => undefined,
    async send(message: Message) {
      const status = answers.get(message.to?.address ?? '') ?? 'sent';
      if (status === 'sent') inbox.push(message);
      return { status, message: status === 'sent' ? undefined : 'No such mailbox' };
    },
  };
  const files = new Map<string, string>();
  const transcripts = async (serial: string) =>
    files.has(serial) ? textDocument(files.get(serial)!, 'transcript.txt') : ('no_file' as const);
  const round = (options: Partial<RoundOptions> = {}, by = client) =>
    by.agent.round({ signer: agent, mailer, transcripts, ...options });

  async function graduate(serial: string, name: string, more = {}) {
    const key = await world.funded();
    const { id } = await office.issue({
      serial,
      name,
      to: key.toSuiAddress(),
      document: textDocument(name),
      ...more,
    });
    files.set(serial, `Grades of ${name}`);
    const order = async (reference = serial, signer = key) =>
      (await client.orders.place({ signer, from: registrar.toSuiAddress(), reference })).id;
    return { key, id, order };
  }

  /** Takes what has come, as who it went to and what it was about. */
  const heard = () => inbox.splice(0).map(({ to, about }) => `${to?.address ?? 'office'} ${about}`);
  return {
    ...office,
    agent,
    seat,
    inbox,
    answers,
    mailer,
    transcripts,
    files,
    round,
    graduate,
    heard,
  };
}

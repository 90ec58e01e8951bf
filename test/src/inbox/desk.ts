import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { fromUtf8, toBase64Url } from '../../../src/base/bytes.ts';
import { createContext } from '../../../src/context.ts';
import { sealAnswer } from '../../../src/formats/answer.ts';
import { linkKeypair, parseLink } from '../../../src/formats/link.ts';
import type { RequestOptions } from '../../../src/index.ts';
import { readAddressee } from '../../../src/student/delivery.ts';
import { postingMessage } from '../../../src/worker-api/inboxes.ts';
import type { World } from '../../support/world.ts';

/** A receiver with no coins, one request of theirs, and a folder in memory. */
export async function newDesk(world: World, asked: Partial<RequestOptions> = {}) {
  const signer = Ed25519Keypair.generate();
  const keyRequests = { count: 0 };
  const keyServerFetch: typeof fetch = (...args) => (keyRequests.count++, fetch(...args));
  const { inbox } = world.clientWith({ keyServerFetch });
  const request = await inbox.request({
    signer,
    name: 'Acme Admissions',
    purpose: 'Your application',
    originals: true,
    ...asked,
  });
  const files = new Map<string, Uint8Array>();
  const folder = {
    read: async (name: string) => files.get(name),
    has: async (name: string) => files.has(name),
    write: async (name: string, bytes: Uint8Array) => void files.set(name, bytes),
  };
  const addressee = await readAddressee(createContext(world.sui, world.config), request.link);

  return {
    signer,
    inbox,
    request,
    files,
    folder,
    keyRequests,
    addressee,
    list: () => inbox.list({ signer }),
    pull: () => inbox.pull({ signer, folder }),
    index: () =>
      fromUtf8(files.get('index.txt')!)
        .trimEnd()
        .split('\r\n')
        .map((line) => line.split('\t')),
    answer: (id: string | string[], reference: string, more = {}) =>
      world.client.answer({ signer: world.alice, request: request.link, id, reference, ...more }),

    /** Posts whatever it is given, as another program might, with the link as its postage. */
    async post(text: string, contents: object | Uint8Array = {}, changes = {}) {
      const link = parseLink(text);
      const keypair = linkKeypair(link.secret);
      const workerKey = toBase64Url(link.workerKey);
      const answer = {
        secret: toBase64Url(link.secret),
        workerKey,
        of: { ids: link.ids },
        reference: 'BY-HAND',
        ...contents,
      };
      const sealed = toBase64Url(
        contents instanceof Uint8Array
          ? contents
          : await sealAnswer(addressee.publicKey, request.id, answer),
      );
      const { inbox } = addressee.address;
      const body = {
        sealed,
        postage: { id: link.id },
        linkKey: toBase64Url(keypair.getPublicKey().toRawBytes()),
        workerKey,
        signature: toBase64Url(await keypair.sign(postingMessage(inbox, request.id, sealed))),
        ...changes,
      };
      const url = `${world.local.workerUrl}/v1/inboxes/${inbox}/requests/${request.id}/answers`;
      return (await fetch(url, { method: 'POST', body: JSON.stringify(body) })).json();
    },
  };
}

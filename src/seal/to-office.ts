// Text that only an office's keeper can read, such as an order's reference:
//
//     version (1 byte) | the ID that it is about (32 bytes) | padded UTF-8
import type { Signer } from '@mysten/sui/cryptography';
import { fromHex } from '@mysten/sui/utils';
import { concat, equalBytes, utf8 } from '../base/bytes.ts';
import { hasCode } from '../base/errors.ts';
import type { Federation, Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { identities } from '../sui/ids.ts';
import { epochOf, guardOf } from './epochs.ts';
import { sealTo, serversOf, unsealer, type KeyServerSet } from './seal.ts';

const FORMAT = 1;
/** Blurs the length of the text. */
const PADDING = 64;

type Opener = Awaited<ReturnType<typeof unsealer>>;

export function sealToOffice(
  context: Context,
  servers: KeyServerSet,
  message: { office: string; epoch: number; about: string; text: string },
): Promise<Uint8Array> {
  const identity = identities.epoch(message.office, { ...message, purpose: 'messages' });
  return sealTo(context, servers, identity, encodeMessage(message.about, message.text));
}

/**
 * Gives a function that reads with one request for each epoch's key. Anyone can send any bytes, so what
 * cannot be read is null and never holds up a queue. Nor does a copy of what was sent about another ID.
 */
export function officeReader(
  context: Context,
  signer: Signer,
  federation: Federation,
  office: Office,
): (about: string, sealed: Uint8Array) => Promise<string | null> {
  const nameOf = (set: KeyServerSet): string =>
    [set.threshold, ...set.keyServers.toSorted()].join();
  const openers = new Map<string, Promise<Opener | undefined>>();
  const openerOf = async (epoch: number, servers: KeyServerSet): Promise<Opener | undefined> => {
    const guarded = await guardOf(context, signer, office, { purpose: 'messages', epoch });
    return guarded && unsealer(context, { signer }, guarded, servers);
  };

  return async (about, sealed) => {
    const epoch = epochOf(office.id, 'messages', sealed);
    if (epoch === undefined) return null;
    let name: string | undefined;
    try {
      const identity = identities.epoch(office.id, { purpose: 'messages', epoch });
      const servers = serversOf(context, identity, sealed);
      name = nameOf(servers);
      const key = `${epoch} ${name}`;
      if (!openers.has(key)) openers.set(key, openerOf(epoch, servers));
      const open = await openers.get(key);
      return open ? decodeMessage(about, await open(sealed)) : null;
    } catch (error) {
      // Only trouble with the federation's own key servers is not the sender's doing.
      if (name === nameOf(federation) && !hasCode(error, 'tampered')) throw error;
      return null;
    }
  };
}

export function encodeMessage(about: string, text: string): Uint8Array {
  const bytes = utf8(text);
  return concat(headerOf(about), bytes, utf8(' '.repeat(PADDING - (bytes.length % PADDING))));
}

/** Null if it is about another ID. */
export function decodeMessage(about: string, plain: Uint8Array): string | null {
  const header = headerOf(about);
  if (!equalBytes(plain.subarray(0, header.length), header)) return null;
  return new TextDecoder().decode(plain.subarray(header.length)).trim();
}

function headerOf(id: string): Uint8Array {
  return concat(Uint8Array.of(FORMAT), fromHex(id));
}

// What a transaction must look like before the sponsor will so much as simulate it.
import { bcs } from '@mysten/sui/bcs';
import {
  SIGNATURE_FLAG_TO_SCHEME,
  SIGNATURE_SCHEME_TO_FLAG,
  SIGNATURE_SCHEME_TO_SIZE,
} from '@mysten/sui/cryptography';
import { TransactionDataBuilder } from '@mysten/sui/transactions';
import {
  equalBytes,
  SheepskinError,
  type ErrorReason,
  type SheepskinConfig,
} from '../../src/common.ts';
import { MAX_LINK_DOCUMENTS } from '../../src/links.ts';
import { sponsoredAs } from '../../src/server.ts';
import type { CoinVersion } from '../state/gas-book.ts';

/** Enough for a link to the most documents, with the longest terms. */
export const MAX_BUDGET_MIST = 250_000_000;

export interface Vetted {
  digest: string;
  sender: string;
  coin: CoinVersion;
  price: string;
  budget: number;
  credentials: string[];
  /** The office or counter, if this is an application to one and so names no credential. */
  addressee: string | undefined;
  isVital: boolean;
}

export function vet(config: SheepskinConfig, sponsor: string, bytes: Uint8Array): Vetted {
  const { sender, gasData, inputs, commands } = decode(bytes);
  const [coin, ...moreCoins] = gasData.payment ?? [];
  if (!sender || sender === sponsor) throw refusal('the sender must be the student');
  if (gasData.owner !== sponsor || !coin || moreCoins.length > 0) {
    throw refusal('the gas must be the one coin that was offered');
  }
  const budget = Number(gasData.budget);
  if (budget > MAX_BUDGET_MIST) throw refusal(`the budget is over ${MAX_BUDGET_MIST} MIST`);

  // An owned input could be spent elsewhere at the same moment, which would lock the gas coin too.
  if (!inputs.every((input) => input.Pure ?? input.Object?.SharedObject)) {
    throw refusal('only shared objects and plain values may be inputs');
  }
  if (commands.length === 0 || commands.length > MAX_LINK_DOCUMENTS) {
    throw refusal(`it must have from 1 to ${MAX_LINK_DOCUMENTS} commands`);
  }
  const [used, written] = [new Set<number>(), new Set<number>()];
  const credentials: string[] = [];
  const kinds = commands.map((command) => sponsoredAs(config, command));
  if (kinds.includes(undefined)) throw refusal('that call is not one that is paid for');
  const isApplication = kinds.some((kind) =>
    /application|enrolment|consent|leaving|epoch/.test(kind!),
  );
  if (
    isApplication &&
    !/^(epoch,)?(enrolment,)?(consent,leaving,)?application$/.test(kinds.join())
  ) {
    throw refusal('an order or a request must come alone');
  }
  let addressee: string | undefined;
  for (const [index, command] of commands.entries()) {
    const kind = kinds[index];
    // This is what keeps the gas coin out of reach.
    const positions = command.MoveCall!.arguments.flatMap((argument) => {
      if (argument.$kind === 'Input') return argument.Input;
      if (kind === 'leaving' && argument.$kind === 'Result' && argument.Result === index - 1)
        return [];
      throw refusal('every argument must be an input');
    });
    for (const position of positions) used.add(position);
    if (kind === 'consent') continue;
    const id = inputs[positions[0] ?? -1]?.Object?.SharedObject?.objectId;
    if (!id) throw refusal('each call must name a credential');
    if (kind === 'epoch') {
      // Move sees to it that an order names its counter's own office.
      const named = commands.at(-1)!.MoveCall!.arguments;
      if (!named.some((it) => it.$kind === 'Input' && it.Input === positions[0])) {
        throw refusal('an epoch must be that of the office which is asked');
      }
      written.add(positions[0]!);
    } else if (isApplication) {
      if ((addressee ??= id) !== id) throw refusal('an order key must go with its order');
      written.add(positions[0]!);
    } else if (kind !== 'note') {
      written.add(positions[kind === 'copy' ? 2 : 0]!);
      credentials.push(id);
    } else if (credentials.at(-1) === id && kinds[index - 1] !== 'note') {
      // Move sees to it that this is the credential's own office.
      written.add(positions[2]!);
    } else throw refusal('a note must follow the call that it is about');
  }
  // Sui rewrites every mutable input at the gas owner's cost, whether or not a call touches it.
  for (const [position, input] of inputs.entries()) {
    if (!used.has(position)) throw refusal('it has an input that no call uses');
    if (input.Object?.SharedObject?.mutable && !written.has(position)) {
      throw refusal('only what the calls change may be mutable');
    }
  }
  if (new Set(credentials).size < credentials.length) {
    throw refusal('it may make one call for each credential');
  }

  return {
    digest: TransactionDataBuilder.getDigestFromBytes(bytes),
    sender,
    coin: { objectId: coin.objectId, version: String(coin.version) },
    price: String(gasData.price),
    budget,
    credentials,
    addressee,
    isVital: kinds.every((kind) => kind === 'vital' || kind === 'note'),
  };
}

/**
 * The SDK's parsers overlook bytes after a signature, and validators do not. A transaction that
 * they reject would keep its coin until the lease lapsed.
 */
export function isCanonical(signature: Uint8Array): boolean {
  const body = signature.subarray(1);
  const scheme = SIGNATURE_FLAG_TO_SCHEME[signature[0] as keyof typeof SIGNATURE_FLAG_TO_SCHEME];
  try {
    switch (scheme) {
      case 'MultiSig':
        return equalBytes(bcs.MultiSig.serialize(bcs.MultiSig.parse(body)).toBytes(), body);
      case 'Passkey': {
        const passkey = bcs.PasskeyAuthenticator.parse(body);
        const inner = new Uint8Array(passkey.userSignature);
        const again = bcs.PasskeyAuthenticator.serialize(passkey).toBytes();
        return (
          equalBytes(again, body) &&
          inner[0] === SIGNATURE_SCHEME_TO_FLAG.Secp256r1 &&
          isCanonical(inner)
        );
      }
      case 'ZkLogin':
        // A node verifies these, so it has had its say.
        return true;
      default:
        return body.length === 64 + SIGNATURE_SCHEME_TO_SIZE[scheme];
    }
  } catch {
    return false;
  }
}

/** Only bytes that encode back to themselves, so that what is vetted is what is signed. */
function decode(bytes: Uint8Array): TransactionDataBuilder {
  try {
    const data = TransactionDataBuilder.fromBytes(bytes);
    if (equalBytes(data.build(), bytes)) return data;
  } catch {
    // Refused below.
  }
  throw new SheepskinError('invalid_input', 'That is not a Sui programmable transaction.');
}

export function refusal(why: string, reason?: ErrorReason): SheepskinError {
  return new SheepskinError(
    'sponsorship_refused',
    `The university will not pay for this: ${why}.`,
    { details: reason && { reason } },
  );
}

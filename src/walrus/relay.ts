// Sends a registered blob through the upload relay, and tips again if the first tip is of no use.
import type { Signer } from '@mysten/sui/cryptography';
import { toHex } from '@mysten/sui/utils';
import type { ProtocolMessageCertificate, WalrusClient } from '@mysten/walrus';
import { utf8 } from '../base/bytes.ts';
import { DeadlineError, retry } from '../base/retry.ts';
import { HOUR_MS } from '../base/time.ts';
import type { Context } from '../context.ts';
import { execute, findExecuted } from '../sui/execute.ts';
import { readClock } from '../sui/objects.ts';
import { RELAY_DELAYS_MS, relayFailure, relayTip } from './costs.ts';

/** How a relay says that a tip is too old, too small or for another upload. */
const TIP_REFUSED = [400, 401, 402];
/** How it says that it cannot find a tip, which its node has pruned. It has other causes too. */
const TIP_UNKNOWN = 500;
/** A relay takes a tip for this long, and no node prunes so soon. */
const TIP_LIFE_MS = HOUR_MS;

export interface Registered {
  blobObjectId: string;
  /** The transaction that tipped the relay. */
  txDigest: string;
  /** Who holds the blob, if not the payer. */
  certifier?: Signer;
  /** Whether an earlier attempt sent it. */
  isResumed?: boolean;
}

interface Upload {
  signer: Signer;
  bytes: Uint8Array;
  blobId: string;
  blobDigest: Uint8Array;
  nonce: Uint8Array;
}

export async function sendToRelay(
  context: Context,
  walrus: WalrusClient,
  upload: Upload,
  registered: Registered,
): Promise<ProtocolMessageCertificate> {
  const { signer, bytes: blob, blobId, blobDigest, nonce } = upload;
  const { blobObjectId, isResumed } = registered;
  const send = async (txDigest: string): Promise<ProtocolMessageCertificate> => {
    const request = { blobObjectId, txDigest, blob, blobId, nonce, deletable: false };
    try {
      const { certificate } = await retry(
        RELAY_DELAYS_MS,
        (error) => !(error instanceof DeadlineError) && !hasStatus(error, TIP_REFUSED),
        () => walrus.writeBlobToUploadRelay({ ...request, encodingType: 'RS2' }),
      );
      return certificate;
    } catch (cause) {
      throw relayFailure(cause);
    }
  };

  const key = tipKey(blobDigest);
  const saved = isResumed ? await context.journal.get(key) : undefined;
  const lastTip = saved ? new TextDecoder().decode(saved) : registered.txDigest;
  try {
    return await send(lastTip);
  } catch (error) {
    const { cause } = error as Error;
    // While the tip is good, a 500 is the relay's own failure, and a second tip would be wasted.
    const isSpent =
      hasStatus(cause, TIP_REFUSED) ||
      (isResumed && hasStatus(cause, [TIP_UNKNOWN]) && (await hasLapsed(context, lastTip)));
    if (!isSpent) throw error;
  }
  // Otherwise building would ask the relay, and its failure would look like the Sui node's.
  await relayTip(context, walrus, blob.length);
  const tip = walrus.sendUploadRelayTip({ size: blob.length, blobDigest, nonce });
  const keep = (digest: string): Promise<void> => context.journal.set(key, utf8(digest));
  return send((await execute(context, signer, (tx) => void tx.add(tip), keep)).digest);
}

/** Where the journal has a blob's latest tip, if there was a second. */
export function tipKey(blobDigest: Uint8Array): string {
  return `tip-${toHex(blobDigest)}`;
}

async function hasLapsed(context: Context, tip: string): Promise<boolean> {
  const executed = tip ? await findExecuted(context, tip) : undefined;
  if (!executed) return true;
  return (await readClock(context)) > (executed.timestampMs ?? Infinity) + TIP_LIFE_MS;
}

function hasStatus(error: unknown, statuses: number[]): boolean {
  return error instanceof Error && 'status' in error && statuses.includes(Number(error.status));
}

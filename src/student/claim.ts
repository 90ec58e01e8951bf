import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import { parseAddress } from '../base/input.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import { claimKeypair, parseClaimLink } from '../formats/claim-link.ts';
import { claimWarning } from '../formats/wording.ts';
import { ExecutionFailure } from '../sui/aborts.ts';
import { execute, executePaidBy, simulate } from '../sui/execute.ts';
import { readCredential } from '../sui/objects.ts';
import { withNote } from '../sui/office-log.ts';
import { readVerdict } from '../sui/views.ts';

export interface ClaimOptions {
  link: string;
  /** The student's own address. */
  to: string;
  /** Pays the gas, since a claim key has no coins. A client that is `sponsored` needs none. */
  payer?: Signer;
}

export interface Claimed {
  id: string;
  holder: string;
  /** Only if it does not verify as valid. */
  warnings?: Warning[];
}

export async function claim(context: Context, options: ClaimOptions): Promise<Claimed> {
  const { id, secret } = parseClaimLink(options.link);
  const to = parseAddress(options.to);
  const key = claimKeypair(secret);
  const credential = await readCredential(context, id);
  const { federation } = credential;
  const commands = await withNote(context, credential, context.call.claim({ id, federation, to }));
  try {
    await simulate(context, commands, key.toSuiAddress());
    await (options.payer
      ? executePaidBy(context, key, options.payer, commands)
      : execute(context, key, commands));
  } catch (cause) {
    if (!(cause instanceof ExecutionFailure)) throw cause;
    // The student's own earlier try, whose answer was lost, may be what used the link.
    const isTheirs =
      cause.abort === 'EAlreadyClaimed' && (await readCredential(context, id)).holder === to;
    if (!isTheirs) throw asEndedLink(cause);
  }
  // Whether a holder is in doubt is known only once there is one.
  const message = claimWarning(await readVerdict(context, { id, federation }));
  return {
    id,
    holder: to,
    ...(message && { warnings: [{ code: 'not_in_good_standing', message }] }),
  };
}

function asEndedLink(cause: ExecutionFailure): SheepskinError {
  const message = {
    EAlreadyClaimed:
      'This link has been used. If that was not you, tell the registrar, who can void and reissue it.',
    ENotClaimKey: 'The registrar has replaced this link. Use the newest one that you were sent.',
  }[cause.abort ?? ''];
  return message
    ? new SheepskinError('link_ended', message, { cause, details: cause.details })
    : cause;
}

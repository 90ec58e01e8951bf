// For acts that Move would accept twice, such as a payment or a new link. The journal keeps the
// signed transaction until its outcome is known, so a retry finishes that one and makes no other.
import { bcs } from '@mysten/sui/bcs';
import type { Signer } from '@mysten/sui/cryptography';
import { toHex } from '@mysten/sui/utils';
import { sha256, utf8 } from '../base/bytes.ts';
import { exclusively } from '../base/journal.ts';
import { DAY_MS } from '../base/time.ts';
import { checkVersion } from '../base/version.ts';
import type { Context } from '../context.ts';
import { deliver, execute, inTurn, type Commands, type Executed } from './execute.ts';
import { OutcomeUnknown } from './refusals.ts';

const FORMAT = 1;

/** After this long, asking for the same thing is a new act. Nodes keep a transaction for longer. */
export const RETRY_WINDOW_MS = DAY_MS;

const Unanswered = bcs.struct('Unanswered', {
  version: bcs.u8(),
  signedAt: bcs.u64(),
  bytes: bcs.string(),
  signature: bcs.string(),
  isSponsored: bcs.bool(),
});

export interface Attempt {
  /** The transaction of an attempt that was cut short, if it turns out to have succeeded. */
  earlier: Executed | undefined;
  /** Runs the one transaction that must not run twice. */
  execute: (commands: Commands) => Promise<Executed>;
}

/**
 * `meaning` is what the user asked for, with nothing random in it. Only its hash is kept. The act is
 * remembered until `work` returns, so a failure after the transaction does not repeat it either.
 */
export async function atMostOnce<T>(
  context: Context,
  signer: Signer,
  meaning: unknown[],
  work: (attempt: Attempt) => Promise<T>,
): Promise<T> {
  const { journal, config } = context;
  const sender = signer.toSuiAddress();
  const key = `act-${toHex(await sha256(utf8(JSON.stringify([config.packageId, sender, meaning]))))}`;

  const executeKept = (commands: Commands): Promise<Executed> =>
    execute(context, signer, commands, (_, signed) => {
      const entry = { ...signed, version: FORMAT, signedAt: Date.now() };
      return journal.set(key, Unanswered.serialize(entry).toBytes());
    }).catch(async (error: unknown) => {
      if (!(error instanceof OutcomeUnknown)) await journal.delete(key);
      throw error;
    });

  return exclusively(context, `acting-${sender}`, async () => {
    const saved = await journal.get(key);
    const earlier = saved && (await inTurn(context, sender, () => finish(context, saved)));
    const result = await work({ earlier, execute: executeKept });
    await journal.delete(key);
    return result;
  });
}

/** For an act that is one transaction, and whose result is in that transaction. */
export function executeOnce(
  context: Context,
  signer: Signer,
  meaning: unknown[],
  commands: Commands,
): Promise<Executed> {
  return atMostOnce(context, signer, meaning, async (it) => it.earlier ?? it.execute(commands));
}

/** Sends the same bytes again, which Sui executes only once, whether or not they arrived before. */
async function finish(context: Context, saved: Uint8Array): Promise<Executed | undefined> {
  checkVersion('unanswered transaction', saved[0], FORMAT);
  const { signedAt, ...signed } = Unanswered.parse(new Uint8Array(saved));
  if (Date.now() > Number(signedAt) + RETRY_WINDOW_MS) return undefined;
  const executed = await deliver(context, signed).catch((error: unknown) => {
    if (error instanceof OutcomeUnknown) throw error;
    return undefined;
  });
  return executed?.status.success ? executed : undefined;
}

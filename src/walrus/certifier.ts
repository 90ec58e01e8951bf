// Certifying a blob takes no authority, so a key that is made for the purpose can do it, and save
// the payer a signature. It is given the blob and a little gas, and sends back what is left.
import type { Signer } from '@mysten/sui/cryptography';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { coinWithBalance } from '@mysten/sui/transactions';
import { randomBytes } from '../base/bytes.ts';
import { hasCode } from '../base/errors.ts';
import { journaled } from '../base/journal.ts';
import type { Context } from '../context.ts';
import { execute, type Commands, type Executed } from '../sui/execute.ts';
import { gasPrice } from '../sui/fees.ts';

/** Less than certifying and one attestation cost together, so a quote covers it. */
const ALLOWANCE = { mist: 8_000_000n, units: 3000n };
const SECOND_ALLOWANCES = 5n;

/** One for each payer and journal, so that an upload which was cut short is found again. */
export async function certifierFor(context: Context, payer: string): Promise<Signer | undefined> {
  if (!context.selfCertifying) return undefined;
  const name = `certifier-${payer}`;
  const secret = await journaled(context.journal, name, () => Promise.resolve(randomBytes(32)));
  return Ed25519Keypair.fromSecretKey(secret, { skipValidation: true });
}

export async function fund(context: Context, certifier: Signer, times = 1n): Promise<Commands> {
  const balance = times * (ALLOWANCE.mist + ALLOWANCE.units * (await gasPrice(context)));
  return (tx) => void tx.transferObjects([coinWithBalance({ balance })], certifier.toSuiAddress());
}

/** If the gas turns out too little, the payer signs after all, to send more. */
export async function executeAs(
  context: Context,
  { certifier, payer }: { certifier: Signer; payer: Signer },
  commands: Commands,
  beforeSending: (digest: string) => Promise<void>,
): Promise<Executed> {
  const returningTheRest: Commands = (tx) => {
    commands(tx);
    tx.transferObjects([tx.gas], payer.toSuiAddress());
  };
  try {
    return await execute(context, certifier, returningTheRest, beforeSending);
  } catch (error) {
    if (!hasCode(error, 'insufficient_funds')) throw error;
    await execute(context, payer, await fund(context, certifier, SECOND_ALLOWANCES));
    return execute(context, certifier, returningTheRest, beforeSending);
  }
}

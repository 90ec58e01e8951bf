// Questions that Move answers. The SDK holds no copy of these rules.
import { bcs } from '@mysten/sui/bcs';
import type { Context } from '../context.ts';
import { hasCode, SheepskinError } from '../errors.ts';
import { VERDICTS, type Credential, type Verdict } from '../model.ts';
import { simulate, type Commands } from './execute.ts';

/** Two commands each, within Sui's 1,023. */
const VERDICTS_PER_SIMULATION = 200;

export type Judged = Pick<Credential, 'id' | 'federation'> & {
  /** That of a copy in hand. Without it, the current revision is judged. */
  commitment?: Uint8Array;
};

/** Move's verdict on each credential, unless its federation is not among those trusted. */
export async function readVerdicts(context: Context, credentials: Judged[]): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (let start = 0; start < credentials.length; start += VERDICTS_PER_SIMULATION) {
    const batch = credentials.slice(start, start + VERDICTS_PER_SIMULATION);
    const results = await simulate(context, (tx) => {
      for (const credential of batch) tx.add(context.call.verdict(credential));
    });
    for (const [index, { federation }] of batch.entries()) {
      const verdict = parseVerdict(results[2 * index + 1]?.[0]);
      const isTrusted = context.config.federations.includes(federation);
      verdicts.push(isTrusted ? verdict : 'untrusted_federation');
    }
  }
  return verdicts;
}

export async function readVerdict(context: Context, credential: Judged): Promise<Verdict> {
  const [verdict] = await readVerdicts(context, [credential]);
  return verdict!;
}

/** Whether a Seal policy admits that address at this moment. */
export async function isApproved(
  context: Context,
  approval: Commands,
  reader: string,
): Promise<boolean> {
  try {
    await simulate(context, approval, reader);
    return true;
  } catch (error) {
    if (hasCode(error, 'access_denied')) return false;
    throw error;
  }
}

function parseVerdict(bytes: Uint8Array | undefined): Verdict {
  const name = bytes && bcs.string().parse(bytes);
  const verdict = VERDICTS.find((known) => known === name);
  if (!verdict) throw new SheepskinError('sui_unavailable', 'The Sui node returned no verdict.');
  return verdict;
}

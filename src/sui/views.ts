// Questions that Move answers. The SDK holds no copy of these rules.
import { bcs } from '@mysten/sui/bcs';
import { hasCode, SheepskinError } from '../base/errors.ts';
import { VERDICTS, type Credential, type Verdict } from '../base/model.ts';
import type { Context } from '../context.ts';
import type { Judged } from './calls/questions.ts';
import { decodeCredential } from './decode.ts';
import { simulate, type Commands } from './execute.ts';
import { checkFresh } from './freshness.ts';
import { typeName } from './ids.ts';
import { groupsOf, inParts } from './parts.ts';
import { keepsRecords } from './upgrades.ts';

/** Two commands each, within Sui's 1,023. */
const VERDICTS_PER_SIMULATION = 200;
const CONTENTS_PER_SIMULATION = 100;

/** Move's verdict on each credential, unless its federation is not among those trusted. */
export async function readVerdicts(context: Context, credentials: Judged[]): Promise<Verdict[]> {
  const parts = await inParts(groupsOf(credentials, VERDICTS_PER_SIMULATION), async (some) => {
    const results = await simulate(context, (tx) => {
      for (const credential of some) tx.add(context.call.verdict(credential));
      tx.moveCall({ target: '0x2::clock::timestamp_ms', arguments: [tx.object.clock()] });
    });
    timeOf(results.at(-1)?.[0]);
    const verdicts = some.map(({ federation }, index) =>
      verdictOf(context, federation, results[2 * index + 1]?.[0]),
    );
    return madeExact(context, some, verdicts);
  });
  return parts.flatMap(({ result }) => result);
}

/** Each credential with its verdict, in one request for a hundred. They must all exist. */
export async function readWithVerdicts(
  context: Context,
  federation: string,
  ids: string[],
): Promise<{ credential: Credential; verdict: Verdict }[]> {
  const typeArguments = [typeName(context.config, 'attestation::Attestation')];
  const parts = await inParts(groupsOf(ids, CONTENTS_PER_SIMULATION), async (some) => {
    const results = await simulate(context, (tx) => {
      for (const id of some) {
        context.call.verdict({ id, federation })(tx);
        tx.moveCall({ target: '0x1::bcs::to_bytes', typeArguments, arguments: [tx.object(id)] });
      }
    });
    const verdicts = await madeExact(
      context,
      some.map((id) => ({ id, federation })),
      some.map((_, index) => parseVerdict(results[3 * index + 1]?.[0])),
    );
    return verdicts.map((verdict, index) => ({
      verdict,
      credential: decodeCredential(bcs.byteVector().parse(results[3 * index + 2]![0]!)),
    }));
  });
  return parts.flatMap(({ result }) => result);
}

export async function readVerdict(context: Context, credential: Judged): Promise<Verdict> {
  const [verdict] = await readVerdicts(context, [credential]);
  return verdict!;
}

/** Every version of the package answers the first question, so the usual verdict takes one request. */
export async function madeExact(
  context: Context,
  credentials: Judged[],
  verdicts: Verdict[],
): Promise<Verdict[]> {
  const suspended = credentials.filter((_, index) => verdicts[index] === 'suspended');
  if (suspended.length === 0 || !(await keepsRecords(context))) return verdicts;
  const results = await simulate(context, (tx) =>
    suspended.forEach((it) => context.call.exactVerdict(it)(tx)),
  );
  return verdicts.map((it) => (it === 'suspended' ? parseVerdict(results.shift()?.[0]) : it));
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

/** The clock's reading in a simulation. A node that has fallen behind is refused. */
export function timeOf(bytes: Uint8Array | undefined): number {
  const now = bytes?.length === 8 ? Number(bcs.u64().parse(bytes)) : 0;
  checkFresh(now);
  return now;
}

export function verdictOf(
  { config }: Context,
  federation: string,
  bytes: Uint8Array | undefined,
): Verdict {
  const verdict = parseVerdict(bytes);
  return config.federations.includes(federation) ? verdict : 'untrusted_federation';
}

export function parseVerdict(bytes: Uint8Array | undefined): Verdict {
  // A name is short, so its length takes one byte.
  const name = new TextDecoder().decode(bytes?.subarray(1));
  const verdict = VERDICTS.find((known) => known === name);
  if (!verdict) throw new SheepskinError('sui_unavailable', 'The Sui node returned no verdict.');
  return verdict;
}

// Makes credentials show what the rule says of them, so that keys follow a theft that was dated or
// cleared. Anyone may pay for it, and it is safe to repeat.
import { bcs } from '@mysten/sui/bcs';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { execute, simulate, type Commands } from '../sui/execute.ts';
import { readMigration } from '../sui/members.ts';
import { readCredential } from '../sui/objects.ts';
import { noted } from '../sui/office-log.ts';
import { groupsOf, inParts } from '../sui/parts.ts';
import type { BulkOptions } from './bulk.ts';

const QUESTIONS_PER_SIMULATION = 200;
const SETTLED_PER_TRANSACTION = 100;

/** A credential that is not settled, and the other of its line that settling it takes. */
export interface Unsettled {
  credential: Credential;
  other: Credential | undefined;
}

/** The credential that leads its line, and so has the record. */
export async function leadOf(context: Context, credential: Credential): Promise<Credential> {
  const { replacedBy } = credential;
  return replacedBy ? leadOf(context, await readCredential(context, replacedBy)) : credential;
}

/** Each once, with the lead of its line, which a successor may have issued from another office. */
export async function withLeads(context: Context, given: Credential[]): Promise<Credential[]> {
  const leads = await Promise.all(given.map((it) => leadOf(context, it)));
  return [...new Map([...given, ...leads].map((it) => [it.id, it])).values()];
}

export async function findUnsettled(context: Context, given: Credential[]): Promise<Unsettled[]> {
  const parts = await inParts(groupsOf(given, QUESTIONS_PER_SIMULATION), async (some) => {
    const results = await simulate(context, (tx) => {
      for (const it of some) {
        context.call.isSettled(it)(tx);
        context.call.awaits(it)(tx);
      }
    });
    return some.flatMap((credential, index) =>
      bcs.bool().parse(results[2 * index]![0]!)
        ? []
        : [{ credential, awaited: parseAwaited(results[2 * index + 1]![0]!) }],
    );
  });
  return Promise.all(
    parts
      .flatMap(({ result }) => result)
      .map(async ({ credential, awaited }) => ({
        credential,
        other: awaited ? await readCredential(context, awaited) : undefined,
      })),
  );
}

export function parseAwaited(bytes: Uint8Array): string | null {
  return bcs.option(bcs.Address).parse(bytes);
}

/** Returns the IDs of those that it settled. A long line takes several rounds. */
export async function settle(
  context: Context,
  { signer, onProgress }: BulkOptions,
  found: Unsettled[],
): Promise<string[]> {
  const settled = new Set<string>();
  for (let round = found; round.length > 0;) {
    const migration = await readMigration(context, round[0]!.credential.federation);
    const touched = round.flatMap(({ credential, other }) => [credential, other ?? []].flat());
    let done = 0;
    await inParts(groupsOf(round, SETTLED_PER_TRANSACTION), async (some) => {
      await execute(context, signer, settling(context, migration, some));
      onProgress?.((done += some.length), round.length);
    });
    for (const { id } of touched) settled.add(id);
    const lines = round.filter(({ other }) => other).flatMap((it) => [it.credential, it.other!]);
    round = await findUnsettled(context, [...new Map(lines.map((it) => [it.id, it])).values()]);
  }
  return [...settled];
}

function settling(
  context: Context,
  migration: { isMigrated: boolean },
  some: Unsettled[],
): Commands {
  const { call } = context;
  return (tx) => {
    for (const { credential, other } of some) {
      const step = other
        ? noted(context, migration, other, call.settleLine({ ...credential, other: other.id }))
        : call.settle(credential);
      noted(context, migration, credential, step)(tx);
    }
  };
}

// What an act on a member would do, found before anyone signs. Verdicts come from rehearsing it.
import { hasCode, SheepskinError } from '../base/errors.ts';
import { chainOf } from '../base/force.ts';
import type { Accreditation, Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import type { Actor, Thunk } from '../sui/calls/arguments.ts';
import { simulate } from '../sui/execute.ts';
import { groupsOf, inParts } from '../sui/parts.ts';
import { capacitiesOf, chooseCapacity, type Capacity } from './capacities.ts';
import { readTree, wholeNumber, type FederationTree } from './federation.ts';
import { historyAlong, type MemberChange, type MemberOptions } from './hierarchy.ts';
import { reachOf, scan, type Reach } from './reach.ts';
import { sanctionedReplacement, undoStep } from './undo.ts';

const READ_AT_ONCE = 1000;
const VERDICTS_PER_SIMULATION = 200;

/** `undo` takes what a compromised key did out of the credentials. */
export type MemberAct =
  { kind: 'retire' | 'reinstate' | 'succeed' | 'undo' } | { kind: 'compromise'; since: number };

export interface EffectOptions extends MemberOptions {
  act: MemberAct;
  /** Saves reading the federation again. */
  tree?: FederationTree;
  onProgress?: (credentials: number) => void;
}

export interface Effects {
  /** How many members are below it. */
  below: number;
  /** How many credentials they all have issued or inherited. */
  credentials: number;
  /** Those whose verdict would change or, for `undo`, that have something to take out. */
  affected: string[];
  /** False if a large office's older credentials were passed over, so that there may be more. */
  isComplete: boolean;
  /** Changes of standing and of successor that a compromise drops, or that lifting it brings back. */
  changes: (MemberChange & { member: number })[];
}

/** It signs nothing. A change of standing that Move would refuse is refused here. */
export async function previewAct(context: Context, options: EffectOptions): Promise<Effects> {
  const { act, accreditation, onProgress } = options;
  const tree = options.tree ?? (await readTree(context, options));
  const member = tree.members[accreditation];
  if (!member) {
    throw new SheepskinError('not_found', `There is no accreditation number ${accreditation}.`);
  }
  const address = options.signer.toSuiAddress();
  const capacities = await capacitiesOf(context, address, tree.id);
  const change = changeOfStanding(context, act, accreditation);
  const capacity =
    change && (await chooseCapacity(context, address, capacities, ({ actor }) => change(actor)));

  const since = dateOf(act, member);
  const affected: string[] = [];
  const visit = async (credentials: Credential[]): Promise<void> => {
    const found = capacity
      ? await changedBy(context, address, change(capacity.actor), credentials)
      : await undoable(context, address, capacities, credentials, since!);
    affected.push(...found);
  };
  const reach = await reachOf(context, tree, accreditation);
  const recent = since === undefined ? undefined : { since, visit, atOnce: READ_AT_ONCE };
  const { total, isComplete } = await scan(context, reach, onProgress, recent);
  const changes = recent && change ? await changesBy(context, tree, reach, recent.since) : [];
  return { below: reach.branch.length - 1, credentials: total, affected, isComplete, changes };
}

function changeOfStanding(
  { call }: Context,
  act: MemberAct,
  accreditation: number,
): ((actor: Actor) => Thunk) | undefined {
  if (act.kind === 'compromise') {
    const since = wholeNumber('The time of the compromise', act.since);
    return (actor) => call.declareCompromised({ actor, accreditation, since });
  }
  if (act.kind === 'retire') return (actor) => call.retireAccreditation({ actor, accreditation });
  if (act.kind !== 'reinstate') return undefined;
  return (actor) => call.reinstateAccreditation({ actor, accreditation });
}

/** Of the compromise that the act concerns, if any. */
function dateOf(act: MemberAct, { standing }: Accreditation): number | undefined {
  if (act.kind === 'compromise') return act.since;
  const isAboutIt = act.kind === 'reinstate' || act.kind === 'undo';
  return isAboutIt && standing.kind === 'compromised' ? standing.since : undefined;
}

async function changedBy(
  context: Context,
  address: string,
  change: Thunk,
  credentials: Credential[],
): Promise<string[]> {
  const parts = await inParts(groupsOf(credentials, VERDICTS_PER_SIMULATION), async (some) => {
    const positions: number[] = [];
    const results = await simulate(
      context,
      (tx) => {
        const judge = (): number[] => some.map((it) => context.call.verdict(it)(tx).Result);
        const before = judge();
        change(tx);
        positions.splice(0, Infinity, ...before, ...judge());
      },
      address,
    );
    const verdict = (index: number): string => String(results[positions[index]!]![0]);
    return some.filter((_, index) => verdict(index) !== verdict(some.length + index));
  });
  return parts.flatMap(({ result }) => result.map(({ id }) => id));
}

async function undoable(
  context: Context,
  address: string,
  capacities: Capacity[],
  credentials: Credential[],
  since: number,
): Promise<string[]> {
  const found: string[] = [];
  for (const credential of credentials.filter((it) => mayHaveChanged(it, since))) {
    if (await sanctionedReplacement(context, credential)) continue;
    try {
      await chooseCapacity(context, address, capacities, (it) => undoStep(context, it, credential));
      found.push(credential.id);
    } catch (error) {
      if (!hasCode(error, 'wrong_state')) throw error;
    }
  }
  return found;
}

/** Only saves asking Move about the rest. */
function mayHaveChanged(credential: Credential, since: number): boolean {
  const { history, revisions, claimChangedAt, hasMoved, recovery } = credential;
  const times = [...history.map(({ at }) => at), ...revisions.slice(1).map((it) => it.issuedAt)];
  return hasMoved || recovery !== null || Math.max(claimChangedAt ?? 0, ...times) >= since;
}

async function changesBy(
  context: Context,
  { id, members }: FederationTree,
  { branch, involved }: Reach,
  since: number,
): Promise<Effects['changes']> {
  const keys = new Set<number | null>(branch.map(({ number }) => number));
  const histories = await Promise.all(
    involved.map((it) => historyAlong(context, id, chainOf(members, it))),
  );
  return histories
    .flatMap((history, index) => history.map((it) => ({ ...it, member: involved[index]!.number })))
    .filter(({ by, at }) => keys.has(by) && at >= since)
    .sort((a, b) => a.at - b.at);
}

// A recovery, from the institution's side. `covering.ts` says what one covers.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import { parseAddress } from '../base/input.ts';
import type { Credential } from '../base/model.ts';
import type { CredentialOptions } from '../base/options.ts';
import type { Context } from '../context.ts';
import { actOnAll, readAll } from '../institution/bulk.ts';
import {
  capacitiesOf,
  chooseCapacity,
  isRefusal,
  type Capacity,
} from '../institution/capacities.ts';
import { unlockOffices, type UnlockedOffice } from '../institution/office-secrets.ts';
import { chosenRegistrars, type IssuerOptions } from '../office/choosing.ts';
import type { Thunk } from '../sui/calls/arguments.ts';
import { execute } from '../sui/execute.ts';
import { namesDownTo } from '../sui/members.ts';
import { readCredential } from '../sui/objects.ts';
import {
  isDoomed,
  isRecovering,
  readListedRecoveries,
  recoveryDueAt,
  recoveryStep,
  type Recovering,
} from '../sui/recoveries.ts';
import { readRequest } from '../sui/requests.ts';
import { keepsRecords, needUpgrade } from '../sui/upgrades.ts';
import { keepingsOf, named } from './chain.ts';
import { checkRecoveryCode } from './code.ts';
import { findCovered, oldestFirst } from './covering.ts';
import { describing, findDescription } from './descriptions.ts';
import type { ListedRecovery, PendingRecovery } from './model.ts';

/** What an ancestor can say to a recovery. */
type Answer = 'approveRecovery' | 'declineRecovery';

export interface StartOptions extends CredentialOptions {
  to: string;
  /** What the graduate read out. If it is given, it must be that of `to`. */
  code?: string;
}

export interface ApproveOptions {
  signer: Signer;
  /** As it was shown to the approver, so that nothing which was added since is approved unseen. */
  recovery: Pick<PendingRecovery, 'to'> & { credentials: { id: string }[] };
}

/** Safe to repeat: what is already moving there keeps its approval. Returns what it covers. */
export async function startRecoveries(
  context: Context,
  options: StartOptions,
  { isAlone = false } = {},
): Promise<string[]> {
  const to = parseAddress(options.to);
  if (options.code !== undefined) checkRecoveryCode(to, options.code);
  const given = await readCredential(context, options.id);
  // An office withdraws a mistaken recovery by starting one to the present holder.
  if (given.holder === to && !given.recovery) {
    throw new SheepskinError('wrong_state', 'That account holds the credential already.');
  }
  const [{ covered }, isDescribed] = await Promise.all([
    findCovered(context, options.signer, given, isAlone),
    keepsRecords(context),
  ]);
  for (const { registrar, offices, credentials } of covered) {
    const { actor, member } = registrar;
    const steps: Thunk[] = [];
    for (const whose of credentials) {
      const { credential } = whose;
      const isUnderWay =
        isRecovering(credential) &&
        credential.recovery.to === to &&
        !(await isDoomed(context, credential));
      if (!isUnderWay) {
        const start = context.call.startRecovery({ actor, credential, to });
        steps.push(recoveryStep(context, registrar, credential, start));
      }
      // An older program starts a recovery without saying whose the credential is.
      const isSaid =
        isUnderWay &&
        (credential.recovery.startedBy !== (member.person ?? member).number ||
          (await findDescription(context, credential)));
      if (isDescribed && !isSaid) steps.push(await describing(context, registrar, whose, to));
    }
    const ids = credentials.map(({ credential }) => credential.id);
    for (const { id: office } of offices) {
      if ((await readRequest(context, office, to))?.answer !== null) continue;
      steps.push(context.call.answerRequest({ actor, office, subject: to, ids }));
    }
    if (steps.length > 0) await execute(context, options.signer, together(steps));
  }
  return covered.flatMap(({ credentials }) => credentials.map(({ credential }) => credential.id));
}

/** Safe to repeat: what is approved keeps its date. */
export async function approveRecoveries(context: Context, options: ApproveOptions): Promise<void> {
  const to = parseAddress(options.recovery.to);
  const ids = options.recovery.credentials.map(({ id }) => id);
  await actOnAll(context, options, await readAll(context, ids), {
    step: (capacity, credential) => answer(context, 'approveRecovery', capacity, credential, to),
    isMoot: (abort) => abort === 'EAlreadyApproved',
    likeness: ({ recovery }) => recovery?.to === to && recovery.approvedAt !== null,
  });
}

/** Safe to repeat. Returns what it stopped, which is nothing if the recovery had ended. */
export async function declineRecoveries(
  context: Context,
  options: ApproveOptions,
): Promise<string[]> {
  const to = parseAddress(options.recovery.to);
  const credentials = await readAll(
    context,
    options.recovery.credentials.map(({ id }) => id),
  );
  await needUpgrade(context, 'A recovery can be declined');
  if (credentials.some(({ holder, recovery }) => holder === to && recovery?.to !== to)) {
    const message = 'That recovery has finished, so it is too late to decline it.';
    throw new SheepskinError('wrong_state', message);
  }
  const { changed } = await actOnAll(context, options, credentials, {
    step: (capacity, credential) => answer(context, 'declineRecovery', capacity, credential, to),
    isMoot: (abort) => abort === 'ENoRecovery',
    likeness: ({ recovery }) => recovery?.to === to,
  });
  return changed;
}

/** Whether Move would let that address give that answer to all of these. */
export function mayAnswer(
  context: Context,
  how: Answer,
  { address, capacities }: { address: string; capacities: Capacity[] },
  waiting: Recovering[],
): Promise<boolean> {
  return chooseCapacity(context, address, capacities, (capacity) =>
    together(waiting.map((it) => answer(context, how, capacity, it, it.recovery.to))),
  ).then(Boolean, isRefusal);
}

/** Those under way in the trusted federations, oldest first. */
export async function listPending(context: Context, signer?: Signer): Promise<ListedRecovery[]> {
  const listed: ListedRecovery[] = [];
  for (const federation of context.config.federations) {
    const all = (await readListedRecoveries(context, federation)).filter(isRecovering);
    const address = all.length > 0 && signer?.toSuiAddress();
    const asker = address && {
      address,
      capacities: await capacitiesOf(context, address, federation),
    };
    const may = async (how: Answer, some: Recovering[]): Promise<boolean> =>
      !!asker && some.length > 0 && (await mayAnswer(context, how, asker, some));
    const hasDeclining = !!asker && (await keepsRecords(context));
    for (const pending of await describePending(context, all)) {
      const own = all.filter((it) => pending.credentials.some(({ id }) => id === it.id));
      const waiting = own.filter(({ recovery }) => !recovery.approvedAt);
      const mayApprove = await may('approveRecovery', waiting);
      const mayDecline = hasDeclining && (mayApprove || (await may('declineRecovery', own)));
      listed.push({ ...pending, mayApprove, mayDecline });
    }
  }
  return listed;
}

/** Those of the signer's own offices, with the names in their records. */
export async function listStarted(
  context: Context,
  options: IssuerOptions,
): Promise<PendingRecovery[]> {
  const started: PendingRecovery[] = [];
  for (const { registrar, offices } of await keepingsOf(
    context,
    await chosenRegistrars(context, options),
  )) {
    const own = (await readListedRecoveries(context, registrar.federation.id))
      .filter(isRecovering)
      .filter(({ office }) => offices.some(({ id }) => id === office));
    if (own.length === 0) continue;
    const { keptOffices } = await unlockOffices(context, registrar, offices);
    started.push(...(await describePending(context, own, keptOffices)));
  }
  return started;
}

export async function describePending(
  context: Context,
  credentials: Recovering[],
  unlocked: UnlockedOffice[] = [],
): Promise<PendingRecovery[]> {
  const groups = Map.groupBy(
    credentials.toSorted(oldestFirst),
    (it) => `${it.office} ${it.recovery.to} ${it.recovery.startedBy}`,
  );
  const described = [...groups.values()].map(async (group) => {
    const { federation, office, recovery } = group[0]!;
    const dues = group.map((it) => recoveryDueAt(it.recovery));
    return {
      office,
      issuer: await namesDownTo(context, federation, recovery.startedBy),
      to: recovery.to,
      credentials: await Promise.all(
        group.map(async (it) => ({
          ...(await named(context, it, unlocked)),
          hasMoved: it.hasMoved,
        })),
      ),
      startedAt: Math.min(...group.map((it) => it.recovery.startedAt)),
      dueAt: dues.every((due) => due !== null) ? Math.max(...dues) : null,
    };
  });
  return (await Promise.all(described)).sort((a, b) => a.startedAt - b.startedAt);
}

function answer(
  context: Context,
  how: Answer,
  capacity: Capacity,
  credential: Credential,
  to: string,
): Thunk {
  const call = context.call[how]({ actor: capacity.actor, credential, to });
  return recoveryStep(context, capacity, credential, call);
}

function together(steps: Thunk[]): Thunk {
  return (tx) => steps.map((step) => step(tx)).at(-1)!;
}

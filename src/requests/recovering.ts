// A recovery, from the institution's side. One covers all that an office has issued to a graduate.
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
import {
  resealSecrets,
  unlockOffices,
  type UnlockedOffice,
} from '../institution/office-secrets.ts';
import type { Thunk } from '../sui/calls/arguments.ts';
import { execute } from '../sui/execute.ts';
import { namesDownTo } from '../sui/members.ts';
import { readBookmarked, readCredential } from '../sui/objects.ts';
import {
  isDoomed,
  isRecovering,
  readListedRecoveries,
  recoveryDueAt,
  recoveryStep,
  type Recovering,
} from '../sui/recoveries.ts';
import { readRequest } from '../sui/requests.ts';
import { keepingsOf, named, type Keeping } from './chain.ts';
import { checkRecoveryCode } from './code.ts';
import type { NamedCredential, PendingRecovery } from './model.ts';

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

/** What a recovery of that credential would move, with the names in the office's records. */
export async function listCovered(
  context: Context,
  { signer, id }: CredentialOptions,
): Promise<NamedCredential[]> {
  const given = await readCredential(context, id);
  const covered: NamedCredential[] = [];
  for (const { registrar, offices, credentials } of await findCovered(context, signer, given)) {
    const { keptOffices } = await unlockOffices(context, registrar, offices);
    for (const it of credentials.toSorted(oldestFirst)) covered.push(await named(it, keptOffices));
  }
  return covered;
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
  const covered = await findCovered(context, options.signer, given, isAlone);
  for (const { registrar, offices, credentials } of covered) {
    const { actor } = registrar;
    const steps: Thunk[] = [];
    for (const credential of credentials) {
      if (credential.recovery?.to === to && !(await isDoomed(context, credential))) continue;
      const start = context.call.startRecovery({ actor, credential, to });
      steps.push(recoveryStep(context, registrar, credential, start));
    }
    const ids = credentials.map(({ id }) => id);
    for (const { id: office } of offices) {
      if ((await readRequest(context, office, to))?.answer !== null) continue;
      steps.push(context.call.answerRequest({ actor, office, subject: to, ids }));
    }
    if (steps.length > 0) await execute(context, options.signer, together(steps));
    await resealSecrets(context, options.signer, registrar);
  }
  return covered.flatMap(({ credentials }) => credentials.map(({ id }) => id));
}

/** Safe to repeat: what is approved keeps its date. */
export async function approveRecoveries(context: Context, options: ApproveOptions): Promise<void> {
  const to = parseAddress(options.recovery.to);
  const ids = options.recovery.credentials.map(({ id }) => id);
  await actOnAll(context, options, await readAll(context, ids), {
    step: (capacity, credential) => approval(context, capacity, credential, to),
    isMoot: (abort) => abort === 'EAlreadyApproved',
    likeness: ({ recovery }) => recovery?.to === to && recovery.approvedAt !== null,
  });
}

/** Whether Move would let that address approve all of these. */
export function mayApprove(
  context: Context,
  address: string,
  capacities: Capacity[],
  waiting: Recovering[],
): Promise<boolean> {
  return chooseCapacity(context, address, capacities, (capacity) =>
    together(waiting.map((it) => approval(context, capacity, it, it.recovery.to))),
  ).then(Boolean, isRefusal);
}

/** Those under way in the trusted federations, oldest first. */
export async function listPending(
  context: Context,
  signer?: Signer,
): Promise<(PendingRecovery & { mayApprove: boolean })[]> {
  const listed: (PendingRecovery & { mayApprove: boolean })[] = [];
  for (const federation of context.config.federations) {
    const all = (await readListedRecoveries(context, federation)).filter(isRecovering);
    const address = all.length > 0 && signer?.toSuiAddress();
    const capacities = address ? await capacitiesOf(context, address, federation) : [];
    for (const pending of await describePending(context, all)) {
      const waiting = all.filter(
        (it) => !it.recovery.approvedAt && pending.credentials.some(({ id }) => id === it.id),
      );
      const isWaiting = address && waiting.length > 0;
      listed.push({
        ...pending,
        mayApprove: isWaiting ? await mayApprove(context, address, capacities, waiting) : false,
      });
    }
  }
  return listed;
}

/** Those of the signer's own offices, with the names in their records. */
export async function listStarted(context: Context, signer: Signer): Promise<PendingRecovery[]> {
  const started: PendingRecovery[] = [];
  for (const { registrar, offices } of await keepingsOf(context, signer)) {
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
    (it) => `${it.office} ${it.recovery.to}`,
  );
  const described = [...groups.values()].map(async (group) => {
    const { federation, office, revisions, recovery } = group[0]!;
    const dues = group.map((it) => recoveryDueAt(it.recovery));
    return {
      office,
      issuer: await namesDownTo(context, federation, revisions[0]!.issuer),
      to: recovery.to,
      credentials: await Promise.all(group.map((it) => named(it, unlocked))),
      startedAt: Math.min(...group.map((it) => it.recovery.startedAt)),
      dueAt: dues.every((due) => due !== null) ? Math.max(...dues) : null,
    };
  });
  return (await Promise.all(described)).sort((a, b) => a.startedAt - b.startedAt);
}

/** The other open credentials that are at the same address. */
export async function heldWith(context: Context, given: Credential): Promise<Credential[]> {
  return (await readBookmarked(context, given.holder))
    .filter(({ id, holder, claimed }) => id !== given.id && claimed && holder === given.holder)
    .filter(isOpen);
}

/** Every open credential of the signer's offices that is at the same address as the one given. */
async function findCovered(
  context: Context,
  signer: Signer,
  given: Credential,
  isAlone = false,
): Promise<(Keeping & { credentials: Credential[] })[]> {
  if (!given.claimed) {
    const message = 'It has not been claimed, so there is nothing to recover. Send its claim link.';
    throw new SheepskinError('wrong_state', message);
  }
  if (!isOpen(given)) throw new SheepskinError('wrong_state', 'It is voided or erased.');
  // A holder can discard a bookmark, so the one that was named is always among them.
  const held = [given, ...(isAlone ? [] : await heldWith(context, given))];
  const federations = [...new Set([...context.config.federations, given.federation])];
  const covered = (await keepingsOf(context, signer, federations))
    .map((keeping) => ({
      ...keeping,
      credentials: held.filter(({ office }) => keeping.offices.some((it) => it.id === office)),
    }))
    .filter(({ credentials }) => credentials.length > 0);
  if (covered.some(({ credentials }) => credentials.includes(given))) return covered;
  throw new SheepskinError(
    'not_authorized',
    'Only the issuing office, or its successor, may do this.',
  );
}

function oldestFirst(a: Credential, b: Credential): number {
  return a.revisions[0]!.issuedAt - b.revisions[0]!.issuedAt;
}

function isOpen({ erased, status }: Credential): boolean {
  return !erased && status !== 'voided';
}

function approval(context: Context, capacity: Capacity, credential: Credential, to: string): Thunk {
  const approve = context.call.approveRecovery({ actor: capacity.actor, credential, to });
  return recoveryStep(context, capacity, credential, approve);
}

function together(steps: Thunk[]): Thunk {
  return (tx) => steps.map((step) => step(tx)).at(-1)!;
}

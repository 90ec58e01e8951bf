// Someone at work in an office, as a registrar or a clerk: the offices that they keep, and their records.
import { bcs } from '@mysten/sui/bcs';
import type { Signer } from '@mysten/sui/cryptography';
import { hasCode, messageOf, SheepskinError } from '../base/errors.ts';
import type { Credential, Office, Revision } from '../base/model.ts';
import { onChain, outOfScope, type Statement } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import { unlockRecord, type OfficeRecord } from '../formats/record.ts';
import { asMembers, type Capacity } from '../institution/capacities.ts';
import {
  resealSecrets,
  unlockOffices,
  type KeptOffices,
  type UnlockedOffice,
} from '../institution/office-secrets.ts';
import { officesKeptBy, officesNaming } from '../institution/offices.ts';
import type { Opened } from '../seal/keyring.ts';
import { ExecutionFailure } from '../sui/aborts.ts';
import { execute, simulate } from '../sui/execute.ts';
import { readList } from '../sui/lists.ts';
import { readMemberships, type Held } from '../sui/members.ts';

export interface Registrar extends Capacity {
  member: Held;
  signer: Signer;
}

export async function registrarsOf(
  context: Context,
  signer: Signer,
  federations: string[],
): Promise<Registrar[]> {
  const address = signer.toSuiAddress();
  const found = await Promise.all(federations.map((id) => readMemberships(context, id, address)));
  const all = found
    .flatMap(asMembers)
    .filter(({ member }) => member.right === 'attest')
    .map((it) => ({ ...it, signer }));
  // Offices that the account has left are kept only for Move to say so, where it has no other.
  const present = all.filter(
    ({ member }) => (member.person?.standing.kind ?? 'active') === 'active',
  );
  return present.length > 0 ? present : all;
}

/** Asks Move whether the registrar may make these claims now, and names any that it refuses. */
export async function checkClaims(
  context: Context,
  { actor, federation, member, signer }: Registrar,
  statements: Statement[],
  /** With those that an amendment keeps. */
  all = statements,
): Promise<void> {
  const claims = statements.map(onChain);
  const lastCommands: number[] = [];
  try {
    await simulate(
      context,
      (tx) => {
        tx.add(context.call.checkAuthority({ actor }));
        for (const claim of claims) {
          lastCommands.push(tx.add(context.call.checkClaim({ actor, claim })).Result);
        }
        tx.add(context.call.checkClaimList({ claims: all.map(onChain) }));
      },
      signer.toSuiAddress(),
    );
  } catch (error) {
    if (!(error instanceof ExecutionFailure)) throw error;
    const claim = claims[lastCommands.indexOf(error.command ?? -1)];
    if (!claim) throw error;
    if (error.abort === 'EOutOfScope')
      throw outOfScope({ federation, member }, claim.property, error);
    const message = `The claim ${claim.property} is refused. ${error.message}`;
    throw new SheepskinError(error.code, message, { cause: error });
  }
}

/** Asks Move before anything is paid for, and begins its refusal with `lead`. An office of one may do all. */
export async function checkPermitted(
  context: Context,
  { actor, signer, member }: Registrar,
  office: string,
  permission: string,
  lead: string,
): Promise<void> {
  if (!member.person) return;
  const check = context.call.checkPermitted({ actor, office, permission });
  await simulate(context, check, signer.toSuiAddress()).catch((cause: unknown) => {
    if (!hasCode(cause, 'not_authorized')) throw cause;
    throw new SheepskinError('not_authorized', `${lead} ${messageOf(cause)}`, { cause });
  });
}

/** The registrar's own office and those inherited, as far as the policy admits them now. */
export async function unlockKeptOffices(
  context: Context,
  registrar: Registrar,
  options: { isReadOnly?: boolean } = {},
): Promise<KeptOffices> {
  return unlockOffices(context, registrar, await officesOf(context, registrar, options), options);
}

/**
 * An older program appoints a successor without telling the federation. Finding that takes a look at
 * every office, so only a registrar who has none yet does it, and then has it recorded.
 */
export async function officesOf(
  context: Context,
  registrar: Registrar,
  { isReadOnly = false } = {},
): Promise<Office[]> {
  const { member, federation, signer } = registrar;
  const kept = await officesKeptBy(context, registrar, member.number);
  if (kept.length > 0 || !registrar.isMigrated) return kept;
  const named = await officesNaming(context, registrar, member.number);
  if (named.length === 0 || isReadOnly) return named;
  const recorded = await readList(
    context,
    federation.id,
    ['predecessors', member.number],
    bcs.u32(),
  );
  const unrecorded = named.filter(({ accreditation }) => !recorded.includes(accreditation));
  if (unrecorded.length === 0) return kept;
  await execute(context, signer, (tx) => {
    for (const { id } of unrecorded)
      context.call.recordSuccessors({ federation: federation.id, office: id })(tx);
  });
  return officesKeptBy(context, registrar, member.number);
}

export async function resealOffices(
  context: Context,
  signer: Signer,
): Promise<Omit<KeptOffices, 'keptOffices'>> {
  const registrars = await registrarsOf(context, signer, context.config.federations);
  if (registrars.length === 0)
    throw new SheepskinError('not_authorized', `${signer.toSuiAddress()} is not a registrar.`);
  const results = [];
  for (const registrar of registrars)
    results.push(await resealSecrets(context, signer, registrar, { isThorough: true }));
  return {
    resealed: results.flatMap((it) => it.resealed),
    warnings: results.flatMap((it) => it.warnings),
  };
}

/** A record is kept under a secret of the office that issued that revision, most likely its newest then. */
export async function readRecord(
  keptOffices: (UnlockedOffice & Partial<Opened>)[],
  credential: Credential,
  revision: Revision,
): Promise<OfficeRecord | undefined> {
  for (const { keys, secret } of keptOffices) {
    if (secret && secret.madeAt > revision.issuedAt) continue;
    const record = await unlockRecord(keys.records, credential.id, revision);
    if (record) return record;
  }
  return undefined;
}

/** One for each revision. */
export function readRecords(
  keptOffices: UnlockedOffice[],
  credential: Credential,
): Promise<(OfficeRecord | undefined)[]> {
  return Promise.all(credential.revisions.map((it) => readRecord(keptOffices, credential, it)));
}

// A registrar at work: their office, its keys, and its records.
import { bcs } from '@mysten/sui/bcs';
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import type { Accreditation, Credential, Office, Revision } from '../base/model.ts';
import { onChain, outOfScope, type Statement } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import { newOfficeSecret } from '../formats/office-keys.ts';
import { unlockRecord, type OfficeRecord } from '../formats/record.ts';
import type { Capacity } from '../institution/capacities.ts';
import {
  addSecrets,
  openSecrets,
  resealSecrets,
  unlockOffices,
  type KeptOffices,
  type OpenedSecret,
  type UnlockedOffice,
} from '../institution/office-secrets.ts';
import { officesKeptBy, officesNaming } from '../institution/offices.ts';
import {
  findWithSecrets,
  readSecrets,
  sealSecret,
  type Place,
  type Secret,
} from '../seal/office-secret.ts';
import { ExecutionFailure } from '../sui/aborts.ts';
import { execute, simulate } from '../sui/execute.ts';
import { officeId } from '../sui/ids.ts';
import { readList } from '../sui/lists.ts';
import { readMemberships } from '../sui/members.ts';

export interface Registrar extends Capacity {
  member: Accreditation;
  signer: Signer;
}

export async function registrarsOf(
  context: Context,
  signer: Signer,
  federations: string[],
): Promise<Registrar[]> {
  const address = signer.toSuiAddress();
  const found = await Promise.all(federations.map((id) => readMemberships(context, id, address)));
  return found.flatMap(({ held, ...where }) =>
    held
      .filter(({ right }) => right === 'attest')
      .sort((a, b) => b.depth - a.depth)
      .map((member) => ({
        ...where,
        actor: { federation: where.federation.id, accreditation: member.number },
        member,
        signer,
      })),
  );
}

/** Asks Move whether the registrar may make these claims now, and names any that it refuses. */
export async function checkClaims(
  context: Context,
  { actor, member, signer }: Registrar,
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
    if (error.abort === 'EOutOfScope') throw outOfScope(member, claim.property, error);
    const message = `The claim ${claim.property} is refused. ${error.message}`;
    throw new SheepskinError(error.code, message, { cause: error });
  }
}

/** The registrar's own office, which is opened when it first issues, under a secret for new work. */
export async function unlockOwnOffice(
  context: Context,
  registrar: Registrar,
  keptOffices: OpenedSecret[] = [],
): Promise<UnlockedOffice> {
  const known = keptOffices.find(({ isWritable }) => isWritable);
  if (known) return known;
  const { federation, member } = registrar;
  const id = officeId(context.config, federation.id, member.number);
  const place = { id, federation: federation.id, accreditation: member.number };
  const read = async (): Promise<[OpenedSecret[], Secret[]]> => {
    const office =
      (await findWithSecrets(context, place)) ?? (await openOffice(context, registrar, place));
    const secrets = await readSecrets(context, office, federation);
    return [await openSecrets(context, registrar, office, secrets), secrets];
  };
  const [opened, secrets] = await read();
  const unlocked = opened.find(({ isWritable }) => isWritable);
  if (unlocked) return unlocked;

  // A stand-in could read its secrets, or they were lost with their key servers.
  const last = opened.find(({ secret }) => secret.isOwn);
  const secret = newOfficeSecret(
    last && { generation: last.secret.generation, secret: last.keys.secret },
  );
  // Others can add any generation, the highest too, so this goes on from the registrar's own.
  let generation = secrets[0]!.generation;
  while (secrets.some((it) => it.generation === generation)) generation++;
  await addSecrets(context, registrar, [{ office: id, generation, secret }]);
  const renewed = (await read())[0].find(({ isWritable }) => isWritable);
  if (renewed) return renewed;
  throw new SheepskinError(
    'sui_unavailable',
    "The Sui node does not show the office's new secret yet.",
  );
}

async function openOffice(context: Context, registrar: Registrar, place: Place): Promise<Office> {
  const { signer, federation, actor } = registrar;
  const sealedSecret = await sealSecret(context, federation, place.id, newOfficeSecret());
  try {
    await execute(context, signer, context.call.openOffice({ actor, sealedSecret }));
  } catch (error) {
    // Another run by the same registrar got there first.
    if (!(error instanceof ExecutionFailure && error.abort === 'EOfficeExists')) throw error;
  }
  const office = await findWithSecrets(context, place);
  if (office) return office;
  throw new SheepskinError('sui_unavailable', 'The Sui node does not show the new office yet.');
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
  for (const registrar of registrars) results.push(await resealSecrets(context, signer, registrar));
  return {
    resealed: results.flatMap((it) => it.resealed),
    warnings: results.flatMap((it) => it.warnings),
  };
}

/** A record is kept under a secret of the office that issued that revision. */
export async function readRecord(
  keptOffices: UnlockedOffice[],
  credential: Credential,
  revision: Revision,
): Promise<OfficeRecord | undefined> {
  for (const { keys } of keptOffices.filter(
    ({ office }) => office.accreditation === revision.issuer,
  )) {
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

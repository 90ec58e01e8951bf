// A registrar at work: their office, its keys, and its records.
import type { Signer } from '@mysten/sui/cryptography';
import { ExecutionFailure } from '../chain/aborts.ts';
import { execute, simulate } from '../chain/execute.ts';
import { officeId } from '../chain/ids.ts';
import { findOffices } from '../chain/objects.ts';
import { onChain, outOfScope, type Statement } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import { hasCode, SheepskinError } from '../errors.ts';
import { unlockRecord, type OfficeRecord } from '../formats/record.ts';
import type { Accreditation, Credential, Office, Revision } from '../model.ts';
import { newSealedSecret, officeKeys, type OfficeKeys } from '../secrets/office-secret.ts';
import { capacitiesOf, type Capacity } from './capacities.ts';

export interface Registrar extends Capacity {
  member: Accreditation;
  signer: Signer;
}

export interface Desk {
  office: Office;
  keys: OfficeKeys;
}

export async function registrarsOf(
  context: Context,
  signer: Signer,
  federations: string[],
): Promise<Registrar[]> {
  const address = signer.toSuiAddress();
  const capacities = await Promise.all(federations.map((id) => capacitiesOf(context, address, id)));
  return capacities
    .flat()
    .flatMap(({ member, ...capacity }) =>
      member?.right === 'attest' ? [{ ...capacity, member, signer }] : [],
    );
}

/** Asks Move whether the registrar may make these claims now, and names any that it refuses. */
export async function checkClaims(
  context: Context,
  { actor, member, signer }: Registrar,
  statements: Statement[],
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

/** The registrar's own office, which is opened when it first issues. */
export async function ownDesk(context: Context, registrar: Registrar): Promise<Desk> {
  const id = officeId(context.config, registrar.federation.id, registrar.member.number);
  const office =
    (await findOffices(context, [id]))[0] ?? (await openOffice(context, registrar, id));
  return { office, keys: await officeKeys(context, registrar.signer, office) };
}

async function openOffice(context: Context, registrar: Registrar, id: string): Promise<Office> {
  const { signer, federation, actor } = registrar;
  const sealedSecret = await newSealedSecret(context, federation, id);
  try {
    await execute(context, signer, context.call.openOffice({ actor, sealedSecret }));
  } catch (error) {
    // Another run by the same registrar got there first.
    if (!(error instanceof ExecutionFailure && error.abort === 'EOfficeExists')) throw error;
  }
  const [office] = await findOffices(context, [id]);
  if (office) return office;
  throw new SheepskinError('sui_unavailable', 'The Sui node does not show the new office yet.');
}

/** The registrar's own office, then those to which they have been appointed successor. */
export async function officesOf(context: Context, registrar: Registrar): Promise<Office[]> {
  const { federation, members, member } = registrar;
  const others = members.filter((other) => other.right === 'attest' && other !== member);
  const ids = [member, ...others].map(({ number }) =>
    officeId(context.config, federation.id, number),
  );
  return (await findOffices(context, ids))
    .filter((office) => office !== undefined)
    .filter(({ accreditation, successor }) => [accreditation, successor].includes(member.number));
}

/** Gives `undefined` if the policy does not admit the signer to that office's secret. */
async function deskAt(context: Context, signer: Signer, office: Office): Promise<Desk | undefined> {
  try {
    return { office, keys: await officeKeys(context, signer, office) };
  } catch (error) {
    if (hasCode(error, 'access_denied')) return undefined;
    throw error;
  }
}

/** The registrar's own desk and those inherited, as far as the policy admits them now. */
export async function keptDesks(context: Context, registrar: Registrar): Promise<Desk[]> {
  return desksAt(context, registrar.signer, await officesOf(context, registrar));
}

export async function desksAt(
  context: Context,
  signer: Signer,
  offices: Office[],
): Promise<Desk[]> {
  const desks = await Promise.all(offices.map((office) => deskAt(context, signer, office)));
  return desks.filter((desk) => desk !== undefined);
}

/** A record is kept under the secret of the office that issued that revision. */
export async function readRecord(
  desks: Desk[],
  credential: Credential,
  revision: Revision,
): Promise<OfficeRecord | undefined> {
  const desk = desks.find(({ office }) => office.accreditation === revision.issuer);
  return desk && unlockRecord(desk.keys.records, credential.id, revision);
}

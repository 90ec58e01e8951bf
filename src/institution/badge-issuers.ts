// Which keys sign badges for a federation's offices.
import { decodePublishedKey } from '../badges/key.ts';
import type { Accreditation, Federation, Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { readEpoch } from '../seal/epochs.ts';
import { isPrivate, readSecrets, type Secret } from '../seal/office-secret.ts';
import { associatedDataOf } from '../seal/seal.ts';
import { Appointment } from '../sui/bcs.ts';
import { officeId } from '../sui/ids.ts';
import { readList } from '../sui/lists.ts';
import { readChain, readMembers } from '../sui/members.ts';
import { findOffices, readFederation } from '../sui/objects.ts';
import { officesIn } from './offices.ts';

type ChainOf = (accreditation: number) => Accreditation[] | Promise<Accreditation[]>;

export function issuerName(chain: Accreditation[]): string {
  return chain.map(({ name }) => name).join(', ');
}

/** One `did:key` for each secret that the office has had. */
export async function readBadgeKeys(
  context: Context,
  office: Office,
  federation: Federation,
): Promise<string[]> {
  return keysOf(office, await readSecrets(context, office, federation));
}

function keysOf(office: Office, secrets: Secret[]): string[] {
  const dids = secrets
    .flatMap(({ copies }) => copies.filter(({ isHonest }) => isHonest))
    .flatMap(({ ciphertext }) => {
      try {
        return decodePublishedKey(associatedDataOf(ciphertext), office.id) ?? [];
      } catch {
        // Move takes any bytes for a secret.
        return [];
      }
    });
  return [...new Set(dids)];
}

/** A thief may have the key of any badge that the member signed before this time. 0 if of none. */
export async function exposedUntil(
  context: Context,
  federation: string,
  member: number,
): Promise<number> {
  const chainOf: ChainOf = (number) => readChain(context, federation, number);
  const safe = await spared(context, federation, member, chainOf);
  return safe ? Math.min(...safe.map(({ madeAt }) => madeAt)) : 0;
}

/**
 * The office's secrets that a theft spared, or `undefined` if none reached it. A thief can read them
 * as its registrar, as anyone who was ever appointed down its line, or as an ancestor of one of them,
 * who could appoint another. Only a secret that the registrar alone can know is safe from the others.
 */
async function spared(
  context: Context,
  federation: string,
  member: number,
  chainOf: ChainOf,
): Promise<Secret[] | undefined> {
  const id = officeId(context.config, federation, member);
  const [[office], unrecorded] = await Promise.all([
    findOffices(context, [id]),
    readList(context, id, ['unrecorded'], Appointment),
  ]);
  const named = unrecorded.map(({ successor }) => successor);
  const readers = new Set([member, office?.successor ?? member, ...named]);
  // A set's iterator also visits what is added meanwhile.
  for (const reader of readers) {
    const [chain, appointments] = await Promise.all([
      chainOf(reader),
      readList(context, federation, ['successors', reader], Appointment),
    ]);
    if (chain.some(({ standing }) => standing.kind === 'compromised'))
      return office && reader !== member ? privateSecrets(context, office) : [];
    for (const { successor } of appointments) readers.add(successor);
  }
  return undefined;
}

async function privateSecrets(context: Context, office: Office): Promise<Secret[]> {
  const [servers, epoch] = await Promise.all([
    readFederation(context, office.federation),
    readEpoch(context, office),
  ]);
  return (await readSecrets(context, office, servers)).filter((it) => isPrivate(it, epoch.number));
}

/** The names of the trusted federations' offices, by `did:key`. A retired office stays listed. */
export async function readBadgeIssuers(context: Context): Promise<Map<string, string>> {
  const issuers = new Map<string, string>();
  for (const id of context.config.federations) {
    const federation = await readFederation(context, id);
    const members = await readMembers(context, federation);
    const chainOf = (number: number | null): Accreditation[] =>
      number === null ? [] : [...chainOf(members[number]!.parent), members[number]!];
    const offices = await officesIn(context, id, members);
    const keys = await Promise.all(
      offices.map(async (office) => {
        const safe = await spared(context, id, office.accreditation, chainOf);
        return keysOf(office, safe ?? (await readSecrets(context, office, federation)));
      }),
    );
    for (const [index, office] of offices.entries()) {
      for (const did of keys[index]!) issuers.set(did, issuerName(chainOf(office.accreditation)));
    }
  }
  return issuers;
}

// Which keys sign badges for a federation's offices.
import { decodePublishedKey } from '../badges/key.ts';
import type { Accreditation, Federation, Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { readSecrets } from '../seal/office-secret.ts';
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
  const secrets = await readSecrets(context, office, federation);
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

/**
 * Whether a thief can have read the secret of that member's office: as its registrar, as anyone who
 * was ever appointed down its line, or as an ancestor of one of them, who could appoint another.
 * Appointments are never removed, so only clearing the alarm ends this.
 */
export async function isKeyExposed(
  context: Context,
  federation: string,
  member: number,
  chainOf: ChainOf = (number) => readChain(context, federation, number),
): Promise<boolean> {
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
    if (chain.some(({ standing }) => standing.kind === 'compromised')) return true;
    for (const { successor } of appointments) readers.add(successor);
  }
  return false;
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
    const keys = await Promise.all(offices.map((it) => readBadgeKeys(context, it, federation)));
    const exposed = await Promise.all(
      offices.map(({ accreditation }) => isKeyExposed(context, id, accreditation, chainOf)),
    );
    for (const [index, office] of offices.entries()) {
      if (exposed[index]) continue;
      for (const did of keys[index]!) issuers.set(did, issuerName(chainOf(office.accreditation)));
    }
  }
  return issuers;
}

// What one recovery covers. Anyone can move a credential to any address, so sharing an address does
// not make two credentials one student's. The office's records say which are.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import type { Credential } from '../base/model.ts';
import type { CredentialOptions } from '../base/options.ts';
import type { Context } from '../context.ts';
import { unlockOffices, type UnlockedOffice } from '../institution/office-secrets.ts';
import { registrarsOf } from '../office/registrar.ts';
import { isSameName } from '../roster/ownership.ts';
import { studentKey } from '../roster/serials.ts';
import { readBookmarked, readCredential } from '../sui/objects.ts';
import { keepingsOf, named, type Keeping } from './chain.ts';
import type { Coverage, NamedCredential } from './model.ts';

export interface Whose {
  credential: Credential;
  named: NamedCredential;
}

export async function readCoverage(
  context: Context,
  { signer, id }: CredentialOptions,
): Promise<Coverage> {
  const { covered, left } = await findCovered(context, signer, await readCredential(context, id));
  const shown = (all: Whose[]): NamedCredential[] =>
    all.toSorted((a, b) => oldestFirst(a.credential, b.credential)).map((it) => it.named);
  return { covered: shown(covered.flatMap((it) => it.credentials)), left: shown(left) };
}

/** Sorts the open credentials at the given one's address into its student's, by keeping, and the rest. */
export async function findCovered(
  context: Context,
  signer: Signer,
  given: Credential,
  isAlone = false,
): Promise<{ covered: (Keeping & { credentials: Whose[] })[]; left: Whose[] }> {
  if (!given.claimed) {
    const message = 'It has not been claimed, so there is nothing to recover. Send its claim link.';
    throw new SheepskinError('wrong_state', message);
  }
  if (!isOpen(given)) throw new SheepskinError('wrong_state', 'It is voided or erased.');
  // A holder can discard a bookmark, so the one that was named is always among them.
  const held = [given, ...(isAlone ? [] : await heldWith(context, given))];
  const federations = [...new Set([...context.config.federations, given.federation])];
  const keeps = ({ offices }: Keeping, { office }: Credential): boolean =>
    offices.some(({ id }) => id === office);
  const registrars = await registrarsOf(context, signer, federations);
  const keepings = (await keepingsOf(context, registrars)).filter((keeping) =>
    held.some((it) => keeps(keeping, it)),
  );
  if (!keepings.some((keeping) => keeps(keeping, given))) {
    const message = 'Only the issuing office, or its successor, may do this.';
    throw new SheepskinError('not_authorized', message);
  }

  const unlocked = new Map<string, UnlockedOffice[]>();
  for (const { registrar, offices } of keepings) {
    const { keptOffices } = await unlockOffices(context, registrar, offices);
    for (const { id } of offices) unlocked.set(id, keptOffices);
  }
  const all = await Promise.all(
    held.map(async (it) => ({
      credential: it,
      named: await named(context, it, unlocked.get(it.office)),
    })),
  );
  const theirs = all.filter((it) => it === all[0] || isOneStudent(all[0]!, it));
  return {
    covered: keepings
      .map((it) => ({ ...it, credentials: theirs.filter((one) => keeps(it, one.credential)) }))
      .filter(({ credentials }) => credentials.length > 0),
    left: all.filter((it) => !theirs.includes(it)),
  };
}

/** The other open credentials that are at the same address. */
export async function heldWith(context: Context, given: Credential): Promise<Credential[]> {
  return (await readBookmarked(context, given.holder))
    .filter(({ id, holder, claimed }) => id !== given.id && claimed && holder === given.holder)
    .filter(isOpen);
}

export function oldestFirst(a: Credential, b: Credential): number {
  return a.revisions[0]!.issuedAt - b.revisions[0]!.issuedAt;
}

function isOneStudent(one: Whose, other: Whose): boolean {
  const [a, b] = [one.named, other.named];
  if (a.serial === null || b.serial === null) return false;
  if (studentKey(a.serial) !== studentKey(b.serial)) return false;
  // Two offices may each have given that serial to a student of their own.
  const isOneOffice = one.credential.office === other.credential.office;
  return isOneOffice || a.name === null || b.name === null || isSameName(a.name, b.name);
}

function isOpen({ erased, status }: Credential): boolean {
  return !erased && status !== 'voided';
}

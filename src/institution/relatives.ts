// A credential's next term, and its translations and supplements. Their IDs derive from its own, by
// keys that anyone can work out and only the office can use. So a verifier or an ancestor finds them
// with no secret, and nothing is written to the earlier credential.
import { sha256 } from '@noble/hashes/sha2.js';
import { utf8 } from '../base/bytes.ts';
import type { Credential, Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { Appointment } from '../sui/bcs.ts';
import { officeId, credentialId } from '../sui/ids.ts';
import { readList } from '../sui/lists.ts';
import { readCredential, findOffices, findCredentials } from '../sui/objects.ts';

/** `first` is the first credential of a line, here and below, so that a replacement keeps its relatives. */
export function nextTermKey(first: string): Uint8Array {
  return sha256(utf8(`next after ${first}`));
}

/** Each office numbers its own from 0, with no gap. */
export function attachmentKey(first: string, number: number): Uint8Array {
  return sha256(utf8(`attachment ${number} of ${first}`));
}

async function firstOf(context: Context, credential: Credential): Promise<Credential> {
  const { replaces } = credential;
  return replaces ? firstOf(context, await readCredential(context, replaces)) : credential;
}

/** The office, and each that was ever appointed to succeed it or one of those. */
export async function officesAfter(context: Context, office: Office): Promise<string[]> {
  if (office.successor === null) return [office.id];
  const { federation } = office;
  const numbers = new Set([office.accreditation, office.successor]);
  for (let fresh = [...numbers]; fresh.length > 0;) {
    const lists = fresh.map((it) => readList(context, federation, ['successors', it], Appointment));
    fresh = (await Promise.all(lists))
      .flat()
      .flatMap(({ successor }) => (numbers.has(successor) ? [] : successor));
    for (const number of fresh) numbers.add(number);
  }
  return [...numbers].map((number) => officeId(context.config, federation, number));
}

/** The next one, or as many as `ahead` that one office issued in a row. Each is as it was first issued. */
export async function findNext(
  context: Context,
  offices: string[],
  first: string,
  ahead = 1,
): Promise<Credential[]> {
  const ids = offices.flatMap((office) => {
    let last = first;
    return Array.from(
      { length: ahead },
      () => (last = credentialId(context.config, office, nextTermKey(last))),
    );
  });
  return (await findCredentials(context, ids)).filter((it) => it !== undefined);
}

/** Each as it was first issued. */
export async function findAttached(
  context: Context,
  offices: string[],
  first: string,
): Promise<Credential[]> {
  const from = async (office: string, number: number): Promise<Credential[]> => {
    const id = credentialId(context.config, office, attachmentKey(first, number));
    const [found] = await findCredentials(context, [id]);
    return found ? [found, ...(await from(office, number + 1))] : [];
  };
  return (await Promise.all(offices.map((office) => from(office, 0)))).flat();
}

/** What `find` gives in the offices that may have issued after this one. Usually that takes one request. */
export async function relativesOf(
  context: Context,
  credential: Credential,
  find: typeof findAttached,
): Promise<Credential[]> {
  const { id: first, office: id } = await firstOf(context, credential);
  const inLater = async ([office]: (Office | undefined)[]): Promise<Credential[]> => {
    if (!office || office.successor === null) return [];
    // Its last successor is usually the only one, so that is looked in at once.
    const next = officeId(context.config, office.federation, office.successor);
    const [found, all] = await Promise.all([
      find(context, [next], first),
      officesAfter(context, office),
    ]);
    const others = all.filter((it) => it !== id && it !== next);
    return others.length > 0 ? [...found, ...(await find(context, others, first))] : found;
  };
  return (
    await Promise.all([find(context, [id], first), findOffices(context, [id]).then(inLater)])
  ).flat();
}

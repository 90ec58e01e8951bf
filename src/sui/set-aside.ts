// Revisions that do not count at present, which a credential keeps beside itself.
import type { Credential, Revision } from '../base/model.ts';
import type { Context } from '../context.ts';
import * as layout from './bcs.ts';
import { decodeRevision } from './decode.ts';
import { readList } from './lists.ts';

/** One that an earlier release's `undo` struck out is gone. */
export async function readSetAside(context: Context, credential: Credential): Promise<Revision[]> {
  const { id, revisions, nextRevision } = credential;
  const missing = Array.from({ length: nextRevision }, (_, number) => number).filter(
    (number) => !revisions.some((it) => it.number === number),
  );
  const lists = missing.map((number) =>
    readList(context, id, ['set aside', number], layout.Revision),
  );
  return (await Promise.all(lists)).flat().map(decodeRevision);
}

/** The latest that matches, whether it is shown or set aside. */
export async function findRevision(
  context: Context,
  credential: Credential,
  matches: (revision: Revision) => boolean,
): Promise<Revision | undefined> {
  const shown = credential.revisions.findLast(matches);
  return shown ?? (await readSetAside(context, credential)).findLast(matches);
}

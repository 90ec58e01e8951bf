// Of two runs that attest one serial or one order at once, Move takes the first. This tells the second.
import { SheepskinError } from '../../base/errors.ts';
import { quote } from '../../base/input.ts';
import type { Context } from '../../context.ts';
import { ExecutionFailure } from '../../sui/aborts.ts';
import { findCredentials } from '../../sui/objects.ts';
import { byWhom, issueOf } from '../colleagues.ts';
import type { Task } from './tasks.ts';
import type { Way } from './way.ts';

/** Move's own refusal, or what `lostRace` has made of it. */
export function isLostRace(error: unknown): error is SheepskinError {
  if (error instanceof ExecutionFailure)
    return error.abort === 'EAlreadyIssued' || error.abort === 'ESettled';
  return error instanceof SheepskinError && isLostRace(error.cause);
}

/** Any other failure is given back as it is. */
export async function lostRace(
  context: Context,
  { registrar, kind, isAlone }: Way,
  stored: { task: Task; patch: { id: string } }[],
  cause: unknown,
): Promise<unknown> {
  if (!isLostRace(cause)) return cause;
  const ids = stored.map(({ patch }) => patch.id);
  const found = await findCredentials(context, ids);
  // This run's earlier transactions have issued some too.
  const at = found.findLastIndex((it, index) => it && !stored[index]!.task.amends);
  const others = found.findIndex((it) => it && issueOf(it).by !== registrar.member.person?.number);
  const index = registrar.member.person && others >= 0 ? others : at;
  const first = found[index];
  if (!first) return cause;

  const { entry } = stored[index]!.task;
  const by = (await byWhom(context, registrar, [issueOf(first)]))(issueOf(first));
  const message = !isAlone
    ? `Another run of this office has issued some of these students meanwhile${by}. ` +
      'Once it has finished, run this again for the rest and for the links.'
    : entry.order
      ? `This order was fulfilled meanwhile${by}, with ${first.id}.`
      : `The ${kind} with serial ${quote(entry.serial)} was issued meanwhile${by}, as ${first.id}.`;
  return new SheepskinError(cause.code, message, { cause, details: cause.details });
}

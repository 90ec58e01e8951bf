// Every short history over an alphabet. It begins with Alice's credential, and acts on the lead.
import { parse, REGISTRARS, type Step } from './history.ts';
import { checkThievesChangedNothing } from './comparisons.ts';
import { shrink } from './shrink.ts';
import { Trial, type Mode } from './trial.ts';

/**
 * A letter is one act, as `parse` reads it. The `office` is whoever keeps it. A theft is dated from
 * that key's `first` or `last` act on a credential, and the cap at once appoints a successor if none is left.
 */
export const SMALL = [
  'university revoke',
  'university reinstate',
  'office suspend',
  'office reinstate',
  'office void',
  'office replace to=alice',
  'cap accuse member=university since=last',
  'cap restore member=university',
  'anyone sweep',
];
export const WIDE = [
  ...SMALL,
  'office revoke',
  'office amend',
  'faculty suspend',
  'faculty reinstate',
  'cap suspend',
  'cap revoke',
  'cap reinstate',
  'faculty accuse member=registrar since=first',
  'faculty accuse member=registrar since=last',
  'faculty restore member=registrar',
];

/** Returns whether the letter changed anything. */
function play(trial: Trial, letter: string): boolean {
  const { members, lead } = trial.model;
  const at = trial.chain.now + 1;
  const heir = () => members.heirOf(lead.issue.by);
  const [step] = parse(`${at} ${letter.replace('office', heir()).replace(/ since=.*/, '')}`);
  const parts: Partial<Step> = { of: lead.issue.as, as: at };
  if (step.act === 'accuse') {
    const deeds = trial.model.record.slice(1).filter(({ by }) => by === step.member);
    parts.since = deeds.at(letter.endsWith('first') ? 0 : -1)?.at ?? at;
  }
  if (!trial.take({ ...step, ...parts })) return false;
  const to = REGISTRARS.find((it) => members.inForce(it));
  if (!members.inForce(heir())) trial.take(parse(`${at} cap appoint member=${heir()} to=${to}`)[0]);
  return true;
}

/** A letter that is refused, or changes nothing, leaves a state that has been met, and ends its branch. */
export function exhaust(alphabet: string[], length: number, mode: Mode = 'today') {
  const found = { tried: 0, histories: 0, faults: [] as string[] };
  const extend = (from: Trial, left: number) => {
    for (const letter of alphabet) {
      const trial = from.copy();
      found.tried++;
      try {
        if (!play(trial, letter)) continue;
        checkThievesChangedNothing(trial);
      } catch (error) {
        found.faults.push(shrink(mode, trial.tried, error as Error, checkThievesChangedNothing));
        continue;
      }
      found.histories++;
      if (left > 1) extend(trial, left - 1);
    }
  };
  const start = new Trial(mode);
  start.take(parse('1 registrar issue to=alice')[0]);
  extend(start, length);
  return found;
}

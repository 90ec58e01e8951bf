// Makes a history that has a fault short enough to read.
import { spell, type Step } from './history.ts';
import { Fault } from './invariants.ts';
import { Trial, type Mode } from './trial.ts';

type Finish = (trial: Trial) => void;

function faultIn(mode: Mode, steps: Step[], finish?: Finish) {
  const trial = new Trial(mode);
  try {
    for (const step of steps) trial.take(step);
    finish?.(trial);
    return undefined;
  } catch (error) {
    return { error: error as Error, steps: trial.tried };
  }
}

/** Leaves out steps for as long as the same kind of fault remains, and spells what is left. */
export function shrink(mode: Mode, steps: Step[], error: Error, finish?: Finish): string {
  const kindOf = ({ message }: Error) => message.replace(/\d+/g, '');
  let best = { error, steps };
  for (let length = Infinity; best.steps.length < length;) {
    length = best.steps.length;
    for (let index = length - 1; index > 0; index--) {
      const shorter = faultIn(mode, best.steps.toSpliced(index, 1), finish);
      if (shorter && kindOf(shorter.error) === kindOf(error)) best = shorter;
    }
  }
  const cause = best.error instanceof Fault ? best.error.message : best.error.stack;
  return `${cause}\n${best.steps.map(spell).join('\n')}`;
}

// The releases had other guards, so the model takes their word for what was done under them.
import { isAmong, ON_STATUS, type Step } from './history.ts';
import type { Model } from './model.ts';
import { isSanction, type Act } from './rule.ts';

/** Enters a step that a release accepted. False if the model can no longer follow the line. */
export function follow(model: Model, step: Step, isFirst: boolean): boolean {
  const it = model.credentials.get(step.of)!;
  const { lead } = model;
  const isAside = !!it?.kept && isAmong([...ON_STATUS, 'replace', 'amend', 'relink'], step);
  switch (step.act) {
    case 'sweep':
      return [...model.credentials.keys()].map((of) => undo(model, of)).every(Boolean);
    case 'undo':
      return undo(model, step.of);
    case 'restore':
      model.members.record({ ...step, clears: ['theft', 'retirement'] });
      break;
    case 'reinstate': {
      // It lifted all that came before it.
      const lifts = model.liftedBy(step, { since: 0, isRevoked: true });
      if (it.kept) it.kept = [...it.kept, { ...step, lifts }];
      model.record = [...model.record, { ...step, lifts }];
      break;
    }
    case 'relink':
      // It kept no earlier link to fall back on.
      model.enter(step);
      it.tenures = it.tenures.slice(-1);
      it.shown = { ...it.shown, tenure: 0 };
      break;
    default:
      model.enter(isFirst && isSanction(step) ? ({ ...step, isConfined: true } as Act) : step);
      if (isAside && step.act === 'replace') lead.kept = model.record;
  }
  // A replacement took copies of its line's acts, and the model does not count their room.
  return !isAside && !(step.act === 'replace' && model.record.length > 128);
}

/** A release's `undo` struck acts out for good. */
function undo(model: Model, of: number): boolean {
  const it = model.credentials.get(of)!;
  const stays = (act: Act) =>
    model.counts(act) ||
    isAmong(['issue', 'replace'], act) ||
    (act.of !== of && !isAmong(ON_STATUS, act));
  const { record } = model;
  if (it.kept) it.kept = it.kept.filter(stays);
  else model.record = record.filter(stays);

  const wasInDoubt = model.isInDoubt(it);
  const tenure = model.rightfulTenureOf(it);
  model.settle(it);
  it.tenures = it.tenures.slice(0, tenure + 1);
  if (wasInDoubt) {
    it.tenures = [{ act: it.tenures[tenure].act, account: 'link-of-nobody' }];
    Object.assign(it, { grants: [], pending: undefined, shown: { ...it.shown, tenure: 0 } });
  }
  // Each credential had a copy of its own, so what was struck out of one may be left in another.
  return model.credentials.size === 1 || record.every(stays);
}

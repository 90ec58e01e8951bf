// The last release had other guards, so the model takes its word for what was done under it.
import { isAmong, ON_STATUS, type Step } from './history.ts';
import type { Act, Model } from './model.ts';

/** Enters a step that the release accepted. False if the model can no longer follow the line. */
export function follow(model: Model, step: Step): boolean {
  const it = model.credentials.get(step.of)!;
  switch (step.act) {
    case 'migrate':
    case 'sweep':
      return [...model.credentials.keys()].map((of) => undo(model, of)).every(Boolean);
    case 'undo':
      return undo(model, step.of);
    case 'relink':
      // The release kept no earlier link to fall back on.
      model.enter(step);
      it.tenures = it.tenures.slice(-1);
      it.shown = { ...it.shown, tenure: 0 };
      return !it.kept;
    default: {
      const isAside = it?.kept && isAmong([...ON_STATUS, 'replace', 'amend'], step);
      const { lead } = model;
      model.enter(step);
      if (isAside && step.act === 'reinstate') model.record = [...model.record, step];
      if (isAside && step.act === 'replace') lead.kept = model.record;
      return !isAside;
    }
  }
}

/** The release's `undo` struck acts out for good. */
function undo(model: Model, of: number): boolean {
  const it = model.credentials.get(of)!;
  const stays = (act: Act) =>
    model.counts(act) ||
    isAmong(['issue', 'replace'], act) ||
    (act.of !== of && !isAmong(ON_STATUS, act));
  const { lead, record } = model;
  if (it.kept) it.kept = it.kept.filter(stays);
  else model.record = record.filter(stays);

  const [wasInDoubt, tenure] = [model.isInDoubt(it), model.rightfulTenureOf(it)];
  model.settle(it);
  it.tenures = it.tenures.slice(0, tenure + 1);
  if (wasInDoubt) {
    it.tenures = [{ act: it.tenures[tenure].act, account: 'link-of-nobody' }];
    Object.assign(it, { grants: [], pending: undefined, shown: { ...it.shown, tenure: 0 } });
  }
  // Each credential had a copy of its own, so what was struck out of one may be left in another.
  return model.credentials.size === 1 || record.every(stays);
}

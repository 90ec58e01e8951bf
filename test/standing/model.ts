// What each step adds to a line's record, and what settling stores, by docs/design/standing.md.
import { isAmong, ON_MEMBERS, type Step } from './history.ts';
import { Members } from './members.ts';
import { Line, rankOf, type Act, type Credential, type Tenure } from './rule.ts';

const ROOM = 256;

export class Model extends Line {
  copy(): Model {
    const credentials = [...this.credentials].map(([number, it]) => [number, { ...it }] as const);
    const members = Object.assign(new Members(), this.members);
    return Object.assign(new Model(), this, { members, credentials: new Map(credentials) });
  }

  isFull(by: string, ofHonestActs = false) {
    const acts = this.record.filter((it) => rankOf(it.by) === rankOf(by));
    return by !== 'cap' && acts.filter((it) => !ofHonestActs || this.stays(it)).length >= ROOM;
  }

  stays(act: Act) {
    return this.counts(act) || act === this.record[0] || act === this.lead.issue;
  }

  /** Records a step and stores its result. */
  apply(step: Step) {
    if (step.act === 'start') this.settle(this.credentials.get(step.of)!);
    this.enter(step);
    if (isAmong(['sweep', 'migrate'], step)) return this.sweep();
    if (isAmong([...ON_MEMBERS, 'move', 'veto', 'grant', 'erase', 'carry', 'upgrade'], step))
      return;
    this.settle(this.credentials.get(step.of)!);
    if (step.act === 'replace') this.settle(this.credentials.get(step.as)!);
  }

  enter(step: Step) {
    const { act, by, at, to } = step;
    if (isAmong(ON_MEMBERS, step)) return this.members.apply(step);
    const it = this.credentials.get(step.of)!;
    const append = (entry: Act) => {
      if (this.isFull(by))
        this.record = this.record.filter((it) => rankOf(it.by) !== rankOf(by) || this.stays(it));
      this.record = [...this.record, entry];
      return entry;
    };
    const handOver = (act: Act) => {
      it.tenures = [...it.tenures, { act, account: act.to }];
      this.show(it, it.tenures.length - 1);
    };
    const move = (tenure: number, change: Partial<Tenure>) => {
      it.tenures = it.tenures.with(tenure, { ...it.tenures[tenure], ...change });
      Object.assign(it, { grants: [], pending: undefined });
    };

    switch (act) {
      case 'issue':
      case 'replace': {
        const issue = append({ ...step });
        if (it) it.kept = this.record;
        const shown = {
          revisions: [issue],
          tenure: 0,
          isClosed: false,
          isInDoubt: false,
          isSanctioned: false,
          verdict: 'valid',
        };
        const tenures = [{ act: issue, account: to }];
        return void this.credentials.set(step.as, {
          issue,
          tenures,
          isErased: false,
          grants: [],
          shown,
        });
      }
      case 'suspend':
      case 'revoke':
      case 'void':
        return void append({ ...step });
      case 'reinstate': {
        const lifts = this.liftedBy(step);
        if (it.kept) it.kept = [...it.kept, { ...step, lifts }];
        else append({ ...step, lifts });
        return;
      }
      case 'amend': {
        const amendment = append({ ...step, from: it.shown.revisions.at(-1) });
        return void (it.shown = { ...it.shown, revisions: [...it.shown.revisions, amendment] });
      }
      case 'relink':
      case 'confirm':
        return handOver(append({ ...step }));
      case 'start':
        return void (it.pending = { to, deeds: [{ by, at }] });
      case 'approve':
        return void (it.pending = { to, deeds: [...it.pending!.deeds, { by, at }] });
      case 'finish':
        handOver(append({ ...step, ...it.pending!.deeds[0], ...it.pending }));
        return move(it.shown.tenure, {});
      case 'claim':
        return move(this.rightfulTenureOf(it), { account: to, claimedAt: at });
      case 'move':
        return move(it.shown.tenure, { account: to });
      case 'veto':
        return void (it.pending = undefined);
      case 'grant':
        return void (it.grants = [...it.grants, step]);
      case 'erase':
        return void (it.isErased = true);
    }
  }

  show(it: Credential, tenure: number) {
    if (it.tenures[tenure].account !== this.holderOf(it))
      Object.assign(it, { grants: [], pending: undefined });
    it.shown = { ...it.shown, tenure };
  }

  settle(it: Credential) {
    this.show(it, this.rightfulTenureOf(it));
    if (it.pending?.deeds.some((deed) => !this.members.counts(deed))) it.pending = undefined;
    const isClosed = !!it.kept || this.isVoided(it);
    it.shown = {
      ...it.shown,
      revisions: this.soundRevisionsOf(it),
      isClosed,
      isInDoubt: this.isInDoubt(it),
    };
    it.shown.isSanctioned = this.sanctionsOn(it).length > 0;
    it.shown.verdict = this.verdict(it);
  }

  sweep() {
    const { lead, rightfulLead } = this;
    if (rightfulLead) [lead.kept, rightfulLead.kept] = [this.record, undefined];
    for (const it of this.credentials.values()) this.settle(it);
  }
}

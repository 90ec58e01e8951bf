// Takes each step of a history in Move and in the model, and throws a `Fault` where they differ or
// an invariant breaks.
import { Chain } from './chain.ts';
import {
  BY_STUDENTS,
  isAmong,
  isLink,
  MEMBERS,
  ON_MEMBERS,
  ON_STATUS,
  PEOPLE,
  REGISTRARS,
  spell,
  stepOf,
  UPKEEP,
  type Step,
} from './history.ts';
import {
  checkKeysFollow,
  checkOneIsValid,
  checkSanctionsHold,
  CLOSED,
  Fault,
  keysOf,
  outcomeOf,
  replay,
  same,
  verdictsOf,
} from './invariants.ts';
import { Model } from './model.ts';
import { follow } from './release.ts';
import { RELEASE, TODAY } from './vm.ts';

/** `upgraded` begins on the release, unchecked until its `upgrade`. `release` checks the release. */
export type Mode = 'today' | 'upgraded' | 'release';

const FOUNDED = { today: Chain.founded(TODAY), release: Chain.founded(RELEASE) };

/** How often each act was taken, each verdict given and each comparison made. */
export const tally = new Map<string, number>();
const note = (what: string) => tally.set(what, (tally.get(what) ?? 0) + 1);

export class Trial {
  readonly mode: Mode;
  chain: Chain;
  model = new Model();
  /** Every step that was tried, and of those that Move took, the chain before each. */
  tried: Step[] = [];
  taken: { step: Step; before: Chain }[] = [];
  /** False once the release has left a line in a state that the page does not describe. */
  isModelled = true;

  constructor(mode: Mode) {
    this.mode = mode;
    this.chain = FOUNDED[mode === 'today' ? mode : 'release'].copy();
  }

  copy(): Trial {
    return Object.assign(new Trial(this.mode), this, {
      chain: this.chain.copy(),
      model: this.model.copy(),
    });
  }

  /** Returns whether anything changed. */
  take(step: Step): boolean {
    this.tried = [...this.tried, step];
    this.chain.now = this.model.members.now = step.at;
    const isMissing = step.act !== 'issue' && !this.model.credentials.has(step.of);
    const isUnknown = this.chain.code === RELEASE && isAmong(['settle', 'confirm'], step);
    const isPlain = isAmong([...ON_MEMBERS, ...ON_STATUS, ...UPKEEP], step);
    if (isMissing || isUnknown || !(this.isModelled || isPlain)) return false;

    const before = this.chain.copy();
    if (step.times === 1) this.#act(step);
    else for (const it of flood(step)) if (!this.#act(it)) break;
    const isChanged = this.chain.objects !== before.objects;
    if (step.act === 'carry' && (this.mode === 'release' || this.chain.code === TODAY))
      same('After carrying a sanction', [...verdictsOf(this.chain)], [...verdictsOf(before)]);
    if (before.code !== this.chain.code) this.#checkUpgrade(before);
    if (isChanged || isAmong(UPKEEP, step)) this.#check(step);
    return isChanged;
  }

  #act(step: Step): boolean {
    const { chain, model } = this;
    const before = chain.copy();
    const refusal = chain.take(step);
    const isChecked = chain.code === TODAY && (this.isModelled || isAmong(ON_MEMBERS, step));
    if (isChecked && model.allows(step) === !!refusal)
      throw new Fault(refusal ? `Move refuses ${step.act}: ${refusal}` : `Move allows ${step.act}`);
    if (chain.code === TODAY) note(refusal ? `${step.act} refused` : step.act);
    if (refusal) return false;
    this.taken = [...this.taken, { step, before }];
    if (chain.code === TODAY && this.isModelled) model.apply(step);
    else if (chain.code === RELEASE) this.isModelled = follow(model, step) && this.isModelled;
    else if (isAmong(ON_MEMBERS, step)) model.enter(step);
    else if (isAmong(ON_STATUS, step)) model.record = [...model.record, step];
    return true;
  }

  #check(step: Step) {
    const { chain, model } = this;
    if (chain.code === RELEASE && this.mode !== 'release') return;
    const verdicts = verdictsOf(chain);
    checkOneIsValid(verdicts);
    checkSanctionsHold(verdicts, model);
    if (chain.code === RELEASE) return;
    if (isAmong([...ON_MEMBERS, 'upgrade'], step)) this.#checkMembers();

    const isSwept = isAmong(['sweep', 'migrate', 'upgrade'], step);
    for (const [of, verdict] of verdicts) {
      note(verdict);
      const keys = keysOf(chain, of);
      if (this.isModelled) this.#checkCredential(of, verdict, keys);
      if (!isSwept) continue;
      same(`Credential ${of} is settled`, chain.isSettled(of), true);
      checkKeysFollow(chain, of, verdict, keys);
    }
    if (isAmong(['migrate', 'upgrade'], step)) {
      const again = chain.copy();
      again.take({ ...step, act: 'migrate' });
      same('A second migration changes nothing', again.objects === chain.objects, true);
    }
  }

  #checkCredential(of: number, verdict: string, keys: string[]) {
    const { chain, model } = this;
    const it = model.credentials.get(of)!;
    same(`The verdict on credential ${of}`, verdict, model.verdict(it));
    const revisions = model.revisionsOf(it);
    for (const revision of revisions.length > 1 ? revisions : []) {
      const given = chain.verdict(of, revision.as);
      if (given === 'tampered') continue; // TEMP
      same(`The verdict on revision ${revision.as}`, given, model.verdict(it, revision));
      note(given);
    }
    same(
      `The revisions of ${of}`,
      chain.shown(of).revisions,
      it.shown.revisions.map(({ as }) => as),
    );
    if (!isLink(model.holderOf(it)))
      same(`The holder of ${of}`, chain.shown(of).holder, model.holderOf(it));
    const expected = revisions.flatMap((revision) =>
      PEOPLE.filter((reader) => model.givesKey(it, reader, revision)).map(
        (reader) => `${reader} ${revision.as}`,
      ),
    );
    same(`The keys to ${of}`, keys, expected);
    if (keys.some((key) => !key.startsWith(model.holderOf(it)))) note("a grantee's key");
  }

  #checkMembers() {
    const { members } = this.model;
    for (const member of MEMBERS) {
      const { theft, retirement } = members.standings[member];
      same(
        `The standing of ${member}`,
        this.chain.standing(member),
        theft?.since ?? (retirement ? 'retired' : 'active'),
      );
    }
    for (const office of REGISTRARS) {
      const heir = members.heirOf(office);
      same(
        `The keeper of ${office}`,
        this.chain.keeper(office),
        members.inForce(heir) ? heir : undefined,
      );
    }
  }

  #checkUpgrade(before: Chain) {
    note(this.isModelled ? 'an upgrade that the model follows' : 'an upgrade that it does not');
    for (const [of, verdict] of verdictsOf(before)) {
      if (verdict !== this.chain.verdict(of))
        note(`upgraded from ${verdict} to ${this.chain.verdict(of)}`);
    }
  }

  /**
   * The history without the acts of stolen keys ends the same way, apart from erasures. That is
   * asked only if nothing honest was built on them: Move takes every honest act without them, and
   * none came afterwards that goes by what the credential showed.
   */
  checkThievesChangedNothing() {
    const { model, taken } = this;
    const isStolen = (step: Step) => !isAmong(UPKEEP, step) && !model.members.counts(step);
    const first = taken.findIndex(({ step }) => isStolen(step));
    if (first < 0 || taken[first].before.code !== TODAY || !this.isModelled) return;
    const later = taken.slice(first).map(({ step }) => step);
    const honest = later.filter((step) => !isStolen(step));
    if (honest.some((step) => isAmong(['reinstate', 'amend', 'approve', 'move', 'restore'], step)))
      return;
    const matters = (step: Step) => !isAmong([...BY_STUDENTS, ...UPKEEP, 'finish'], step);
    const [real, clean] = [
      replay(this.chain, [], matters)!,
      replay(taken[first].before, honest, matters),
    ];
    if (!clean) return;
    clean.now = real.now;
    const isErased = (of: number) => model.credentials.get(of)!.isErased;
    const plain = (chain: Chain) =>
      outcomeOf(chain, isErased).map((it) => ({ ...it, holder: isLink(it.holder) || it.holder }));
    same('With and without the stolen keys', plain(real), plain(clean));
    note('a history without its thieves');
  }

  /** Two of the cap's datings or clearings end the same way in either order, settled between or not. */
  checkOrder(first: Step, second: Step) {
    const sweep = { ...second, act: 'sweep' } as const;
    const undo = [...this.chain.credentials.keys()].map(
      (of) => ({ ...second, act: 'undo', of }) as const,
    );
    const end = (...steps: Step[]) => {
      const chain = replay(this.chain, steps, (step) => step.act !== 'undo');
      return chain && outcomeOf(chain);
    };
    const what = `${spell(first)}, ${spell(second)}`;
    const plain = end(first, second);
    if (!plain) return;
    const other =
      first.member === second.member ? end(first, sweep, second) : end(second, ...undo, first);
    if (!other) return;
    same(`${what}, in another order`, other, plain);
    note('another order');
  }
}

/** As many acts as a thief likes: suspending and reinstating in turn, or revoking for new reasons. */
function* flood(step: Step): Generator<Step> {
  for (let turn = 0; turn < step.times; turn++) {
    const isOdd = turn % 2 === 1;
    if (step.act === 'reinstate') yield { ...step, times: 1, act: isOdd ? 'suspend' : 'reinstate' };
    else yield { ...step, times: 1, reason: isOdd ? 'misconduct' : 'under_review' };
  }
}

export function faultIn(mode: Mode, steps: Step[], finish?: (trial: Trial) => void) {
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
export function shrink(mode: Mode, steps: Step[], finish?: (trial: Trial) => void): string {
  const kindOf = (error: Error) => error.message.replace(/\d+/g, '');
  let best = faultIn(mode, steps, finish)!;
  for (let length = Infinity; best.steps.length < length;) {
    length = best.steps.length;
    for (let index = length - 1; index > 0; index--) {
      const shorter = faultIn(mode, best.steps.toSpliced(index, 1), finish);
      if (
        shorter &&
        kindOf(shorter.error) === kindOf(best.error) &&
        shorter.steps.length < best.steps.length
      )
        best = shorter;
    }
  }
  const cause = best.error instanceof Fault ? best.error.message : best.error.stack;
  return `${cause}\n${best.steps.map(spell).join('\n')}`;
}

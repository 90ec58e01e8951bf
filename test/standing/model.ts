// The model of one line of credentials, written from docs/design/standing.md alone. The steps of a
// recovery are those of docs/design/trust.md.
import { GRANT_MS, isAmong, isLink, ON_MEMBERS, REGISTRARS, WEEK, type Step } from './history.ts';
import { depth, Members, type Deed } from './members.ts';

const OFFICE = 99;
const ROOM = 256;
const CURED = ['issued_in_error', 'wrong_recipient', 'stolen'];

export const rankOf = (by: string) => (REGISTRARS.includes(by) ? OFFICE : depth(by));
export const isCurable = ({ by, reason }: Step) => rankOf(by) === OFFICE && CURED.includes(reason);

/** An entry in a line's record. It is never edited. */
export interface Act extends Step {
  /** The sanctions that a reinstatement lifted. */
  lifts?: Act[];
  /** The revision that an amendment was made from. */
  from?: Act;
  /** The start and the approval of a recovery. */
  deeds?: Deed[];
}

/** What students have made of one act that said who holds the credential. */
interface Tenure {
  act: Act;
  account: string;
  claimedAt?: number;
}

export interface Credential {
  issue: Act;
  /** The record as it was when this credential lost the lead. */
  kept?: Act[];
  tenures: Tenure[];
  isErased: boolean;
  grants: Step[];
  pending?: { to: string; deeds: Deed[] };
  /** The stored result, which key servers and a student's own acts go by. */
  shown: {
    revisions: Act[];
    tenure: number;
    isClosed: boolean;
    isInDoubt: boolean;
    isSanctioned: boolean;
    verdict: string;
  };
}

export class Model {
  members = new Members();
  record: Act[] = [];
  credentials = new Map<number, Credential>();

  copy(): Model {
    const credentials = [...this.credentials].map(([number, it]) => [number, { ...it }] as const);
    const members = Object.assign(new Members(), this.members);
    return Object.assign(new Model(), this, { members, credentials: new Map(credentials) });
  }

  counts(act: Act): boolean {
    const isHonest = (act.deeds ?? [act]).every((it) => this.members.counts(it));
    return isHonest && (!act.from || this.counts(act.from));
  }

  /** The acts that count, in the record that this credential has. */
  actsFor(it: Credential) {
    return (it.kept ?? this.record).filter((act) => this.counts(act));
  }

  sanctionsOn(it: Credential) {
    const acts = this.actsFor(it);
    const lifted = new Set(acts.flatMap((act) => act.lifts ?? []));
    return acts
      .filter((act) => isAmong(['suspend', 'revoke'], act) && !lifted.has(act))
      .filter((act) => act.of === it.issue.as || !isCurable(act));
  }

  voidsOf(it: Credential) {
    return this.actsFor(it).filter(({ act, of }) => act === 'void' && of === it.issue.as);
  }

  isVoided(it: Credential) {
    const isReplaced = this.actsFor(it).some(
      ({ act, as }) => act === 'replace' && as > it.issue.as,
    );
    return isReplaced || this.voidsOf(it).length > 0;
  }

  revisionsOf({ issue }: Credential) {
    const amendments = this.record.filter(({ act, of }) => act === 'amend' && of === issue.as);
    return [issue, ...amendments];
  }

  /** The current revision and those that it was made from. The first shows whoever made it. */
  soundRevisionsOf(it: Credential) {
    const upTo = (act: Act): Act[] => (act.from ? [...upTo(act.from), act] : [act]);
    return upTo(this.revisionsOf(it).findLast((act) => this.counts(act)) ?? it.issue);
  }

  rightfulTenureOf({ tenures }: Credential) {
    return tenures.findLastIndex(({ act }, index) => index === 0 || this.counts(act));
  }

  isInDoubt(it: Credential) {
    const { act, claimedAt } = it.tenures[this.rightfulTenureOf(it)];
    return claimedAt !== undefined && this.members.wasExposed(act.by, claimedAt);
  }

  holderOf(it: Credential) {
    return it.tenures[it.shown.tenure].account;
  }

  verdict(it: Credential, copy = it.shown.revisions.at(-1)!) {
    const stands = (kind: string) => this.sanctionsOn(it).some(({ act }) => act === kind);
    const rightful = it.tenures[this.rightfulTenureOf(it)];
    const isMisplaced = rightful.account !== this.holderOf(it) && !isLink(this.holderOf(it));
    if (stands('revoke')) return 'revoked';
    if (this.isVoided(it) || (it.kept && this.counts(it.issue))) return 'voided';
    if (!this.counts(copy)) return 'issuer_compromised';
    if (stands('suspend')) return 'suspended';
    if (it.isErased) return 'erased';
    if (this.isInDoubt(it) || isMisplaced) return 'holder_unconfirmed';
    return copy === this.soundRevisionsOf(it).at(-1) ? 'valid' : 'superseded';
  }

  givesKey(it: Credential, reader: string, revision: Act) {
    const { revisions, isClosed, isInDoubt, verdict } = it.shown;
    if (it.isErased || isClosed || isInDoubt || !revisions.includes(revision)) return false;
    const isGranted = it.grants.some(
      ({ to, at }) => to === reader && this.members.now < at + GRANT_MS,
    );
    const isShared = isGranted && verdict === 'valid' && revision === revisions.at(-1);
    return reader === this.holderOf(it) || isShared;
  }

  /** Undefined where the page leaves it open. */
  allows(step: Step): boolean | undefined {
    const { members } = this;
    const { act, by, to } = step;
    if (isAmong(ON_MEMBERS, step)) return members.allows(step);
    if (act === 'issue') return members.inForce(by);
    const it = this.credentials.get(step.of)!;
    const { pending, shown } = it;
    const [keeps, oversees] = [members.keeps(by, it.issue.by), members.oversees(by, it.issue.by)];
    const isVoided = !!it.kept || this.isVoided(it);
    const isOpen = !isVoided && !it.isErased;
    const isHolder = by === this.holderOf(it) && !isLink(by) && !shown.isInDoubt;
    const seemsOpen = !shown.isClosed && !it.isErased;
    const rightful = it.tenures[this.rightfulTenureOf(it)];

    const sanctions = this.sanctionsOn(it);
    const rank = rankOf(by);
    const held = Math.min(...sanctions.map((it) => rankOf(it.by)));
    const revocations = sanctions.filter((it) => it.act === 'revoke');
    const isRevoked = revocations.length > 0;
    const isNewReason = (said: Act[]) =>
      ![said.at(-1)?.reason, 'unspecified'].includes(step.reason);
    const adds = (said: Act[]) => rank < held || (rank === held && isNewReason(said));
    const maySanction = (keeps || oversees) && !it.kept;

    const isFirst =
      act === 'replace' || (act === 'void' && !isVoided) || (act === 'revoke' && !isRevoked);
    if (
      isAmong(['suspend', 'revoke', 'reinstate', 'void'], step) &&
      !isFirst &&
      !it.kept &&
      this.isFull(by, true)
    )
      return false;

    switch (act) {
      case 'suspend':
        return maySanction && !isRevoked && !isVoided && adds(sanctions);
      case 'revoke':
        return (
          maySanction && (oversees || !isVoided) && (isRevoked ? adds(revocations) : rank <= held)
        );
      case 'reinstate':
        return (keeps || oversees) && rank <= held && (isVoided ? isRevoked : sanctions.length > 0);
      case 'void':
        return keeps && !it.kept && (!isVoided || isNewReason(this.voidsOf(it)));
      case 'replace':
        return keeps && !it.kept && isVoided;
      case 'amend': {
        const showsCurrent = shown.revisions.at(-1) === this.soundRevisionsOf(it).at(-1);
        return keeps && isOpen && this.counts(it.issue) && showsCurrent;
      }
      case 'relink':
        return keeps && isOpen && (isLink(rightful.account) || this.isInDoubt(it));
      case 'confirm':
        return keeps && isOpen && this.isInDoubt(it) && to === rightful.account;
      case 'start':
        return keeps && isOpen && !isLink(rightful.account);
      case 'approve':
        return (
          oversees &&
          pending?.to === to &&
          pending.deeds.length === 1 &&
          members.counts(pending.deeds[0])
        );
      case 'finish': {
        const isDue = (pending?.deeds[1]?.at ?? Infinity) + WEEK <= members.now;
        return isOpen && isDue && pending!.deeds.every((deed) => members.counts(deed));
      }
      case 'claim':
        return (
          isOpen &&
          isLink(by) &&
          by === rightful.account &&
          !members.wasExposed(rightful.act.by, members.now)
        );
      case 'move':
      case 'erase':
        return isHolder && seemsOpen;
      case 'grant':
        return isHolder && seemsOpen && !shown.isSanctioned;
      case 'veto':
        return isHolder && !!pending;
      case 'undo':
        return oversees && undefined;
      case 'carry':
        return undefined;
      default:
        return true;
    }
  }

  isFull(by: string, ofHonestActs = false) {
    const acts = this.record.filter((it) => rankOf(it.by) === rankOf(by));
    return by !== 'cap' && acts.filter((it) => !ofHonestActs || this.counts(it)).length >= ROOM;
  }

  /** Records a step and stores its result. */
  apply(step: Step) {
    this.enter(step);
    if (isAmong(['sweep', 'migrate', 'upgrade'], step)) return this.sweep();
    if (isAmong([...ON_MEMBERS, 'move', 'veto', 'grant', 'erase', 'carry'], step)) return;
    this.settle(this.credentials.get(step.of)!);
    if (step.act === 'replace') this.settle(this.credentials.get(step.as)!);
  }

  enter(step: Step) {
    const { act, by, at, to } = step;
    if (isAmong(ON_MEMBERS, step)) return this.members.apply(step);
    const it = this.credentials.get(step.of)!;
    const append = (entry: Act) => {
      if (this.isFull(by))
        this.record = this.record.filter((it) => rankOf(it.by) !== rankOf(by) || this.counts(it));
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
        const lifts = this.sanctionsOn(it).filter((it) => rankOf(by) <= rankOf(it.by));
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

  get lead() {
    return [...this.credentials.values()].find((it) => !it.kept)!;
  }

  /** The last credential whose issue counts, unless that one is voided. */
  get rightfulLead() {
    const last = [...this.credentials.values()].findLast((it) => this.counts(it.issue));
    return last && !this.isVoided({ ...last, kept: undefined }) ? last : undefined;
  }

  sweep() {
    const { lead, rightfulLead } = this;
    if (rightfulLead) [lead.kept, rightfulLead.kept] = [this.record, undefined];
    for (const it of this.credentials.values()) this.settle(it);
  }
}

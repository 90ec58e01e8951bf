// What the docs promise about one credential, written without looking at Move.
import type { Verdict } from '../../src/index.ts';
import { Members, rankOf, type Act } from './model-members.ts';

export const WEEK = 7 * 86_400_000;
const OFFICE_RANK = 99;

type Status = 'active' | 'suspended' | 'revoked' | 'voided';

interface Recovery {
  from: string;
  to: string;
  acts: Act[];
}

/** Each action returns whether it is allowed, and if so applies it. */
export class Model {
  members = new Members();
  /** The office that first issued the serial, and the one that issued this credential. */
  origin = 0;
  office = 0;
  holder = '';
  erased = false;
  changes: (Act & { status: Status; rank: number })[] = [];
  revisions: (Act & { number: number })[] = [];
  nextRevision = 0;
  grants: { number: number; to: string; until: number }[] = [];
  grantsMade = 0;
  pending: Recovery | undefined;
  recovered: Recovery[] = [];

  tainted = (act: Act) => this.members.tainted(act);
  mayOversee = (by: number) => this.members.oversees(by, this.office);

  get now() {
    return this.members.now;
  }

  get keeper() {
    return this.members.keeperOf(this.office);
  }

  /** What has been said of the degree itself, whatever voids there are. */
  get sanctions() {
    return this.changes.filter((change) => change.status !== 'voided');
  }

  get status() {
    return this.changes.at(-1)?.status ?? 'active';
  }

  get closed() {
    return this.erased || this.status === 'voided';
  }

  get verdict(): Verdict {
    const beneath = [this.sanctions.at(-1), this.sanctions.findLast((it) => !this.tainted(it))];
    if (this.status === 'voided' && beneath.some((it) => it?.status === 'revoked'))
      return 'revoked';
    if (this.status === 'voided' || this.status === 'revoked') return this.status;
    const honestStatus =
      this.changes.findLast((change) => !this.tainted(change))?.status ?? 'active';
    const isTooLenient =
      (this.status === 'active' && honestStatus !== 'active') ||
      (this.status === 'suspended' && honestStatus === 'revoked');
    if (
      isTooLenient ||
      this.revisions.some(this.tainted) ||
      this.recovered.at(-1)?.acts.some(this.tainted)
    )
      return 'issuer_compromised';
    if (this.status === 'suspended') return 'suspended';
    return this.erased ? 'erased' : 'valid';
  }

  canDecrypt(who: string, revision: number) {
    if (this.closed || !this.revisions.some(({ number }) => number === revision)) return false;
    const isGranted = this.grants.some(({ to, until }) => to === who && this.now < until);
    return (
      who === this.holder ||
      (isGranted && this.status === 'active' && revision === this.revisions.at(-1)!.number)
    );
  }

  issue(by: number, holder: string) {
    if (!this.members.inForce(by)) return false;
    this.origin = by;
    return this.#begin(by, holder, []);
  }

  /** The keeper issues the same serial again. */
  reissue(holder: string) {
    if (this.status === 'voided') return this.#begin(this.keeper!, holder, this.sanctions);
    return this.verdict !== 'issuer_compromised';
  }

  #begin(by: number, holder: string, changes: Model['changes']) {
    this.members.withOffice.add(by);
    const revisions = [{ number: 0, by, at: this.now }];
    Object.assign(this, {
      office: by,
      revisions,
      nextRevision: 1,
      erased: false,
      changes,
      grantsMade: 0,
      recovered: [],
    });
    return this.#handTo(holder);
  }

  setStatus(by: number, status: Status) {
    const isKeeper = by === this.keeper;
    if (!isKeeper && (status === 'voided' || !this.mayOversee(by))) return false;
    const rank = isKeeper ? OFFICE_RANK : rankOf(by);
    const last = this.changes.at(-1);
    if (this.status === 'voided' && status !== 'voided') return this.#beneathVoid(by, rank, status);
    if (status === this.status) {
      const addsWeight = status !== 'active' && (rank < last!.rank || this.tainted(last!));
      if (!addsWeight) return true;
    } else {
      if (this.status === 'revoked' && status === 'suspended') return false;
      if (this.status !== 'active' && status !== 'voided' && rank > last!.rank) return false;
    }
    this.changes.push({ status, rank, by, at: this.now });
    return true;
  }

  /** An ancestor can still revoke a voided credential, and a revocation can still be lifted. */
  #beneathVoid(by: number, rank: number, status: Status) {
    const at = this.changes.findIndex((change) => change.status === 'voided');
    const last = this.changes[at - 1];
    const isRevoked = last?.status === 'revoked';
    const isEntitled = !last || last.status === 'active' || rank <= last.rank;
    const allowed =
      status === 'revoked'
        ? rank < OFFICE_RANK && (isRevoked ? rank < last.rank || this.tainted(last) : isEntitled)
        : status === 'active' && isRevoked && isEntitled;
    if (allowed) this.changes.splice(at, 0, { status, rank, by, at: this.now });
    return allowed;
  }

  amend(by: number) {
    if (by !== this.keeper || this.closed || this.revisions.some(this.tainted)) return false;
    this.members.withOffice.add(by);
    this.revisions.push({ number: this.nextRevision++, by, at: this.now });
    return true;
  }

  undo(by: number) {
    if (!this.mayOversee(by)) return false;
    const snapshot = () =>
      JSON.stringify([this.revisions, this.changes, this.pending, this.recovered]);
    const before = snapshot();
    const firstTainted = this.revisions.findIndex(this.tainted);
    if (firstTainted >= 0) this.revisions = this.revisions.slice(0, Math.max(1, firstTainted));
    this.changes = this.changes.filter((change) => !this.tainted(change));
    if (this.pending?.acts.some(this.tainted)) this.pending = undefined;
    while (this.recovered.at(-1)?.acts.some(this.tainted)) this.#handTo(this.recovered.pop()!.from);
    return snapshot() !== before;
  }

  startRecovery(by: number, to: string) {
    if (by !== this.keeper || this.closed) return false;
    if (to === this.holder && !this.pending) return false;
    if (this.pending?.to === to && !this.pending.acts.some(this.tainted)) return true;
    this.pending = { from: this.holder, to, acts: [{ by, at: this.now }] };
    return true;
  }

  approveRecovery(by: number, to: string) {
    if (!this.mayOversee(by) || this.pending?.to !== to) return false;
    this.pending.acts[1] ??= { by, at: this.now };
    return true;
  }

  finishRecovery() {
    const { pending } = this;
    if (
      this.closed ||
      !pending?.acts[1] ||
      this.now < pending.acts[1].at + WEEK ||
      pending.acts.some(this.tainted)
    )
      return false;
    this.recovered.push(pending);
    return this.#handTo(pending.to);
  }

  veto(who: string) {
    if (who !== this.holder || !this.pending) return false;
    this.pending = undefined;
    return true;
  }

  grant(who: string, to: string, duration: number) {
    if (who !== this.holder || this.closed || this.status !== 'active') return false;
    this.grants.push({ number: ++this.grantsMade, to, until: this.now + duration });
    return true;
  }

  unshare(who: string, number: number) {
    if (who !== this.holder || !this.grants.some((grant) => grant.number === number)) return false;
    this.grants = this.grants.filter((grant) => grant.number !== number);
    return true;
  }

  move(who: string, to: string) {
    return who === this.holder && !this.closed && this.#handTo(to);
  }

  erase(who: string) {
    if (who !== this.holder || this.closed) return false;
    this.grants = [];
    return (this.erased = true);
  }

  #handTo(holder: string) {
    Object.assign(this, { holder, grants: [], pending: undefined });
    return true;
  }
}

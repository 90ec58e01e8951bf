// The model of a federation's members, written from docs/design/standing.md and trust.md alone.
import { endOf, MEMBERS, PARENTS, type Step } from './history.ts';

export interface Deed {
  by: string;
  at: number;
}

interface Standing {
  retirement?: { rank: number };
  theft?: { rank: number; since: number };
}

type Change = Step & { clears?: (keyof Standing)[] };

const lineageOf = (member: string): string[] =>
  member === 'cap' ? [] : [member, ...lineageOf(PARENTS[member])];
const LINEAGES = Object.fromEntries(['cap', ...MEMBERS].map((it) => [it, lineageOf(it)]));
export const lineage = (member: string) => LINEAGES[member] ?? [];
/** The lower the number, the higher the rank. */
export const depth = (member: string) => lineage(member).length;
const isAbove = (by: string, member: string) => by === 'cap' || lineage(member).includes(by, 1);

function after(standing: Standing, { act, by, since, clears }: Change): Standing {
  const { retirement, theft } = standing;
  const highest = (held?: { rank: number }) => Math.min(depth(by), held?.rank ?? Infinity);
  if (act === 'retire') return { retirement: { rank: highest(retirement) }, theft };
  if (act === 'accuse') {
    const earliest = Math.min(since, theft?.since ?? Infinity);
    return { retirement, theft: { rank: highest(theft), since: earliest } };
  }
  const cleared = clears!.filter((it) => standing[it] && depth(by) <= standing[it].rank);
  return { ...standing, ...Object.fromEntries(cleared.map((it) => [it, undefined])) };
}

/** Its lists are replaced and never edited, so a shallow copy is a snapshot. */
export class Members {
  now = 0;
  changes: Change[] = [];
  appointments: Step[] = [];
  standings: Record<string, Standing> = Object.fromEntries(MEMBERS.map((it) => [it, {}]));
  /** Who was out of force after each change, as it seemed then. */
  absences: { at: number; absent: string[] }[] = [];

  stolenSince(member: string) {
    return Math.min(...lineage(member).map((it) => this.standings[it].theft?.since ?? Infinity));
  }

  counts({ by, at }: Deed) {
    return at < this.stolenSince(by);
  }

  inForce(member: string) {
    return lineage(member).every((it) => {
      const { retirement, theft } = this.standings[it];
      return !retirement && !theft && this.now < endOf(it);
    });
  }

  appointmentOf(member: string) {
    return this.appointments.findLast((it) => it.member === member && this.counts(it));
  }

  /** The first of the office's line who is in force, or failing that its last. */
  heirOf(office: string, passed: string[] = []): string {
    const next = this.appointmentOf(office)?.to;
    if (this.inForce(office) || !next || passed.includes(next)) return office;
    return this.heirOf(next, [...passed, office]);
  }

  keeps(by: string, office: string) {
    return by === this.heirOf(office) && this.inForce(by);
  }

  oversees(by: string, office: string) {
    return this.inForce(by) && (isAbove(by, office) || isAbove(by, this.heirOf(office)));
  }

  /** Whether a thief could, by that time, have made a claim link of that office. */
  wasExposed(office: string, at: number) {
    const readers = new Set([office]);
    for (const reader of readers)
      for (const it of this.appointments)
        if (it.member === reader && it.at <= at) readers.add(it.to);
    const since = Math.min(...[...readers].map((it) => this.stolenSince(it)));
    const wasAway =
      endOf(office) <= at ||
      this.absences.some(
        (it, index) =>
          it.absent.includes(office) &&
          it.at <= at &&
          since < (this.absences[index + 1]?.at ?? Infinity),
      );
    return this.stolenSince(office) <= at || (since <= at && wasAway);
  }

  allows(step: Step) {
    const { by, member, to } = step;
    if (step.act === 'appoint') {
      const present = this.appointmentOf(member);
      const isOutranked =
        present && depth(present.by) < depth(by) && this.inForce(this.heirOf(member));
      const isFit = !this.inForce(member) && this.inForce(to) && isAbove(by, to);
      return this.oversees(by, member) && isFit && !isOutranked;
    }
    const before = this.standings[member];
    const isMoot = JSON.stringify(after(before, this.changeOf(step))) === JSON.stringify(before);
    return this.inForce(by) && isAbove(by, member) && step.since <= this.now && !isMoot;
  }

  /** A reinstatement is of the one thing that it cleared when it was done. */
  changeOf(step: Step): Change {
    return { ...step, clears: [this.standings[step.member].theft ? 'theft' : 'retirement'] };
  }

  apply(step: Step) {
    if (step.act === 'appoint') this.appointments = [...this.appointments, step];
    else this.record(this.changeOf(step));
  }

  record(change: Change) {
    this.changes = [...this.changes, change];
    this.standings = { ...this.standings };
    // Parents come first, and a change counts or not by the standing of those above.
    for (const member of MEMBERS) {
      const counted = this.changes.filter((it) => it.member === member && this.counts(it));
      this.standings[member] = counted.reduce(after, {});
    }
    const absent = MEMBERS.filter((it) => !this.inForce(it));
    this.absences = [...this.absences, { at: this.now, absent }];
  }
}

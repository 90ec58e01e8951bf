// Where each entry goes among its student's credentials of that kind: it is one of them already, the next
// term after one, a further award, or an attachment.
import { SheepskinError } from '../../base/errors.ts';
import { quote } from '../../base/input.ts';
import type { Warning } from '../../base/options.ts';
import type { Context } from '../../context.ts';
import { shortDigest, type Particulars } from '../../formats/record.ts';
import { attachmentKey } from '../../institution/relatives.ts';
import { programKey } from '../../roster/programs.ts';
import { credentialId } from '../../sui/ids.ts';
import { awardKey, bySerialKey } from '../earlier.ts';
import { firstsOf, type Summary } from '../records/listed.ts';
import type { Person } from '../records/person.ts';
import type { Desk } from './desk.ts';
import type { Entry } from './entries.ts';

export interface Place extends Pick<Particulars, 'program' | 'follows' | 'belongsTo'> {
  /** The credential that stands for it. */
  earlier?: string;
  /** Among the student's awards of the kind, or among a degree's attachments. */
  number: number;
  /** A revoked credential that this might be over again. */
  revoked?: string;
  warning?: Warning;
}

/** A line of replacements, as its last credential shows it. */
type Line = Summary & { first: string };

export class Placer {
  readonly #context: Context;
  readonly #desk: Desk;
  /** The numbers that earlier rows were given, by student or by degree. */
  readonly #given = new Map<string, number[]>();

  constructor(context: Context, desk: Desk) {
    this.#context = context;
    this.#desk = desk;
  }

  place(entry: Entry): Place {
    if (entry.credential || entry.order) return { number: 0 };
    const { way, register } = this.#desk;
    const lines = linesOf(register.get(entry.serial));
    const ofKind = lines.filter(({ kind }) => kind === way.kind);
    if (way.belongsTo)
      return this.#attachment(entry, degreeFor(entry, way.belongsTo, lines), lines);

    // Serials that differ only in case were two students' in earlier releases.
    const theirs = ofKind.filter(({ serial, belongsTo }) => serial === entry.serial && !belongsTo);
    const firsts = theirs.length > 0 ? this.#firstIds(entry) : [];
    const { awarded = [], ordered = [] } = Object.groupBy(theirs, (it) =>
      it.program || it.follows || firsts.includes(it.first) ? 'awarded' : 'ordered',
    );
    const series = seriesOf(entry, awarded, way.kind);
    if (series.length > 0) return this.#within(entry, series);

    const program = entry.program ?? undefined;
    const last =
      way.update && !program ? ordered.findLast(({ status }) => status !== 'voided') : undefined;
    if (last) return this.#within(entry, [last]);

    const unnamed = awarded.find((it) => !it.program && it.status !== 'voided');
    if (way.amends && unnamed) {
      const message = `This student's ${way.kind} ${unnamed.id} has no program, so it is not known whether this corrects it or is another. Correct it without a program, or issue this without correcting.`;
      throw new SheepskinError('invalid_input', message);
    }
    const others = awarded.map((it) => (it.program ? quote(it.program) : 'one with no program'));
    const message = `This is a further ${way.kind} for this student, beside ${[...new Set(others)].join(', ')}.`;
    return {
      program,
      number: this.#awardNumber(
        entry,
        lines,
        awarded.some(({ first }) => firsts.includes(first)),
      ),
      revoked: ofKind.find((it) => it.verdict === 'revoked' && !ordered.includes(it))?.id,
      ...(others.length > 0 && { warning: { code: 'another_award', message } }),
    };
  }

  /** `series` has the terms of one program, or one attachment. */
  #within(entry: Entry, series: Line[]): Place {
    const { update, amends, kind } = this.#desk.way;
    const same = series.findLast((it) => hasDocument(it, entry));
    const last = series.findLast(({ first }) => !series.some(({ follows }) => follows === first))!;
    const { program } = last;
    if (update && !same && last.status !== 'voided') {
      const revoked = last.verdict === 'revoked' ? last.id : undefined;
      return { program, follows: last.first, number: 0, revoked };
    }
    const message = `This student has ${series.length} of kind ${kind}, and this corrects the newest. To correct an earlier one, amend it by its ID.`;
    const isInDoubt = amends && !same && series.length > 1;
    return {
      earlier: (same ?? last).id,
      number: 0,
      ...(isInDoubt && { warning: { code: 'amends_latest', message } }),
    };
  }

  #attachment(entry: Entry, degree: Line, lines: Line[]): Place {
    const { way, own } = this.#desk;
    const attached = lines.filter(({ belongsTo }) => belongsTo === degree.first);
    const series = attached.filter((it) => it.kind === way.kind && isOfProgram(it, entry));
    if (series.length > 0) return this.#within(entry, series);

    if (degree.verdict !== 'valid') {
      const message = `Nothing can be added to the ${degree.kind} ${degree.id}, which verifies as ${degree.verdict}.`;
      throw new SheepskinError('wrong_state', message);
    }
    // Two at once could leave a gap, past which nobody would look.
    if (this.#given.has(degree.first)) {
      const message = `An earlier row also belongs to ${degree.id}. Issue this one in a run of its own.`;
      throw new SheepskinError('invalid_input', message);
    }
    const number = this.#lowestFree(degree.first, 0, lines, (it) =>
      credentialId(this.#context.config, own!.office.id, attachmentKey(degree.first, it)),
    );
    return { program: entry.program ?? undefined, belongsTo: degree.first, number };
  }

  /** The first is 0 in whichever office. After that, each office numbers its own. */
  #awardNumber({ serial }: Entry, lines: Line[], hasFirst: boolean): number {
    const { way, own } = this.#desk;
    return this.#lowestFree(serial, hasFirst ? 1 : 0, lines, (it) =>
      credentialId(this.#context.config, own!.office.id, awardKey(own!, way.kind, serial, it)),
    );
  }

  #lowestFree(
    among: string,
    from: number,
    lines: Line[],
    idOf: (number: number) => string,
  ): number {
    const given = this.#given.get(among) ?? [];
    const isIssued = (number: number): boolean =>
      !!this.#desk.own && lines.some(({ first }) => first === idOf(number));
    let number = from;
    while (given.includes(number) || isIssued(number)) number++;
    this.#given.set(among, [...given, number]);
    return number;
  }

  #firstIds({ serial }: Entry): string[] {
    const { keptOffices, way } = this.#desk;
    return bySerialKey(keptOffices).map(({ office, keys }) =>
      credentialId(this.#context.config, office.id, keys.serialKey(way.kind, serial)),
    );
  }
}

/** Oldest first, with what the office has erased. */
function linesOf({ erased, credentials }: Person): Line[] {
  const all = [...erased, ...credentials];
  const firsts = firstsOf(all);
  return all.flatMap((it) => (it.replacedBy ? [] : { ...it, first: firsts.get(it.id)! }));
}

/** Empty for a further award. Without a program, an entry never is one. */
function seriesOf(entry: Entry, awarded: Line[], kind: string): Line[] {
  const named = awarded.filter((it) => isOfProgram(it, entry));
  if (named.length > 0 || awarded.length === 0) return named;

  const twin = awarded.find((it) => hasDocument(it, entry));
  if (entry.program) {
    // A roster that was issued before may have gained a column of programs.
    if (!twin || twin.verdict === 'revoked') return [];
    if (!twin.program) return [twin];
    const message = `That very document was already issued as this student's ${kind} for ${quote(twin.program)}, ${twin.id}.`;
    throw new SheepskinError('already_issued', message);
  }
  const series = awarded.filter((it) => isOfProgram(it, twin ?? awarded[0]!));
  if (twin || series.length === awarded.length) return series;
  const message = `This student has a ${kind} for each of ${programsIn(awarded)}. Say which program this is for.`;
  throw new SheepskinError('already_issued', message);
}

/** `wanted` is its ID, or its kind. Among several of a kind, the entry's program decides. */
function degreeFor(entry: Entry, wanted: string, lines: Line[]): Line {
  const all = lines.filter(
    (it) => !it.belongsTo && (it.id === wanted || (it.kind === wanted && it.status !== 'voided')),
  );
  const [degree, other] = all.length > 1 ? all.filter((it) => isOfProgram(it, entry)) : all;
  if (degree && !other) return degree;
  if (all.length === 0) {
    const message = `The student ${quote(entry.serial)} has no ${wanted} that this could belong to.`;
    throw new SheepskinError('not_found', message);
  }
  const message = `This student has a ${wanted} for each of ${programsIn(all)}. Give the program, or the ID, of the one that this belongs to.`;
  throw new SheepskinError('invalid_input', message);
}

function isOfProgram(one: Summary, other: { program?: string | null }): boolean {
  return programKey(one.program ?? '') === programKey(other.program ?? '');
}

function hasDocument({ facts }: Summary, { document }: Entry): boolean {
  return facts.digests.includes(shortDigest(document.digest));
}

function programsIn(lines: Line[]): string {
  return [...new Set(lines.map(({ program }) => (program ? quote(program) : 'no program')))].join(
    ', ',
  );
}

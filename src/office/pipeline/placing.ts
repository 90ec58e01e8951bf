// Where each entry goes among its student's credentials of that kind: it is one of them already, the next
// term after one, a further award, or an attachment.
import { SheepskinError } from '../../base/errors.ts';
import type { Warning } from '../../base/options.ts';
import type { Context } from '../../context.ts';
import type { Particulars } from '../../formats/record.ts';
import { attachmentKey } from '../../institution/relatives.ts';
import { credentialId } from '../../sui/ids.ts';
import { awardKey, bySerialKey } from '../earlier.ts';
import type { Desk } from './desk.ts';
import {
  degreeFor,
  hasDocument,
  isOfProgram,
  linesOf,
  programsIn,
  seriesOf,
  type Line,
} from './lines.ts';
import type { Entry } from './entries.ts';
import { DEFAULT_KIND } from '../choosing.ts';

export interface Place extends Pick<Particulars, 'program' | 'follows' | 'belongsTo'> {
  /** The credential that stands for it. */
  earlier?: string;
  /** Among the student's awards of the kind, or among a degree's attachments. */
  number: number;
  /** A revoked credential that this might be over again. */
  revoked?: string;
  warning?: Warning;
}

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
    if (entry.order) return { number: 0 };
    const { way, register } = this.#desk;
    const lines = linesOf(register.get(entry.serial));
    const place = this.#among(entry, lines);
    const earlier = lines.find(({ id }) => id === place.earlier);
    if (!way.isAlone && earlier?.facts.voided?.reason === 'record_erased') {
      const message =
        "This student's record was erased at their request. Take the row out, or issue it by itself.";
      throw new SheepskinError('wrong_state', message);
    }
    const degree = lines.find(
      ({ first }) => first === (earlier?.status === 'voided' ? earlier : place).belongsTo,
    );
    if (degree && degree.verdict !== 'valid') {
      const message = `Nothing can be added to the ${degree.kind} ${degree.id}, which verifies as ${degree.verdict}.`;
      throw new SheepskinError('wrong_state', message);
    }
    // Its own replacement takes the revocation over. As anything else, that document would be valid.
    const twin = lines.find(
      (it) => it.verdict === 'revoked' && it !== earlier && hasDocument(it, entry),
    );
    return { ...place, revoked: place.revoked ?? twin?.id };
  }

  #among(entry: Entry, lines: Line[]): Place {
    if (entry.credential) return { earlier: entry.credential.id, number: 0 };
    const { way } = this.#desk;
    const ofKind = lines.filter(({ kind }) => kind === way.kind);
    const attached = ofKind.find((it) => it.belongsTo && hasDocument(it, entry));
    if (attached) return { earlier: attached.id, number: 0 };
    if (way.belongsTo)
      return this.#attachment(entry, degreeFor(entry, way.belongsTo, lines), lines);

    // Serials that differ only in case were two students' in earlier releases, which had no terms.
    if (way.update && !ofKind.some(({ serial }) => serial === entry.serial))
      entry.serial = ofKind[0]?.serial ?? entry.serial;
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
    if (unnamed && (way.amends || entry.isProgramAssumed)) {
      const remedy = way.amends
        ? 'Correct it without a program, or issue this without correcting.'
        : 'If it is another, map its column to the program yourself.';
      const message = `This student's ${way.kind} ${unnamed.id} has no program, so it is not known whether this is that one or another. ${remedy}`;
      throw new SheepskinError('invalid_input', message);
    }
    const hasFirst = awarded.some(({ first }) => firsts.includes(first));
    const message =
      `This is a further ${way.kind} for this student, beside that for ${programsIn(awarded)}.` +
      (way.update
        ? ' It begins a series of its own, and marks none of those as having a newer one.'
        : '');
    return {
      program,
      number: this.#awardNumber(entry, lines, hasFirst),
      revoked: ofKind.find((it) => it.verdict === 'revoked' && !ordered.includes(it))?.id,
      ...(awarded.length > 0 && { warning: { code: 'another_award', message } }),
    };
  }

  /** `series` has the terms of one program, or one attachment. */
  #within(entry: Entry, series: Line[]): Place {
    const { update, amends, kind } = this.#desk.way;
    const same = series.findLast((it) => hasDocument(it, entry));
    const last = series.findLast(({ first }) => !series.some(({ follows }) => follows === first))!;
    const { program } = last;
    if (update && !same && last.status !== 'voided') {
      const isDegree = kind === DEFAULT_KIND;
      const revoked = (isDegree ? series : [last]).find(({ verdict }) => verdict === 'revoked')?.id;
      const message = `This is issued as a ${kind}, and marks ${last.id} as having a newer one. A term's grades are of the kind transcript.`;
      const warning = isDegree ? ({ code: 'another_award', message } as const) : undefined;
      return { program, follows: last.first, number: 0, revoked, warning };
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

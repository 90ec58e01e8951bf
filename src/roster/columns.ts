// Which columns hold what, by the usual headers or by the office's own mapping.
import { quote } from '../base/input.ts';
import { squeeze } from './headers.ts';
import { TEMPLATE_FIELD, via, type ColumnMap, type RosterOptions } from './options.ts';
import { unreadable } from './problems.ts';
import type { Grid } from './table.ts';
import { FIELDS, isNameField, LOOSE, PARTICULARS, Vocabulary, type Meaning } from './vocabulary.ts';

/** These hold one value, which no space belongs in. */
const UNJOINED = ['serial', 'email', 'address', 'file'];

export interface Column extends Meaning {
  at: number;
}

export interface Layout {
  /** Each field's columns, in the order in which they are joined. */
  fields: Map<string, Column[]>;
  /** The fields that the office has mapped itself, and the columns that it has. */
  mapped: Set<string | number>;
  /** The columns of each of `PARTICULARS`, which may be in `fields` too. */
  particulars: Map<string, number[]>;
  /** The columns that the office has mapped to `ignore`. */
  setAside: Set<number>;
  /** What only the office can settle. Each stops the run. */
  doubts: string[];
}

export class ColumnFinder {
  /** For each field of the template that the office has mapped, what it named to fill it. */
  readonly sources = new Map<string, string[]>();
  readonly #options: RosterOptions;
  readonly #map: [column: string, field: string][];
  readonly #particulars: ColumnMap = [];
  readonly #vocabulary: Vocabulary;

  constructor(
    properties: string[],
    inferable: string[],
    options: RosterOptions,
    ofTemplate: string[] = [],
  ) {
    this.#options = options;
    this.#vocabulary = new Vocabulary(properties, inferable);
    const fields = [...FIELDS, ...properties, 'ignore'];
    this.#map = (options.map ?? []).flatMap(([column, given]): ColumnMap => {
      const field = fields.find((it) => it === given.trim().toLowerCase());
      // A template may have a field called Program.
      const isOfTemplate = ofTemplate.includes(given) && !PARTICULARS.includes(given);
      const particular = PARTICULARS.find((it) => it === given.trim().toLowerCase());
      if (particular && !isOfTemplate) {
        this.#particulars.push([column, particular]);
        if (!field) return [];
      }
      if (field) return [[column, field === 'student.name' ? 'name' : field]];
      const name = given.trim().replace(new RegExp(`^${TEMPLATE_FIELD}`), '');
      const own =
        ofTemplate.find((it) => it.trim() === name.trim()) ??
        ofTemplate.find((it) => squeeze(it) === squeeze(name));
      if (own === undefined) {
        const more =
          ofTemplate.length > 0 ? ` The template's are: ${ofTemplate.map(quote).join(', ')}.` : '';
        throw unreadable(
          `There is no field ${quote(given)} to map to. The fields are: ${[...PARTICULARS, ...fields].join(', ')}.${more}`,
        );
      }
      this.sources.set(own, [...(this.sources.get(own) ?? []), column]);
      return [];
    });
  }

  meaningsOf(header: string): Meaning[] {
    return this.#vocabulary.meaningsOf(header);
  }

  knows(cell: string): boolean {
    const isMapped = [...this.#map, ...this.#particulars].some(
      ([column]) => squeeze(column) === squeeze(cell),
    );
    return isMapped || this.meaningsOf(cell).length > 0;
  }

  /** How much the row looks like a header. Its score is zero unless it has a column for serials. */
  rate(row: string[]): { known: number; score: number } {
    const fields = new Set(this.#candidates(row).map(({ field }) => field));
    return { known: fields.size, score: fields.has('serial') ? fields.size : 0 };
  }

  /** Whether a row has a serial of its own. */
  isStudent(header: string[], cells: string[]): boolean {
    return this.#candidates(header).some(
      ({ field, at }) => field === 'serial' && cells[at] && cells[at] !== header[at],
    );
  }

  /** Tells a row that heads the serials again, perhaps in another language. */
  headerTest(header: string[]): (cells: string[]) => boolean {
    const serials = this.#candidates(header).filter(({ field }) => field === 'serial');
    const heads = (cell = ''): boolean =>
      !/\d/.test(cell) &&
      this.meaningsOf(cell).some((it) => it.field === 'serial' && it.rank === 0);
    return (cells) => serials.some(({ at }) => heads(cells[at]));
  }

  assign(grid: Grid): Layout {
    const { header } = grid;
    const known = `The columns are: ${header.filter(Boolean).map(quote).join(', ')}.`;
    const layout: Layout = {
      fields: new Map(),
      mapped: new Set(),
      particulars: new Map(),
      setAside: new Set(),
      doubts: [],
    };
    const padded = Array.from({ length: grid.width }, (_, at) => header[at] ?? '');
    const find = (column: string): number[][] => {
      const found = columnsNamed(padded, column);
      if (found.length > 0) return found;
      throw unreadable(`There is no column ${quote(column)} to map. ${known}`);
    };
    for (const [column, field] of this.#map) {
      layout.mapped.add(field);
      for (const at of find(column).flat()) {
        layout.mapped.add(at);
        if (field === 'ignore') layout.setAside.add(at);
      }
    }
    for (const [column, field] of this.#particulars) {
      const found = find(column);
      const rivals = found.find(({ length }) => length > 1);
      if (rivals) layout.doubts.push(eitherOf(grid, rivals, field, this.#options));
      layout.particulars.set(field, [...(layout.particulars.get(field) ?? []), ...found.flat()]);
    }

    for (const [field, all] of Map.groupBy(this.#candidates(padded), (it) => it.field)) {
      const places = Map.groupBy(all, ({ place }) => (UNJOINED.includes(field) ? 1 : place));
      const chosen = [...places.values()].map((rivals) => this.#choose(grid, rivals, layout));
      if (!chosen.every((column) => column !== undefined)) continue;
      layout.fields.set(
        field,
        chosen.sort((a, b) => a.place - b.place),
      );
    }
    if (!layout.fields.has('serial') && layout.doubts.length === 0) {
      layout.doubts.push(
        `No column of the roster is known to hold serials or student numbers. ${known} ` +
          `Name it ${via(this.#options, 'map', 'COLUMN=serial')}.`,
      );
    }
    return layout;
  }

  /** The surest header, unless another is as sure and holds something else. */
  #choose(grid: Grid, rivals: Column[], { doubts }: Layout): Column | undefined {
    const best = Math.min(...rivals.map(({ rank }) => rank));
    const equals = rivals.filter(({ rank }) => rank === best);
    const { field, at } = equals[0]!;
    const isSame = (other: Column): boolean =>
      grid.body.every(({ cells }) => cells[other.at] === cells[at]);
    if (equals.slice(1).every(isSame)) return equals[0];
    // A claim that was only likely is left out, and the plan says so.
    if (best >= LOOSE && field !== 'serial' && !isNameField(field)) return undefined;
    const positions = equals.map((it) => it.at);
    doubts.push(eitherOf(grid, positions, field.replace('bare_', ''), this.#options));
    return undefined;
  }

  #candidates(row: string[]): Column[] {
    const mapped = this.#map
      .flatMap(([column, field]) => columnsNamed(row, column).map((found) => ({ field, found })))
      .flatMap(({ field, found }, index) =>
        found.map((at) => ({ field, at, place: 1 + index / 100, rank: 0 })),
      );
    const fields = new Set(mapped.map(({ field }) => field));
    // A column that stands in for serials, such as emails, keeps its own meaning too.
    const taken = new Set(mapped.flatMap(({ field, at }) => (field === 'serial' ? [] : at)));
    const usual = row.flatMap((cell, at) =>
      taken.has(at) ? [] : this.meaningsOf(cell).map((meaning) => ({ ...meaning, at })),
    );
    return [
      ...mapped.filter(({ field }) => field !== 'ignore'),
      ...usual.filter(({ field }) => !fields.has(field)),
    ];
  }
}

export function eitherOf(
  grid: Grid,
  positions: number[],
  field: string,
  options: RosterOptions,
): string {
  const names = positions.map((at) => `${quote(grid.label(at))} (#${at + 1})`);
  const example = `#${positions.at(-1)! + 1}=${field}`;
  return `The columns ${names.join(' and ')} could each be the ${field === 'born' ? 'date of birth' : field}. Choose one ${via(options, 'map', example)}.`;
}

/** For each column of `A+B`, the positions that it may mean. Empty if one of them is missing. */
export function columnsNamed(row: string[], name: string): number[][] {
  const literal = row.some((cell) => cell.toLowerCase() === name.toLowerCase());
  const parts = literal ? [name] : name.split('+').map((part) => part.trim());
  const found = parts.map((part) => positionsOf(row, part));
  if (found.every((positions) => positions.length > 0)) return found;
  return [positionsOf(row, name)].filter((positions) => positions.length > 0);
}

/** `#3` is the third column, for where headers are repeated or missing. */
function positionsOf(row: string[], column: string): number[] {
  const number = /^#([1-9]\d*)$/.exec(column)?.[1];
  if (number) return Number(number) <= row.length ? [Number(number) - 1] : [];
  const wanted = squeeze(column);
  return [...row.keys()].filter((at) =>
    wanted ? squeeze(row[at]!) === wanted : row[at] === column,
  );
}

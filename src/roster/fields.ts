// What of a row fills each field of a template.
import { quote } from '../base/input.ts';
import { displayValue } from '../claims/statements.ts';
import { checkNoError, checkUndamaged, isNothing, shownIn } from './cells.ts';
import { columnsNamed } from './columns.ts';
import { squeeze } from './headers.ts';
import type { LaidOut, Reading } from './layout.ts';
import { TEMPLATE_FIELD, via } from './options.ts';
import { unreadable } from './problems.ts';
import { tidy, type Row } from './table.ts';
import { isNameField, NAME_PARTS, type Vocabulary } from './vocabulary.ts';

interface Known {
  serial: string;
  name: string | null;
  claims: Record<string, string>;
}

type Reader = (row: Row, student: Known) => string;

export interface Filler {
  /** The columns that it reads itself. Their `field` is `template`, unless they were mapped. */
  columns: { at: number; field: string }[];
  fill(row: Row, student: Known): Record<string, string>;
}

/** Throws for a field that nothing fills, unless it has a value of its own. */
export function fieldFiller(
  { grid, layout, finder }: LaidOut,
  vocabulary: Vocabulary,
  options: Reading,
): Filler {
  const { template: { fields = [], readOnly = [] } = {}, claims: common = {} } = options;
  const used: Filler['columns'] = [];
  const headers = Array.from({ length: grid.width }, (_, at) => grid.header[at] ?? '');
  const listed = `The columns are: ${headers.filter(Boolean).map(quote).join(', ')}.`;
  const meaningOf = (name: string): string => vocabulary.meaningsOf(name)[0]?.field ?? '';
  const hasParts = fields
    .flatMap((field) => finder.sources.get(field) ?? field)
    .some((name) => NAME_PARTS.includes(meaningOf(name)));

  function fromColumns(columns: number[], field: string): Reader {
    const as = finder.sources.has(field) ? TEMPLATE_FIELD + field : 'template';
    used.push(...columns.map((at) => ({ at, field: as })));
    return joined(columns.map((at) => (row) => printable(grid.label(at), shownIn(row, at))));
  }

  /** What a field gets for being called `name`. */
  function named(name: string, field: string): Reader | undefined {
    const meaning = meaningOf(name);
    const at = headers.findIndex((header) => header && squeeze(header) === squeeze(name));
    const isRead = (as: string): boolean => at < 0 || layout.fields.get(as)?.[0]?.at === at;
    // A field called Name is the whole name, also where the column of that name is only a half.
    const isHalf = NAME_PARTS.some(isRead) && !hasParts;
    const hasName = ['name', ...NAME_PARTS].some((it) => layout.fields.has(it));
    if (hasName && (meaning === 'name' || meaning === 'bare_name') && (isRead('name') || isHalf)) {
      return (_, student) => {
        if (student.name !== null) return student.name;
        throw unreadable(`It has no name for the field ${quote(field)}.`);
      };
    }
    if (meaning === 'serial' && isRead(meaning)) return (_, { serial }) => serial;
    if (at >= 0) return fromColumns([at], field);

    const particular = meaning ? undefined : layout.particulars.get(squeeze(name));
    if (particular) return fromColumns(particular, field);

    const columns = layout.fields.get(meaning)?.map((it) => it.at);
    // "Graduation date" asks for more than the year that it gives as a claim.
    const isDate = /date|datum|fecha|data/.test(squeeze(name)) && meaning.endsWith('year');
    const stated =
      isDate || !Object.hasOwn(common, meaning) ? undefined : displayValue(common[meaning]!, 0);
    if (columns && (isDate || !meaning.includes('.'))) return fromColumns(columns, field);
    if (!columns && !stated) return undefined;
    return ({ shown }, { claims }) => {
      // A claim has lost its line breaks.
      const lines = columns?.map((at) => shown[at]).join(' ') ?? '';
      return tidy(lines) === claims[meaning] ? lines : (claims[meaning] ?? stated ?? '');
    };
  }

  /** A mapped field is filled as if it had the name of its source, unless that is `#3` or `A+B`. */
  function mapped(source: string, field: string): Reader {
    const isName = !/^#\d|\+/.test(source);
    const columns = columnsNamed(headers, source).map(([at]) => at!);
    const reader =
      (isName ? named(source, field) : undefined) ??
      (columns.length > 0 ? fromColumns(columns, field) : undefined);
    if (!reader) throw unreadable(`There is no column ${quote(source)} to map. ${listed}`);
    return reader;
  }

  const readers = fields.flatMap((field) => {
    const sources = finder.sources.get(field)?.map((source) => mapped(source, field));
    const read = sources ? joined(sources) : named(field, field);
    if (read) return { field, read };
    // A name that the form was saved with would be on every student's document.
    if (readOnly.includes(field) && !isNameField(meaningOf(field))) return [];
    const remedy = options.map ? ` Choose one ${via(options, 'map', `COLUMN=${field}`)}.` : '';
    throw unreadable(`The template's field ${quote(field)} has no column. ${listed}${remedy}`);
  });
  return {
    columns: used,
    fill: (row, student) =>
      Object.fromEntries(readers.map(({ field, read }) => [field, read(row, student)])),
  };
}

function joined(readers: Reader[]): Reader {
  return (row, student) =>
    readers
      .map((read) => read(row, student))
      .filter(Boolean)
      .join(' ');
}

function printable(header: string, cell: string): string {
  checkNoError(header, cell);
  checkUndamaged(header, cell);
  return isNothing(cell) ? '' : cell;
}

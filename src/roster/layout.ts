// A roster's columns and rows, before any student is read from them.
import { hasCode } from '../base/errors.ts';
import type { Property } from '../base/model.ts';
import type { Claims } from '../claims/statements.ts';
import { studentRows } from './body.ts';
import { ColumnFinder, type Column, type Layout } from './columns.ts';
import { findHeader } from './header-row.ts';
import { settleName } from './name-columns.ts';
import type { RosterOptions } from './options.ts';
import { findParticulars } from './particulars.ts';
import { Problems, unreadable } from './problems.ts';
import { questionSerials } from './serials.ts';
import { Grid, type Table } from './table.ts';
import { readTables } from './tables.ts';

const SAMPLES = 3;

export interface Reading extends RosterOptions {
  /** The properties that the office may claim. Defaults to all. */
  scope?: string[];
  /** Those of the whole class. */
  claims?: Claims;
  /** Its fields are filled from each row, and `map` may name them. */
  template?: { fields: string[]; readOnly?: string[] };
  /** For a file whose rows are told apart by something else than a program. */
  mayRepeat?: boolean;
}

export interface LaidOut {
  table: Table;
  grid: Grid;
  layout: Layout;
  finder: ColumnFinder;
  /** The columns of the name, in writing order. */
  name: Column[];
}

export function layOut(
  tables: Table[],
  properties: Property[],
  options: Reading,
  problems: Problems,
): LaidOut {
  const names = properties.map(({ name }) => name);
  const inferable = (options.scope ?? names).filter(
    (it) => !Object.hasOwn(options.claims ?? {}, it),
  );
  const finder = new ColumnFinder(names, inferable, options, options.template?.fields);
  const headed = findHeader(tables, finder, options);
  const { table, header } = headed;
  if (table.flaw && finder.rate(header).score > 0) throw unreadable(table.flaw);
  const grid = new Grid(header, studentRows(headed, finder, options, problems));
  const layout = finder.assign(grid);
  const name = settleName(grid, layout, options, problems);
  questionSerials(grid, layout, options, problems);
  findParticulars(grid, layout, options, problems);
  return { table, grid, layout, finder, name };
}

export function columnsRead({ fields, particulars }: Layout): { field: string; at: number }[] {
  const isField = (field: string, at: number): boolean =>
    fields.get(field)?.some((it) => it.at === at) ?? false;
  return [
    ...[...fields].flatMap(([field, all]) => all.map(({ at }) => ({ field, at }))),
    ...[...particulars].flatMap(([field, all]) =>
      all.flatMap((at) => (isField(field, at) ? [] : { field, at })),
    ),
  ];
}

export interface RosterOutline {
  /** Of a workbook. */
  sheets: string[];
  hasHiddenRows: boolean;
  /** `column` names it in a `map`. `field` is null for one that is not read. */
  columns: { column: string; header: string; samples: string[]; field: string | null }[];
  /** What must be settled before the roster can be planned. */
  doubts: string[];
}

/** For a form in which the office matches the columns. Throws only if there are no cells to show. */
export async function outlineRoster(
  bytes: Uint8Array,
  properties: Property[],
  options: Reading = {},
): Promise<RosterOutline> {
  const problems = new Problems();
  const tables = await readTables(bytes, options, problems);
  const outline = {
    sheets: tables.flatMap(({ sheet }) => sheet ?? []),
    hasHiddenRows: tables.some(({ hidden }) => hidden?.size),
  };
  try {
    const { grid, layout } = layOut(tables, properties, options, problems);
    const read = columnsRead(layout);
    const columns = grid.positions().map((at) => ({
      column: `#${at + 1}`,
      header: grid.label(at),
      samples: grid.body.slice(0, SAMPLES).flatMap(({ shown }) => shown[at] || []),
      field: read.find((it) => it.at === at)?.field ?? null,
    }));
    return { ...outline, columns, doubts: layout.doubts };
  } catch (error) {
    if (!hasCode(error, 'invalid_roster')) throw error;
    return { ...outline, columns: [], doubts: [error.message] };
  }
}

// From the bytes of a roster to its students.
import { parseLabel, quote } from '../base/input.ts';
import type { Property } from '../base/model.ts';
import { readBirthdays } from './born.ts';
import { checkNoError, checkUndamaged, isNothing, shownIn } from './cells.ts';
import { isOneAddress } from './email.ts';
import { fieldFiller } from './fields.ts';
import { warnOfIgnored } from './ignored.ts';
import { columnsRead, layOut, type LaidOut, type Reading } from './layout.ts';
import { nameOf, warnOfShortNames } from './names.ts';
import type { ColumnMap } from './options.ts';
import { unreadable, type Problems } from './problems.ts';
import { programKey } from './programs.ts';
import { settleRepeats } from './repeats.ts';
import { serialReader, type FormerSerial } from './serials.ts';
import { MAX_COLUMNS, tidy, type Row } from './table.ts';
import { readTables } from './tables.ts';
import { valueReader } from './values.ts';
import { Vocabulary } from './vocabulary.ts';

export interface Student {
  row: number;
  serial: string;
  formerSerials: FormerSerial[];
  name: string | null;
  /** Tells apart the rows of one serial. */
  program: string | null;
  /** The date of birth, as 1999-12-31. */
  born: string | null;
  email: string | null;
  address: string | null;
  file: string | null;
  claims: Record<string, string>;
  /** For the fields of a template. */
  values: Record<string, string>;
}

export interface Roster {
  students: Student[];
  /** The header of each column that is read, and the field or property that it fills. */
  columns: ColumnMap;
  ignoredColumns: string[];
}

/** Throws if the file as a whole cannot be read. What is wrong with a row goes to `problems`. */
export async function readRoster(
  bytes: Uint8Array,
  properties: Property[],
  options: Reading,
  problems: Problems,
): Promise<Roster> {
  const laidOut = layOut(await readTables(bytes, options, problems), properties, options, problems);
  const { table, grid, layout, finder, name } = laidOut;
  if (layout.doubts[0]) throw unreadable(layout.doubts[0]);
  if (grid.body.length === 0) throw unreadable('The roster has a header, but no students.');

  const names = properties.map((it) => it.name);
  const readSerial = serialReader(grid, layout.fields.get('serial')![0]!.at, finder, options);
  const readClaims = claimsReader(laidOut, properties, problems);
  const filler = fieldFiller(laidOut, new Vocabulary(names, names), options);
  const birthdays = readBirthdays(grid, layout.particulars.get('born') ?? [], problems);
  if (birthdays.size === 0) layout.particulars.delete('born');
  const students = grid.body.flatMap((row) => {
    const student = problems.attempt(row.row, (): Student => {
      if (table.isDelimited) checkWidth(row.cells, grid.header);
      const cell = (field: string): string | null =>
        cellsOf(laidOut, field, row).map((at) => row.cells[at])[0] ?? null;
      const known = { ...readSerial(row), name: nameOf(grid, name, row), claims: readClaims(row) };
      const [email, address, file] = [cell('email'), cell('address'), cell('file')];
      const particulars = { program: programOf(laidOut, row), born: birthdays.get(row) ?? null };
      return {
        ...known,
        ...particulars,
        row: row.row,
        email,
        address,
        file,
        values: filler.fill(row, known),
      };
    });
    return student ?? [];
  });
  settleRepeats(students, options, problems);
  const unmailable = students.filter(
    ({ email, address }) => email && !address && !isOneAddress(email),
  );
  problems.warnOnce(
    unmailable,
    'bad_email',
    ({ email }) => `${quote(email!)} is not one email address, so its claim link cannot be mailed.`,
  );
  for (const field of options.template?.fields ?? []) {
    const blank = students.filter(({ values }) => values[field] === '');
    problems.warnOnce(blank, 'empty_field', () => `It leaves the field ${quote(field)} empty.`);
  }
  for (const at of new Set(filler.columns.map((it) => it.at))) {
    problems.warnOnce(
      grid.body.filter(({ dates }) => dates?.[at]?.varies),
      'date_in_doubt',
      ({ shown }) =>
        `Its ${quote(grid.label(at))} is written ${quote(shown[at]!)}, since its format looks ` +
        'different on each computer. For another wording, choose a format with a language.',
    );
  }
  warnOfShortNames(grid, name, students, problems);

  const used = columnsRead(layout);
  const isUsed = (at: number): boolean => used.some((it) => it.at === at);
  for (const column of filler.columns) {
    if (column.field !== 'template' || !isUsed(column.at)) used.push(column);
  }
  const ignored = grid.positions().filter((at) => !isUsed(at));
  const positions = ignored.filter((at) => !layout.mapped.has(at));
  warnOfIgnored({ grid, positions, name, properties: names, finder }, options, problems);
  return {
    students,
    columns: used.sort((a, b) => a.at - b.at).map(({ field, at }) => [grid.label(at), field]),
    ignoredColumns: [
      ...ignored.map((at) => grid.label(at)),
      ...(grid.width >= MAX_COLUMNS ? [`any after #${MAX_COLUMNS}`] : []),
    ],
  };
}

function programOf({ grid, layout }: LaidOut, { cells }: Row): string | null {
  const parts = (layout.particulars.get('program') ?? []).flatMap((at) => {
    const cell = cells[at] ?? '';
    checkNoError(grid.label(at), cell);
    checkUndamaged(grid.label(at), cell);
    return isNothing(cell) || programKey(cell) === '' ? [] : cell;
  });
  const program = parts.join(' ');
  return program ? parseLabel(`program ${quote(program)}`, program, 200) : null;
}

function claimsReader(
  laidOut: LaidOut,
  properties: Property[],
  problems: Problems,
): (row: Row) => Record<string, string> {
  const { grid, layout } = laidOut;
  const readers = properties.flatMap((property) => {
    const at = layout.fields.get(property.name)?.[0]?.at;
    if (at === undefined) return [];
    const { name, rule } = property;
    const allowed = rule.kind === 'oneOf' ? rule.values : [];
    const blank = grid.body.filter(
      ({ cells }) => isNothing(cells[at] ?? '') && !allowed.includes(cells[at]!),
    );
    problems.warnOnce(
      blank,
      'empty_claim',
      ({ cells }) =>
        `Its ${quote(grid.label(at))} reads ${quote(cells[at]!)}, which is taken as empty.`,
    );
    return { name, allowed, read: valueReader(property, grid.column(at)) };
  });
  return (row) =>
    Object.fromEntries(
      readers.flatMap(({ name, allowed, read }) => {
        const values = cellsOf(laidOut, name, row, allowed).map((at) => {
          checkUndamaged(grid.label(at), row.cells[at]!);
          const cell = row.cells[at]!;
          return read(cell, () => (row.dates?.[at]?.isWhole ? cell : tidy(shownIn(row, at))));
        });
        return values.length > 0 ? [[name, values.join(' ')]] : [];
      }),
    );
}

/** The positions of a field's cells that hold something. What is `allowed` always does. */
function cellsOf(
  { grid, layout }: LaidOut,
  field: string,
  { cells }: Row,
  allowed: unknown[] = [],
): number[] {
  return (layout.fields.get(field) ?? []).flatMap(({ at }) => {
    const cell = cells[at] ?? '';
    checkNoError(grid.label(at), cell);
    return cell === '' || (isNothing(cell) && !allowed.includes(cell)) ? [] : at;
  });
}

function checkWidth(cells: string[], header: string[]): void {
  if (cells.length > header.length && cells.slice(header.length).some(Boolean)) {
    throw unreadable(
      `It has ${cells.length} cells, and the header has ${header.length}: ${quote(cells.join('|'))}. ` +
        'Put quotation marks around any cell that holds the separator, such as "3,7".',
    );
  }
}

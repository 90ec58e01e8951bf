// A serial names a credential for good, so both its column and its spelling must be beyond doubt.
import { parseLabel, quote } from '../base/input.ts';
import { checkNoError, isNothing } from './cells.ts';
import { asWestern } from './code-pages.ts';
import { eitherOf, type ColumnFinder, type Layout } from './columns.ts';
import { squeeze, wordsOf } from './headers.ts';
import { via, type RosterOptions } from './options.ts';
import { unreadable, type Problems } from './problems.ts';
import { tidy, type Grid, type Row } from './table.ts';

/** How a spreadsheet writes a long number, having dropped its last digits. */
const SCIENTIFIC = /^\d([.,]\d+)?e\+\d+$/i;
/** In thousands. One point is not enough to tell: 26.001 may be a year and a number. */
const GROUPED = /^[1-9]\d{0,2}((,\d{3})+|([ ’']\d{3})+|(\.\d{3}){2,})$/;
const IDENTIFIER = /(id|no|nr|num|number|nummer|numero|code|codigo|ref|key|号|號|번)$/;
const NOT_OF_STUDENTS = /phone|mobile|tel|post|zip|course|program|degree|section|login/;

/** What an earlier reading of the same roster may have issued a student under. */
export interface FormerSerial {
  serial: string;
  /** False if it is in another column, where it may be another student's by now. */
  isSameCell: boolean;
}

/** Stops where the column counts rows and another could be the serial, and warns of lesser doubt. */
export function questionSerials(
  grid: Grid,
  layout: Layout,
  options: RosterOptions,
  problems: Problems,
): void {
  const column = layout.fields.get('serial')?.[0];
  if (!column || layout.mapped.has('serial')) return;
  const [header, values] = [grid.label(column.at), grid.column(column.at)];
  const used = new Set([...layout.fields.values()].flat().map(({ at }) => at));
  const countsRows = values.length > 1 && areRowNumbers(values);
  if (!countsRows && column.rank === 0) return;

  const rivals = grid.positions().filter((at) => {
    if (used.has(at) || layout.mapped.has(at) || NOT_OF_STUDENTS.test(squeeze(grid.label(at))))
      return false;
    const others = grid.column(at);
    const isNamedSo = wordsOf(grid.header[at] ?? '').some((word) => IDENTIFIER.test(word));
    const shape = isNamedSo ? /^\S*\d\S*$/ : /^[a-z-]*\d{5,}[a-z]?$/i;
    return (
      (isNamedSo || countsRows) &&
      others.every((it) => shape.test(it)) &&
      new Set(others).size === others.length &&
      others.join() !== values.join()
    );
  });
  const either = rivals.length > 0 && eitherOf(grid, [column.at, ...rivals], 'serial', options);
  if (countsRows && either) {
    layout.fields.delete('serial');
    layout.doubts.push(`${quote(header)} seems only to count the rows. ${either}`);
  } else if (countsRows && squeeze(header) !== 'serial') {
    const message =
      `${quote(header)} seems only to count the rows, and no later class can use the same ` +
      `serials. Add a column of student numbers, or confirm this one ${via(options, 'map', `${header}=serial`)}.`;
    problems.warn(null, 'serial_in_doubt', message);
  } else if (either) {
    problems.warn(
      null,
      'serial_in_doubt',
      `The serials are taken from ${quote(header)}. ${either}`,
    );
  }
}

/** In any order, and with gaps where rows were deleted. */
function areRowNumbers(values: string[]): boolean {
  return values.every(
    (it) => /^(0|[1-9]\d*)(\.0?)?$/.test(it) && Number(it) <= 2 * values.length + 10,
  );
}

export function serialReader(
  grid: Grid,
  at: number,
  finder: ColumnFinder,
  { encoding }: RosterOptions,
): (row: Row) => { serial: string; formerSerials: FormerSerial[] } {
  const filled = grid.column(at).filter(Boolean);
  // Among 7.1 and 7.2, the 7.0 is a serial. Among whole numbers, a data tool made it a float.
  const areWhole = !filled.some((cell) => /^\d+[.,]\d*[1-9]\d*$/.test(cell));
  const others = grid.header.flatMap((header, other) =>
    other !== at && finder.meaningsOf(header).some(({ field }) => field === 'serial') ? other : [],
  );
  const misread = asWestern(encoding);

  return ({ cells }) => {
    const cell = cells[at] ?? '';
    checkNoError(grid.label(at), cell);
    const serial = plainSerial(cell, areWhole);
    if (serial === '' || isNothing(serial)) {
      throw unreadable(`The serial is empty: its ${quote(grid.label(at))} reads ${quote(cell)}.`);
    }
    if (SCIENTIFIC.test(serial)) {
      throw unreadable(
        `A spreadsheet has rounded the serial to ${cell}. Format that column as text, and fill it again.`,
      );
    }
    const formerSerials = [
      ...[...new Set([cell, misread(cell)])].map((it) => ({ serial: it, isSameCell: true })),
      ...others.map((other) => ({ serial: cells[other] ?? '', isSameCell: false })),
    ].filter((former) => former.serial !== '' && former.serial !== serial);
    return { serial: parseLabel(`serial ${quote(serial)}`, serial, 128), formerSerials };
  };
}

/** A serial that was typed is read as a roster's cell is. */
export function typedSerial(text: string): { serial: string; formerSerials: FormerSerial[] } {
  const typed = parseLabel('serial', text, 128);
  const serial = parseLabel('serial', plainSerial(typed), 128);
  return { serial, formerSerials: serial === typed ? [] : [{ serial: typed, isSameCell: true }] };
}

/** Undoes what a spreadsheet, a data tool or a typist does to a number. */
export function plainSerial(cell: string, isWhole = true): string {
  const narrow = tidy(cell)
    .replace(/[０-９Ａ-Ｚａ-ｚ－＃]/g, (it) => it.normalize('NFKC'))
    .replace(/^(# ?(?=[^#])|['`](?=[^'`]+$))/, '');
  const [, first, rest = '', power] = /^([1-9])[.,](\d+)e\+(\d+)$/i.exec(narrow) ?? [];
  if (first && rest.length === Number(power) && rest.length < 15) return first + rest;
  const whole = isWhole ? narrow.replace(/^([\d,. ’']*\d)[.,]00?$/, '$1') : narrow;
  if (/^\d+$/.test(whole)) return whole;
  return GROUPED.test(whole) ? whole.replace(/\D/g, '') : narrow;
}

/** The serial, and how its cell spells it. A file's name or a document may have either. */
export function spellingsOf({
  serial,
  formerSerials,
}: {
  serial: string;
  formerSerials: FormerSerial[];
}): string[] {
  return [serial, ...formerSerials.flatMap((it) => (it.isSameCell ? it.serial : []))];
}

/** The same for every spelling of one student's serial. */
export function studentKey(serial: string): string {
  return plainSerial(serial).toLowerCase();
}

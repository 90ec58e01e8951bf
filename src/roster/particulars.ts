// The columns of the program and the date of birth. They are found after all the others, and take
// no column away from a claim or a template's field.
import { quote } from '../base/input.ts';
import { eitherOf, type Layout } from './columns.ts';
import { BORN_HEADERS, FILLER_WORDS, setOf, squeeze, wordsOf } from './headers.ts';
import { via, type RosterOptions } from './options.ts';
import type { Problems } from './problems.ts';
import { studentKey } from './serials.ts';
import type { Grid } from './table.ts';

const BORN = setOf(BORN_HEADERS);
const FILLERS = setOf(FILLER_WORDS);

/** Adds to the layout those that the office has not mapped. */
export function findParticulars(
  grid: Grid,
  { fields, particulars, setAside }: Layout,
  options: RosterOptions,
  problems: Problems,
): void {
  function find(field: string, isHeader: (header: string) => boolean): number | undefined {
    if (particulars.has(field)) return undefined;
    const found = grid.positions().filter((at) => !setAside.has(at) && isHeader(grid.label(at)));
    if (new Set(found.map((at) => grid.column(at).join('\n'))).size > 1) {
      problems.warn(null, `${field}_in_doubt`, eitherOf(grid, found, field, options));
      return undefined;
    }
    if (found.length > 0) particulars.set(field, found.slice(0, 1));
    return found[0];
  }

  find('born', headsBirthdays);
  const column = fields.get('serial')?.[0];
  const serials = column ? grid.column(column.at).filter(Boolean) : [];
  // A program can make a row a further award, so a class that was issued without one must stay so.
  const students = new Set(serials.map(studentKey));
  if (students.size === serials.length) return;
  const at = find('program', (header) => /^program(me)?$/.test(squeeze(header)));
  if (at === undefined) return;
  problems.warn(
    null,
    'program_assumed',
    `Serials are repeated, so ${quote(grid.label(at))} is read as the program of every row. For ` +
      `a later roster of these awards, say so ${via(options, 'map', `${grid.label(at)}=program`)}.`,
  );
}

/** Also "Student's DOB (dd/mm/yyyy)" and "Geburtsdatum / Date of birth", but not "DOB (parent)". */
function headsBirthdays(header: string): boolean {
  const segments = header
    .replace('(e)', '')
    .replace(/\b([dmyjta]{2,4}[-/. ]?){3}(\W*)$/i, '')
    .split(/[/|()（）]/)
    .map(wordsOf)
    .filter(({ length }) => length > 0);
  const isKnown = (words: string[]): boolean =>
    words.some((_, at) => BORN.has(words.slice(at).join('')) && words.slice(0, at).every(isFiller));
  return segments.length > 0 && segments.every(isKnown);
}

function isFiller(word: string): boolean {
  return FILLERS.has(word);
}

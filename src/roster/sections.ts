// Divides the pages of one merged PDF among the students that they name, and never guesses.
import { quote } from '../base/input.ts';
import { tokensOf, type Roll } from './mentions.ts';
import { via } from './options.ts';
import { mayMismatch, who, type OwnershipOptions } from './ownership.ts';
import { unreadable, type Problems } from './problems.ts';
import { programsIn, studentOfRow } from './programs.ts';
import type { Student } from './read.ts';

const LATER_PAGE =
  /\b(page|seite|p[aá]gina|sayfa|strona)\s*([2-9]|[1-9]\d)\s*(of|von|sur|de|di|van|z|\/)\s*\d\d?\b/i;
/** A page that has this share of the words that all first pages have is taken for another. */
const ALIKE = 0.8;

export interface SectionOptions extends OwnershipOptions {
  /** How many pages of a merged PDF each student has, where some pages name nobody. */
  pagesEach?: number;
}

/** The positions of each student's pages. */
export function dividePages(
  texts: string[],
  students: Student[],
  roll: Roll<Student>,
  options: SectionOptions,
  problems: Problems,
): Map<Student, number[]> {
  const { pagesEach } = options;
  const step = pagesEach ?? 1;
  if (!(Number.isInteger(step) && step > 0) || texts.length % step !== 0) {
    throw unreadable(
      `The PDF has ${texts.length} pages, which cannot be ${step} for each student.`,
    );
  }
  const sections = new Map<Student, number[]>();
  const [leftOut, unnamed] = [[] as number[], new Map<number, Student>()];
  let current: Student | undefined;
  for (let start = 0; start < texts.length; start += step) {
    const pages = Array.from({ length: step }, (_, at) => start + at);
    const text = pages.map((at) => texts[at]).join('\n');
    const awards = [...Map.groupBy(ownersOf(text, roll), studentOfRow).values()].map((rows) => {
      const named = rows.length > 1 ? programsIn(text, rows) : [];
      return named.length === 1 ? named : rows;
    });
    const owners = awards.map((rows) => rows.find((it) => it === current) ?? rows[0]!);
    const isUndecided = awards.length === 1 && awards[0]!.length > 1;
    const continues = !pagesEach && current && (owners.length === 0 || owners.includes(current));
    const owner = continues ? current : owners.length === 1 ? owners[0] : undefined;
    if (isUndecided && !continues) {
      const programs = awards[0]!.map(({ program }) => quote(program ?? '')).join(' or ');
      problems.add(
        owners[0]!.row,
        `Page ${start + 1} of the PDF does not tell whether it is of ${programs}. Give this student's documents as files of their own.`,
      );
    }
    // A list of the class, or a cover sheet, may come first.
    if (
      owners.length > 1 &&
      (current || owners.length < new Set(students.map(studentOfRow)).size / 2) &&
      !(continues && owners.length > 2)
    ) {
      const message = `Page ${start + 1} of the PDF names both ${who(owners[0]!)} and ${who(owners[1]!)}.`;
      problems.add(
        owners[0]!.row,
        `${message} Give these students' documents as files of their own.`,
      );
    }
    if (!owner) {
      leftOut.push(...pages);
      continue;
    }
    const own = sections.get(owner) ?? sections.set(owner, []).get(owner)!;
    if (own.length > 0 && (pagesEach || own.at(-1) !== start - 1)) {
      problems.add(
        owner.row,
        `Pages ${own[0]! + 1} and ${start + 1} of the PDF each start a document for ${who(owner)}.`,
      );
    }
    own.push(...pages);
    if (owners.length === 0 || (isUndecided && continues)) unnamed.set(start, owner);
    current = owner;
  }

  questionUnnamed(texts, sections, unnamed, options, problems);
  for (const student of students) {
    if (!sections.has(student))
      problems.add(student.row, `No page of the PDF names ${who(student)}.`);
  }
  if (leftOut.length > 0) {
    const some =
      leftOut
        .slice(0, 10)
        .map((at) => at + 1)
        .join(', ') + (leftOut.length > 10 ? ', ...' : '');
    problems.warn(null, 'unused_files', `Pages with no row (${leftOut.length}): ${some}`);
  }
  return sections;
}

/** The surest sign that the page has decides. */
function ownersOf(text: string, roll: Roll<Student>): Student[] {
  const { named, reversed, hinted, numbered } = roll.mentionsIn(text);
  const both = [...numbered].filter((student) =>
    [named, reversed, hinted].some((it) => it.has(student)),
  );
  return [both, [...numbered], [...named], [...hinted]].find(({ length }) => length > 0) ?? [];
}

/** A page that names nobody goes with the one before it, unless it may be a stranger's first page. */
function questionUnnamed(
  texts: string[],
  sections: Map<Student, number[]>,
  unnamed: Map<number, Student>,
  options: SectionOptions,
  problems: Problems,
): void {
  if (unnamed.size === 0) return;
  const wordsOn = (at: number): Set<string> =>
    new Set(tokensOf(texts[at]!).filter((it) => !/\d/.test(it)));
  let shared: string[] | undefined;
  for (const [student, [first]] of sections) {
    const [words, name] = [wordsOn(first!), tokensOf(student.name ?? '')];
    shared = (shared ?? [...words]).filter((word) => words.has(word) && !name.includes(word));
  }
  const isRegular =
    sections.size > 1 && new Set([...sections.values()].map(({ length }) => length)).size === 1;

  const questioned = new Set<Student>();
  for (const [at, student] of unnamed) {
    const words = wordsOn(at);
    const isAlike = shared!.filter((word) => words.has(word)).length >= ALIKE * shared!.length;
    const follows = words.size === 0 ? isRegular : !isAlike || LATER_PAGE.test(texts[at]!);
    if (follows || questioned.has(student) || mayMismatch(options, student)) continue;
    questioned.add(student);
    const doubt = student.program
      ? "names no one student and program of the roster, so it may be another's"
      : "names nobody of the roster, so it may be someone else's";
    const message =
      `Page ${at + 1} of the PDF follows its pages and ${doubt}. ` +
      `Say how many pages each student has ${via(options, 'pages-each', 'N')}, or ` +
      `that it is theirs ${via(options, 'allow-mismatch', student.serial)}.`;
    problems.add(student.row, message, 'wrong_document');
  }
}

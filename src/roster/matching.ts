// Pairs each student with one file, and never guesses.
import { quote } from '../base/input.ts';
import { tokensOf, type Roll } from './mentions.ts';
import { likewise, type Problems } from './problems.ts';
import { programKey, programsInPath, studentOfRow } from './programs.ts';
import type { Student } from './read.ts';
import { spellingsOf } from './serials.ts';

/** What operating systems and editors leave in folders. */
const LITTER = /(^|\/)(\.[^/]|~\$|__MACOSX\/|thumbs\.db$|desktop\.ini$)/i;
const MAX_NAMED = 5;
/** More rows than this with no file point to the wrong folder, which is said once. */
const MAX_MISSING_NAMED = 20;

export interface Matches<File> {
  files: Map<Student, File>;
  unused: File[];
  /** Rows whose `file` cell names a file that bears only another student's serial. */
  crossed: Map<Student, Student>;
}

type Pathed = { path: string };

/** Among several files of one student, the one that has the program and `kind` in its path is taken. */
export function matchFiles<File extends Pathed>(
  students: Student[],
  folder: File[],
  roll: Roll<Student>,
  kind: string,
  problems: Problems,
): Matches<File> {
  const documents = folder.filter(({ path }) => !LITTER.test(path));
  const named = finderByName(documents);
  const bearers = serialsIn(documents, students, wholeTokens, stemOf);
  const bySerial = invert(bearers);
  const withoutZeros = (text: string): string[] =>
    tokensOf(text).map((it) => it.replace(/^0+(?=.)/, ''));
  const butForZeros = invert(serialsIn(documents, students, withoutZeros, stemOf));

  // Looser readings are tried on the files that bear no serial, and only where they give one student.
  let rest = documents.filter((file) => bearers.get(file)!.length === 0);
  const [glued, inFolder, byName] = [
    (some: File[]) => serialsIn(some, students, tokensOf, stemOf),
    (some: File[]) =>
      serialsIn(some, students, tokensOf, (path) => path.slice(0, path.lastIndexOf('/') + 1)),
    (some: File[]) => new Map(some.map((file) => [file, [...roll.mentionsIn(file.path).named]])),
  ].map((read) => {
    const found = read(rest);
    rest = rest.filter((file) => found.get(file)!.length === 0);
    return invert(
      new Map([...found].filter(([, owners]) => new Set(owners.map(studentOfRow)).size === 1)),
    );
  });

  const files = new Map<Student, File>();
  const awards = Map.groupBy(students, studentOfRow);
  const namedAlone: Student[] = [];
  const missing: { row: number; message: string }[] = [];
  for (const student of students) {
    const { row, serial, program, file } = student;
    const numbered = bySerial.get(student) ?? glued!.get(student) ?? inFolder!.get(student);
    // A namesake from another class has a number of their own.
    const unnumbered = byName!.get(student)?.filter(({ path }) => !hasOtherSerial(path, serial));
    const theirs = (file === null ? (numbered ?? unnumbered) : named(file)) ?? [];
    const all =
      file === null ? ofProgram(theirs, student, awards.get(studentOfRow(student))!) : theirs;
    const ofKind = all.filter(({ path }) =>
      tokensOf(path).join('').includes(tokensOf(kind).join('')),
    );
    const found = file === null && ofKind.length === 1 ? ofKind : all;
    if (found.length === 1 && file === null && !numbered) namedAlone.push(student);
    if (found.length === 1) {
      files.set(student, found[0]!);
    } else if (found.length > 1) {
      const subject = file === null ? `the serial ${quote(serial)}` : quote(file);
      const remedy = 'Keep one, or give its path in a `file` column.';
      problems.add(row, `${found.length} files match ${subject}: ${listed(found)}. ${remedy}`);
    } else if (file !== null) {
      missing.push({ row, message: `There is no file ${quote(file)} among the documents.` });
    } else if (theirs.length > 0) {
      const message =
        `No file of the serial ${quote(serial)} is named for ${quote(program!)} alone: ` +
        `${listed(theirs)}. Put the program in its name, or give its path in a \`file\` column.`;
      problems.add(row, message);
    } else {
      const near = butForZeros.get(student);
      const hint = near
        ? ` ${listed(near)} differs by leading zeros, which spreadsheets drop.`
        : '';
      missing.push({ row, message: `No file has the serial ${quote(serial)} in its name.${hint}` });
    }
  }
  if (missing.length > MAX_MISSING_NAMED) {
    const { row, message } = missing[0]!;
    const held = documents.length > 0 ? `They are: ${listed(documents)}` : 'There are none.';
    problems.add(
      row,
      `${message}${likewise(missing.slice(1))} Are these the right documents? ${held}`,
    );
  } else for (const { row, message } of missing) problems.add(row, message);

  problems.warnOnce(
    namedAlone,
    'matched_by_name',
    (student) =>
      `Its file ${quote(files.get(student)!.path)} is matched by the student's name alone.`,
  );

  const users = Map.groupBy(files.keys(), (student) => files.get(student)!);
  for (const [{ path }, [first, ...others]] of users) {
    for (const { row } of others) {
      problems.add(row, `The file ${quote(path)} is also that of row ${first!.row}.`);
    }
  }
  const crossed = [...files].flatMap(([student, file]) => {
    const borne = bearers.get(file) ?? [];
    return borne[0] && !borne.includes(student) ? [[student, borne[0]] as const] : [];
  });
  return { files, unused: documents.filter((file) => !users.has(file)), crossed: new Map(crossed) };
}

/** `rows` are all the student's. Where there are several, a file that names no program is nobody's. */
function ofProgram<File extends Pathed>(files: File[], student: Student, rows: Student[]): File[] {
  if (student.program === null) return files;
  const own = files.filter(({ path }) => {
    const named = programsInPath(path, rows);
    return (
      named.length > 0 &&
      named.every((it) => programKey(it.program!) === programKey(student.program!))
    );
  });
  return own.length > 0 || rows.length > 1 ? own : files;
}

/** Tries the path as written, in any letter case, below its top folder, and as a bare name. */
function finderByName<File extends Pathed>(files: File[]): (cell: string) => File[] | undefined {
  const exact = (path: string): string =>
    path.normalize('NFC').replaceAll('\\', '/').replace(/^\.\//, '');
  const folded = (path: string): string => exact(path).toLowerCase();
  const [byPath, ...looser] = [
    exact,
    folded,
    (path: string): string => folded(path).replace(/^[^/]*\//, ''),
    (path: string): string => baseName(folded(path)),
    (path: string): string => stemOf(folded(path)),
  ].map((key) => Map.groupBy(files, ({ path }) => key(path)));
  return (cell) =>
    byPath!.get(exact(cell)) ?? looser.map((index) => index.get(folded(cell))).find(Boolean);
}

function wholeTokens(text: string): string[] {
  return (
    text
      .normalize('NFC')
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? []
  );
}

function hasOtherSerial(path: string, serial: string): boolean {
  const digits = serial.match(/\d+/g)?.at(-1)?.length;
  return (path.match(/\d+/g) ?? []).some(({ length }) => length === digits);
}

/** For each file, the students whose serial is a token, or a run of tokens, of that part of its path. */
function serialsIn<File extends Pathed>(
  files: File[],
  students: Student[],
  split: (text: string) => string[],
  partOf: (path: string) => string,
): Map<File, Student[]> {
  const spelled = students.flatMap((student) =>
    spellingsOf(student).map((it) => ({ it, student })),
  );
  const bySerial = Map.groupBy(spelled, ({ it }) => split(it).join(' '));

  return new Map(
    files.map((file) => {
      const tokens = split(partOf(file.path));
      const found = new Set<Student>();
      // Where A-1 and A-1-2 are both serials, A-1-2.pdf belongs to the longer alone.
      for (let start = 0, covered = 0; start < tokens.length; start++) {
        for (let end = tokens.length; end > Math.max(start, covered); end--) {
          const bearers = bySerial.get(tokens.slice(start, end).join(' '));
          if (!bearers) continue;
          bearers.forEach(({ student }) => found.add(student));
          covered = end;
        }
      }
      return [file, [...found]];
    }),
  );
}

function invert<File>(bearers: Map<File, Student[]>): Map<Student, File[]> {
  const files = new Map<Student, File[]>();
  for (const [file, students] of bearers) {
    for (const student of students) {
      if (!files.get(student)?.push(file)) files.set(student, [file]);
    }
  }
  return files;
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function stemOf(path: string): string {
  return baseName(path).replace(/\.[a-z][a-z\d]{0,4}$/i, '');
}

export function listed(files: Pathed[]): string {
  const names = files.slice(0, MAX_NAMED).map(({ path }) => quote(path));
  return names.join(', ') + (files.length > MAX_NAMED ? ', ...' : '');
}

// Whether each student's document is their own, by what its name and its text say.
import { quote } from '../base/input.ts';
import { stemOf } from './matching.ts';
import { plainWordsOf, Roll, type Mentions, type Person } from './mentions.ts';
import { via, type RosterOptions } from './options.ts';
import type { Problems } from './problems.ts';
import { programKey, programsIn, programsInPath, studentOfRow } from './programs.ts';
import { plainSerial } from './serials.ts';

/** A lone word shorter than this, such as May or Art, is in too many documents to mean a student. */
const SHORTEST_NAME = 5;
/** MA is also a state, and a name. */
const SHORTEST_PROGRAM = 3;

export interface OwnershipOptions extends Pick<RosterOptions, 'pointTo'> {
  /** The serials of students whose document may name another student, or `true` for all. */
  allowMismatch?: string[] | boolean;
}

type Checking = OwnershipOptions & { import?: unknown; isUnattended?: boolean };

export interface DocumentCheck {
  /** How many documents had text to check. */
  checked: number;
  /** How many of those name their student, by name or by serial. */
  confirmed: number;
  /** Scans, and files of other types. Only their names were checked. */
  withoutText: number;
}

/** One with no row is known only from the office's records. */
type Known = Person & { row?: number };

export interface Recipient extends Person {
  row: number;
  /** An amendment's file must have each name that the credential will state. A serial is not enough. */
  statedNames?: string[];
  /** Another student whose serial alone is in the file's name, however short it is. */
  bearer?: Known;
  /** Another student to whom the office's records give the new name, or the address. */
  mixUp?: { of: 'name' | 'address'; other: Known };
}

/** The text of a document, or of a file inside it. */
export interface Part {
  /** For a file inside it. */
  name?: string;
  text: string;
  /** If it is data, its own field for the student's name. */
  student?: string;
}

export function mayMismatch({ allowMismatch }: OwnershipOptions, { serial }: Person): boolean {
  if (!Array.isArray(allowMismatch)) return allowMismatch === true;
  return allowMismatch.some((it) => it === serial || plainSerial(it) === serial);
}

export class Ownership {
  readonly #roll: Roll<Known>;
  readonly #awards: Map<string, Known[]>;
  readonly #options: Checking;
  readonly #problems: Problems;
  readonly #tally: DocumentCheck = { checked: 0, confirmed: 0, withoutText: 0 };
  readonly #unnamed: { row: number; message: string }[] = [];
  readonly #unread: { row: number; file: string }[] = [];

  /** `students` has those whose documents are checked, and all the others that they could be of. */
  constructor(students: Known[], options: Checking, problems: Problems) {
    this.#roll = new Roll(students);
    this.#awards = Map.groupBy(students, studentOfRow);
    this.#options = options;
    this.#problems = problems;
  }

  /** False if the document must not be issued to them. */
  check(student: Recipient, path: string, parts: Part[]): boolean {
    const { row, mixUp } = student;
    if (mixUp) {
      const what = mixUp.of === 'name' ? 'The new name for' : 'The address for';
      const message = `${what} ${quote(student.serial)} is that of ${where(mixUp.other)}.`;
      if (!this.#refuse(student, message, mixUp.of === 'address')) return false;
    }
    const all = parts.map((part) => ({
      ...part,
      file: part.name === undefined ? quote(path) : `${quote(part.name)} in ${quote(path)}`,
      mentions: this.#mentionsIn(part.text, student),
    }));
    const isConfirmed = all.some(({ mentions }) => isMentioned(student, mentions));
    const read = all.filter(({ text }) => /[\p{L}\p{N}]/u.test(text));
    const unread = all.find((part) => !read.includes(part));
    if (unread) this.#unread.push({ row, file: unread.file });
    this.#tally[read.length > 0 ? 'checked' : 'withoutText']++;
    if (isConfirmed) this.#tally.confirmed++;

    for (const { file, mentions } of read) {
      const other = otherIn(mentions, student);
      if (other) return this.#refuse(student, `The text of ${file} ${names(other, student)}`);
    }
    const byPath = this.#otherInPath(student, path);
    if (byPath) {
      // The 2 of "scan (2).pdf" may be a serial by chance.
      const isChance =
        byPath === student.bearer &&
        /^\d{1,4}$/.test(byPath.serial) &&
        stemOf(path) !== byPath.serial;
      const message = `The name of ${quote(path)} ${names(byPath, student)}`;
      return this.#refuse(student, message, isConfirmed || isChance);
    }
    const award = this.#otherAward(student, path, read);
    if (award) {
      const message = `${quote(path)} names the program ${quote(award.program!)} of row ${award.row}, and not ${quote(student.program!)}.`;
      return this.#refuse(student, message);
    }

    for (const { file, mentions } of read) {
      const second = secondIn(mentions, student);
      if (!second) continue;
      this.#problems.warn(row, 'wrong_document', `The text of ${file} names ${where(second)} too.`);
    }
    const message = read.length > 0 && this.#whatIsMissing(student, read, isConfirmed);
    if (message) this.#unnamed.push({ row, message: `The text of ${quote(path)} ${message}` });
    return true;
  }

  finish(): DocumentCheck {
    // Released programs look for the second code, when a few of a class differ from the rest.
    const areFew = !this.#problems.isAlone && this.#tally.confirmed >= this.#unnamed.length;
    for (const code of ['student_not_named', ...(areFew ? ['unconfirmed_document'] : [])])
      this.#problems.warnOnce(this.#unnamed, code, ({ message }) => message);
    this.#problems.warnOnce(
      this.#unread,
      'student_unchecked',
      ({ file }) => `No text was read from ${file}, so whose it is could not be checked.`,
    );
    return this.#tally;
  }

  /** A student's other rows are no other students, so they count as this one. */
  #mentionsIn(text: string, student: Known): Mentions<Known> {
    const mentions = this.#roll.mentionsIn(text);
    const { named, reversed, hinted, numbered } = mentions;
    for (const own of this.#awards.get(studentOfRow(student)) ?? []) {
      for (const found of [named, reversed, hinted, numbered])
        if (found.delete(own)) found.add(student);
    }
    return mentions;
  }

  /** The student's other row, if the text, or failing that the path, names its program alone. */
  #otherAward(student: Known, path: string, parts: Part[]): Known | undefined {
    const rows = this.#awards.get(studentOfRow(student)) ?? [];
    if (rows.length < 2 || !student.program) return undefined;
    const inText = programsIn(parts.map(({ text }) => text).join('\n'), rows);
    const named = inText.length > 0 ? inText : programsInPath(path, rows);
    const keys = named.map(({ program }) => programKey(program!));
    if (keys.includes(programKey(student.program))) return undefined;
    return named.find((_, at) => keys[at]!.length >= SHORTEST_PROGRAM);
  }

  #otherInPath(student: Recipient, path: string): Known | undefined {
    const mentions = this.#mentionsIn(path, student);
    return otherIn(mentions, student) ?? (isNamed(student, mentions) ? undefined : student.bearer);
  }

  /** True if it is only warned of. */
  #refuse(student: Recipient, message: string, isDoubtful = false): boolean {
    if (isDoubtful || mayMismatch(this.#options, student)) {
      this.#problems.warn(student.row, 'wrong_document', message);
      return true;
    }
    const serial = this.#problems.isAlone ? '' : student.serial;
    const remedy = `If it is theirs all the same, say so ${via(this.#options, 'allow-mismatch', serial)}.`;
    this.#problems.add(student.row, `${message} ${remedy}`, 'wrong_document');
    return false;
  }

  /** The end of a sentence about a text that names nobody else. */
  #whatIsMissing(student: Recipient, parts: Part[], isConfirmed: boolean): string | undefined {
    const text = parts.map((part) => part.text).join('\n');
    const absent = student.statedNames?.find((name) => !hasName(text, name));
    if (absent) return `does not have the name ${quote(absent)}, which the credential will state.`;
    if (this.#options.isUnattended && !isSurelyOf(student, text, this.#mentionsIn(text, student)))
      return `may not be of ${who(student)}.`;
    if (isConfirmed) return undefined;
    const advice = "Look at it first: it may be someone else's, or a form that is not filled in.";
    const stated = parts.find((part) => part.student)?.student;
    const hasSerial = spaced(text).includes(spaced(student.serial));
    if (namesOf(student).length > 0) {
      if (stated) return `says that it is of ${quote(stated)}, and not of ${who(student)}.`;
      // A short number may be a page's, but hardly one with a letter, such as S-5.
      if (hasSerial && /\p{L}\P{N}*\p{N}/u.test(student.serial)) return undefined;
      return `has neither the name nor the serial of ${who(student)}. ${advice}`;
    }
    // With no name to look for, the one that is imported or any short serial will do.
    if (hasSerial || (this.#options.import && stated)) return undefined;
    return `does not have the serial ${quote(student.serial)}, and no name was given to look for. ${advice}`;
  }
}

/** With nobody to look, a serial alone may be in an error message, and a name alone a namesake's or an adviser's. */
function isSurelyOf(student: Known, text: string, mentions: Mentions<Known>): boolean {
  if (namesOf(student).length > 0 && !isNamed(student, mentions) && !mentions.reversed.has(student))
    return false;
  if (mentions.numbered.has(student) || spaced(text).includes(spaced(student.serial))) return true;
  const shapeOf = (words: string): string => spaced(words).replace(/\p{N}/gu, '0');
  const hasOtherSerial = shapeOf(text).includes(shapeOf(student.serial));
  return !hasOtherSerial && [...mentions.named].every((it) => it === student);
}

function spaced(words: string): string {
  return ` ${plainWordsOf(words)} `;
}

/** The student that is named in place of this one. A name outweighs a serial, unless it is shared. */
function otherIn(mentions: Mentions<Known>, student: Known): Known | undefined {
  const { named, reversed, hinted, numbered } = mentions;
  const isNumbered = numbered.has(student);
  if (isNumbered && (namesOf(student).length === 0 || reversed.has(student))) return undefined;
  if (isNamed(student, mentions)) {
    const isNamesake = (other: Known): boolean =>
      other !== student && (isNamed(other, mentions) || reversed.has(other));
    return isNumbered ? undefined : [...numbered].find(isNamesake);
  }
  const hints = [...hinted].filter(({ name }) => (name?.length ?? 0) >= SHORTEST_NAME);
  return [...named, ...(isNumbered ? [] : [...numbered, ...hints])][0];
}

/** Among an office's many students, some serial is a postcode and some name is the dean's. */
function secondIn({ named, numbered }: Mentions<Known>, student: Known): Known | undefined {
  const own = namesOf(student);
  const others = [...named].filter((it) => it !== student && !own.includes(it.name ?? ''));
  const areTooMany = new Set(others.map(({ name }) => name)).size > (own.length > 0 ? 2 : 0);
  return (
    [...numbered].find((it) => it !== student && (it.row !== undefined || others.includes(it))) ??
    (areTooMany ? others[0] : undefined)
  );
}

/** Whether one is the other with more or fewer middle names. */
export function isSameName(one: string, other: string): boolean {
  return one === other || hasName(one, other) || hasName(other, one);
}

function hasName(text: string, name: string): boolean {
  const only = { serial: '', formerSerials: [], name };
  return isNamed(only, new Roll([only]).mentionsIn(text));
}

function namesOf({ name, aliases = [] }: Person): string[] {
  return [name ?? [], aliases].flat();
}

function isMentioned(student: Known, mentions: Mentions<Known>): boolean {
  return isNamed(student, mentions) || mentions.numbered.has(student);
}

function isNamed<P>(student: P, { named, hinted }: Mentions<P>): boolean {
  return named.has(student) || hinted.has(student);
}

function names(other: Known, student: Known): string {
  return `names ${where(other)}, and not ${who(student)}.`;
}

function where(other: Known): string {
  return `${who(other)} of ${other.row === undefined ? "this office's records" : `row ${other.row}`}`;
}

export function who(person: Person): string {
  const [name] = namesOf(person);
  const which = [person.serial, person.program ?? []].flat().join(', ');
  return quote(name === undefined ? which : `${name} (${which})`);
}

// Finds an office's records by whatever a caller can say of themselves.
import { fold, spelledOut } from '../base/fold.ts';
import { NAME_CLAIM } from '../formats/verification.ts';
import type { Listed } from '../office/records/listed.ts';
import { daysMeantBy } from '../roster/born.ts';
import { degreeWordsOf, yearOf } from './awards.ts';

/** As in "31 de diciembre de 1999". */
const LONGEST_DATE = 5;
/** Some apostrophes are letters to Unicode. */
const PUNCTUATION = /[^\p{L}\p{M}\p{N}+\s]|[ʹ-ʿ]/gu;

/** A record's words, folded. */
interface Index {
  serial: string;
  /** Any part of one is found. */
  names: string;
  /** Found by their start, or "Ster" would find every master. */
  degrees: string;
  /** Found only whole: years, and neighbouring words of a name, as in "vanderberg". */
  whole: string;
}

type Test = (record: Listed, index: Index) => boolean;

/** A page searches the same records at each keystroke. */
const indexes = new WeakMap<Listed, Index>();

/** Those that have every word of the text, in any order, in a serial, name, degree, year, date of birth or ID. */
export function matching(listed: Listed[], search: string): Listed[] {
  const tests = testsOf(wordsOf(search));
  if (tests.length === 0) return listed.slice();
  return listed.filter((record) => {
    const index = indexes.get(record) ?? indexes.set(record, indexOf(record)).get(record)!;
    return tests.every((test) => test(record, index));
  });
}

/** Those whose text has every word, in any order, without case or accents. */
export function matchingText<T>(items: T[], search: string, textOf: (item: T) => string): T[] {
  const words = wordsOf(fold(search));
  return items.filter((item) => words.every((word) => fold(textOf(item)).includes(word)));
}

function wordsOf(search: string): string[] {
  return search.split(/[\s,#，＃]+/).filter(Boolean);
}

/** The shortest run of words that is a date may be one of birth, with its day or its month first. */
function testsOf(words: string[]): Test[] {
  const tests = words.map(wordTest);
  for (let length = 1; length <= LONGEST_DATE; length++) {
    for (let start = 0; start + length <= words.length; start++) {
      const days = daysMeantBy(words.slice(start, start + length).join(' '));
      if (days.length === 0) continue;
      const asWords = tests.splice(start, length);
      const isBorn: Test = (record, index) =>
        days.includes(record.born ?? '') || asWords.every((test) => test(record, index));
      return [...tests, isBorn];
    }
  }
  return tests;
}

function wordTest(typed: string): Test {
  const word = fold(typed);
  // "J.Smith" is two words, and "Ph.D." and "N-7" are not.
  const parts = /\p{L}{3}/u.test(word) && !/\d/.test(word) ? [word.split(PUNCTUATION)] : [];
  const readings = [...spellingsOf(typed).map((it) => [it]), ...parts].map((all) =>
    all.map((it) => ({ inside: it, start: ` ${it}`, whole: ` ${it} ` })),
  );
  // A short number is part of nearly every ID.
  const mayBeId = word.startsWith('0x') || word.length >= 8;
  return ({ id, born }, { serial, names, degrees, whole }) =>
    serial.includes(word) ||
    (mayBeId && id.includes(word)) ||
    (word.length >= 4 && !!born?.startsWith(word)) ||
    readings.some((all) =>
      all.every(
        (it) => names.includes(it.inside) || degrees.includes(it.start) || whole.includes(it.whole),
      ),
    );
}

function indexOf(record: Listed): Index {
  const { serial = '', name, formerNames = [], claims, kind, issuedAt } = record;
  const given = new Set([name, claims[NAME_CLAIM], ...formerNames]);
  const names = [...given].flatMap((it) => (typeof it === 'string' ? spellingsOf(it) : []));
  const degree = fold([kind, ...degreeWordsOf(record)].join(' '));
  const years = [yearOf(record), new Date(issuedAt).getUTCFullYear()];
  return {
    serial: `${fold(serial)} ${fold(serial).replace(PUNCTUATION, '')}`,
    names: names.join(' '),
    degrees: ` ${degree.replace(PUNCTUATION, '')} ${degree.replace(PUNCTUATION, ' ')}`,
    whole: ` ${[...years, ...names.flatMap(runsOf)].join(' ')} `,
  };
}

/** O’Brien-Müller gives obrienmuller and obrienmueller. */
function spellingsOf(text: string): string[] {
  const both = new Set([text, spelledOut(text.normalize('NFC'))]);
  return [...both].map((it) => fold(it.replace(/´/g, '')).replace(PUNCTUATION, ''));
}

function runsOf(name: string): string[] {
  const words = name.split(/\s+/);
  return words.flatMap((_, at) => [2, 3].map((length) => words.slice(at, at + length).join('')));
}

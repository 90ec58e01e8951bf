// Which students a text names. The work follows the text's length, not the class's size.
import { fold, spelledOut } from '../base/fold.ts';
import { spellingsOf, type FormerSerial } from './serials.ts';

/** Scripts without spaces, in which a name may start at any letter. */
const UNSPACED =
  '\\p{sc=Han}\\p{sc=Hira}\\p{sc=Kana}\\p{sc=Hang}\\p{sc=Thai}\\p{sc=Laoo}\\p{sc=Khmr}\\p{sc=Mymr}';
const TOKEN = new RegExp(`[${UNSPACED}]|\\p{N}+|(?:(?![${UNSPACED}])[\\p{L}\\p{M}])+`, 'gu');
const SUFFIX = /^(jr|sr|ii|iii|iv)$/;
/** How many words may stand between a given and a family name, such as a middle name or a label. */
const MAX_GAP = 2;
const MAX_TEXT = 200_000;

/** Words after which a short number is taken for a serial. */
const SERIAL_LABELS = ['id', 'serial', 'student', 'student no', 'student number', 'matrikelnummer'];

export interface Person {
  serial: string;
  formerSerials: FormerSerial[];
  name: string | null;
  program?: string | null;
  /** Further names that count as theirs. */
  aliases?: string[];
}

export interface Mentions<P> {
  /** By the whole name, with its words in any rotation. */
  named: Set<P>;
  /** Only in a rotation that is another student's name as it stands: Wei Li, in "Li Wei". */
  reversed: Set<P>;
  /** By the first and last words of the name, or by a name of one word. */
  hinted: Set<P>;
  /** By a serial that is labelled as one, or too long to be a year, a mark or a page number. */
  numbered: Set<P>;
}

/** Letter case, accents and punctuation make no difference. Letters and digits part. */
export function tokensOf(text: string): string[] {
  return fold(text.replace(/\p{Ll}\p{M}*(?=\p{Lu})/gu, '$& ')).match(TOKEN) ?? [];
}

/** Its tokens as one text, by which two spellings can be compared. */
export function plainWordsOf(text: string): string {
  return tokensOf(text).join(' ');
}

/** Runs of tokens, found by their first two characters and then by their length. */
export class Phrases<P> {
  readonly #bearers = new Map<string, Set<P>>();
  readonly #longest = new Map<string, number>();
  readonly #glue: string;

  constructor(glue: string) {
    this.#glue = glue;
  }

  add(tokens: string[], student: P): void {
    const phrase = tokens.join(this.#glue);
    this.#bearers.set(phrase, (this.#bearers.get(phrase) ?? new Set<P>()).add(student));
    const start = phrase.slice(0, 2);
    this.#longest.set(start, Math.max(phrase.length, this.#longest.get(start) ?? 0));
  }

  bearersOf(phrase: string): Set<P> | undefined {
    return this.#bearers.get(phrase);
  }

  bearersIn(tokens: string[], taken?: Set<number>): Set<P> {
    return new Set([...this.findIn(tokens, taken)].flatMap((it) => [...this.#bearers.get(it)!]));
  }

  /** A phrase within a longer one does not count. `taken` has the tokens that are spoken for. */
  findIn(tokens: string[], taken = new Set<number>()): Set<string> {
    const found = new Set<string>();
    for (let start = 0; start < tokens.length; start++) {
      let [phrase, end] = [tokens[start]!, start];
      let best: [phrase: string, end: number] | undefined;
      while (phrase.length < 2 || phrase.length <= (this.#longest.get(phrase.slice(0, 2)) ?? 0)) {
        if (this.#bearers.has(phrase)) best = [phrase, end];
        if (++end === tokens.length) break;
        phrase += this.#glue + tokens[end];
      }
      if (!best || taken.has(best[1])) continue;
      found.add(best[0]);
      for (let at = start; at <= best[1]; at++) taken.add(at);
    }
    return found;
  }
}

export class Roll<P extends Person> {
  // A name is found however it is spaced, and a serial is not: 2026-06-12 is no 20260612.
  readonly #whole = new Phrases<P>('');
  readonly #asWritten = new Phrases<P>('');
  readonly #short = new Phrases<P>('');
  readonly #serials = new Phrases<P>(' ');

  constructor(students: P[]) {
    for (const student of students) {
      for (const serial of spellingsOf(student)) {
        const tokens = tokensOf(serial);
        const shortest = tokens.length > 1 && /\p{L}/u.test(serial) ? 4 : 5;
        if (tokens.join('').length >= shortest) this.#serials.add(tokens, student);
        else if (tokens.length > 0)
          for (const label of SERIAL_LABELS) this.#serials.add([label, ...tokens], student);
      }
      const names = [student.name ?? [], student.aliases ?? []].flat();
      for (const name of new Set([...names, ...names.map(spelledOut)]))
        this.#addName(name, student);
    }
  }

  mentionsIn(whole: string): Mentions<P> {
    const text = whole.slice(0, MAX_TEXT);
    const tokens = tokensOf(text);
    const taken = new Set<number>();
    const names = this.#namesAmong(this.#whole.findIn(tokens, taken), text);
    const hinted = this.#short.bearersIn(tokens, taken);
    for (const [at, token] of tokens.entries()) {
      if (token.length < 2 || taken.has(at)) continue;
      for (let last = at + 2; last <= at + 1 + MAX_GAP && last < tokens.length; last++) {
        if (tokens[last]!.length < 2 || taken.has(last)) continue;
        this.#short.bearersOf(token + tokens[last])?.forEach((student) => hinted.add(student));
      }
    }
    // The sign is no token, and stands for a label.
    const labelled = text.includes('#') ? tokensOf(text.replaceAll('#', ' id ')) : tokens;
    return { ...names, hinted, numbered: this.#serials.bearersIn(labelled) };
  }

  #namesAmong(phrases: Set<string>, text: string): Pick<Mentions<P>, 'named' | 'reversed'> {
    const named = new Set<P>();
    const reversed = new Set<P>();
    let withoutComma: Set<string> | undefined;
    for (const phrase of phrases) {
      const exact = this.#asWritten.bearersOf(phrase);
      for (const student of this.#whole.bearersOf(phrase)!) {
        // "Li, Wei" is how a register lists either of the two.
        const isAnothers =
          exact &&
          !exact.has(student) &&
          (withoutComma ??= this.#whole.findIn(tokensOf(text.replaceAll(',', ' 0 ')))).has(phrase);
        (isAnothers ? reversed : named).add(student);
      }
    }
    return { named, reversed: new Set([...reversed].filter((it) => !named.has(it))) };
  }

  #addName(name: string, student: P): void {
    // "Voss, Ilse" is Ilse Voss.
    const [family = '', ...rest] = name.split(',');
    const words = [...rest, family]
      .join(' ')
      .split(/\s+/)
      .map((word) => tokensOf(word).join(''))
      .filter(Boolean);
    const bare = words.filter((word, at) => at === 0 || !SUFFIX.test(word));
    const isOneWord = bare.length < 2 && tokensOf(name).length < 2;
    if (isOneWord) return this.#short.add(bare, student);
    for (const all of [words, bare]) {
      this.#asWritten.add(all, student);
      all.forEach((_, at) => this.#whole.add([...all.slice(at), ...all.slice(0, at)], student));
    }
    // Spanish names are shortened to the last word but one.
    for (const last of [...bare.slice(1).slice(-2), bare.slice(1).slice(-2).join('')]) {
      this.#short.add([bare[0]!, last], student);
      this.#short.add([last, bare[0]!], student);
    }
  }
}

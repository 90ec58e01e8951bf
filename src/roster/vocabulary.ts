// What a header may mean, by its words alone.
import { FILLER_WORDS, LIKELY_HEADERS, setOf, squeeze, USUAL_HEADERS, wordsOf } from './headers.ts';

export const NAME_PARTS = ['given_name', 'middle_name', 'family_name', 'suffix'];
export const FIELDS = ['serial', 'name', ...NAME_PARTS, 'email', 'address', 'file'];
/** A column that is read as one of these keeps any other meaning that it has. */
export const PARTICULARS = ['program', 'born'];

/** Added to the rank of a header that is known only once it has been taken apart. */
export const LOOSE = 10;
/** "Name (as it should appear on the diploma)" is the name, and "Name (supervisor)" is not. */
const REMARK = /\([^)]*(english|latin|diploma|certificate|passport|in full)[^)]*\)/i;
const FILLERS = setOf(FILLER_WORDS);

export interface Meaning {
  /** Also `bare_name`, which the other columns decide. */
  field: string;
  /** Lower is surer. */
  rank: number;
  /** Its place among the columns of that field. */
  place: number;
}

export function isNameField(field: string): boolean {
  return field === 'name' || field === 'bare_name' || NAME_PARTS.includes(field);
}

export class Vocabulary {
  readonly #meanings = new Map<string, Meaning[]>();

  /** Only properties that are `inferable` are found under a header that is merely likely. */
  constructor(properties: string[], inferable: string[]) {
    for (const [key, ranks] of Object.entries(USUAL_HEADERS)) {
      if (!key.includes('.') || properties.includes(key)) this.#learn(key, ranks, 0);
    }
    for (const [key, ranks] of Object.entries(LIKELY_HEADERS)) {
      if (inferable.includes(key)) this.#learn(key, ranks, LOOSE);
    }
    // `student.name` is the name, and the name becomes that claim.
    for (const name of properties) {
      if (name !== 'student.name' && !FIELDS.includes(name)) this.#learn(name, [name], -1);
    }
  }

  meaningsOf(header: string): Meaning[] {
    if (header === '' || header.length > 100) return [];
    const exact = this.#meanings.get(squeeze(header));
    if (exact) return exact;
    const meaning = this.#loosely(header) ?? this.#bySegments(header);
    return meaning ? [{ ...meaning, rank: meaning.rank + LOOSE }] : [];
  }

  /** "Student's legal first name", or "Apellido 2". */
  #loosely(header: string): Meaning | undefined {
    const words = wordsOf(header.replace(REMARK, '')).filter((word) => !FILLERS.has(word));
    const [, key = '', place] = /^(.*?)([1-4])?$/.exec(words.join(''))!;
    const [meaning] = this.#meanings.get(key) ?? [];
    if (!meaning) return undefined;
    if (!place)
      return isNameField(meaning.field) || meaning.field === 'email' ? meaning : undefined;
    return isNameField(meaning.field) ? { ...meaning, place: Number(place) } : undefined;
  }

  /** "Matrikelnummer / Student ID", or "Surname, Given names". */
  #bySegments(header: string): Meaning | undefined {
    const segments = header
      .replace(/([^\0-\u036f\u1e00-\u1eff]) (?=[a-z])/gi, '$1/')
      .split(/[/|,&()（）]|\band\b/i)
      .filter((segment) => wordsOf(segment).some((word) => !FILLERS.has(word)));
    const all = segments.map((it) => this.#meanings.get(squeeze(it))?.[0] ?? this.#loosely(it));
    if (all.length === 0 || !all.every((meaning) => meaning !== undefined)) return undefined;
    const fields = new Set(all.map(({ field }) => field));
    if (fields.size === 1) return all.toSorted((a, b) => a.rank - b.rank)[0];
    if (![...fields].every(isNameField)) return undefined;
    const isWhole = fields.has('name') || (fields.has('given_name') && fields.has('family_name'));
    return { field: isWhole ? 'name' : 'bare_name', rank: 1, place: 1 };
  }

  #learn(key: string, ranks: string[], firstRank: number): void {
    const [field = key, place = '1'] = key.split(' ');
    for (const [index, headers] of ranks.entries()) {
      for (const header of setOf(headers)) {
        const meaning = { field, rank: firstRank + index, place: Number(place) };
        const others = (this.#meanings.get(header) ?? []).filter((it) => it.field !== field);
        this.#meanings.set(header, [...others, meaning]);
      }
    }
  }
}

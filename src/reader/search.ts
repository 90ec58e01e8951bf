import type { Listed } from '../office/records/listed.ts';

/** Those whose serial, name or ID has every word of the text, in any order, without case or accents. */
export function matching(listed: Listed[], search: string): Listed[] {
  const words = wordsOf(search);
  if (words.length === 0) return listed.slice();
  return listed.filter(({ id, serial = '', name }) => {
    const text = fold(`${serial} ${name ?? ''}`);
    // A short number is part of nearly every ID.
    return words.every(
      (word) =>
        text.includes(word) || ((word.startsWith('0x') || word.length >= 8) && id.includes(word)),
    );
  });
}

/** The same, for anything that has a text. */
export function matchingText<T>(items: T[], search: string, textOf: (item: T) => string): T[] {
  const words = wordsOf(search);
  return items.filter((item) => words.every((word) => fold(textOf(item)).includes(word)));
}

function wordsOf(search: string): string[] {
  return fold(search)
    .split(/[\s,#]+/)
    .filter(Boolean);
}

/** Letters that Unicode does not take apart into a plain one and a mark. */
const PLAIN: Record<string, string> = {
  ł: 'l',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ı: 'i',
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  þ: 'th',
};

export function fold(text: string): string {
  return text
    .toLowerCase()
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[łøđðıßæœþ]/g, (letter) => PLAIN[letter]!);
}

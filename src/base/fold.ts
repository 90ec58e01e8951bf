/** Accents, the vowel points of Hebrew and Arabic, and joiners. Other scripts' marks are letters. */
const ACCENTS = /[\u0300-\u036f\u0591-\u05c7\u064b-\u065f]|\u0640|\u200c|\u200d/g;
/** Letters that Unicode does not take apart into a plain one and a mark. */
const PLAIN: Record<string, string> = {
  ß: 'ss',
  ł: 'l',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ı: 'i',
  æ: 'ae',
  œ: 'oe',
  þ: 'th',
  ς: 'σ',
  ی: 'ي',
  ک: 'ك',
};

/** Without letter case, accents or width. `programKey` rests on it, so its results must not change. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .replace(ACCENTS, '')
    .normalize('NFC')
    .toLowerCase()
    .replace(/[ßłøđðıæœþςیک]/g, (letter) => PLAIN[letter]!);
}

/** Müller as Mueller, as it is typed on a keyboard without those letters. */
export function spelledOut(name: string): string {
  return name.replace(/[äöüø]/gi, '$&e').replace(/å/gi, 'aa');
}

// A roster's bytes as text. Nothing in a file says which code page it is in, so that is a guess.
// No detector can tell when to doubt it. Of 130 rosters of 1 to 41 names in other code pages, the
// pattern below stopped 114, and none of 50 Western ones. chardet 2.2 took 92 of the 130 for
// Western, and jschardet 4.1 took 19 of the 50 for something else.
import { quote } from '../base/input.ts';
import { decodeText, encodingOf, WESTERN } from '../documents/encoding.ts';
import { via, type RosterOptions } from './options.ts';
import { unreadable, type Problems } from './problems.ts';

const OTHERS = ['windows-1250', 'windows-1254', 'windows-1257', 'windows-1251', 'macintosh'];

const EAST_ASIAN = ['gb18030', 'big5', 'shift_jis', 'euc-kr'];

const SYMBOL = '[¡-©¬®¯±-³µ¶¸¹¼-¿×÷ƒ†‡ˆ‰˜™‚‹›]';
/** What other code pages look like when read as Windows-1252, and Western names seldom do. */
const MISREAD = new RegExp(
  [
    '[\\x80-\\x9f]|[^\\0-\\x7f\\xa0]{4}|\\p{Ll}[À-ÞŠŽŸŒ]',
    `\\p{L}${SYMBOL}|(?![¡¿])${SYMBOL}\\p{L}|\\p{Ll}[„“”…–—ºª]\\p{Ll}`,
    // Turkish and Baltic letters turn into Icelandic ones, and Czech and Polish ones into these.
    '[ðþýÐÞÝ]|[øèìù][áí]|[áí][øè]|[èÈ][aouk]|ì[a-z]|iæ(?!\\p{L})|ñ[sc]',
  ].join('|'),
  'u',
);

/** Stops where the guess looks wrong, and warns where it looks right. */
export function decodeRoster(
  bytes: Uint8Array,
  options: RosterOptions,
  problems: Problems,
): string {
  const encoding = options.encoding ?? encodingOf(bytes) ?? WESTERN;
  const text = decodeAs(bytes, encoding);
  // Exports often declare Latin-1 whatever they hold.
  const isGuess = options.encoding === undefined && encoding === WESTERN;
  const wrong = text.search(isGuess ? MISREAD : /\ufffd/);
  const at = wrong < 0 && isGuess ? text.search(/[^\0-\x7f\xa0]/) : wrong;
  if (at < 0) return text;

  const before = /[^\n\r\t,;|"<>]*$/.exec(text.slice(Math.max(0, at - 20), at + 1))![0];
  const after = /^[^\n\r\t,;|"<>]*/.exec(text.slice(at + 1, at + 20))![0];
  const [start, end] = [at + 1 - before.length, at + 1 + after.length];
  const line = text.slice(0, at).split(/\r\n?|\n/).length;
  const reads = `Line ${line} of the roster reads ${quote(before + after)}`;
  const others = isGuess ? otherReadings(bytes.subarray(start, end)) : [];
  const hints = others.map(([name, reading]) => ` In ${name} it would be ${quote(reading)}.`);
  const remedy =
    `${hints.join('')} Save it as "CSV UTF-8", or name the encoding ` +
    `${via(options, 'encoding', others[0]?.[0] ?? (wrong < 0 ? WESTERN : 'NAME'))}.`;
  if (wrong >= 0) {
    const ifRight = isGuess ? ` If it reads rightly, the encoding is ${WESTERN}.` : '';
    throw unreadable(`${reads}, so its encoding is in doubt.${remedy}${ifRight}`);
  }
  problems.warn(null, 'encoding_guessed', `${reads}, if it is in ${WESTERN}, a guess.${remedy}`);
  return text;
}

/** Gives text of a code page as it reads when that is taken for Windows-1252. */
export function asWestern(encoding: string = WESTERN): (text: string) => string {
  const bytes = Array.from({ length: 128 }, (_, at) => Uint8Array.of(128 + at));
  const letters = new Map(bytes.map((it) => [decodeAs(it, encoding), decodeAs(it, WESTERN)]));
  return (text) => text.replace(/[^\0-\x7f]/g, (letter) => letters.get(letter) ?? letter);
}

/** Those that give words of one script, in a likely letter case. */
function otherReadings(sample: Uint8Array): [encoding: string, reading: string][] {
  const odd = /[^\p{L}\0-\x7f’]|\p{Ll}\p{Lu}|[a-z]\p{sc=Cyrl}|\p{sc=Cyrl}[a-z]|[À-ɏ]{4}/u;
  const seen = new Set([decodeAs(sample, WESTERN)]);
  const readingsIn = (encodings: string[]): [string, string][] =>
    encodings
      .map((name): [string, string] => [name, decodeAs(sample, name)])
      .filter(([, reading]) => !odd.test(reading) && !seen.has(reading) && seen.add(reading));
  const readings = readingsIn(OTHERS);
  const hasLatin = /[a-z]{2}/i.test(decodeAs(sample, WESTERN));
  if (!hasLatin) readings.push(...readingsIn(EAST_ASIAN));
  // The commonest Turkish letter is rare in every other reading of its byte.
  const isTurkish = ([, reading]: [string, string]): number => Number(/[ıİğ]/.test(reading));
  return readings.sort((a, b) => isTurkish(b) - isTurkish(a));
}

function decodeAs(bytes: Uint8Array, encoding: string): string {
  try {
    return decodeText(bytes, encoding);
  } catch (cause) {
    throw unreadable(`${quote(encoding)} is not an encoding. One is windows-1251.`, cause);
  }
}

// Dates of birth. They tell namesakes apart, so a wrong one is worse than none.
import { SheepskinError } from '../base/errors.ts';
import { fold } from '../base/fold.ts';
import { quote } from '../base/input.ts';
import { isNothing } from './cells.ts';
import { monthsCalled } from './months.ts';
import type { Problems } from './problems.ts';
import type { Grid, Row } from './table.ts';

/** Student systems write this day, or an earlier one, for a date that they lack. */
const UNKNOWN = '1900-01-01';
/** A year of two digits is the latest that makes the student this old. */
const YOUNGEST = 10;
/** In another zone, any time but midnight may be of the day before. */
const TIME = /[t ,]+(00:00[:0.]* ?(z|utc|[+-][\d:]+)|\d\d?:\d\d[:\d.]* ?([ap]m)?)$/;
const FILLER = /^(st|nd|rd|th|of|de|del|er|r|г|года|(mon|tues|wednes|thurs|fri|satur|sun)day)$/;
const ORDERS = ['dmy', 'mdy', 'ymd'];

/** A day that a text may mean, and the order in which its numbers then stand, if that can vary. */
interface Reading {
  day: string;
  order?: string;
}

/** A date of birth that was typed. */
export function parseBorn(text: string): string {
  const day = text.trim();
  if (isBirthday(day)) return day;
  throw new SheepskinError(
    'invalid_input',
    `A date of birth is a day in the past, written as 1999-12-31, and not ${quote(text)}.`,
  );
}

/** Every day that the text may mean, each as 1999-12-31. */
export function daysMeantBy(text: string): string[] {
  return daysOf(readingsOf(text));
}

/** By row. What is in doubt is left out, with a warning. */
export function readBirthdays(grid: Grid, columns: number[], problems: Problems): Map<Row, string> {
  const header = quote(columns.map((at) => grid.label(at)).join('+'));
  const cells = grid.body.flatMap((source) => {
    const parts = columns.map((at) => source.cells[at] ?? '').filter((it) => it && !isNothing(it));
    const text = parts.join(' ');
    const isDate = columns.length === 1 && source.dates?.[columns[0]!] !== undefined;
    return text ? { source, row: source.row, text, isDate, readings: readingsOf(text) } : [];
  });
  const ordered = cells.filter(({ readings }) => readings[0]?.order);
  const orders = ORDERS.filter((order) =>
    ordered.every(({ readings }) => readings.some((it) => it.order === order)),
  );
  // A spreadsheet of another country turns 04/05 into the wrong date, and leaves 25/05 as text.
  const maySwap =
    ordered.length > 0 && cells.every(({ isDate, text }) => !isDate || text.slice(8, 10) <= '12');

  const read = cells.map((cell) => {
    const fitting = cell.readings.filter(({ order }) => order && orders.includes(order));
    const days = daysOf(fitting.length > 0 ? fitting : cell.readings);
    const swapped =
      maySwap && cell.isDate ? days.map((it) => it.replace(/(-..)(-..)$/, '$2$1')) : [];
    return { ...cell, days: [...new Set([...days, ...swapped])] };
  });
  problems.warnOnce(
    read.filter(({ days }) => days.length === 0),
    'born_in_doubt',
    ({ text }) => `Its ${header} reads ${quote(text)}, which is no date of birth, and is left out.`,
  );
  problems.warnOnce(
    read.filter(({ days }) => days.length > 1),
    'born_in_doubt',
    ({ text, days }) =>
      `Its ${header} reads ${quote(text)}, which may be ${days.join(' or ')}, and is left out. ` +
      'Write the dates as 1999-12-31.',
  );
  return new Map(
    read.flatMap(({ source, days }) => (days.length === 1 ? [[source, days[0]!]] : [])),
  );
}

function daysOf(readings: Reading[]): string[] {
  return [...new Set(readings.map(({ day }) => day))];
}

function readingsOf(given: string): Reading[] {
  const text = fold(given)
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(TIME, '')
    .replace(/^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]$/, '$1-$2-$3');
  if (/^\d{8}$/.test(text)) {
    const splits = [/(....)(..)(..)/, /(..)(..)(....)/];
    return splits.flatMap((split) => readingsOf(text.replace(split, '$1-$2-$3')));
  }
  const numbers = text.match(/\d+/g) ?? [];
  const words = (text.match(/[\p{L}\p{M}]+/gu) ?? []).filter((word) => !FILLER.test(word));
  if (words.length > 1 || numbers.length + words.length !== 3) return [];
  const isYearFirst = numbers[0]!.length === 4;
  if (words[0]) {
    const [day, year] = isYearFirst ? numbers.toReversed() : numbers;
    return monthsCalled(words[0]).flatMap((month) => readingOf(year!, String(month), day!));
  }
  if (isYearFirst) return readingOf(numbers[0]!, numbers[1]!, numbers[2]!);
  return ORDERS.flatMap((order) => {
    const part = (letter: string): string => numbers[order.indexOf(letter)]!;
    return readingOf(part('y'), part('m'), part('d'), order);
  });
}

function readingOf(year: string, month: string, date: string, order?: string): Reading[] {
  const latest = new Date().getUTCFullYear() - YOUNGEST;
  const whole = year.length === 2 ? latest - ((latest - Number(year)) % 100) : year;
  const day = `${whole}-${month.padStart(2, '0')}-${date.padStart(2, '0')}`;
  return isBirthday(day) ? [{ day, order }] : [];
}

function isBirthday(day: string): boolean {
  const date = new Date(day);
  return date.toJSON()?.slice(0, 10) === day && day > UNKNOWN && date.getTime() < Date.now();
}

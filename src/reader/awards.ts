// What a record says of its degree, in words.
import type { Listed } from '../office/records/listed.ts';

/** As people also say them. */
const LEVELS: Record<string, string> = {
  'degree.bachelor': 'bachelors',
  'degree.master': 'masters',
  'degree.phd': 'doctorate doctoral',
};

/** The year of graduation, if it states one. */
export function yearOf({ claims }: Listed): string | undefined {
  return textOf(claims['graduation.year']);
}

/** Its program and title, or failing those its level and field. */
export function degreeOf(record: Listed): string {
  const named = [...new Set([record.program, textOf(record.claims['degree.title'])])];
  const all = named.some(Boolean) ? named : claimsOf(record).map(([, words]) => words);
  return all.filter(Boolean).join(', ');
}

/** All of those, to search by. */
export function degreeWordsOf(record: Listed): string[] {
  const claimed = claimsOf(record).flatMap(([name, words]) => [words, LEVELS[name] ?? '']);
  return [record.program ?? '', ...claimed];
}

/** A claim says it by its name, as `field.law: true` does, or by its value, as a title does. */
function claimsOf({ claims }: Listed): [name: string, words: string][] {
  return Object.entries(claims).flatMap(([name, value]): [string, string][] => {
    const [, subject] = /^(?:degree|field)\.(.+)/.exec(name) ?? [];
    const text = textOf(value);
    if (!subject || !text || text === 'false') return [];
    const isState = /^(true|completed|in_progress|withdrawn)$/.test(text);
    return [[name, isState ? subject.replaceAll('_', ' ') : text]];
  });
}

function textOf(value: Listed['claims'][string] | undefined): string | undefined {
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}

// Readers for the kinds of value that options take.
import { existsSync } from 'node:fs';
import * as z from 'zod';
import { SheepskinError } from '../src/base/errors.ts';
import { parseDuration, quote } from '../src/base/input.ts';
import type { Rule } from '../src/base/model.ts';
import type { Claims, ClaimValue } from '../src/claims/statements.ts';
import { oneOf } from '../src/common.ts';
import { readJson, readText } from './files.ts';

export const RULE_HELP =
  'any, one-of:A,B, starts-with:X, ends-with:X, contains:X, above:N or below:N';

export function collect(value: string, previous: string[] = []): string[] {
  return [...previous, value];
}

export function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text.trim())) return Number(text);
  throw invalid(`${quote(text)} is not a whole number.`);
}

/** Splits at the first `=`, so a value may hold more. */
export function splitPair(option: string, text: string): [string, string] {
  const cut = text.indexOf('=');
  if (cut > 0) return [text.slice(0, cut).trim(), text.slice(cut + 1)];
  throw invalid(`${option} takes NAME=VALUE, not ${quote(text)}.`);
}

export interface ClaimOptions {
  claim?: string[];
  claims?: string;
}

export async function readClaims({ claim = [], claims: path }: ClaimOptions): Promise<Claims> {
  // The SDK checks the values, to a stated depth. A schema would follow them until the stack ran out.
  const fromFile = z
    .record(z.string(), z.custom<ClaimValue>())
    .safeParse(path ? await readJson(path) : {});
  if (!fromFile.success) throw invalid(`${path} must hold a JSON object of claims.`);
  const entries = [
    ...Object.entries(fromFile.data),
    ...claim.map((pair) => splitPair('--claim', pair)),
  ];
  const repeated = entries.find(
    ([name], index) => entries.findIndex(([other]) => other === name) < index,
  );
  if (repeated) {
    throw new SheepskinError('invalid_claim', `The claim ${repeated[0]} is given more than once.`);
  }
  return Object.fromEntries(entries);
}

export function parseRule(text: string): Rule {
  const [, shape = text, operand = ''] = /^([a-z-]+):(.*)$/s.exec(text) ?? [];
  switch (shape) {
    case 'any':
      return { kind: 'any' };
    case 'one-of': {
      const values = operand
        .split(',')
        .map((value) => value.trim())
        .filter(Boolean);
      return oneOf(values);
    }
    case 'starts-with':
      return { kind: 'startsWith', text: operand };
    case 'ends-with':
      return { kind: 'endsWith', text: operand };
    case 'contains':
      return { kind: 'contains', text: operand };
    case 'above':
      return { kind: 'greaterThan', bound: wholeNumber(operand) };
    case 'below':
      return { kind: 'lowerThan', bound: wholeNumber(operand) };
    default:
      throw invalid(`${quote(text)} is not a rule. A rule is ${RULE_HELP}.`);
  }
}

/** `now`, `in 3y`, `2d ago`, or ISO 8601, which is UTC unless it names a zone. */
export function parseTime(given: string, now: number): number {
  const text = given.trim();
  if (text === 'now') return now;
  if (text.startsWith('in ')) return now + parseDuration(text.slice(3));
  if (text.endsWith(' ago')) return Math.max(0, now - parseDuration(text.slice(0, -4)));
  const iso = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d:\d\d)?)?$/;
  const [, day = '', clock = '00:00', zone = 'Z'] = iso.exec(text) ?? [];
  const time = Date.parse(`${day}T${clock}${zone.replace('UTC', 'Z')}`);
  // Date.parse would roll 30 February over into March.
  if (time >= 0 && new Date(day).toISOString().startsWith(day)) return time;
  throw invalid(
    `${quote(given)} is not a time. Write 2027-03-01, 2027-03-01T14:30Z, now, "in 3y" or "2d ago".`,
  );
}

/** A link or a proof can be given as `-` for standard input, or as the name of a file that holds it. */
export async function readSubject(given = '-'): Promise<string> {
  if (given === '-' && process.stdin.isTTY) process.stderr.write('Paste it, then press Ctrl-D:\n');
  const isFile =
    given === '-' || (given.length < 1024 && !given.startsWith('0x') && existsSync(given));
  return (isFile ? await readText(given) : given).trim();
}

function invalid(message: string): SheepskinError {
  return new SheepskinError('invalid_input', message);
}

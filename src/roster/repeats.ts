// Rows that have one serial: a student's several awards, or a slip in an export.
import { quote } from '../base/input.ts';
import { via, type RosterOptions } from './options.ts';
import type { Problems } from './problems.ts';
import { programKey, studentOfRow } from './programs.ts';

interface Award {
  row: number;
  serial: string;
  program: string | null;
  name: string | null;
  email: string | null;
  born: string | null;
}

/** Also gives each of a student's rows the email address and date of birth that only another has. */
export function settleRepeats(
  awards: Award[],
  options: RosterOptions & { mayRepeat?: boolean },
  problems: Problems,
): void {
  for (const rows of Map.groupBy(awards, studentOfRow).values()) {
    if (rows.length === 1) continue;
    const named = rows.find(({ name }) => name !== null);
    const firsts = new Map<string, Award>();
    for (const award of rows) {
      const { row, serial, program, name } = award;
      const key = programKey(program ?? '');
      const twin = key ? (firsts.get(key) ?? firsts.get('')) : firsts.values().next().value;
      if (!firsts.has(key)) firsts.set(key, award);
      const repeated = `The serial ${quote(serial)} is repeated from row`;
      if (name !== null && name !== named!.name) {
        const names = `${quote(named!.name!)}, and not ${quote(name)}`;
        problems.add(row, `${repeated} ${named!.row}. That row has the name ${names}.`);
      } else if (twin && !options.mayRepeat) {
        problems.add(row, `${repeated} ${twin.row}. ${remedyFor(award, twin, options)}`);
      }
    }

    const dates = new Set(rows.flatMap(({ born }) => born ?? []));
    if (dates.size > 1) {
      problems.warnOnce(
        rows,
        'born_in_doubt',
        ({ serial }) => `The rows of ${quote(serial)} differ in date of birth, so it is left out.`,
      );
    }
    const email = rows.find((it) => it.email)?.email ?? null;
    for (const award of rows) {
      award.born = dates.size === 1 ? [...dates][0]! : null;
      award.email ??= email;
    }
  }
}

function remedyFor(award: Award, twin: Award, options: RosterOptions): string {
  const both = award.program && twin.program ? `Both are of ${quote(twin.program)}. ` : '';
  return (
    `${both}If it is another award, give each of the rows a program of its own, and name ` +
    `that column ${via(options, 'map', 'COLUMN=program')}.`
  );
}

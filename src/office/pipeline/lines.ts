// Which of a student's credentials an entry is about.
import { SheepskinError } from '../../base/errors.ts';
import { quote } from '../../base/input.ts';
import { shortDigest } from '../../formats/record.ts';
import { programKey } from '../../roster/programs.ts';
import { firstsOf, type Summary } from '../records/listed.ts';
import type { Person } from '../records/person.ts';
import type { Entry } from './entries.ts';

/** A line of replacements, as its last credential shows it, with the documents of all. */
export type Line = Summary & { first: string; digests: string[] };

/** Oldest first, with what the office has erased. */
export function linesOf({ erased, credentials }: Person): Line[] {
  const all = [...erased, ...credentials];
  const firsts = firstsOf(all);
  const lines = Map.groupBy(all, ({ id }) => firsts.get(id)!);
  return all.flatMap((it) => {
    const first = firsts.get(it.id)!;
    const digests = lines.get(first)!.flatMap(({ facts }) => facts.digests);
    return it.replacedBy ? [] : { ...it, first, digests };
  });
}

/** Empty for a further award. Without a program, an entry never is one. */
export function seriesOf(entry: Entry, awarded: Line[], kind: string): Line[] {
  const named = awarded.filter((it) => isOfProgram(it, entry));
  if (named.length > 0 || awarded.length === 0) return named;

  const twin = awarded.find((it) => hasDocument(it, entry));
  if (entry.program) {
    // A roster that was issued before may have gained a column of programs.
    if (!twin || twin.verdict === 'revoked') return [];
    if (!twin.program) return [twin];
    const message = `That very document was already issued as this student's ${kind} for ${quote(twin.program)}, ${twin.id}.`;
    throw new SheepskinError('already_issued', message);
  }
  const series = awarded.filter((it) => isOfProgram(it, twin ?? awarded[0]!));
  if (twin || series.length === awarded.length) return series;
  const message = `This student has a ${kind} for each of ${programsIn(awarded)}. Say which program this is for.`;
  throw new SheepskinError('already_issued', message);
}

/** `wanted` is its ID, or its kind. Among several of a kind, the entry's program decides. */
export function degreeFor(entry: Entry, wanted: string, lines: Line[]): Line {
  const all = lines.filter(
    (it) => !it.belongsTo && (it.id === wanted || (it.kind === wanted && it.status !== 'voided')),
  );
  const isSure = all.length === 1 && (all[0]!.id === wanted || !all[0]!.program || !entry.program);
  const [degree, other] = isSure ? all : all.filter((it) => isOfProgram(it, entry));
  if (degree && !other) return degree;
  if (all.length === 0) {
    const message = `The student ${quote(entry.serial)} has no ${wanted} that this could belong to.`;
    throw new SheepskinError('not_found', message);
  }
  const message = `This student has a ${wanted} for ${programsIn(all)}. Give the program, or the ID, of the one that this belongs to.`;
  throw new SheepskinError('invalid_input', message);
}

export function isOfProgram(one: Summary, other: { program?: string | null }): boolean {
  return programKey(one.program ?? '') === programKey(other.program ?? '');
}

export function hasDocument({ digests }: Line, { document }: Entry): boolean {
  return digests.includes(shortDigest(document.digest));
}

export function programsIn(lines: Line[]): string {
  return [...new Set(lines.map(({ program }) => (program ? quote(program) : 'no program')))].join(
    ', ',
  );
}

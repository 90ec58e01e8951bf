// Reads each submission's document once, and makes every check that needs its contents.
import { toHex } from '@mysten/sui/utils';
import type { Claims, Statement } from '../../claims/statements.ts';
import type { Context } from '../../context.ts';
import { NAME_CLAIM } from '../../formats/verification.ts';
import type { Person } from '../../roster/mentions.ts';
import { mayMismatch, Ownership, type DocumentCheck } from '../../roster/ownership.ts';
import type { Problems } from '../../roster/problems.ts';
import type { Imported } from '../../transcripts/import.ts';
import { importFrom } from '../importing.ts';
import type { Examined } from '../revisions.ts';
import { statementsOf } from './claims.ts';
import { examinerOf, inspectAhead } from './documents.ts';
import type { BatchListener } from './progress.ts';
import type { IssuingOptions, Source, Submission, Way } from './way.ts';

/** A submission that has passed those checks. Its document is no longer in memory. */
export interface Entry extends Submission {
  source: Source & { size: number };
  document: Omit<Examined, 'bytes'>;
  statements: Statement[];
  /** With `import`, the claims that were taken from the file. */
  imported?: Claims;
}

type Read = Omit<Entry, 'statements'>;

/** Leaves out the rows that it adds to `problems`. */
export async function readEntries(
  context: Context,
  way: Way,
  { students, others }: { students: Submission[]; others: Person[] },
  options: IssuingOptions & BatchListener,
  problems: Problems,
): Promise<{ entries: Entry[]; documentCheck: DocumentCheck }> {
  const filed = students.filter((it): it is Submission & { source: Source } => !!it.source);
  const ownership = new Ownership(
    filed.length > 0 ? [...students, ...others] : [],
    options,
    problems,
  );
  const read = new Map<Submission, Read>();
  const found = new Map<Submission, Claims>();
  let done = 0;
  for (const [student, inspection] of inspectAhead(filed, examinerOf(context, options))) {
    const total = students.length;
    options.onProgress?.({ step: 'checking', done: done++, sealed: 0, total, remainingMs: null });
    const { row, source } = student;
    const inspected = await inspection.catch((error) => problems.note(row, error));
    if (!inspected || !ownership.check(student, source.path, inspected.parts)) continue;
    const imported = problems.attempt(row, () =>
      importFor(student, inspected.document, way, options),
    );
    if (!imported) continue;

    for (const { code, message } of [...inspected.warnings, ...imported.warnings])
      problems.warn(row, code, message);
    const { bytes, ...document } = inspected.document;
    found.set(student, { ...imported.claims, ...inspected.claims });
    read.set(student, {
      ...student,
      // An arrow function would share this scope, and so keep every document in memory.
      source: { ...source, text: undefined, size: bytes.length, read: source.read.bind(source) },
      document,
      ...(options.import && { imported: imported.claims }),
    });
  }
  const documentCheck = ownership.finish();

  const statements = await statementsOf(context, way, students, found, problems);
  const entries = [...read].map(([student, it]) => ({
    ...it,
    statements: statements.get(student)!,
  }));
  warnOfRepeats(entries, 'document is a copy of', (it) => toHex(it.document.digest), problems);
  warnOfRepeats(entries, 'address is also', ({ address }) => address, problems);
  return { entries, documentCheck };
}

function importFor(
  student: Submission,
  document: Examined,
  way: Way,
  options: IssuingOptions,
): Imported {
  if (!options.import) return { claims: {}, warnings: [] };
  const { skip = [], ...choices } = options.import === true ? {} : options.import;
  const name = student.name ?? student.statedNames?.[0];
  const claims = { ...way.claims, ...student.claims };
  // Where the file may name another student, it must not decide the name either.
  const keepsName = (name || NAME_CLAIM in claims) && mayMismatch(options, student);
  const skipped = [...skip, ...(keepsName ? [NAME_CLAIM] : [])];
  const imported = importFrom(
    document,
    way.registrar,
    { name, claims },
    { ...choices, skip: skipped },
  );
  // A roster's empty cell leaves the claim to the file.
  if (way.isAlone) for (const dropped of student.drop ?? []) delete imported.claims[dropped];
  return imported;
}

/** Allowed, but more often the mark of a slip in an export. */
function warnOfRepeats(
  entries: Entry[],
  what: string,
  keyOf: (entry: Entry) => string | null | undefined,
  problems: Problems,
): void {
  for (const [key, [first, ...others]] of Map.groupBy(entries, keyOf)) {
    for (const { row } of key ? others : []) {
      problems.warn(row, 'repeated', `Its ${what} that of row ${first!.row}.`);
    }
  }
}

// Reads each submission's document once, and makes every check that needs its contents.
import { toHex } from '@mysten/sui/utils';
import type { Claims, Statement } from '../../claims/statements.ts';
import type { Context } from '../../context.ts';
import { NAME_CLAIM } from '../../formats/verification.ts';
import type { Person } from '../../roster/mentions.ts';
import { mayMismatch, Ownership, type DocumentCheck } from '../../roster/ownership.ts';
import type { Problems } from '../../roster/problems.ts';
import { studentOfRow } from '../../roster/programs.ts';
import type { Imported } from '../../transcripts/import.ts';
import { importerFor, type Importer } from '../importing.ts';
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
  /** Its credential, once it has one. */
  id?: string;
  /** With `import`, the claims that were taken from the file. */
  imported?: Claims;
  sources?: Imported['sources'];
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
    { ...options, isUnattended: way.isUnattended },
    problems,
  );
  const read = new Map<Submission, Read>();
  const found = new Map<Submission, Claims>();
  const importer = options.import ? await importerFor(context, way.registrar) : undefined;
  const remarks: (Imported['warnings'][number] & { row: number })[] = [];
  let done = 0;
  for (const [student, inspection] of inspectAhead(filed, examinerOf(context, options))) {
    const total = students.length;
    options.onProgress?.({ step: 'checking', done: done++, sealed: 0, total, remainingMs: null });
    const { row, source } = student;
    const inspected = await inspection.catch((error) => problems.note(row, error));
    if (!inspected || !ownership.check(student, source.path, inspected.parts)) continue;
    const imported = problems.attempt(row, () =>
      importer
        ? importFor(importer, student, inspected.document, way, options)
        : { claims: {}, sources: {}, warnings: [] },
    );
    if (!imported) continue;

    for (const { code, message } of inspected.warnings) problems.warn(row, code, message);
    remarks.push(...imported.warnings.map((it) => ({ ...it, row })));
    const { bytes, ...document } = inspected.document;
    found.set(student, { ...imported.claims, ...inspected.claims });
    read.set(student, {
      ...student,
      // An arrow function would share this scope, and so keep every document in memory.
      source: { ...source, text: undefined, size: bytes.length, read: source.read.bind(source) },
      document,
      ...(options.import && { imported: imported.claims, sources: imported.sources }),
    });
  }
  const documentCheck = ownership.finish();
  for (const [message, alike] of Map.groupBy(remarks, (it) => it.message))
    problems.warnOnce(alike, alike[0]!.code, () => message);

  const statements = await statementsOf(context, way, students, found, problems);
  const entries = [...read].map(([student, it]) => ({
    ...it,
    statements: statements.get(student)!,
  }));
  warnOfRepeats(entries, 'document is a copy of', (it) => toHex(it.document.digest), problems);
  const eachOnce = Map.groupBy(entries, (it) => `${studentOfRow(it)} ${it.address}`).values();
  const addressed = [...eachOnce].map(([first]) => first!);
  warnOfRepeats(addressed, 'address is also', ({ address }) => address, problems);
  return { entries, documentCheck };
}

function importFor(
  importer: Importer,
  student: Submission,
  document: Examined,
  way: Way,
  options: IssuingOptions,
): Imported {
  const { skip = [], ...choices } = typeof options.import === 'object' ? options.import : {};
  const name = student.name ?? student.statedNames?.[0];
  const claims = { ...way.claims, ...student.claims };
  // Where the file may name another student, it must not decide the name either.
  const keepsName = (name || NAME_CLAIM in claims) && mayMismatch(options, student);
  const skipped = [...skip, ...(keepsName ? [NAME_CLAIM] : [])];
  const imported = importer(
    document,
    { name, claims, kind: way.kind },
    { ...choices, skip: skipped },
  );
  // A roster's empty cell leaves the claim to the file.
  for (const dropped of (way.isAlone && student.drop) || []) {
    delete imported.claims[dropped];
    delete imported.sources[dropped];
  }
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

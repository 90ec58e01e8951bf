// Finds each student's document: in a folder, a zip or one merged PDF, or by making it.
import { messageOf, SheepskinError } from '../../base/errors.ts';
import { contains, hasAt } from '../../documents/bytes.ts';
import { listZip } from '../../documents/zip.ts';
import { listed, matchFiles } from '../../roster/matching.ts';
import { Roll } from '../../roster/mentions.ts';
import type { Problems } from '../../roster/problems.ts';
import type { Student } from '../../roster/read.ts';
import { dividePages, type SectionOptions } from '../../roster/sections.ts';
import type { IssuingOptions, Source } from '../pipeline/index.ts';
import { type DocumentMaker, drawnFrom } from './forms.ts';

/** A file that is read only when it is needed, so that a class need not fit in memory. */
export interface DocumentSource {
  /** Within the folder of documents, with `/` between the parts. */
  path: string;
  size: number;
  read(): Promise<Uint8Array>;
}

export interface DocumentOptions extends SectionOptions, Pick<IssuingOptions, 'readText'> {
  documents: DocumentSource[];
  /** A zip of the documents, or one PDF of them all. It takes the place of `documents` too. */
  combined?: Blob;
  /** Takes the place of `documents`, which are then left empty. */
  template?: DocumentMaker;
}

/** Unlike a zip, it is held in memory. */
const MAX_MERGED_BYTES = 256 * 2 ** 20;
/** In a file's name, which may have 255 bytes. */
const LONGEST_PROGRAM = 60;

export interface Sources {
  files: Map<Student, Source>;
  /** Students whose file bears another's serial, and not their own. */
  crossed?: Map<Student, Student>;
}

export async function findSources(
  students: Student[],
  kind: string,
  options: DocumentOptions,
  problems: Problems,
): Promise<Sources> {
  const { template, combined } = options;
  if (template) {
    warnOfFileCells(students, 'made from the form', problems);
    const draw = drawnFrom(template);
    return { files: new Map(students.map((it) => [it, draw(pathOf(it), it.values)])) };
  }
  const roll = new Roll(students);
  const head = new Uint8Array((await combined?.slice(0, 1024).arrayBuffer()) ?? []);
  if (combined && !hasAt(head, 'PK')) {
    if (!contains(head, '%PDF-')) throw invalid('The documents are not a folder, a zip or a PDF.');
    warnOfFileCells(students, 'split from one PDF', problems);
    return { files: await splitPdf(combined, students, roll, options, problems) };
  }
  const documents = combined ? await listZip(combined) : options.documents;
  const { unused, ...matches } = matchFiles(students, documents, roll, kind, problems);
  if (unused.length > 0) {
    problems.warn(null, 'unused_files', `Files with no row (${unused.length}): ${listed(unused)}`);
  }
  return matches;
}

async function splitPdf(
  merged: Blob,
  students: Student[],
  roll: Roll<Student>,
  options: DocumentOptions,
  problems: Problems,
): Promise<Map<Student, Source>> {
  const refused = (why: string, cause?: unknown): SheepskinError =>
    invalid(`The merged PDF ${why}. Give each student's document as a file of its own.`, cause);
  const unsplit = (cause: unknown): never => {
    throw refused(`cannot be split (${messageOf(cause)})`, cause);
  };
  if (!options.readText) throw invalid('A merged PDF is split by its text, so give `readText`.');
  if (merged.size > MAX_MERGED_BYTES) throw refused('is over 256 MiB');
  const bytes = new Uint8Array(await merged.arrayBuffer());
  if (contains(bytes, '/ByteRange')) throw refused('is signed, and splitting would break that');
  const texts = await options.readText({ bytes, mediaType: 'application/pdf' });
  if (texts.length === 0) throw refused('needs a password, or is damaged');
  if (texts.every((text) => text.trim() === ''))
    throw refused('is a scan, with no text to tell whose each page is');

  const sections = dividePages(texts, students, roll, options, problems);
  const { openPages } = await import('../../documents/pdf-pages.ts');
  const pdf = await openPages(bytes).catch(unsplit);
  if (pdf.count !== texts.length) throw refused('is damaged');
  return new Map(
    [...sections].map(([student, pages]) => [
      student,
      {
        path: pathOf(student),
        pages: [pages[0]! + 1, pages.at(-1)! + 1],
        text: pages.map((at) => texts[at]!),
        read: () => pdf.extract(pages).catch(unsplit),
      },
    ]),
  );
}

function warnOfFileCells(students: Student[], how: string, problems: Problems): void {
  if (students.every(({ file }) => file === null)) return;
  const message = `The column of file names is left out, since the documents are ${how}.`;
  problems.warn(null, 'unused_files', message);
}

function pathOf({ serial, program }: Student): string {
  const stem = serial.replace(/[^\p{L}\p{M}\p{N}_-]+/gu, '-');
  const words = program?.match(/[\p{L}\p{M}\p{N}+#]+/gu) ?? [];
  const award = [...words.join('-')].slice(0, LONGEST_PROGRAM).join('');
  return award ? `${stem}_${award}.pdf` : `${stem}.pdf`;
}

function invalid(message: string, cause?: unknown): SheepskinError {
  return new SheepskinError('invalid_input', message, { cause });
}

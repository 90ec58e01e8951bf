import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { utils, write, type BookType, type CellObject, type WorkSheet } from '@e965/xlsx';
import { expect } from 'vitest';
import { openDocuments } from '../../../cli/batch-documents.ts';
import { readPageTexts } from '../../../render/node.ts';
import { PROPERTIES } from '../../../cli/local/consortium.ts';
import type { Property } from '../../../src/base/model.ts';
import { findSources, type DocumentOptions } from '../../../src/office/batch/sources.ts';
import { inspectAhead } from '../../../src/office/pipeline/documents.ts';
import { Ownership } from '../../../src/roster/ownership.ts';
import { Problems } from '../../../src/roster/problems.ts';
import { readRoster } from '../../../src/roster/read.ts';

export const CASES = join(import.meta.dirname, 'cases');

export type Options = Parameters<typeof readRoster>[2];

const properties = PROPERTIES.map(
  (given) => ({ rule: { kind: 'any' }, decimals: 0, sealed: false, ...given }) as Property,
);

/** Reads against the sandbox consortium's properties, and throws on any problem. */
export async function read(roster: string | Uint8Array, options: Options = {}) {
  const problems = new Problems();
  const bytes = typeof roster === 'string' ? new TextEncoder().encode(roster) : roster;
  const result = await readRoster(bytes, properties, options, problems);
  problems.throwIfAny();
  return { ...result, warnings: problems.warnings };
}

/** The roster and documents of a folder of `cases`, as the command line opens them. */
export async function openCase(name: string, documents = 'docs') {
  const roster = (await readdir(join(CASES, name))).find((it) => it.startsWith('roster'))!;
  return {
    roster: await readFile(join(CASES, name, roster)),
    ...(await openDocuments(join(CASES, name, documents), [])),
  };
}

/** A plan as far as it needs no chain. */
export async function pair(
  given: Partial<DocumentOptions> & { roster: string | Uint8Array },
  kind = 'diploma',
) {
  const options = { documents: [], readText: readPageTexts, ...given };
  const { students, warnings } = await read(given.roster, options);
  const problems = new Problems();
  const { files, crossed } = await findSources(students, kind, options, problems);
  const filed = students.flatMap((student) => {
    const source = files.get(student);
    return source ? { ...student, ...source, source, bearer: crossed?.get(student) } : [];
  });
  const ownership = new Ownership(
    [...filed, ...students.filter((it) => !files.has(it))],
    options,
    problems,
  );
  const examine = async (document) => ({ text: await readPageTexts(document) });
  for (const [student, inspection] of inspectAhead(filed, { capacity: 1, examine })) {
    const inspected = await inspection.catch((error) => problems.note(student.row, error));
    if (inspected) ownership.check(student, student.path, inspected.parts);
  }
  const [rows, documentCheck] = [filed, ownership.finish()];
  problems.throwIfAny();
  return { rows, documentCheck, warnings: [...warnings, ...problems.warnings] };
}

export function refusal(message: RegExp, code = 'invalid_roster') {
  return { code, message: expect.stringMatching(message) };
}

export const warning = (code: string, message: RegExp) => refusal(message, code);

export function workbook(
  sheets: Record<string, (string | number | CellObject)[][]>,
  layout: WorkSheet = {},
  bookType: BookType = 'xlsx',
) {
  const book = utils.book_new();
  for (const [name, rows] of Object.entries(sheets))
    utils.book_append_sheet(book, { ...utils.aoa_to_sheet(rows), ...layout }, name);
  return write(book, { type: 'buffer', bookType, cellStyles: true }) as Uint8Array;
}

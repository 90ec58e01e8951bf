// Issues a class its transcripts, term after term.
import { appendFile, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeClass, type Campus } from './campus.ts';
import { measureClass, type ClassRun } from './class.ts';

const TERMS = 3;

export async function measureTerms(campus: Campus, count: number): Promise<ClassRun[]> {
  const folder = await writeClass(campus, count);
  const [roster, documents] = [join(folder, 'roster.csv'), join(folder, 'documents')];
  const runs: ClassRun[] = [];
  for (let term = 1; term <= TERMS; term++) {
    console.error(`Term ${term}...`);
    runs.push(await measureClass(campus, folder, { kind: 'transcript', update: true }));
    // The next term has other files of the same size, and no addresses: the office knows them.
    for (const file of await readdir(documents)) await appendFile(join(documents, file), '\n');
    await writeFile(roster, (await readFile(roster, 'utf8')).replace(/0x\w{64}/g, ''));
  }
  return runs;
}

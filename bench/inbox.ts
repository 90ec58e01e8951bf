// A class answers a request, and the real command pulls the inbox: in full, unchanged, and after a few changes.
import { deepEqual, equal } from 'node:assert/strict';
import { appendFile, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { sleep } from '../src/base/retry.ts';
import type { BatchResult, IssuedRow, Pulled } from '../src/index.ts';
import { studentOf, writeClass, type Campus } from './campus.ts';
import { runCommand, runCounted, type Counted } from './command.ts';

export const LATE_ANSWERS = 10;
/** The worker decrypts and draws these, so the sample is smaller. */
const PAGES_SHARE = 1 / 20;
const ANSWERING_AT_ONCE = 4;
/** They all come from one address, of which the worker takes 1,200 requests a minute. Each makes three. */
const ANSWER_EVERY_MS = 155;
const COIN = 1_000_000_000n;

export interface Pull extends Counted {
  answers: number;
  fetched: number;
}

export type Pulls = Record<'first' | 'unchanged' | 'changed' | 'pages', Pull>;

export async function measureInbox(campus: Campus, count: number): Promise<Pulls> {
  const { client, registrar } = campus;
  console.error(`A class of ${count + LATE_ANSWERS}...`);
  const cwd = await writeClass(campus, count + LATE_ANSWERS);
  const batch = ['batch', 'roster.csv', '--documents', 'documents', '--as', 'registrar'];
  const { rows } = (await runCommand<BatchResult>(campus, batch, { cwd })).answer;
  const issued = (serial: string): string => join(cwd, 'documents', `${serial}.pdf`);

  /** Fails unless the folder has each valid original as it was issued, and the index lists just those. */
  async function pullOriginals(valid: IssuedRow[]): Promise<[Pull, changes: unknown[]]> {
    const [figures, documents, out] = await pull(campus, 'employer');
    const index = await readFile(join(out, 'index.txt'), 'utf8');
    const lines = index.trimEnd().split('\n').slice(1);
    equal(lines.length, valid.length);
    for (const { serial } of valid) {
      const { file, name, verdict } = documents.find(({ reference }) => reference === serial)!;
      deepEqual([verdict, name], ['valid', studentOf(serial).claims['student.name']]);
      equal(lines.filter((line) => line.includes(serial) && line.includes(file!)).length, 1);
      deepEqual(await readFile(join(out, file!)), await readFile(issued(serial)));
    }
    return [figures, documents.flatMap(({ change }) => change ?? []).sort()];
  }

  const early = rows.slice(0, count);
  const link = await requestOf(campus, 'employer', true);
  await answerAll(campus, link, early);
  const [first] = await pullOriginals(early);
  const [unchanged, none] = await pullOriginals(early);
  deepEqual([first.fetched, unchanged.fetched, none], [count, 0, []]);

  const [revoked, corrected] = rows as [IssuedRow, IssuedRow];
  await answerAll(campus, link, rows.slice(count));
  await client.revoke({ signer: registrar, id: revoked.id, reason: 'issued_in_error' });
  await appendFile(issued(corrected.serial), '\n');
  const document = { bytes: await readFile(issued(corrected.serial)), name: 'diploma.pdf' };
  await client.amend({ signer: registrar, id: corrected.id, document });
  const [changed, changes] = await pullOriginals(rows.slice(1));
  deepEqual(changes, ['corrected', ...Array<string>(LATE_ANSWERS).fill('new'), 'verdict']);

  const some = rows.slice(-Math.ceil(count * PAGES_SHARE));
  await answerAll(campus, await requestOf(campus, 'stranger', false), some);
  const [pages, documents] = await pull(campus, 'stranger');
  equal(documents.filter(({ verdict, name }) => verdict === 'valid' && name).length, some.length);
  return { first, unchanged, changed, pages };
}

async function requestOf(
  { client, home }: Campus,
  account: string,
  originals: boolean,
): Promise<string> {
  const asked = { name: 'Example Graduate School', purpose: 'Admission', originals };
  return (await client.inbox.request({ ...asked, signer: await home.key(account) })).link;
}

/** Each from their own account, with their serial as the reference. */
async function answerAll(
  { client, sandbox }: Campus,
  request: string,
  rows: IssuedRow[],
): Promise<void> {
  console.error(`${rows.length} answers...`);
  const waiting = rows.values();
  const lanes = Array.from({ length: ANSWERING_AT_ONCE }, async () => {
    for (const { id, serial } of waiting) {
      const signer = studentOf(serial).key;
      const turn = sleep(ANSWERING_AT_ONCE * ANSWER_EVERY_MS);
      await sandbox.control.fund(signer.toSuiAddress(), { sui: COIN });
      await client.answer({ signer, request, id, reference: serial });
      await turn;
    }
  });
  await Promise.all(lanes);
}

async function pull(campus: Campus, account: string): Promise<[Pull, Pulled[], out: string]> {
  console.error('A pull...');
  const out = join(campus.home.directory, `pulled-by-${account}`);
  const { answer, took } = await runCounted<{ documents: Pulled[]; fetched: number }>(campus, [
    ...['inbox', 'pull', '--out', out],
    ...['--as', account],
  ]);
  const { documents, fetched } = answer;
  return [{ ...took, answers: documents.length, fetched }, documents, out];
}

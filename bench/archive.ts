// A class is issued and archived, loses all its storage, and is restored, each by the real command.
import { deepEqual, equal } from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ArchiveCheck, BatchResult, Restored, Synced } from '../src/index.ts';
import { studentOf, writeClass, type Campus } from './campus.ts';
import { runCounted, type Counted } from './command.ts';

export const LATE_CREDENTIALS = 10;
const THREE_YEARS_MS = 3 * 365 * 86_400_000;
const OPENED = 20;

type Step = 'issue' | 'sync' | 'unchanged' | 'changed' | 'check' | 'restore';

export interface Archiving {
  credentials: number;
  bytes: number;
  steps: Record<Step, Counted & { blobs: number }>;
}

export async function measureArchive(campus: Campus, count: number): Promise<Archiving> {
  const { client, sandbox, home } = campus;
  const folder = join(home.directory, 'archive');
  const run = <Answer>(
    args: string[],
    cwd?: string,
  ): Promise<{ answer: Answer; took: Counted }> => {
    console.error(`${args.slice(0, 2).join(' ')}...`);
    return runCounted<Answer>(campus, [...args, '--as', 'registrar'], { cwd });
  };
  const batch = ['batch', 'roster.csv', '--documents', 'documents'];
  const cwd = await writeClass(campus, count);
  const issue = await run<BatchResult>(batch, cwd);
  const sync = await run<Synced>(['archive', 'sync', folder]);
  const unchanged = await run<Synced>(['archive', 'sync', folder]);
  await run(batch, await writeClass(campus, LATE_CREDENTIALS));
  const changed = await run<Synced>(['archive', 'sync', folder]);
  const { credentials, blobs, bytes } = changed.answer;
  deepEqual([unchanged.answer.fetched, credentials], [0, count + LATE_CREDENTIALS]);

  await sandbox.control.advanceClock(THREE_YEARS_MS);
  const check = await run<ArchiveCheck>(['archive', 'check', folder]);
  const restore = await run<Restored>(['archive', 'restore', folder]);
  deepEqual([check.answer.ended.length, restore.answer.restored], [blobs, blobs]);
  equal((await client.storage.status()).blobs.filter(({ expired }) => !expired).length, blobs);
  const { rows } = issue.answer;
  for (const { id, serial } of rows.filter((_, at) => at % Math.ceil(count / OPENED) === 0)) {
    const opened = await client.open({ id, signer: studentOf(serial).key });
    deepEqual(Buffer.from(opened.bytes), await readFile(join(cwd, 'documents', `${serial}.pdf`)));
  }

  return {
    credentials: count,
    bytes,
    steps: {
      issue: { ...issue.took, blobs: sync.answer.blobs },
      sync: { ...sync.took, blobs: sync.answer.fetched },
      unchanged: { ...unchanged.took, blobs: unchanged.answer.fetched },
      changed: { ...changed.took, blobs: changed.answer.fetched },
      check: { ...check.took, blobs: check.answer.blobs },
      restore: { ...restore.took, blobs: restore.answer.restored },
    },
  };
}

// What the command and the agent give the SDK for work on an archive.
import type { ArchiveOptions, ArchiveProgress, BlobReport, Synced } from '../src/index.ts';
import { folderAt } from './folder.ts';
import { counted } from './plan-reports.ts';
import type { Session } from './session.ts';
import { note } from './terminal.ts';
import { ThreadPool } from './threads/pool.ts';

const PROGRESS_EVERY_MS = 3000;
const STEPS: Record<ArchiveProgress['step'], string> = {
  reading: 'Read',
  checking: 'Checked',
  fetching: 'Fetched',
  storing: 'Stored',
};

export async function onArchive<T>(
  session: Session,
  directory: string,
  work: (options: ArchiveOptions) => Promise<T>,
): Promise<T> {
  const config = await session.home.config();
  let pool: ThreadPool | undefined;
  let shownAt = Date.now();
  const options: ArchiveOptions = {
    folder: folderAt(directory),
    encoder: {
      identify: (bytes, shards) => (pool ??= new ThreadPool(config, 1)).identify(bytes, shards),
    },
    onProgress({ step, done, total }) {
      if (session.json || Date.now() < shownAt + PROGRESS_EVERY_MS) return;
      shownAt = Date.now();
      note(
        total === null
          ? `Read ${done} credentials...`
          : `${STEPS[step]} ${done} of ${total} blobs...`,
      );
    },
  };
  return work(options).finally(() => pool?.close());
}

/** A heading, and a line for each file. */
export function named(heading: string, files: string[]): string[] {
  return files.length > 0 ? [heading, ...files.map((file) => `  ${file}`)] : [];
}

export function section(heading: string, blobs: BlobReport[]): string[] {
  const lines = blobs.map(({ file, credentials, problem }) => {
    const holds =
      credentials.length === 1 ? credentials[0]! : counted(credentials.length, 'credential');
    return `${file} (${holds})${problem ? `: ${problem}` : ''}`;
  });
  return named(heading, lines);
}

export const LOST =
  'Ended on Walrus, with no sound copy here. Use another archive, a student’s backup (`restore`), or `amend`:';

export function shortcomingsOf({ failed, damaged, lost }: Synced): string[] {
  return [
    ...section('Could not be fetched. Run this again:', failed),
    ...section(
      'Damaged, and Walrus cannot replace them. Put in the files of another copy of the archive:',
      damaged,
    ),
    ...section(LOST, lost),
  ];
}

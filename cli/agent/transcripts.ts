// The student system: a folder with a file for each student, or a command that prints one.
import { execFile } from 'node:child_process';
import { constants, existsSync } from 'node:fs';
import { access, readdir, readFile, stat } from 'node:fs/promises';
import { basename, delimiter, join, parse } from 'node:path';
import { promisify } from 'node:util';
import {
  decodeText,
  detectMediaType,
  formatOf,
  quote,
  SheepskinError,
  sleep,
} from '../../src/common.ts';
import { MAX_DOCUMENT_BYTES, type DocumentInput, type TranscriptSource } from '../../src/index.ts';
import { studentKey } from '../../src/roster/serials.ts';

/** A file that has not changed for this long is no longer being written. */
const SETTLED_MS = 2000;
const UNFINISHED = /\.(tmp|temp|part|partial|filepart|crdownload|bak)$/i;
/** After so many in a row the system is taken to be down, so that the round's mail does not wait for hours. */
const MOST_TIMEOUTS = 8;
const HOLD = /^\s*hold\b/i;
/** Anything longer that begins with that word is a transcript. */
const LONGEST_HOLD = 200;
const EXTENSIONS: Record<string, string> = { pdf: 'pdf', xml: 'xml', json: 'json', plain: 'txt' };

/** For one round: the folder is listed once. A serial only picks among its names, and never makes a path. */
export function fromFolder(folder: string, maxAgeMs: number): TranscriptSource {
  const keyOf = (serial: string): string =>
    studentKey(serial.normalize('NFC')).replace(/[\\/:*?"<>|]/g, '-');
  let listing: Promise<Map<string, string[]>> | undefined;
  const read: TranscriptSource = async (serial) => {
    listing ??= readdir(folder).then((names) =>
      Map.groupBy(
        names.filter((it) => !UNFINISHED.test(it)),
        (it) => keyOf(parse(it).name),
      ),
    );
    const [name, other] = (await listing).get(keyOf(serial)) ?? [];
    if (!name || other) return name ? 'several_files' : 'no_file';
    const path = join(folder, name);
    const before = await stat(path);
    if (!before.isFile()) return 'source_failed';
    if (Date.now() - before.mtimeMs > maxAgeMs) return 'stale';
    if (before.size > MAX_DOCUMENT_BYTES) return 'incomplete';
    await sleep(Math.min(SETTLED_MS, Math.max(0, before.mtimeMs + SETTLED_MS - Date.now())));
    const bytes = await readFile(path);
    const after = await stat(path);
    const isSettled = after.mtimeMs === before.mtimeMs && bytes.length === before.size;
    return isSettled ? { bytes, name: `transcript${parse(name).ext.toLowerCase()}` } : 'incomplete';
  };
  return (serial) => read(serial).catch(() => 'source_failed');
}

/**
 * `command` is a program, perhaps with arguments in quotes. No shell reads it, or the serial.
 * Gives a function that opens the source for one round.
 */
export async function fromCommand(
  command: string,
  timeout: number,
): Promise<(signal: AbortSignal) => TranscriptSource> {
  const words = [...command.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map(
    (it) => it[1] ?? it[2] ?? it[3]!,
  );
  const [program = '', ...args] = existsSync(command) ? [command] : words;
  await checkProgram(program);
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('SMTP_')),
  );
  const options = {
    encoding: 'buffer',
    timeout,
    killSignal: 'SIGKILL',
    maxBuffer: MAX_DOCUMENT_BYTES,
    env,
  } as const;
  return (signal) => {
    let timeouts = 0;
    return async (serial) => {
      // The program would take it for an option.
      if (serial.startsWith('-')) return 'source_failed';
      if (timeouts >= MOST_TIMEOUTS) return 'source_failed';
      const running = promisify(execFile)(program, [...args, serial], { ...options, signal });
      running.child.stdin?.end();
      const { stdout, failure } = await running.then(
        ({ stdout }) => ({ stdout, failure: undefined }),
        (failure: Failure) => ({ stdout: failure.stdout ?? Buffer.of(), failure }),
      );
      // A stop only asks it to end, and it may not.
      running.child.kill('SIGKILL');
      signal.throwIfAborted();
      timeouts = failure?.killed ? timeouts + 1 : 0;
      // Some programs that say "hold" also end with a status that is not 0.
      if (stdout.length <= LONGEST_HOLD && HOLD.test(decodeText(stdout))) return 'system_hold';
      if (failure) return stdout.length >= MAX_DOCUMENT_BYTES ? 'incomplete' : 'source_failed';
      return stdout.length === 0 ? 'no_file' : named(stdout);
    };
  };
}

interface Failure {
  stdout?: Buffer;
  /** Whether it ran out of time. */
  killed?: boolean;
}

/** A mistyped name would otherwise show only as orders that are left. */
async function checkProgram(program: string): Promise<void> {
  const folders = basename(program) === program ? (process.env.PATH ?? '').split(delimiter) : [''];
  const paths = folders.flatMap((it) => [join(it, program), join(it, `${program}.exe`)]);
  await Promise.any(
    paths.map(async (path) => {
      await access(path, constants.X_OK);
      if (!(await stat(path)).isFile()) throw new Error('Not a file');
    }),
  ).catch(() => {
    const message = `There is no program ${quote(program)} that this user can run. Give its path, with ./ for one in this folder.`;
    throw new SheepskinError('invalid_input', message);
  });
}

async function named(bytes: Uint8Array): Promise<DocumentInput> {
  const extension = EXTENSIONS[formatOf(await detectMediaType(bytes, 'transcript')) ?? ''];
  return { bytes, name: extension ? `transcript.${extension}` : 'transcript' };
}

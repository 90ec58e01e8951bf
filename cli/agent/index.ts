// `sheepskin agent`: rounds, one after another, and a log with nothing personal in it.
import { readdir } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';
import type { Signer } from '@mysten/sui/cryptography';
import { BEAT_MS } from '../../src/agent/status.ts';
import { ALERTS, LEFT_REASONS, SheepskinError } from '../../src/common.ts';
import type { Round, RoundOptions, TranscriptSource } from '../../src/index.ts';
import { parseDuration } from '../../src/base/input.ts';
import { parseCoins } from '../../src/walrus/funds.ts';
import { onFile } from '../files.ts';
import { parseSmtpUrl } from '../mail/server.ts';
import { counted, ProgressLine } from '../plan-reports.ts';
import type { Session } from '../session.ts';
import { EXIT_STATUS, formatTime, note } from '../terminal.ts';
import { ThreadedExaminer } from '../threads/examiner.ts';
import { defaultThreads, ThreadPool } from '../threads/pool.ts';
import { smtpMailer, type MailerFlags } from './mailer.ts';
import { fromCommand, fromFolder } from './transcripts.ts';
import { archiveKeeper } from './archive.ts';

export interface AgentFlags extends WorkFlags {
  once?: boolean;
  every: string;
}

interface WorkFlags extends MailerFlags {
  archive?: string;
  transcripts?: string;
  transcriptsFrom?: string;
  maxAge: string;
  timeout: string;
  dailySui: string;
  dailyWal: string;
  federation?: string;
  accreditation?: number;
}

type Work = (signal: AbortSignal, onProgress?: RoundOptions['onProgress']) => Promise<Round>;

export async function agent(session: Session, flags: AgentFlags): Promise<void> {
  const stop = new AbortController();
  const signals = ['SIGINT', 'SIGTERM'];
  const onSignal = (): void => stop.abort();
  for (const signal of signals) process.once(signal, onSignal);
  try {
    const everyMs = parseWait('--every', flags.every);
    const work = await workOf(session, flags, await session.signer(), process.env);
    if (!flags.once)
      return await loop(work, everyMs, stop.signal, (round, lines) => log(session, round, lines));
    const progress = new ProgressLine();
    const round = await work(stop.signal, progress.show).finally(() => progress.clear());
    const lines = linesOf(round, new Set());
    session.answer(jsonOf(round), ...(lines.length > 0 ? lines : ['Nothing to do.']));
    if (round.problems[0]) process.exitCode = EXIT_STATUS[round.problems[0].kind];
  } finally {
    for (const signal of signals) process.off(signal, onSignal);
  }
}

/** An outage only costs a round. What no later round could mend, such as being removed, ends it. */
export async function loop(
  work: Work,
  everyMs: number,
  signal: AbortSignal,
  say: (round: Round | undefined, lines: string[]) => void,
): Promise<void> {
  const said = new Set<string>();
  say(undefined, ['The agent is at work.']);
  while (!signal.aborted) {
    try {
      const round = await work(signal);
      say(round, linesOf(round, said));
    } catch (error) {
      if (
        !(error instanceof SheepskinError) ||
        !(error.retryable || error.code === 'insufficient_funds')
      )
        throw error;
      say(undefined, unsaid([problemLine(error)], said));
    }
    await delay(everyMs, undefined, { signal }).catch(() => undefined);
  }
  say(undefined, ['The agent has stopped.']);
}

/** Checks the flags once, and gives a function that does a round. */
export async function workOf(
  session: Session,
  flags: WorkFlags,
  signer: Signer,
  { SMTP_URL: url, SMTP_TOKEN_COMMAND: tokenCommand }: NodeJS.ProcessEnv,
): Promise<Work> {
  const { federation, accreditation } = flags;
  const dailyLimit = {
    sui: parseCoins('--daily-sui', flags.dailySui),
    wal: parseCoins('--daily-wal', flags.dailyWal),
  };
  const sourceFor = await sourceOf(flags);
  const wantsMail = url || (flags.from ?? flags.officeEmail ?? flags.templates ?? flags.perMinute);
  const mailer =
    wantsMail === undefined ? undefined : await smtpMailer(parseSmtpUrl(url, tokenCommand), flags);
  const [client, config] = [await session.client(), await session.home.config()];
  const keepArchive = archiveKeeper(session, signer, flags.archive);

  return async (signal, onProgress) => {
    const transcripts = sourceFor?.(signal);
    const examiner = new ThreadedExaminer(defaultThreads(Infinity));
    let pool: ThreadPool | undefined;
    const poolFor: RoundOptions['poolFor'] = (documents) =>
      (pool =
        defaultThreads(documents) > 0
          ? new ThreadPool(config, defaultThreads(documents))
          : undefined);
    const given = { signer, federation, accreditation, transcripts, mailer, dailyLimit, signal };
    let round: Round;
    try {
      round = await client.agent.round({ ...given, examiner, poolFor, onProgress });
    } finally {
      mailer?.close();
      await Promise.all([examiner.close(), pool?.close()]);
    }
    return keepArchive(round, signal);
  };
}

async function sourceOf(
  flags: WorkFlags,
): Promise<((signal: AbortSignal) => TranscriptSource) | undefined> {
  const { transcripts: folder, transcriptsFrom: command } = flags;
  const maxAgeMs = parseDuration(flags.maxAge);
  const timeoutMs = parseWait('--timeout', flags.timeout);
  if (command !== undefined) return fromCommand(command, timeoutMs);
  if (folder === undefined) return undefined;
  await onFile('read', folder, () => readdir(folder));
  return () => fromFolder(folder, maxAgeMs);
}

/** An agent that waited longer would miss its sign of life. */
function parseWait(flag: string, text: string): number {
  const ms = parseDuration(text);
  if (ms <= BEAT_MS) return ms;
  throw new SheepskinError('invalid_duration', `${flag} takes at most 1h.`);
}

function log(session: Session, round: Round | undefined, lines: string[]): void {
  if (round && lines.length > 0 && session.json)
    process.stdout.write(`${JSON.stringify(jsonOf(round))}\n`);
  else for (const line of lines) note(`${formatTime(Date.now())} ${line}`);
}

/** `said` has what stood in the last round, which is not said again. */
function unsaid(standing: string[], said: Set<string>): string[] {
  const fresh = standing.filter((it) => !said.has(it));
  said.clear();
  for (const line of standing) said.add(line);
  return fresh;
}

function linesOf(
  { mailed, failed, toldOffice, fulfilled, left, alerts, problems, archived }: Round,
  said: Set<string>,
): string[] {
  const standing = [
    ...left.map(({ id, reason }) => `Left order ${id} for a person. ${LEFT_REASONS[reason]}`),
    ...alerts.map((it) => ALERTS[it]),
    ...problems.map(problemLine),
  ];
  return [
    ...fulfilled.map(({ id, transcript }) => `Fulfilled order ${id} with ${transcript}.`),
    ...mailed.map(({ id, about }) => `Mailed ${id}: ${about}.`),
    ...failed.map(({ id, about, status }) => {
      const what = `The message for ${id ?? 'the office'} (${about})`;
      return status === 'refused'
        ? `${what} was refused.`
        : `${what} may or may not have gone, and is not sent again.`;
    }),
    ...(archived ? [`Archived ${counted(archived, 'blob')}.`] : []),
    ...toldOffice.map((about) => `Told the office: ${about}.`),
    ...unsaid(standing, said),
  ];
}

function jsonOf({ problems, left, ...round }: Round): object {
  return {
    ...round,
    left: left.map((it) => ({ ...it, message: LEFT_REASONS[it.reason] })),
    problems: problems.map((it) => ({ code: it.code, message: problemLine(it) })),
  };
}

/** A message may quote a name, a serial, a file or an address. */
function problemLine({ message }: SheepskinError): string {
  return message.replace(/"(?:\\.|[^"\\])*"|[^\s<(]+@[^\s>)]+/g, '...');
}

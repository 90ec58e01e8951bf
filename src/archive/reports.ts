// When each office was last archived. That is the word of whoever keeps the archive, kept by the worker.
import type { Signer } from '@mysten/sui/cryptography';
import { messageOf, SheepskinError } from '../base/errors.ts';
import type { Warning } from '../base/options.ts';
import { DAY_MS } from '../base/time.ts';
import type { Context } from '../context.ts';
import { formatTime } from '../formats/wording.ts';
import { readClock } from '../sui/objects.ts';
import { syncMessage, archivesSchema, type Archives } from '../worker-api/archives.ts';
import { askWorker, asJson } from '../worker-api/request.ts';
import type { Scope } from './model.ts';
import { officesUnder } from './scopes.ts';

/** An archive that is older lacks a month's documents. */
const STALE_MS = 30 * DAY_MS;

export interface ArchiveStatus {
  /** How many offices have opened, and the numbers of those that no archive covers. */
  offices: number;
  unarchived: number[];
  /** Every other office has been archived since this. Null if there is none. */
  syncedAt: number | null;
  /** Whether some office has no archive, or none from the last 30 days. */
  needsAttention: boolean;
  /** All of that, in sentences. */
  summary: string;
}

/** The archive is good whether or not anyone hears of it, so this only warns. */
export async function reportSync(context: Context, signer: Signer, at: number): Promise<Warning[]> {
  if (!context.config.worker) return [];
  try {
    const { signature } = await signer.signPersonalMessage(
      syncMessage(context.config.packageId, at),
    );
    await askArchives(context, '/reports', { address: signer.toSuiAddress(), at, signature });
    return [];
  } catch (error) {
    return [
      {
        code: 'archive_unreported',
        message: `The administrators' page and \`doctor\` were not told of this sync. ${messageOf(error)}`,
      },
    ];
  }
}

export async function readArchiveStatus(context: Context, scopes: Scope[]): Promise<ArchiveStatus> {
  const [all, now, offices] = await Promise.all([
    askArchives(context, ''),
    readClock(context),
    officesUnder(context, scopes),
  ]);
  const reports = all.filter(({ federation }) => scopes.some((it) => it.federation === federation));
  const covered = await Promise.all(reports.map((report) => officesUnder(context, [report])));
  const latest = new Map<string, number>();
  for (const [index, { at }] of reports.entries()) {
    for (const { id } of covered[index]!) latest.set(id, Math.max(at, latest.get(id) ?? 0));
  }
  const times = offices.flatMap(({ id }) => latest.get(id) ?? []);
  const syncedAt = times.length > 0 ? times.reduce((a, b) => Math.min(a, b)) : null;
  const unarchived = offices.flatMap(({ id, accreditation }) =>
    latest.has(id) ? [] : accreditation,
  );
  const isStale = syncedAt !== null && now > syncedAt + STALE_MS;
  const summary = [
    offices.length === 0 && 'No office has issued anything, so there is nothing to archive.',
    unarchived.length > 0 &&
      (syncedAt === null
        ? 'There is no archive.'
        : `There is no archive of ${unarchived.length} of the ${offices.length} offices.`),
    unarchived.length > 0 && 'If storage ends once, documents with no archive are lost.',
    syncedAt !== null &&
      `The archive${unarchived.length > 0 ? ' of the others' : ''} was last brought up to date on ${formatTime(syncedAt)}.`,
    isStale && 'Anything issued since is not in it.',
  ];
  return {
    offices: offices.length,
    unarchived,
    syncedAt,
    needsAttention: isStale || unarchived.length > 0,
    summary: summary.filter(Boolean).join(' '),
  };
}

async function askArchives(
  { config: { worker, timeoutMs } }: Context,
  path: string,
  body?: object,
): Promise<Archives> {
  if (!worker)
    throw new SheepskinError(
      'invalid_config',
      'Only a worker keeps track of archives, and none is configured.',
    );
  return (
    await askWorker(
      { url: `${worker.url}/v1/archives${path}`, timeoutMs, body },
      asJson(archivesSchema),
    )
  ).archives;
}

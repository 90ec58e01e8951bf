// Keeps the office's archive current, between the agent's rounds.
import type { Signer } from '@mysten/sui/cryptography';
import { HOUR_MS } from '../../src/common.ts';
import { SheepskinError, type Round } from '../../src/index.ts';
import { onArchive, shortcomingsOf } from '../archive-work.ts';
import type { Session } from '../session.ts';

/** An idle round means that nothing was issued, but the archive may cover other offices too. */
const AT_LEAST_EVERY_MS = HOUR_MS;

/** Gives a function that syncs after a round, and adds the outcome to it. */
export function archiveKeeper(
  session: Session,
  signer: Signer,
  directory: string | undefined,
): (round: Round, signal: AbortSignal) => Promise<Round> {
  let dueAt = 0;
  return async (round, signal) => {
    if (directory === undefined || (round.isIdle && Date.now() < dueAt)) return round;
    const { archive } = await session.client();
    dueAt = 0;
    try {
      const synced = await onArchive(session, directory, (options) =>
        archive.sync({ ...options, signer, signal, isQuick: true, onProgress: undefined }),
      );
      const lines = [...shortcomingsOf(synced), ...synced.warnings.map(({ message }) => message)];
      if (synced.failed.length === 0) dueAt = Date.now() + AT_LEAST_EVERY_MS;
      if (lines.length > 0)
        round.problems.push(
          new SheepskinError('storage_unavailable', `The archive: ${lines.join(' ')}`),
        );
      return { ...round, archived: synced.fetched };
    } catch (error) {
      if (signal.aborted) return round;
      if (!(error instanceof SheepskinError)) throw error;
      // A full disk must not stop the mail or the orders.
      return { ...round, problems: [...round.problems, error] };
    }
  };
}

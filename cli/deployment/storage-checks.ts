// The doctor's checks that documents are stored, and that the worker keeps them so.
import * as z from 'zod';
import { readUpkeep } from '../../src/administration/site.ts';
import { SheepskinError } from '../../src/base/errors.ts';
import type { Location } from '../../src/base/model.ts';
import type { NetworkConfig } from '../../src/base/network.ts';
import type { Context } from '../../src/context.ts';
import { forecast, horizonOf } from '../../src/renewal/forecast.ts';
import type { BlobStatus } from '../../src/renewal/needs.ts';
import { findBlobs, storageStatus } from '../../src/renewal/status.ts';
import { NOTICE_EPOCHS } from '../../src/renewal/terms.ts';
import { readClock, readCredential } from '../../src/sui/objects.ts';
import { readChanges } from '../../src/sui/office-log.ts';
import { readCalendar } from '../../src/walrus/leases.ts';
import { renewalHealthSchema } from '../../src/worker-api/renewal.ts';
import { formatTime } from '../terminal.ts';
import { askHealth, PUSH_SECRETS, type Seen } from './checks.ts';
import type { Scrutiny } from './scrutiny.ts';
import { Archive } from '../../src/index.ts';

/** Some may be erased or voided. */
const SAMPLES = 20;

type Survey = Awaited<ReturnType<typeof findBlobs>> & { due: BlobStatus[]; isPartial: boolean };

export async function surveyStorage(context: Context, scrutiny: Scrutiny): Promise<Survey> {
  const isPartial = (await scrutiny.coverages()).some(({ sample }) => sample);
  const [calendar, now] = await Promise.all([readCalendar(context), readClock(context)]);
  const dueBy = Math.max(calendar.epoch + NOTICE_EPOCHS, horizonOf(calendar, now));
  const found = await findBlobs(context, {}, { calendar, dueBy, untilNeeded: isPartial });
  // A worker that does not answer has a check of its own.
  const health = await readUpkeep(context).then(
    ({ renewal }) => renewal,
    () => null,
  );
  const lapsing = new Set((await forecast(context, { ...found, calendar, now }, health)).lapsing);
  // The worker should have renewed any that is this near its end.
  const due = found.blobs.filter(
    (it) => lapsing.has(it) || (!it.expired && it.endEpoch <= calendar.epoch + NOTICE_EPOCHS),
  );
  return { ...found, due, isPartial };
}

export function judgeStorage({ blobs, unread, due, isPartial }: Survey): Seen {
  const count = (chosen: BlobStatus[]): string => {
    const { size } = new Set(chosen.flatMap((it) => it.credentials));
    if (!isPartial) return `${size}`;
    return `some or all of those in ${chosen.length} ${chosen.length === 1 ? 'blob' : 'blobs'}`;
  };
  const lost = blobs.filter(({ expired }) => expired);
  const soon =
    due[0] &&
    `Credentials whose storage ends soon: ${count(due)}, from ${formatTime(due[0].storedUntil)}.`;
  if (lost.length > 0) {
    const counting = isPartial && '`sheepskin doctor --full` counts them.';
    const parts = [`Credentials whose storage has run out: ${count(lost)}.`, soon, counting];
    throw new SheepskinError('wrong_state', parts.filter(Boolean).join(' '));
  }
  const unchecked = isPartial ? "copies that no office's log names" : undefined;
  if (soon) return { detail: soon, mend: 'Run `sheepskin storage renew --all`.', unchecked };
  const end = Math.min(...[blobs[0], unread[0]?.lease].map((it) => it?.storedUntil ?? Infinity));
  const all = isPartial ? "Everything that the offices' logs name" : 'Everything';
  return {
    detail:
      end < Infinity
        ? `${all} is stored until at least ${formatTime(end)}.`
        : 'Nothing is stored yet.',
    unchecked,
  };
}

/** An issuer's copy that is still stored, to try aggregators on. */
export async function sampleOf(
  context: Context,
  { blobs, unread }: Survey,
): Promise<Location | undefined> {
  const firsts = unread
    .slice(-SAMPLES)
    .map(({ run: { office, from } }) => readChanges(context, office, { from, to: from + 1 }));
  const more = await storageStatus(context, { ids: (await Promise.all(firsts)).flat() });
  const blob = [...blobs, ...more.blobs].findLast(({ expired, byIssuer }) => !expired && byIssuer);
  return blob && (await readCredential(context, blob.credentials[0]!)).current.locations[0];
}

export async function checkRenewal(context: Context, config: NetworkConfig): Promise<Seen> {
  const { url } = config.worker!;
  const data = await askHealth(
    context,
    url,
    z.object({ renewal: renewalHealthSchema }).nullable().catch(null),
  );
  if (!data) {
    const detail = 'The worker is of a release that does not report on renewal.';
    return { detail, mend: `Run \`${PUSH_SECRETS}\`.` };
  }

  const { state, problems, lastRun, earliestEnd } = data.renewal;
  const detail = [
    ...problems,
    lastRun
      ? `The last run ended ${formatTime(lastRun.finishedAt)}. Blobs renewed: ${lastRun.renewed}.`
      : 'The worker has not run it yet.',
    ...(earliestEnd ? [`The earliest end was then ${formatTime(earliestEnd)}.`] : []),
  ].join(' ');
  if (state === 'no_key') {
    const mend = `Run \`sheepskin key new renewal\`, send it SUI and WAL, and run \`${PUSH_SECRETS}\`.`;
    return { detail, mend };
  }
  if (state === 'overdue' && config.network === 'sandbox') {
    const mend = `A local worker has no schedule. To run it once, open ${url}/cdn-cgi/handler/scheduled.`;
    return { detail, mend };
  }
  if (problems.length > 0) throw new SheepskinError('wrong_state', detail);
  return { detail };
}

export async function checkArchive(context: Context): Promise<Seen> {
  const { summary, needsAttention } = await new Archive(context).status();
  const mend =
    'Run `sheepskin archive sync DIR` as each office or as a member above them, or give their agents --archive.';
  return { detail: summary, ...(needsAttention && { mend }) };
}

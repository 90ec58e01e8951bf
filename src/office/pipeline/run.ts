// Carries out what was prepared: seals each lot while the one before it is stored and attested.
import { SheepskinError } from '../../base/errors.ts';
import type { RosterWarning } from '../../roster/problems.ts';
import type { Context } from '../../context.ts';
import { formatClaimLink } from '../../formats/claim-link.ts';
import { readVerdicts } from '../../sui/views.ts';
import { publishBadgeKey } from '../badges.ts';
import { workingKeys } from '../claim-links.ts';
import { inEpochOf, unlockOwnLinks, unlockOwnOffice } from '../own-office.ts';
import type { Lot } from './lots.ts';
import { rowsOf, type PlannedRow } from './plan.ts';
import { localPool, type Pool } from './pool.ts';
import type { Prepared } from './prepare.ts';
import { Meter, type BatchListener } from './progress.ts';
import { Publisher, type Stored, type Workshop } from './publisher.ts';
import { carriedOver } from './repeats.ts';
import { needsLink } from './tasks.ts';
import { UnfinishedUploads, uploadsOf } from './unfinished.ts';
import type { OpenedSecret } from '../../institution/office-secrets.ts';
import { isOneAddress } from '../../roster/email.ts';
import { leaveLetters } from '../mail/letters.ts';
import type { Desk } from './desk.ts';
import { isDirect } from '../records/listed.ts';

export interface Running extends BatchListener {
  /** Where to do the heavy work. Defaults to the calling thread. */
  pool?: Pool;
  /** Stops at the next step. Running again takes up the work from there. */
  signal?: AbortSignal;
}

export interface IssuedRow extends PlannedRow {
  id: string;
  /** The number of its current revision, and the blob that holds it. */
  revision: number;
  blobId: string;
  /** While the credential is unclaimed. Whoever has it can take the credential. */
  link: string | null;
  /** With `send`: whether the agent has its address, and so will mail any link. */
  isLeftForAgent?: boolean;
}

export interface BatchResult {
  rows: IssuedRow[];
  /** How many of them this run issued. */
  issued: number;
  amended: number;
  /** What could not be known before: that a replacement took over a sanction. */
  warnings: RosterWarning[];
}

export async function carryOut(
  context: Context,
  prepared: Prepared,
  running: Running,
): Promise<BatchResult> {
  const { desk, entries, existing, lots, shortfall } = prepared;
  if (shortfall) throw new SheepskinError('insufficient_funds', shortfall);
  const { registrar } = desk.way;
  const unlocked =
    lots.length > 0 ? await unlockOwnOffice(context, registrar, desk.keptOffices) : desk.own;
  const links =
    unlocked && prepared.tasks.some(needsLink)
      ? await unlockOwnLinks(context, registrar, unlocked)
      : undefined;
  const stored = unlocked ? await publishAll(context, prepared, { unlocked, links }, running) : [];
  const byEntry = new Map(stored.map((it) => [it.task.entry, it]));

  const keys = await workingKeys(context, registrar, desk.keptOffices, [...existing.values()]);
  const workerUrl = context.config.worker?.url;
  const rows = rowsOf(prepared).map((row, index): IssuedRow => {
    const entry = entries[index]!;
    const [credential, made] = [existing.get(entry), byEntry.get(entry)];
    const id = (entry.id = credential?.id ?? made!.patch.id);
    const secret = credential
      ? keys.get(id)?.secret
      : needsLink(made!.task) && links!.keys.claimSecret(id, 0);
    return {
      ...row,
      id,
      revision: made?.task.number ?? credential!.current.number,
      blobId: (made?.location ?? credential!.current.locations.at(-1)!).blobId,
      link: secret && workerUrl ? formatClaimLink({ workerUrl, id, secret }) : null,
    };
  });
  for (const [index, { order }] of entries.entries()) {
    const { id, alreadyIssued, replaces } = rows[index]!;
    if (alreadyIssued || replaces) await order?.settle(id);
  }

  const ofMail = desk.way.sends ? await leaveRows(context, desk, unlocked, rows) : [];
  const amended = stored.filter(({ task }) => task.amends).length;
  const warnings = [...ofMail, ...(await sanctionsCarried(context, stored))];
  return { rows, issued: stored.length - amended, amended, warnings };
}

async function leaveRows(
  context: Context,
  { way, keptOffices, register }: Desk,
  unlocked: OpenedSecret | undefined,
  rows: IssuedRow[],
): Promise<RosterWarning[]> {
  const direct = new Set(register.summaries.filter(isDirect).map(({ id }) => id));
  const isAddressed = ({ email }: IssuedRow): boolean => !!email && isOneAddress(email);
  const letters = rows.filter(isAddressed).map(({ id, email, link, alreadyIssued }) => ({
    id,
    email: email!,
    link,
    isNew: !alreadyIssued || direct.has(id),
  }));
  // The office may have opened in this run, or made a new secret.
  const secrets = [...new Set([...(unlocked ? [unlocked] : []), ...keptOffices])];
  const readdressed = await leaveLetters(context, way.registrar, secrets, letters).catch(
    (cause: unknown) => {
      if (!(cause instanceof SheepskinError)) throw cause;
      const message = `It is issued, but not yet left for the agent. ${cause.message} Run this again.`;
      throw new SheepskinError(cause.code, message, { cause });
    },
  );
  for (const row of rows) row.isLeftForAgent = isAddressed(row);
  const message =
    "Its link was left for another address before, and still works. If that was a stranger's, send it again and replace the link.";
  return rows.flatMap(({ id, row }) =>
    readdressed.includes(id) ? { row, code: 'readdressed', message } : [],
  );
}

async function publishAll(
  context: Context,
  { desk, tasks, lots, quote }: Prepared,
  { unlocked, links }: Pick<Workshop, 'unlocked' | 'links'>,
  running: Running,
): Promise<Stored[]> {
  if (tasks.some(({ record }) => record.badge))
    await publishBadgeKey(context, desk.way.registrar, unlocked);
  const unfinished = new UnfinishedUploads(
    context,
    uploadsOf(unlocked.office.id, desk.way.registrar),
  );
  const resumed = lots.flatMap((lot) => (lot.manifest ? lot.tasks : []));
  const meter = new Meter(running, tasks.length, resumed.length);
  const stop = new AbortController();
  const signal = AbortSignal.any([stop.signal, ...(running.signal ? [running.signal] : [])]);
  const { pool = localPool(context) } = running;
  const secrets = { unlocked, links, inEpoch: await inEpochOf(context, unlocked) };
  const publisher = new Publisher(context, {
    ...desk,
    ...secrets,
    pool,
    unfinished,
    meter,
    signal,
  });
  const seal = (lot?: Lot): ReturnType<Publisher['seal']> => {
    const sealing = lot ? publisher.seal(lot) : Promise.resolve([]);
    // Its failure is heard when its turn comes. The lot before it is seen through first.
    sealing.catch(() => undefined);
    return sealing;
  };

  const stored: Stored[] = [];
  try {
    let next = seal(lots[0]);
    for (const [index, lot] of lots.entries()) {
      meter.onStep('sealing');
      const sealed = await next;
      next = seal(lots[index + 1]);
      const upload = await publisher.keep(lot, sealed);
      stored.push(...(await publisher.publish(lot, upload, quote.rehearsals[index]!.sizes)));
    }
  } finally {
    stop.abort();
  }
  await unfinished.sweep();
  return stored;
}

async function sanctionsCarried(context: Context, stored: Stored[]): Promise<RosterWarning[]> {
  const replacements = stored.flatMap(({ task: { replaces, entry }, patch }) =>
    replaces ? { id: patch.id, federation: replaces.federation, row: entry.row } : [],
  );
  const verdicts = await readVerdicts(context, replacements);
  return replacements.flatMap(({ row }, at) =>
    carriedOver(verdicts[at]!).map((it) => ({ row, ...it })),
  );
}

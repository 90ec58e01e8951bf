// What is on chain already, and so what is still to do. It pays for nothing, and changes nothing.
import { SheepskinError } from '../../base/errors.ts';
import type { Credential, Verdict } from '../../base/model.ts';
import type { Warning } from '../../base/options.ts';
import type { Context } from '../../context.ts';
import { encodeRecord, lastingIn } from '../../formats/record.ts';
import { leadOf } from '../../institution/settling.ts';
import type { Problems } from '../../roster/problems.ts';
import { readCredential } from '../../sui/objects.ts';
import { groupsOf } from '../../sui/parts.ts';
import { readVerdicts } from '../../sui/views.ts';
import { hadBadge } from '../badges.ts';
import { workerUrlOf } from '../claim-links.ts';
import { byWhom, issueOf } from '../colleagues.ts';
import { findIssued } from '../earlier.ts';
import { checkNoHold } from '../records/person.ts';
import { readRecords } from '../registrar.ts';
import { amendmentOf, checkAmendments } from './amending.ts';
import type { Desk } from './desk.ts';
import { keepForms, drawnParticulars } from './drawn.ts';
import type { Entry } from './entries.ts';
import { Placer, type Place } from './placing.ts';
import { checkNamed, recipientOf } from './recipients.ts';
import {
  checkGenuine,
  checkMayReplace,
  checkNotRevoked,
  checkReplacement,
  compareWithFirst,
  standingOf,
} from './repeats.ts';
import { needsLink, type Task } from './tasks.ts';

const LOOKED_UP_AT_ONCE = 500;

export interface Survey {
  /** The credential that stands for each entry, whether or not it is to be amended. */
  existing: Map<Entry, Credential>;
  tasks: Task[];
}

export async function survey(
  context: Context,
  desk: Desk,
  entries: Entry[],
  problems: Problems,
): Promise<Survey> {
  const existing = new Map<Entry, Credential>();
  const tasks: Task[] = [];
  const { person } = desk.way.registrar.member;
  const placer = new Placer(context, desk);
  const places = new Map(
    entries.map((it) => [it, problems.attempt(it.row, () => placer.place(it))]),
  );
  for (const some of groupsOf(
    entries.filter((it) => places.get(it)),
    LOOKED_UP_AT_ONCE,
  )) {
    const found = await Promise.all(
      some.map((it) => findEarlier(context, desk, it, places.get(it)!)),
    );
    const verdicts = await readVerdicts(
      context,
      found.filter((it) => it !== undefined),
    );
    const issues = desk.way.amends ? [] : found.flatMap((it) => (it ? issueOf(it) : []));
    const by = await byWhom(context, desk.way.registrar, issues);
    const deciding = some.map(async (entry, index) => {
      const credential = found[index];
      if (credential && credential.status !== 'voided') {
        existing.set(entry, credential);
        entry.id = credential.id;
      }
      const earlier = credential && {
        credential,
        verdict: verdicts.shift()!,
        by: () => by(issueOf(credential)),
      };
      const place = places.get(entry)!;
      try {
        const { task, warnings } = await decide(context, desk, entry, place, earlier);
        if (task?.amends) checkNamed(task, desk.register.get(entry.serial), desk.options);
        return { task, warnings: [...(task && place.warning ? [place.warning] : []), ...warnings] };
      } catch (error) {
        return problems.note(entry.row, error);
      }
    });
    for (const [index, decided] of (await Promise.all(deciding)).entries()) {
      if (decided?.task) tasks.push(decided.task);
      for (const { code, message } of decided?.warnings ?? [])
        problems.warn(some[index]!.row, code, message);
    }
    const repeats = some.flatMap(({ row }, index) => {
      const issue = issues.length > 0 && existing.has(some[index]!) && issueOf(found[index]!);
      return issue && issue.by !== person?.number ? { row, by: by(issue) } : [];
    });
    for (const [words, rows] of person ? Map.groupBy(repeats, (it) => it.by) : [])
      problems.warnOnce(rows, 'issued_before', () => `It was already issued${words}.`);
  }

  await checkAmendments(context, desk.way.registrar, tasks, problems);
  if (tasks.some((it) => needsLink(it) || it.entry.source.showsAddress)) workerUrlOf(context);
  keepForms(tasks, entries, desk.register, problems);
  return { existing, tasks };
}

/** Reads that are asked for together share their requests. */
async function findEarlier(
  context: Context,
  { keptOffices, way }: Desk,
  { order, serial }: Entry,
  { earlier, number, follows, belongsTo }: Place,
): Promise<Credential | undefined> {
  if (earlier) return leadOf(context, await readCredential(context, earlier));
  // The chain has the last word on a first credential, which another program may have left out of the log.
  const isFirst = number === 0 && !follows && !belongsTo;
  return isFirst
    ? (await findIssued(context, keptOffices, way.kind, [order?.id ?? serial]))[0]
    : undefined;
}

async function decide(
  context: Context,
  desk: Desk,
  entry: Entry,
  place: Place,
  earlier?: { credential: Credential; verdict: Verdict; by: () => string },
): Promise<{ task?: Task; warnings: Warning[] }> {
  const { way, keptOffices, register, options } = desk;
  const { serial, name, address, document, statements: claims } = entry;
  const { credential, verdict } = earlier ?? {};
  const isErased =
    !!credential && register.isErased({ serial, issuedAt: credential.revisions[0]!.issuedAt });
  if (way.amends && isErased)
    throw new SheepskinError(
      'wrong_state',
      "This student's record was erased, so nothing in it can be corrected.",
    );
  if (way.amends && entry.credential) return amendmentOf(context, desk, entry, credential!);

  const stands = credential && credential.status !== 'voided';
  if (stands) checkGenuine(credential, verdict);
  if (stands && way.amends) {
    const amendment = credential.erased
      ? undefined
      : await amendmentOf(context, desk, entry, credential);
    const warnings = [...standingOf(credential, address), ...(amendment?.warnings ?? [])];
    return { ...amendment, warnings };
  }

  const voided = stands ? undefined : credential;
  if (voided) await checkMayReplace(context, way, voided);
  const before = voided && (await readRecords(keptOffices, voided));
  const had = !!voided && hadBadge(voided.current, before!.at(-1));
  const { badge, warnings } = await desk.badges.draft({ name, claims }, had);
  const lasting = before?.findLast(Boolean) ?? place;
  const particulars = {
    ...lastingIn({
      ...lasting,
      born: entry.born ?? (isErased ? undefined : before?.findLast(Boolean)?.born),
    }),
    ...drawnParticulars(entry),
  };
  const record = { serial, name, digest: document.digest, claims, badge, ...particulars };
  encodeRecord(record);
  if (stands)
    return {
      warnings: await compareWithFirst(
        keptOffices,
        { ...credential, by: earlier!.by() },
        record,
        entry,
        way,
      ),
    };
  const task = { entry, document, record, number: 0, earlier: [] };
  const person = register.get(serial);
  checkNamed(task, person, options);
  if (place.revoked) await checkNotRevoked(context, desk, place.revoked);
  // What the office knew of a voided credential's holder is in doubt, so nothing is assumed.
  if (voided) {
    warnings.unshift(...checkReplacement(voided, verdict, entry, way));
    const message =
      "This student's page may stop showing the hold on their record. Place it again once they have this.";
    if (person.holds.length > 0) warnings.push({ code: 'student_not_told', message });
    return { task: { ...task, to: address ?? null, replaces: voided }, warnings };
  }

  if (entry.order) {
    checkNoHold(register.holdsOn(address!, serial));
    await entry.order.check();
  }
  const { to, ...addressing } = recipientOf(entry, person, options);
  return {
    task: { ...task, to, place: place.number },
    warnings: [...addressing.warnings, ...warnings],
  };
}

// Reads, checks and quotes. Nothing is stored or attested that has not come through here.
import type { Context } from '../../context.ts';
import type { DocumentCheck } from '../../roster/ownership.ts';
import { Problems, type RosterWarning } from '../../roster/problems.ts';
import { shortfallOf } from '../../walrus/funds.ts';
import { quoteLots, type Quote, type Rehearsal } from './cost.ts';
import { openDesk, type Desk } from './desk.ts';
import { readEntries, type Entry } from './entries.ts';
import { keepFormerSerials } from './former-serials.ts';
import { divide, type Lot } from './lots.ts';
import type { BatchListener } from './progress.ts';
import { recognise } from './students.ts';
import { survey, type Survey } from './survey.ts';
import type { IssuingOptions, Way } from './way.ts';
import { SheepskinError } from '../../base/errors.ts';

interface Read {
  desk: Desk;
  entries: Entry[];
  documentCheck: DocumentCheck;
}

export interface Prepared extends Read, Survey {
  lots: Lot[];
  quote: Quote;
  /** Says what the account lacks, if it cannot pay for this. */
  shortfall: string | null;
  warnings: RosterWarning[];
  /** For a run that nobody attends: by row, the code of what it was left out for. */
  leftOut: Map<number, string>;
}

export async function prepare(
  context: Context,
  way: Way,
  options: IssuingOptions & BatchListener,
  mode: { isReadOnly: boolean },
): Promise<Prepared> {
  const problems = new Problems(way);
  const desk = await openDesk(context, way, options, problems, mode);
  const submissions = await way.submissions(desk.keptOffices, problems);
  const read = await readEntries(
    context,
    way,
    recognise(submissions, desk.register, way, problems),
    options,
    problems,
  );
  await keepFormerSerials(context, desk.keptOffices, read.entries, way.kind, problems);
  return quoted(context, { ...read, desk }, problems, options);
}

/** A plan may be old, or half carried out. Its documents are not read again. */
export async function prepareAgain(context: Context, planned: Prepared): Promise<Prepared> {
  const {
    desk: { way, options },
  } = planned;
  const problems = new Problems(way);
  const desk = await openDesk(context, way, options, problems, { isReadOnly: false });
  const prepared = await quoted(context, { ...planned, desk }, problems, {
    earlier: planned.quote.rehearsals,
  });

  // A colleague's correction must not be written over by a plan that never showed it.
  const shown = new Map(planned.tasks.map(({ entry, number }) => [entry, number]));
  const unseen = prepared.tasks.find(
    ({ entry, number }) => number > 0 && shown.get(entry) !== number,
  );
  if (!unseen) return prepared;
  const message = `The ${way.kind} of ${unseen.entry.serial} has changed since this plan was made. Review it again.`;
  throw new SheepskinError('wrong_state', message);
}

async function quoted(
  context: Context,
  read: Read,
  problems: Problems,
  quoting: BatchListener & { earlier?: Rehearsal[] },
): Promise<Prepared> {
  const { desk } = read;
  const surveyed = await survey(context, desk, read.entries, problems);
  const leftOut = desk.way.isUnattended ? doubtsIn(problems, surveyed) : new Map<number, string>();
  if (!desk.way.isUnattended) problems.throwIfAny();
  const entries = read.entries.filter(({ row }) => !leftOut.has(row));
  const tasks = surveyed.tasks.filter(({ entry }) => !leftOut.has(entry.row));

  const lots = await divide(context, desk, tasks);
  const quote = await quoteLots(context, desk, lots, quoting);
  const payer = desk.way.registrar.signer.toSuiAddress();
  const shortfall = lots.length > 0 ? await shortfallOf(context, payer, quote.cost) : null;
  return {
    ...read,
    ...surveyed,
    entries,
    tasks,
    leftOut,
    lots,
    quote,
    shortfall,
    warnings: problems.warnings,
  };
}

function doubtsIn({ codes }: Problems, { existing }: Survey): Map<number, string> {
  const doubts = new Map([...existing.keys()].map(({ row }) => [row, 'already_issued']));
  for (const [row, all] of codes) {
    // One student may have two orders.
    const doubt = all.find((it) => it !== 'repeated' && it !== 'former_serial');
    if (doubt) doubts.set(row, doubt);
  }
  return doubts;
}

// The figures as Markdown, each beside its target.
import type { Answering, Resting } from './agent.ts';
import { LATE_CREDENTIALS, type Archiving } from './archive.ts';
import type { ClassRun } from './class.ts';
import type { Counted, Took } from './command.ts';
import { CHANGED, type AtSize } from './growth.ts';
import { LATE_ANSWERS, type Pull, type Pulls } from './inbox.ts';
import type { Oversight } from './oversight.ts';
import type { Baseline, Floor } from './references.ts';
import { MOST_REQUESTS, type Counts } from './requests.ts';
import type { Stage } from './theft.ts';

export interface Figures {
  baseline: Baseline;
  floor: Floor;
  run: ClassRun;
  /** The same class again, with the threads of a machine with many cores. */
  wide: ClassRun;
  large?: ClassRun;
}

type Row = [measure: string, figure: string, target: string, isMet: boolean];

const whole = (number: number): string => Math.round(number).toLocaleString('en');
const mebibytes = (bytes: number): string => `${whole(bytes / 2 ** 20)} MiB`;

const ACTIONS: Record<keyof Counts, string> = {
  issue: '`issue`',
  suspend: '`suspend`',
  list: "A student's `list` of three",
  serial: 'An office finds a student by serial',
  student: '`student show`, with no cache',
  search: 'An office searches by name, a second time',
};

export function growthReport(sizes: AtSize[]): string {
  const row = (name: string, of: (at: AtSize) => number, most: number): string[] => [
    name,
    ...sizes.map((at) => whole(of(at))),
    `at most ${most}`,
    sizes.every((at) => of(at) <= most) ? 'yes' : 'no',
  ];
  const [small, large] = [sizes[0]!, sizes.at(-1)!];
  const renewal = (name: string, by: keyof AtSize['renewal']): string[] => [
    `A renewal with nothing due, by ${name}`,
    ...sizes.map((at) => `${at.renewal[by]}, for ${at.blobs} blobs`),
    'grows by one for each 50 blobs',
    large.renewal[by] - small.renewal[by] <= Math.ceil((large.blobs - small.blobs) / 50)
      ? 'yes'
      : 'no',
  ];
  return table([
    ['Requests, by members and credentials', ...sizes.map((at) => whole(at.size)), 'Target', 'Met'],
    ...(Object.keys(ACTIONS) as (keyof Counts)[]).map((action) =>
      row(ACTIONS[action], (at) => at[action], MOST_REQUESTS[action]),
    ),
    row(
      `The same, after ${CHANGED} changed`,
      (at) => at.afterChanges,
      MOST_REQUESTS.search + CHANGED / 50,
    ),
    renewal('`storage renew`', 'sdk'),
    renewal('the worker', 'worker'),
  ]);
}

export function oversightReport(sizes: Oversight[]): string {
  return table([
    [
      'By members and credentials',
      ...sizes.map(({ size }) => `Requests at ${whole(size)}`),
      ...sizes.map(({ size }) => `Seconds at ${whole(size)}`),
    ],
    ...sizes[0]!.looks.map(({ name }, index) => [
      name,
      ...sizes.map(({ looks }) => whole(looks[index]!.requests)),
      ...sizes.map(({ looks }) => looks[index]!.seconds.toFixed(1)),
    ]),
  ]);
}

export function theftReport(stages: Stage[]): string {
  return table([
    ['After a theft', 'Seconds', 'Requests', 'Transactions', 'SUI'],
    ...stages.map(({ name, seconds, requests, transactions, sui }) => [
      name,
      seconds.toFixed(1),
      whole(requests),
      whole(transactions),
      (Number(sui) / 1e9).toFixed(2),
    ]),
  ]);
}

export function classReport(figures: Figures): string {
  const { run, large } = figures;
  const runs = large ? [run, large] : [run];
  const names = runs.map(({ count }) => `Class of ${whole(count)}`);
  return `${targetTable(targets(figures))}\n\n${secondsTable(names, runs)}`;
}

export function answeringReport(round: Answering): string {
  const { seconds, wal, uploads, asClass } = round;
  const ofClass = Number(wal) / Number(asClass.wal);
  const coins = (amount: bigint): string => (Number(amount) / 1e9).toFixed(2);
  const orders = `${whole(asClass.count)} orders`;
  const rows: Row[] = [
    [`${orders} answered`, `${seconds.toFixed(1)} s`, 'under 120 s for 500', seconds < 120],
    [
      'Walrus storage billed, against the class',
      `${ofClass.toFixed(2)}× (${coins(wal)} WAL against ${coins(asClass.wal)})`,
      'at most 2×',
      ofClass <= 2,
    ],
    [
      'Uploads',
      `${uploads} (against ${asClass.quiltSizes.length})`,
      'no more than the class',
      uploads <= asClass.quiltSizes.length,
    ],
  ];
  const bill = `The round took ${round.transactions} transactions and ${coins(round.sui)} SUI, and ${mebibytes(round.peakBytes)} at its peak.`;
  return [targetTable(rows), secondsTable([orders, 'The class'], [round, asClass]), bill].join(
    '\n\n',
  );
}

export function restingReport(sizes: Resting[]): string {
  const row = (name: string, round: keyof Resting, most?: number): string[] => [
    name,
    ...sizes.map((at) => whole(at[round])),
    ...(most
      ? [`at most ${most}`, sizes.every((at) => at[round] <= most) ? 'yes' : 'no']
      : ['', '']),
  ];
  return table([
    ['Requests, by credentials', ...sizes.map(({ size }) => whole(size)), 'Target', 'Met'],
    row('An idle round', 'idle', 10),
    row('The same, with the hourly sign of life', 'hourly', 10),
    row('The daily look for recoveries', 'daily'),
  ]);
}

export function inboxReport({ first, unchanged, changed, pages }: Pulls): string {
  const { answers, seconds, peakBytes } = first;
  const rows: Row[] = [
    [
      `${whole(answers)} originals pulled`,
      `${seconds.toFixed(1)} s`,
      'under 120 s for 1,000',
      seconds < 120,
    ],
    ['Peak memory', mebibytes(peakBytes), 'under 1 GiB', peakBytes < 2 ** 30],
  ];
  const row = (name: string, of: (one: Pull) => string): string[] => [
    name,
    ...[first, unchanged, changed, pages].map(of),
  ];
  const details = table([
    [
      'Pull',
      'The first',
      'Nothing changed',
      `${LATE_ANSWERS + 2} changes`,
      `${whole(pages.answers)} as pages`,
    ],
    row('Originals fetched', (it) => whole(it.fetched)),
    row('Seconds', (it) => it.seconds.toFixed(1)),
    row("Seconds of the command's CPU", (it) => it.commandCpuSeconds.toFixed(1)),
    row("Seconds of the sandbox's CPU", (it) => it.sandboxCpuSeconds.toFixed(1)),
    row('Peak memory', (it) => mebibytes(it.peakBytes)),
    row('Requests to Sui', (it) => whole(it.requests.sui)),
    row('Requests to key servers', (it) => whole(it.requests.keyServers)),
    row('Requests to Walrus', (it) => whole(it.requests.walrus)),
    row('Requests to the worker', (it) => whole(it.workerRequests)),
  ]);
  return `${targetTable(rows)}\n\n${details}`;
}

function targetTable(rows: Row[]): string {
  return table([
    ['Measure', 'Figure', 'Target', 'Met'],
    ...rows.map(([measure, figure, target, isMet]) => [
      measure,
      figure,
      target,
      isMet ? 'yes' : 'no',
    ]),
  ]);
}

function secondsTable(names: string[], runs: Took[]): string {
  const seconds = (name: string, of: (one: Took) => number): string[] => [
    name,
    ...runs.map((one) => of(one).toFixed(1)),
  ];
  return table([
    ['Seconds', ...names],
    seconds('The whole command', (one) => one.seconds),
    ...[...runs[0]!.steps.keys()].map((step) =>
      seconds(`Step: ${step}`, ({ steps }) => steps.get(step) ?? 0),
    ),
    seconds('CPU of the command', (one) => one.commandCpuSeconds),
    seconds('CPU of the sandbox, on the same cores', (one) => one.sandboxCpuSeconds),
  ]);
}

export function termsReport(runs: ClassRun[]): string {
  const row = (name: string, digits: number, of: (one: ClassRun) => number): string[] => [
    name,
    ...runs.map((one) => of(one).toFixed(digits)),
  ];
  return table([
    [`${whole(runs[0]!.count)} transcripts`, ...runs.map((_, at) => `Term ${at + 1}`)],
    row('Seconds', 1, ({ seconds }) => seconds),
    row("Seconds of the command's CPU", 1, ({ commandCpuSeconds }) => commandCpuSeconds),
    row("Seconds of the sandbox's CPU", 1, ({ sandboxCpuSeconds }) => sandboxCpuSeconds),
    row('Transactions', 0, ({ transactions }) => transactions),
    row('SUI for a credential', 4, ({ sui, count }) => Number(sui) / count / 1e9),
  ]);
}

export function badgeReport(run: ClassRun, badged: ClassRun): string {
  const row = (name: string, digits: number, of: (one: ClassRun) => number): string[] => [
    name,
    ...[of(run), of(badged), of(badged) - of(run)].map((figure) => figure.toFixed(digits)),
  ];
  return table([
    [`Class of ${whole(run.count)}`, 'Without badges', 'With badges', 'Added'],
    row("Seconds of the command's CPU", 1, ({ commandCpuSeconds }) => commandCpuSeconds),
    row('Bytes stored for a credential', 0, ({ opening }) => opening.downloadedBytes),
    row('WAL for a credential', 4, ({ wal, count }) => Number(wal) / count / 1e9),
    row('Sui storage fee for a credential', 5, (one) => Number(one.storageFee) / one.count / 1e9),
  ]);
}

function targets({ baseline, floor, run, wide, large }: Figures): Row[] {
  const { count, opening } = run;
  const perSecond = count / run.seconds;
  const speedUp = perSecond / baseline.perSecond;
  const ofFloor = run.commandCpuSeconds / (floor.sealing + floor.encoding);
  const wal = Number(run.wal) / count;
  const transactions = (1000 * run.transactions) / count;
  const fee = Number(run.storageFee) / count / 1e9;
  const [fees, ofBill] = [Number(run.sui) / count / 1e9, Number(run.quoted) / Number(run.sui)];
  const isPatchAlone =
    opening.downloads.length === 1 && opening.downloads[0]!.includes('by-quilt-patch-id');

  const rows: Row[] = [
    [
      `Documents a second, class of ${whole(count)}`,
      `${speedUp.toFixed(1)}× (${perSecond.toFixed(2)} against ${baseline.perSecond.toFixed(3)})`,
      'at least 40× the baseline',
      speedUp >= 40,
    ],
    [
      "The command's CPU, against the floor",
      `${ofFloor.toFixed(2)}× (${run.commandCpuSeconds.toFixed(1)} s against ${floor.sealing.toFixed(1)} of sealing and ${floor.encoding.toFixed(1)} of encoding)`,
      'about 1.15×',
      ofFloor <= 1.15,
    ],
    [
      'Walrus storage billed',
      `${(baseline.wal / wal).toFixed(1)}× less (${(wal / 1e9).toFixed(4)} WAL each against ${(baseline.wal / 1e9).toFixed(4)})`,
      'at least 90× less',
      baseline.wal / wal >= 90,
    ],
    [
      'Sui transactions for each 1,000',
      `${whole(transactions)} (against ${whole(1000 * baseline.transactions)})`,
      'at most 40',
      transactions <= 40,
    ],
    [
      'All SUI for a credential, computation included',
      `${fees.toFixed(5)} SUI`,
      'at most 0.014',
      fees <= 0.014,
    ],
    ['Sui storage fee for a credential', `${fee.toFixed(5)} SUI`, 'at most 0.01', fee <= 0.01],
    [
      'The quote, against all SUI spent',
      `${ofBill.toFixed(2)}×`,
      'from 1× to 1.2×',
      ofBill >= 1 && ofBill <= 1.2,
    ],
    [
      `Opening one credential from a quilt of ${opening.patches}`,
      `${whole(opening.downloadedBytes)} of ${whole(opening.quiltBytes)} bytes`,
      'that patch alone',
      isPatchAlone,
    ],
  ];
  for (const { count, cores, peakBytes } of [run, wide, ...(large ? [large] : [])]) {
    rows.push([
      `Peak memory, class of ${whole(count)}, with the threads of ${cores} cores`,
      mebibytes(peakBytes),
      'under 1 GiB',
      peakBytes < 2 ** 30,
    ]);
  }
  if (large) {
    const [ratio, limit] = [large.seconds / run.seconds, (1.1 * large.count) / count];
    const measure = `Time for ${whole(large.count)} against ${whole(count)}`;
    rows.push([measure, `${ratio.toFixed(1)}×`, `at most ${limit.toFixed(1)}×`, ratio <= limit]);
  }
  return rows;
}

export function table([header = [], ...rows]: string[][]): string {
  return [header, header.map(() => '---'), ...rows]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');
}

export function archiveReport({ credentials, bytes, steps }: Archiving): string {
  const { issue, sync, restore } = steps;
  const against = (name: string, { seconds }: Counted): Row => [
    `${whole(credentials)} credentials ${name}`,
    `${seconds.toFixed(1)} s`,
    `under the ${issue.seconds.toFixed(1)} s of issuing them`,
    seconds < issue.seconds,
  ];
  const peak = Math.max(
    ...Object.values(steps)
      .slice(1)
      .map(({ peakBytes }) => peakBytes),
  );
  const rows: Row[] = [
    against('synced', sync),
    against('restored', restore),
    ['Peak memory of any archive command', mebibytes(peak), 'under 1 GiB', peak < 2 ** 30],
  ];
  const row = (name: string, of: (step: typeof issue) => string): string[] => [
    name,
    ...Object.values(steps).map(of),
  ];
  const details = table([
    ['Command', 'Issue', 'Sync', 'Sync again', `Sync ${LATE_CREDENTIALS} more`, 'Check', 'Restore'],
    row('Blobs', (it) => whole(it.blobs)),
    row('Seconds', (it) => it.seconds.toFixed(1)),
    row('Peak memory', (it) => mebibytes(it.peakBytes)),
    row('Requests to Sui', (it) => whole(it.requests.sui)),
    row('Requests to Walrus', (it) => whole(it.requests.walrus)),
    row('Requests to key servers', (it) => whole(it.requests.keyServers)),
  ]);
  return `${targetTable(rows)}\n\n${details}\n\nThe archive takes ${mebibytes(bytes)}.`;
}

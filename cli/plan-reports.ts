// A plan and its progress, for a terminal.
import { formatCoins, type BatchPlan, type BatchProgress, type ClaimValue } from '../src/index.ts';
import { note, table } from './terminal.ts';

/** A terminal's line is redrawn often. A log gets a new one now and then, and at each step. */
const REDRAW_MS = 100;
const LOG_MS = 5000;

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function rowLines({ rows, claims }: BatchPlan): string[] {
  const isName = (claim: string): boolean => rows.every((row) => row.claims[claim] === row.name);
  const varying = claims.filter(({ name, forAll }) => forAll === null && !isName(name));
  const hasPrograms = rows.some(({ program }) => program);
  return table([
    [
      'ROW',
      'SERIAL',
      'NAME',
      ...(hasPrograms ? ['PROGRAM'] : []),
      ...varying.map(({ name }) => name),
      'FILE',
      'TO',
    ],
    ...rows.map(({ row, serial, name, file, pages, address, alreadyIssued, ...made }) => [
      String(row),
      serial,
      name ?? '',
      ...(hasPrograms ? [made.program ?? ''] : []),
      ...varying.map((claim) => valueOf(made.claims[claim.name])),
      pages ? `${file} (page ${[...new Set(pages)].join(' to ')})` : file,
      made.changes ? 'to amend' : alreadyIssued ? 'already issued' : (address ?? 'a claim link'),
    ]),
  ]);
}

function valueOf(value: ClaimValue = null): string {
  if (typeof value !== 'object') return String(value);
  return value === null ? '' : `${counted(Object.keys(value).length, 'item')} (see --json)`;
}

/** Each claim that is taken from a file, beside its place there. A class that is not asked for `eachRow` has each place once. */
export function sourceLines({ rows }: BatchPlan, { eachRow = false } = {}): string[] {
  const taken = rows.flatMap(({ serial, imported = {}, sources = {} }) =>
    Object.entries(imported).map(([claim, value]) => ({
      serial,
      claim,
      value: valueOf(value),
      source: sources[claim]!,
    })),
  );
  if (taken.length === 0) return [];
  if (rows.length === 1 || eachRow) {
    const cells = taken.map(({ serial, claim, value, source }) => [serial, claim, value, source]);
    return [...table([['SERIAL', 'CLAIM', 'VALUE', 'PLACE IN THE FILE'], ...cells]), ''];
  }
  const alike = Map.groupBy(
    taken,
    ({ claim, source }) => `${claim}\n${source.replace(/\[\d+]/g, '')}`,
  );
  const cells = [...alike].map(([key, { length }]) => [String(length), ...key.split('\n')]);
  return [
    ...table([['ROWS', 'CLAIM', 'PLACE IN THE FILES (--dry-run shows each value)'], ...cells]),
    '',
  ];
}

function claimLines({ claims }: BatchPlan): string[][] {
  if (claims.length === 0) return [['Claims', 'none']];
  return claims.map(({ name, sealed, forAll }, index) => [
    index === 0 ? 'Claims' : '',
    `${name} ${forAll === null ? 'by row' : `= ${valueOf(forAll)}`} (${sealed ? 'sealed' : 'public'})`,
  ]);
}

function checkLines({ documentCheck }: BatchPlan): string[][] {
  if (!documentCheck) return [];
  const { checked, confirmed, withoutText } = documentCheck;
  const scans = withoutText > 0 ? `; ${withoutText} with no text, checked by file name alone` : '';
  return [
    [
      'Documents',
      `${checked} checked by their text, of which ${confirmed} name their student${scans}`,
    ],
  ];
}

export function planLines(plan: BatchPlan): string[] {
  const { rows, columns, ignoredColumns, toIssue, toAmend, transactions } = plan;
  const linked = rows.filter(({ address, alreadyIssued }) => !address && !alreadyIssued).length;
  const read = columns.map(([header, field]) =>
    header === field ? field : `${header} = ${field}`,
  );
  const subject =
    columns.length > 0
      ? [
          ['Columns', read.join(', ')],
          ['Ignored columns', ignoredColumns.join(', ') || 'none'],
        ]
      : [studentRow(plan)];
  return table([
    ...subject,
    ...claimLines(plan),
    ...checkLines(plan),
    [
      'To issue',
      `${toIssue} of ${counted(rows.length, 'row')} as ${plan.kind}, ${linked} by claim link`,
    ],
    ...(toAmend > 0 ? [['To amend', String(toAmend)]] : []),
    ['Storage', `${counted(plan.quilts, 'upload')} for ${counted(plan.epochs, 'epoch')}`],
    ['Transactions', String(transactions)],
    costRow(plan),
  ]);
}

/** For one document: whose it will be, and what that costs. */
export function costLines(plan: BatchPlan): string[] {
  return table([studentRow(plan), costRow(plan)]);
}

export function changeLines({ rows }: BatchPlan): string[] {
  const changed = rows.flatMap(({ serial, changes = [] }) =>
    changes.map(({ what, was, now }) => [serial, what, was ?? '(none)', now ?? '(none)']),
  );
  return changed.length > 0
    ? ['', ...table([['SERIAL', 'CHANGE', 'OLD', 'NEW'], ...changed]), '']
    : [];
}

export function dryRunVerdict({ shortfall }: BatchPlan): string {
  return shortfall ?? 'Nothing was issued or paid for.';
}

/** JSON has no big integers. */
export function costOf({ cost }: Pick<BatchPlan, 'cost'>): { sui: string; wal: string } {
  return { sui: String(cost.sui), wal: String(cost.wal) };
}

function studentRow({ kind, rows: [row] }: BatchPlan): string[] {
  const { serial, name, program, replaces, follows, belongsTo, address } = row!;
  const what = [
    kind,
    program,
    replaces ? `in place of ${replaces}` : follows && `the next after ${follows}`,
    belongsTo && `belonging to ${belongsTo}`,
  ];
  const student = `${[serial, name].filter(Boolean).join(', ')} (${what.filter(Boolean).join(', ')})`;
  return ['For', address ? `${student}, at ${address}` : student];
}

export function costRow({ cost }: Pick<BatchPlan, 'cost'>): string[] {
  return ['Cost', `about ${formatCoins(cost.sui)} SUI and ${formatCoins(cost.wal)} WAL`];
}

export class ProgressLine {
  #shownAt = Date.now();
  #step = 'checking';
  #isOpen = false;

  readonly show = (progress: BatchProgress): void => {
    const { isTTY, columns } = process.stderr;
    const isDue = Date.now() - this.#shownAt >= (isTTY ? REDRAW_MS : LOG_MS);
    if (!isDue && progress.step === this.#step) return;
    [this.#shownAt, this.#step, this.#isOpen] = [Date.now(), progress.step, isTTY];
    if (isTTY) process.stderr.write(`\r${describe(progress).slice(0, columns - 1)}\x1b[K`);
    else note(describe(progress));
  };

  clear(): void {
    if (this.#isOpen) process.stderr.write('\r\x1b[K');
    this.#isOpen = false;
  }
}

function describe({ step, done, sealed, total, remainingMs }: BatchProgress): string {
  if (step === 'checking') return `Checked ${done} of ${total}`;
  if (step === 'pricing') return `Priced ${done} of ${total}`;
  const left = remainingMs === null ? '' : `, about ${roughly(remainingMs)} left`;
  return `Sealed ${sealed} and issued ${done} of ${total} (${step})${left}`;
}

function roughly(ms: number): string {
  return ms < 90_000 ? `${Math.ceil(ms / 1000)} s` : `${Math.round(ms / 60_000)} min`;
}

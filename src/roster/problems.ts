import { SheepskinError, type ErrorCode } from '../base/errors.ts';

const MAX_ROWS_NAMED = 8;
/** `problems` has them all, however many there are. */
const MAX_LINES = 200;

export interface RowProblem {
  /** As a spreadsheet numbers it: titles, headers and empty rows count. */
  row: number;
  code: ErrorCode;
  message: string;
}

/** Every reason why a roster cannot be issued. Its message lists them, one to a line. */
export class RosterError extends SheepskinError {
  readonly problems: RowProblem[];

  constructor(found: RowProblem[]) {
    const problems = found.toSorted((a, b) => a.row - b.row);
    const refusal = (['out_of_scope', 'already_issued'] as const).find((code) =>
      problems.every((problem) => problem.code === code),
    );
    const count = problems.length === 1 ? 'a problem' : `${problems.length} problems`;
    const lines = linesOf(problems);
    super(
      refusal ?? 'invalid_roster',
      [`The roster has ${count}. Nothing was issued or paid for.`, ...lines].join('\n'),
    );
    this.problems = problems;
  }
}

/** A cause that many rows share is said once. */
function linesOf(problems: RowProblem[]): string[] {
  const causes = Map.groupBy(problems, ({ message }) => message);
  const lines = problems.flatMap((problem) => {
    const alike = causes.get(problem.message)!;
    const line = `Row ${problem.row}: ${problem.message}`;
    if (alike.length <= MAX_ROWS_NAMED) return line;
    return problem === alike[0] ? line + likewise(alike.slice(1)) : [];
  });
  const more = lines.length > MAX_LINES ? [`And ${lines.length - MAX_LINES} more.`] : [];
  return [...lines.slice(0, MAX_LINES), ...more];
}

/** Does not stop the run. */
export interface RosterWarning {
  row: number | null;
  code?: string;
  message: string;
}

/** Gathers problems, so that an office hears of them all at once. */
export class Problems {
  readonly warnings: RosterWarning[] = [];
  readonly found: RowProblem[] = [];
  /** The codes of each row's problems and warnings, also where one message speaks for many. */
  readonly codes = new Map<number, string[]>();
  /** For one document and no roster. Its first problem is thrown as it is. */
  readonly isAlone: boolean;

  constructor({ isAlone = false } = {}) {
    this.isAlone = isAlone;
  }

  add(row: number, message: string, code: ErrorCode = 'invalid_roster'): void {
    if (this.isAlone) throw new SheepskinError(code, message);
    this.found.push({ row, code, message });
    this.#mark(row, code);
  }

  warn(row: number | null, code: string, message: string): void {
    this.warnings.push({ row: this.isAlone ? null : row, code, message });
    if (row !== null) this.#mark(row, code);
  }

  /** One warning for a cause that many rows may share. `describe` speaks of the first. */
  warnOnce<T extends { row: number }>(
    rows: T[],
    code: string,
    describe: (first: T) => string,
  ): void {
    const [first, ...others] = rows;
    if (first) this.warn(first.row, code, describe(first) + likewise(others));
    for (const { row } of others) this.#mark(row, code);
  }

  /** Notes a mistake or a refusal. An outage says nothing about the row, so it is thrown on. */
  note(row: number, error: unknown): undefined {
    if (this.isAlone || !(error instanceof SheepskinError) || error.kind === 'unavailable')
      throw error;
    this.add(row, error.message, error.code);
  }

  /** Gives `undefined` if `read` finds fault with the row. */
  attempt<T>(row: number, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      return this.note(row, error);
    }
  }

  throwIfAny(): void {
    if (this.found.length > 0) throw new RosterError(this.found);
  }

  #mark(row: number, code: string): void {
    this.codes.set(row, [...(this.codes.get(row) ?? []), code]);
  }
}

export function likewise(others: { row: number }[]): string {
  if (others.length === 0) return '';
  const named = others.slice(0, MAX_ROWS_NAMED).map(({ row }) => row);
  const more = others.length > named.length ? ` and ${others.length - named.length} more` : '';
  return ` Likewise row${others.length > 1 ? 's' : ''} ${named.join(', ')}${more}.`;
}

export function unreadable(message: string, cause?: unknown): SheepskinError {
  return new SheepskinError('invalid_roster', message, { cause });
}

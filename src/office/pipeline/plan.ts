// What people are shown before anything is paid for.
import type { Claims, ClaimValue } from '../../claims/statements.ts';
import { lastingIn } from '../../formats/record.ts';
import type { ColumnMap } from '../../roster/options.ts';
import type { DocumentCheck } from '../../roster/ownership.ts';
import type { RosterWarning } from '../../roster/problems.ts';
import type { Cost } from '../../walrus/funds.ts';
import { shownClaims } from './claims.ts';
import type { Prepared } from './prepare.ts';
import type { Change } from './tasks.ts';

export type BatchWarning = RosterWarning;

export interface PlannedRow {
  row: number;
  serial: string;
  name: string | null;
  email: string | null;
  program?: string;
  born?: string;
  /** The credential that it is the next after, or that it belongs to, as first issued. */
  follows?: string;
  belongsTo?: string;
  file: string;
  /** Its first and last page, where it is split from a merged PDF. */
  pages?: [number, number];
  /** As an employer will see them, so a GPA is `3.70`. A list or an object stays one. */
  claims: Claims;
  /** Null for a student who gets a claim link. */
  address: string | null;
  /** Once it is issued. */
  id?: string;
  /** True if that happened before this run. */
  alreadyIssued: boolean;
  /** Only for a row that is amended. */
  changes?: Change[];
  /** The voided credential whose place it takes. */
  replaces?: string;
  /** With `import`, the claims that were taken from the file. */
  imported?: Claims;
  /** For each of those, where in the file it was read. */
  sources?: Record<string, string>;
}

export interface PlannedClaim {
  name: string;
  /** False if anyone can read it on Sui. */
  sealed: boolean;
  /** Its value, if that is the same in every row. */
  forAll: ClaimValue;
}

export interface BatchPlan {
  kind: string;
  epochs: number;
  rows: PlannedRow[];
  /** The header of each column that is read, and the field or property that it fills. */
  columns: ColumnMap;
  ignoredColumns: string[];
  /** Every claim that some row makes. */
  claims: PlannedClaim[];
  /** Null where the documents are made from the rows. */
  documentCheck: DocumentCheck | null;
  warnings: BatchWarning[];
  toIssue: number;
  toAmend: number;
  /** How many uploads there are. One of a single document is a plain blob. */
  quilts: number;
  /** Each needs a signature. */
  transactions: number;
  cost: Cost;
  /** Says what the account lacks, if it cannot pay for this. */
  shortfall: string | null;
}

export function planOf(prepared: Prepared): BatchPlan {
  const { desk, tasks, lots, quote, documentCheck, warnings, shortfall } = prepared;
  const rows = rowsOf(prepared);
  const toAmend = tasks.filter(({ amends }) => amends).length;
  return {
    kind: desk.way.kind,
    epochs: desk.epochs,
    rows,
    columns: [],
    ignoredColumns: [],
    claims: desk.way.registrar.federation.properties.flatMap(({ name, sealed }) => {
      const values = rows.map(({ claims }) => (Object.hasOwn(claims, name) ? claims[name]! : null));
      if (values.every((value) => value === null)) return [];
      return { name, sealed, forAll: values.every((it) => it === values[0]) ? values[0]! : null };
    }),
    documentCheck,
    warnings,
    toIssue: tasks.length - toAmend,
    toAmend,
    quilts: lots.length,
    transactions: quote.transactions,
    cost: quote.cost,
    shortfall,
  };
}

export function rowsOf({ desk, entries, existing, tasks }: Prepared): PlannedRow[] {
  const { properties } = desk.way.registrar.federation;
  const byEntry = new Map(tasks.map((task) => [task.entry, task]));
  return entries.map((entry) => {
    const { row, serial, name, email = null, source, imported, sources } = entry;
    const task = byEntry.get(entry);
    const credential = existing.get(entry);
    const replaces = task?.replaces?.id ?? credential?.replaces;
    return {
      row,
      serial,
      name: name ?? entry.statedNames?.[0] ?? null,
      email,
      ...lastingIn(
        task?.record ?? { program: entry.program ?? undefined, born: entry.born ?? undefined },
      ),
      file: source.path,
      ...(source.pages && { pages: source.pages }),
      claims: shownClaims(task?.record.claims ?? entry.statements, properties),
      address: task?.to ?? entry.address ?? null,
      ...(credential && { id: credential.id }),
      alreadyIssued: credential !== undefined,
      ...(task?.changes && { changes: task.changes }),
      ...(replaces && { replaces }),
      ...(imported && { imported, sources }),
    };
  });
}

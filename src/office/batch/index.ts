import type { Signer } from '@mysten/sui/cryptography';
import type { Context } from '../../context.ts';
import {
  documentOf,
  run,
  type BatchPlan,
  type BatchResult,
  type RunOptions,
} from '../pipeline/index.ts';
import type { DocumentInput } from '../revisions.ts';
import { linkOwners, linkStates, type LinkOwner, type LinkState } from './link-states.ts';
import { planClass, type PlanOptions } from './roster.ts';

export { MAX_ROSTER_BYTES } from '../../roster/table.ts';
export { outlineRoster, type RosterOutline } from '../../roster/layout.ts';
export { TEMPLATE_FIELD, type ColumnMap, type RosterSetting } from '../../roster/options.ts';
export type { DocumentCheck } from '../../roster/ownership.ts';
export { RosterError, type RowProblem } from '../../roster/problems.ts';
export type {
  BatchPlan,
  BatchProgress,
  BatchResult,
  BatchWarning,
  Change,
  Findings,
  IssuedRow,
  PlannedClaim,
  PlannedRow,
  Pool,
  RunOptions,
  SealingJob,
} from '../pipeline/index.ts';
export type { LinkOwner, LinkState } from './link-states.ts';
export { claimLinksCsv } from './mail-merge.ts';
export type { Inspector, PlanOptions } from './roster.ts';
export type { DocumentMaker } from './forms.ts';
export type { DocumentSource } from './sources.ts';

/** Issues a whole class from a roster and its documents, and runs the plan of any way in. */
export class Batch {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  /** Checks every row and pays nothing. A `RosterError` lists all that is wrong. */
  plan(options: PlanOptions): Promise<BatchPlan> {
    return planClass(this.#context, options);
  }

  /** What a row of a plan would be issued, to look at first. */
  document({ plan, row }: { plan: BatchPlan; row: number }): Promise<Required<DocumentInput>> {
    return documentOf(this.#context, plan, row);
  }

  /** All of them in turn, each under a file name of its own, as to keep those that a form gave. */
  async *documents({ plan }: { plan: BatchPlan }): AsyncGenerator<Required<DocumentInput>> {
    const taken = new Set<string>();
    for (const { row } of plan.rows) {
      const document = await documentOf(this.#context, plan, row);
      const name = taken.has(document.name.toLowerCase())
        ? `row ${row} ${document.name}`
        : document.name;
      taken.add(name.toLowerCase());
      yield { ...document, name };
    }
  }

  /** Safe to repeat after any failure. With a durable journal, that holds across restarts too. */
  run(options: RunOptions): Promise<BatchResult> {
    return run(this.#context, options);
  }

  /** Whether each claim link can still be used. It needs no key, and sends no link anywhere. */
  linkStates(links: string[]): Promise<LinkState[]> {
    return linkStates(this.#context, links);
  }

  /** Whose each claim link is, or null where the signer cannot read that office's records. */
  linkOwners(options: { signer: Signer; links: string[] }): Promise<(LinkOwner | null)[]> {
    return linkOwners(this.#context, options);
  }
}

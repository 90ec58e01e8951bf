import type { Context } from '../context.ts';
import type { Settled } from '../institution/hierarchy.ts';
import type { IssuerOptions } from '../office/choosing.ts';
import type { Reading } from '../office/records/reading.ts';
import { readOfficeActs, type AuditOptions, type OfficeAct } from './audit.ts';
import { doubtfulLinks, type DoubtfulLink } from './links.ts';
import { listStaff, type ListStaffOptions, type Person } from './list.ts';
import {
  addStaff,
  clearAlarm,
  removeStaff,
  type AddStaffOptions,
  type PersonOptions,
  type RemoveStaffOptions,
  type StaffAdded,
  type StaffRemoved,
} from './members.ts';
import { searchLockOf, type SearchLock } from './searches.ts';

export { actsCsv, type AuditOptions, type OfficeAct } from './audit.ts';
export type { CredentialAct, HistoryEvent, HistoryOptions } from './history.ts';
export type { DoubtfulLink } from './links.ts';
export type { ListStaffOptions, Person } from './list.ts';
export type {
  AddStaffOptions,
  PersonOptions,
  RemoveStaffOptions,
  StaffAdded,
  StaffRemoved,
} from './members.ts';
export type { SearchLock };

/** The people who work in an office. Its ancestors add and remove them. */
export class Staff {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  /** For someone who works there already, it changes the label or the role. */
  add(options: AddStaffOptions): Promise<StaffAdded> {
    return addStaff(this.#context, options);
  }

  /** With `compromisedSince`, it also settles every credential that the theft touches. */
  remove(options: RemoveStaffOptions): Promise<StaffRemoved> {
    return removeStaff(this.#context, options);
  }

  /** Clears the theft of someone's key as a false alarm. */
  reinstate(options: PersonOptions): Promise<Settled> {
    return clearAlarm(this.#context, options);
  }

  list(options: ListStaffOptions): Promise<Person[]> {
    return listStaff(this.#context, options);
  }

  /** The unused claim links of the signer's offices that a theft has ended, or that a leaver may know. `claimLinks` replaces them. */
  doubtfulLinks(options: Reading & IssuerOptions): Promise<DoubtfulLink[]> {
    return doubtfulLinks(this.#context, options);
  }

  /** What was done in the signer's offices in a period. `actsCsv` writes it for an auditor. */
  acts(options: AuditOptions): Promise<OfficeAct[]> {
    return readOfficeActs(this.#context, options);
  }

  /** Encrypts a search for the office's people, so that it can be sent to a colleague in a link. */
  searchLock(options: IssuerOptions): Promise<SearchLock> {
    return searchLockOf(this.#context, options);
  }
}

// An office's students, by serial and by account.
import { studentKey } from '../../roster/serials.ts';
import type { Listed, Summary } from './listed.ts';
import type { StudentNote } from './notes.ts';
import { personOf, type Hold, type Person } from './person.ts';

export class Register {
  readonly summaries: Summary[];
  /** Those that count. */
  readonly notes: StudentNote[];
  readonly #summaries: Map<string | undefined, Summary[]>;
  readonly #notes: Map<string, StudentNote[]>;
  readonly #people = new Map<string, Person>();
  #byAccount?: Map<string | null, Person[]>;

  constructor(summaries: Summary[], notes: StudentNote[]) {
    this.summaries = summaries;
    this.notes = notes;
    this.#summaries = Map.groupBy(summaries, ({ serial }) => serial && studentKey(serial));
    this.#notes = Map.groupBy(notes, ({ serial }) => studentKey(serial));
  }

  /** A serial that the office does not know gives someone with nothing. */
  get(serial: string): Person {
    const key = studentKey(serial);
    const person =
      this.#people.get(key) ??
      personOf(serial, this.#summaries.get(key) ?? [], this.#notes.get(key) ?? []);
    this.#people.set(key, person);
    return person;
  }

  /** Those whose confirmed account it is. One student may have had two serials. */
  at(address: string): Person[] {
    this.#byAccount ??= Map.groupBy(
      [...this.#summaries.keys()].flatMap((key) => (key ? this.get(key) : [])),
      ({ account }) => (account.state === 'confirmed' ? account.address : null),
    );
    return this.#byAccount.get(address) ?? [];
  }

  /** What stops an order from that account, or for one of these serials. */
  holdsOn(address: string, ...serials: string[]): Hold[] {
    const people = new Set([...this.at(address), ...serials.map((it) => this.get(it))]);
    return [...people].flatMap(({ holds }) => holds);
  }

  isErased({ serial, issuedAt }: { serial?: string; issuedAt: number }): boolean {
    return !!serial && this.#notes.size > 0 && issuedAt <= (this.get(serial).erasedAt ?? -1);
  }

  /** Whether that account's student has had their record erased since then. */
  isErasedAt(address: string, time: number): boolean {
    return this.notes.some(
      ({ serial, at, deed }) =>
        deed.act === 'erase_record' &&
        time <= at &&
        this.get(serial).erased.some(({ holder }) => holder === address),
    );
  }

  /** As the office is shown it. Of an erased record, only a revocation is left. */
  show(listed: Listed): Listed[] {
    if (!listed.serial) return [listed];
    if (this.isErased(listed)) {
      const blank = { name: null, claims: {}, program: undefined, born: undefined };
      return listed.verdict === 'revoked' ? [{ ...listed, ...blank }] : [];
    }
    const { name, formerNames, renamedAt, born, holds } = this.get(listed.serial);
    const bears = listed.status !== 'voided' && listed.name !== name && listed.name;
    return [
      {
        ...listed,
        ...(renamedAt !== null && { name, ...(bears && { bears }) }),
        ...(formerNames.length > 0 && { formerNames }),
        ...(born && { born }),
        ...(holds.length > 0 && { isHeld: true }),
      },
    ];
  }
}

// What the office's records add to the submissions: who each student is, and who else there is.
import { NAME_CLAIM } from '../../formats/verification.ts';
import { plainWordsOf, type Person } from '../../roster/mentions.ts';
import { isSameName, type Recipient } from '../../roster/ownership.ts';
import type { Problems } from '../../roster/problems.ts';
import { plainSerial, studentKey } from '../../roster/serials.ts';
import type { Summary } from '../records/listed.ts';
import type { Register } from '../records/register.ts';
import type { Submission, Way } from './way.ts';

type Recorded = Summary & { serial: string };

export function recognise(
  submissions: Submission[],
  register: Register,
  way: Way,
  problems: Problems,
): { students: Submission[]; others: Person[] } {
  const records = register.summaries.filter(
    (it): it is Recorded => it.serial !== undefined && !register.isErased(it),
  );
  const bySerial = Map.groupBy(records, ({ serial }) => studentKey(serial));
  // A voided credential may have gone to the wrong person.
  const standing = records.filter(({ status }) => status !== 'voided');
  const byHolder = Map.groupBy(standing, ({ holder }) => holder);
  const byName = Map.groupBy(way.amends ? standing : [], ({ name }) => plainWordsOf(name ?? ''));
  const theirs = new Set<Recorded>();

  const students = submissions.map((submission): Submission => {
    const { serial, formerSerials, address, name } = submission;
    const person = register.get(serial);
    const own = bySerial.get(studentKey(serial)) ?? [];
    const held = byHolder.get(address ?? '') ?? [];
    const claimed = submission.claims[NAME_CLAIM] ?? way.claims?.[NAME_CLAIM];
    const given = [name, claimed].filter((it) => typeof it === 'string');
    // One who is given no name is whoever the office knows by that serial, or at that address.
    const aliases = given.length > 0 ? given : namesIn(own.length > 0 ? [person, ...own] : held);
    // A second degree has another serial, but the same address or the first serial within it.
    const related = [
      ...held,
      ...serial.split(/[-/_ .]/).flatMap((it) => bySerial.get(studentKey(it)) ?? []),
    ];
    const recognised = new Set([
      ...own,
      ...formerSerials.flatMap((former) => bySerial.get(studentKey(former.serial)) ?? []),
      ...related.filter(({ name }) => name && aliases.some((it) => isSameName(it, name))),
    ]);
    for (const record of recognised) theirs.add(record);

    const ofKind = own.filter(({ kind }) => kind === way.kind);
    const issued = [...ofKind, ...person.erased.filter(({ kind }) => kind === way.kind)];
    const spellings = [...new Set(issued.map((it) => it.serial!))].filter((it) => it !== serial);
    const amended =
      way.amends &&
      (own.find(({ id }) => id === submission.credential?.id) ??
        ofKind.findLast(({ status }) => status !== 'voided'));
    if (!amended && held.some(({ recovery, holder }) => recovery && recovery.to !== holder)) {
      const message = `A recovery is moving credentials away from ${address}, so its key may be lost or stolen.`;
      problems.warn(submission.row, 'address_in_recovery', message);
    }
    // An order brings no name of its own, nor need a later term, and a correction follows a change of name.
    const isForKnown =
      way.update || (address === undefined && !submission.orLink && !submission.credential);
    const isNamed =
      given.length === 0 && (amended ? person.renamedAt !== null : submission.order || isForKnown);
    const hasClaim = (amended ? [amended] : own).some(({ claims }) => NAME_CLAIM in claims);
    const named: Submission = isNamed
      ? {
          ...submission,
          name: person.name,
          claimsName: submission.claimsName || (hasClaim && !submission.drop?.includes(NAME_CLAIM)),
        }
      : submission;
    return {
      ...named,
      aliases,
      mixUp: amended ? takenName(given, amended, byName) : takenAddress(held, recognised),
      statedNames: amended
        ? namesAfter(named, isNamed ? [person.name!] : given, amended)
        : undefined,
      formerSerials: [
        ...formerSerials,
        ...spellings.map((it) => ({ serial: it, isSameCell: plainSerial(it) === serial })),
      ],
    };
  });

  const others = new Map<string, Person>();
  for (const record of records) {
    const key = JSON.stringify([studentKey(record.serial), record.name]);
    if (!theirs.has(record)) others.set(key, personOf(record));
  }
  return { students, others: [...others.values()] };
}

/** A sort that left one column behind gives each row a classmate's name, and a form then draws it. */
function takenName(
  given: string[],
  amended: Recorded,
  byName: Map<string, Recorded[]>,
): Recipient['mixUp'] {
  const before = [amended.name, amended.claims[NAME_CLAIM]].filter((it) => typeof it === 'string');
  const other = given
    .map(plainWordsOf)
    .filter((name) => name && before.length > 0 && !before.map(plainWordsOf).includes(name))
    .flatMap((name) => byName.get(name) ?? [])
    .find(
      (it) => studentKey(it.serial) !== studentKey(amended.serial) && it.holder !== amended.holder,
    );
  return other && { of: 'name', other: personOf(other) };
}

/** The office knows this student, and knows the address only as another's. */
function takenAddress(held: Recorded[], theirs: Set<Recorded>): Recipient['mixUp'] {
  const other = held.find(({ name }) => name);
  const isMixUp = other && namesIn([...theirs]).length > 0 && !held.some((it) => theirs.has(it));
  return isMixUp ? { of: 'address', other: personOf(other) } : undefined;
}

/** The names that a credential states once it is amended. */
function namesAfter(submission: Submission, given: string[], amended: Recorded): string[] {
  const { claims, claimsName, name, drop = [] } = submission;
  const isRestated = NAME_CLAIM in claims || (claimsName && name !== null);
  if (isRestated || drop.includes(NAME_CLAIM)) return given;
  const kept = [name ?? amended.name, amended.claims[NAME_CLAIM]];
  return kept.filter((it) => typeof it === 'string');
}

function namesIn(records: Pick<Summary, 'name'>[]): string[] {
  return [...new Set(records.flatMap(({ name }) => name ?? []))];
}

function personOf({ serial, name = null }: Recorded): Person {
  return { serial, name, formerSerials: [] };
}

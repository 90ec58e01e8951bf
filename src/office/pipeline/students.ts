// What the office's records add to the submissions: who each student is, and who else there is.
import { NAME_CLAIM } from '../../formats/verification.ts';
import type { Person } from '../../roster/mentions.ts';
import { plainSerial } from '../../roster/serials.ts';
import type { Summary } from '../records/listed.ts';
import type { Submission, Way } from './way.ts';

type Recorded = Summary & { serial: string };

export function recognise(
  submissions: Submission[],
  summaries: Summary[],
  way: Way,
): { students: Submission[]; others: Person[] } {
  const records = summaries.filter((it): it is Recorded => it.serial !== undefined);
  const bySerial = Map.groupBy(records, ({ serial }) => keyOf(serial));
  // A voided credential may have gone to the wrong person.
  const byHolder = Map.groupBy(
    records.filter(({ status }) => status !== 'voided'),
    ({ holder }) => holder,
  );
  const theirs = new Set<Recorded>();

  const students = submissions.map((submission): Submission => {
    const { serial, formerSerials, address, name } = submission;
    const own = bySerial.get(keyOf(serial)) ?? [];
    const held = byHolder.get(address ?? '') ?? [];
    const claimed = submission.claims[NAME_CLAIM] ?? way.claims?.[NAME_CLAIM];
    const given = [name, claimed].filter((it) => typeof it === 'string');
    // One who is given no name is whoever the office knows by that serial, or at that address.
    const aliases = given.length > 0 ? given : namesIn(own.length > 0 ? own : held);
    for (const record of [
      ...own,
      ...formerSerials.flatMap((former) => bySerial.get(keyOf(former.serial)) ?? []),
      ...held.filter((it) => it.name && given.includes(it.name)),
    ]) {
      theirs.add(record);
    }

    const ofKind = own.filter(({ kind }) => kind === way.kind);
    const spellings = [...new Set(ofKind.map((it) => it.serial))].filter((it) => it !== serial);
    const amended =
      way.amends &&
      (own.find(({ id }) => id === submission.credential?.id) ??
        ofKind.find(({ status }) => status !== 'voided'));
    return {
      ...submission,
      // An order brings no name of its own.
      name: submission.order && given.length === 0 ? (namesIn(own).at(-1) ?? null) : name,
      aliases,
      statedNames: amended ? namesAfter(submission, given, amended) : undefined,
      formerSerials: [
        ...formerSerials,
        ...spellings.map((it) => ({ serial: it, isSameCell: plainSerial(it) === serial })),
      ],
    };
  });

  const others = new Map<string, Person>();
  for (const record of records) {
    const { serial, name = null } = record;
    const person = { serial, name, formerSerials: [] };
    if (!theirs.has(record)) others.set(JSON.stringify([keyOf(serial), name]), person);
  }
  return { students, others: [...others.values()] };
}

/** The names that a credential states once it is amended. */
function namesAfter(submission: Submission, given: string[], amended: Recorded): string[] {
  const { claims, claimsName, name, drop = [] } = submission;
  const isRestated = NAME_CLAIM in claims || (claimsName && name !== null);
  if (isRestated || drop.includes(NAME_CLAIM)) return given;
  const kept = [name ?? amended.name, amended.claims[NAME_CLAIM]];
  return kept.filter((it) => typeof it === 'string');
}

function namesIn(records: Recorded[]): string[] {
  return [...new Set(records.flatMap(({ name }) => name ?? []))];
}

function keyOf(serial: string): string {
  return plainSerial(serial).toLowerCase();
}

// A serial can be read better than it once was: #1042 as 1042, or a roster by another column. A
// student who was issued under the old reading keeps that serial, and is not issued a second time.
import { equalBytes } from '../../base/bytes.ts';
import { quote } from '../../base/input.ts';
import type { Context } from '../../context.ts';
import type { OfficeRecord } from '../../formats/record.ts';
import type { UnlockedOffice } from '../../institution/office-secrets.ts';
import { contains, isOneWord } from '../../roster/name-columns.ts';
import type { Problems } from '../../roster/problems.ts';
import { groupsOf } from '../../sui/parts.ts';
import { findIssued } from '../earlier.ts';
import { readRecords } from '../registrar.ts';
import type { Entry } from './entries.ts';

const LOOKED_UP_AT_ONCE = 500;

export async function keepFormerSerials(
  context: Context,
  offices: UnlockedOffice[],
  entries: Entry[],
  kind: string,
  problems: Problems,
): Promise<void> {
  const formers = entries
    .filter(({ credential, order }) => !credential && !order)
    .flatMap((entry) => entry.formerSerials.map((it) => ({ ...it, entry })));
  /** The records of each serial's credential, or `undefined` where it has none. */
  const recordsOf = async (serials: string[]): Promise<(OfficeRecord[] | undefined)[]> => {
    const found = await findIssued(context, offices, kind, serials);
    return Promise.all(
      found.map(
        async (it) =>
          it && (await readRecords(offices, it)).filter((record) => record !== undefined),
      ),
    );
  };

  const kept = new Map<Entry, string>();
  for (const some of groupsOf(formers, LOOKED_UP_AT_ONCE)) {
    const before = await recordsOf(some.map(({ serial }) => serial));
    const theirs = some.filter(({ entry, isSameCell }, at) =>
      isSameCell ? before[at] : before[at]?.some((it) => isOfOneStudent(it, entry)),
    );
    const now = await recordsOf(theirs.map(({ entry }) => entry.serial));
    for (const [at, { entry, serial }] of theirs.entries()) {
      // Where the columns overlap, the new serial may be the one that a classmate was issued under.
      const hasNew = now[at]?.some((it) => mayHaveOneName(it, entry));
      if (!hasNew && !kept.has(entry)) kept.set(entry, serial);
    }
  }

  const rows = [...kept].map(([entry, former]) => ({ ...entry, former }));
  problems.warnOnce(
    rows,
    'former_serial',
    ({ serial, former }) =>
      `The serial reads ${quote(serial)}, but it was issued as ${quote(former)}, which it keeps.`,
  );
  for (const [entry, serial] of kept) entry.serial = serial;
}

function isOfOneStudent(issued: OfficeRecord, wanted: Entry): boolean {
  const { name, digest } = issued;
  const isNamed =
    name !== null && wanted.name !== null && (name === wanted.name || !isOneWord(name));
  return equalBytes(digest, wanted.document.digest) || (isNamed && mayHaveOneName(issued, wanted));
}

/** The name may have been read short then, too. */
function mayHaveOneName({ name: then }: OfficeRecord, { name: now }: Entry): boolean {
  return then === null || now === null || contains(now, then);
}

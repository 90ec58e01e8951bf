// One student, put together from their credentials' records and the office's notes. Nothing is stored
// of the whole, so it needs no migration, and follows whenever a theft is dated or cleared.
import { SheepskinError } from '../../base/errors.ts';
import { quote } from '../../base/input.ts';
import { accountOf, type Account } from './account.ts';
import type { Summary } from './listed.ts';
import type { StudentNote } from './notes.ts';

export interface Hold {
  reason: string;
  since: number;
}

export interface Person {
  serial: string;
  name: string | null;
  /** Oldest first. */
  formerNames: string[];
  /** As their credentials have it. */
  spellings: string[];
  /** When the office last changed the name throughout. */
  renamedAt: number | null;
  born: string | null;
  account: Account;
  holds: Hold[];
  erasedAt: number | null;
  /** Oldest first. */
  credentials: Summary[];
  /** Those from before the erasure. They are shown to nobody, and only keep one from being issued again. */
  erased: Summary[];
}

export function personOf(serial: string, summaries: Summary[], all: StudentNote[]): Person {
  const sorted = all.toSorted((a, b) => a.at - b.at);
  const erasure = sorted.findLastIndex(({ deed }) => deed.act === 'erase_record');
  const erasedAt = sorted[erasure]?.at ?? null;
  const notes = sorted.slice(erasure + 1);
  const { credentials = [], erased = [] } = Object.groupBy(
    summaries.toSorted((a, b) => a.issuedAt - b.issuedAt),
    ({ issuedAt }) => (issuedAt > (erasedAt ?? -1) ? 'credentials' : 'erased'),
  );
  const sound = credentials.filter(
    (it) => it.status !== 'voided' && it.verdict !== 'issuer_compromised',
  );
  const account = accountOf(credentials, notes);
  // A slip can put a stranger's credential under the serial, so the account's own are believed first.
  const theirs = sound.filter(
    ({ holder }) => account.state === 'confirmed' && holder === account.address,
  );
  const telling = [theirs, sound].find(({ length }) => length > 0) ?? credentials.slice(-1);
  return {
    serial: summaries[0]?.serial ?? serial,
    ...namesOf(telling, notes),
    spellings: telling.flatMap(({ name }) => name ?? []),
    born: telling.findLast(({ born }) => born)?.born ?? null,
    account,
    holds: holdsOf(notes),
    erasedAt,
    credentials,
    erased,
  };
}

/** Until a change of name, the newest credential has it. After one, only correcting that name changes it. */
function namesOf(
  credentials: Summary[],
  notes: StudentNote[],
): Pick<Person, 'name' | 'formerNames' | 'renamedAt'> {
  const events: { name: string; at: number; was?: string; isRename?: true }[] = [
    ...credentials.flatMap(({ facts: { names } }) =>
      names.map(([name, at], index) => ({ name, at, was: names[index - 1]?.[0] })),
    ),
    ...notes.flatMap(({ at, deed }) =>
      deed.act === 'rename' ? { name: deed.name, at, isRename: true as const } : [],
    ),
  ].sort((a, b) => a.at - b.at);

  const [used, former] = [new Set<string>(), new Set<string>()];
  let name: string | null = null;
  let renamedAt: number | null = null;
  for (const { name: next, at, was, isRename } of events) {
    if (isRename) used.forEach((it) => former.add(it));
    if (was) former.add(was);
    if (isRename) renamedAt = at;
    if (isRename || renamedAt === null || was === name) name = next;
    used.add(next);
  }
  return { name, formerNames: [...former].filter((it) => it !== name), renamedAt };
}

function holdsOf(notes: StudentNote[]): Hold[] {
  let holds: Hold[] = [];
  for (const { at, deed } of notes) {
    if (deed.act === 'hold' && !holds.some(({ reason }) => reason === deed.reason))
      holds.push({ reason: deed.reason, since: at });
    if (deed.act === 'release')
      holds = holds.filter(({ reason }) => reason !== (deed.reason ?? reason));
  }
  return holds;
}

export function checkNoHold(holds: Hold[]): void {
  if (holds.length === 0) return;
  const reasons = holds.map(({ reason }) => quote(reason)).join(', ');
  const message = `This student's record has a hold: ${reasons}. The order waits until a registrar releases that.`;
  throw new SheepskinError('wrong_state', message, { details: { reason: 'on_hold' } });
}

// Whether an entry is of the student whom the office knows by its serial, and so whose account it goes to.
import { SheepskinError } from '../../base/errors.ts';
import { quote } from '../../base/input.ts';
import type { Warning } from '../../base/options.ts';
import { NAME_CLAIM } from '../../formats/verification.ts';
import { plainWordsOf } from '../../roster/mentions.ts';
import { via } from '../../roster/options.ts';
import { mayMismatch, isSameName, type OwnershipOptions } from '../../roster/ownership.ts';
import type { Person } from '../records/person.ts';
import type { Entry } from './entries.ts';
import type { Task } from './tasks.ts';

const DOUBTS = {
  none: undefined,
  confirmed: undefined,
  moved:
    "This student's credentials have moved to another account, which the office has yet to confirm.",
  recovering:
    "This student's credentials are being recovered, so the office has to confirm their account again.",
};

/** Null stands for a claim link. */
export function recipientOf(
  entry: Entry,
  person: Person,
  options: OwnershipOptions,
): { to: string | null; warnings: Warning[] } {
  const { address, orLink } = entry;
  const { account } = person;
  const mismatch = mismatchOf(entry, person);
  if (address) {
    const isOther =
      account.state === 'confirmed' && account.address !== address && !mismatch && !entry.mixUp;
    const message = `The office had confirmed ${account.address} as this student's account. This goes to ${address}, and so will what is issued later.`;
    return { to: address, warnings: isOther ? [{ code: 'other_account', message }] : [] };
  }
  if (address === null && !orLink) return { to: null, warnings: [] };
  if (account.state === 'confirmed' && (!mismatch || mayMismatch(options, entry))) {
    const message = `${mismatch} This goes to that student's account all the same.`;
    return { to: account.address, warnings: mismatch ? [{ code: 'wrong_document', message }] : [] };
  }

  const doubt = account.state !== 'none' && (mismatch ?? DOUBTS[account.state]);
  if (orLink) {
    const message = `${doubt} So this gets a claim link.`;
    return { to: null, warnings: doubt ? [{ code: 'account_unconfirmed', message }] : [] };
  }
  if (doubt)
    throw new SheepskinError(
      'identity_unconfirmed',
      `${doubt} Make sure whose it is, and give the address.`,
    );
  throw new SheepskinError(
    'invalid_address',
    "Give the student's address, or `to: null` for a claim link.",
  );
}

/** A student system that lags behind must not bring a former name back, nor a slip give a stranger the next term. */
export function checkNamed(
  { entry, record, amends }: Pick<Task, 'entry' | 'record' | 'amends'>,
  person: Person,
  options: OwnershipOptions,
): void {
  const isFormer =
    person.renamedAt !== null &&
    record.name !== null &&
    plainWordsOf(record.name) !== plainWordsOf(person.name ?? '') &&
    person.formerNames.some((it) => plainWordsOf(it) === plainWordsOf(record.name!));
  const fault = isFormer
    ? `${quote(record.name!)} is a former name of this student, who is ${quote(person.name!)}.`
    : record.follows && !amends && mismatchOf(entry, person);
  if (!fault || mayMismatch(options, entry)) return;
  const remedy = `If it is right all the same, say so ${via(options, 'allow-mismatch')}.`;
  throw new SheepskinError('wrong_document', `${fault} ${remedy}`);
}

function mismatchOf(entry: Entry, person: Person): string | undefined {
  const stated = entry.statements.find(({ property }) => property === NAME_CLAIM)?.value;
  const name = entry.name ?? (typeof stated === 'string' ? stated : null);
  const known = [person.name ?? [], person.spellings].flat();
  const lead = `The office knows the serial ${quote(entry.serial)} as`;
  if (
    name &&
    known.length > 0 &&
    !known.includes(name) &&
    !known.some((it) => isSameName(it, name))
  )
    return `${lead} ${quote(known[0]!)}, and not as ${quote(name)}. If their name has changed, change it in their record first.`;
  if (entry.born && person.born && entry.born !== person.born)
    return `${lead} someone born on ${person.born}, and not on ${entry.born}.`;
  return undefined;
}

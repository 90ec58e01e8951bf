// Whom an address seems to be for, by the name or serial in it. Where nothing records a student's
// address, or the roster was out of order already, that is the only sign of a sorted column.
import { fold } from '../../src/base/fold.ts';
import { serialKey } from '../../src/office/batch/row-check.ts';
import { studentOfRow } from '../../src/roster/programs.ts';
import type { Recipient } from './recipients.ts';

/** A shorter name counts only as a word of the address, or after an initial: Ann is not in joanna@. */
const SHORTEST_INSIDE = 5;
const SHORTEST_NAME = 3;
/** A shorter number may be a year of birth. */
const SHORTEST_SERIAL = 5;
/** A word that so many share tells nobody apart. */
const TOO_COMMON = 500;
const LONGEST_MAILBOX = 64;
/** One address may have a classmate's name by chance. A ring of them, or a chain this long, has not. */
const CHAIN = 4;

/** For each row whose address fits one student better than any other, that student's row. */
export function addresseesOf(recipients: Recipient[]): Map<Recipient, Recipient> {
  const students = [...Map.groupBy(recipients, studentOfRow).values()].map(([first]) => first!);
  const byWord = Map.groupBy(
    students.flatMap((student) => wordsOfStudent(student).map((word) => ({ word, student }))),
    ({ word }) => word,
  );
  const addressees = new Map<Recipient, Recipient>();
  for (const recipient of recipients) {
    const scores = new Map<Recipient, number>();
    for (const word of wordsOfAddress(recipient.email)) {
      const bearers = byWord.get(word) ?? [];
      for (const { student } of bearers.length < TOO_COMMON ? bearers : [])
        scores.set(student, (scores.get(student) ?? 0) + word.length);
    }
    const [best, next] = [...scores].sort((a, b) => b[1] - a[1]);
    if (!best || best[1] === next?.[1]) continue;
    addressees.set(
      recipient,
      studentOfRow(best[0]) === studentOfRow(recipient) ? recipient : best[0],
    );
  }
  return addressees;
}

/** Whether its address names a student whose own row's address names another, and so on. */
export function isInChain(recipient: Recipient, addressees: Map<Recipient, Recipient>): boolean {
  let at = recipient;
  for (let step = 0; step < CHAIN; step++) {
    const next = addressees.get(at);
    if (!next || next === at) return false;
    at = next;
  }
  return true;
}

function wordsOfStudent({ name, serial }: Recipient): string[] {
  const names = fold(name ?? '').match(/\p{L}+/gu) ?? [];
  const numbers = serial.match(/\d+/g) ?? [];
  return [
    ...new Set(names.filter((it) => it.length >= SHORTEST_NAME)),
    ...numbers.filter((it) => it.length >= SHORTEST_SERIAL).map(serialKey),
  ];
}

function wordsOfAddress(email: string): Set<string> {
  const mailbox = fold(email.split('@')[0]!).slice(0, LONGEST_MAILBOX);
  const words = new Set(mailbox.match(/\d+/g)?.map(serialKey));
  for (const letters of mailbox.match(/\p{L}+/gu) ?? []) {
    words.add(letters).add(letters.slice(1));
    for (let start = 0; start < letters.length; start++) {
      for (let end = start + SHORTEST_INSIDE; end <= letters.length; end++)
        words.add(letters.slice(start, end));
    }
  }
  return words;
}

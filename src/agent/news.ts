// What graduates are due to hear. It is worked out afresh from the office's records, and each message has
// a key by which it is sent once.
import { formatDate, kindInWords } from '../formats/wording.ts';
import { messageKey, type Letter } from '../office/mail/letters.ts';
import type { Summary } from '../office/records/listed.ts';
import type { Person } from '../office/records/person.ts';
import type { Register } from '../office/records/register.ts';
import type { Order } from '../orders/model.ts';
import { addressKey } from '../roster/email.ts';
import { studentKey } from '../roster/serials.ts';
import { recoveryDueAt } from '../sui/recoveries.ts';
import type { MessageKind } from './model.ts';
import type { Report } from './reports.ts';
import { DAY_MS } from './shift.ts';

export const REMIND_AFTER_MS = 7 * DAY_MS;

export interface Due {
  keys: string[];
  about: MessageKind;
  /** The credential or the order that it is about. */
  id: string | null;
  /** Null for the office. */
  to: { person: Person; address: string } | null;
  kinds: string[];
  details: string;
  /** The letter whose link it carries. */
  letter?: Letter;
}

export interface News {
  /** The most urgent first. */
  due: Due[];
  /** When the next reminder falls due. */
  nextAt: number;
  /** The keys of the recoveries whose graduate has no address. */
  untold: string[];
}

interface Known {
  register: Register;
  letters: Letter[];
  reports: Map<string, Report>;
  declined: Order[];
  /** The agent tells nothing of what happened before it joined, but for a recovery that is still under way. */
  agent: { number: number; joinedAt: number };
  now: number;
}

export function reminderKey({ key }: Letter): string {
  return messageKey('reminder', key);
}

/** By credential, the last that was left. It takes the place of any before it. */
export function lastLetters(letters: Letter[]): Map<string, Letter> {
  return new Map(letters.map((it) => [it.id, it]));
}

export function newsOf(known: Known): News {
  const { register, letters, declined, agent } = known;
  const news: News = { due: [], nextAt: Infinity, untold: [] };
  const byId = new Map(register.summaries.map((it) => [it.id, it]));
  const byStudent = Map.groupBy(
    letters.filter(
      ({ id, at }) =>
        byId.get(id)?.serial && !register.isErased({ serial: byId.get(id)!.serial, issuedAt: at }),
    ),
    ({ id }) => register.get(byId.get(id)!.serial!),
  );
  const recovering = register.summaries.filter(({ recovery, serial }) => recovery && serial);
  for (const person of new Set(recovering.map(({ serial }) => register.get(serial!))))
    addRecoveries(news, person, byStudent.get(person) ?? []);

  const refunds = Map.groupBy(declined, ({ student }) => student);
  for (const [person, theirs] of byStudent) {
    addLetters(news, known, person, theirs);
    const to = { person, address: theirs.at(-1)!.email };
    const since = Math.max(agent.joinedAt, theirs[0]!.at);
    const lettered = new Set(theirs.flatMap(({ id, about }) => (about === 'address' ? [] : id)));
    const events = [
      ...person.credentials.flatMap((it) => eventsOf(it, lettered.has(it.id))),
      ...(person.account.state === 'confirmed'
        ? (refunds.get(person.account.address) ?? [])
        : []
      ).map(refundOf),
    ].filter(({ at }) => at >= since);
    // What one transaction did to several credentials is one piece of news.
    for (const alike of Map.groupBy(events, ({ about, at, details }) =>
      [about, at, details].join(),
    ).values()) {
      const { about, id, at, details } = alike[0]!;
      const keys = [messageKey(about, studentKey(person.serial), at)];
      news.due.push({ keys, about, id, to, kinds: alike.map(({ kind }) => kind), details });
    }
  }
  return news;
}

/** A thief who can start a recovery can change the address too, so every earlier one is told as well. */
function addRecoveries(news: News, person: Person, letters: Letter[]): void {
  const isMistyped = (letter: Letter): boolean =>
    letter.about === 'link' &&
    letters.some((it) => it.id === letter.id && it.about === 'link' && it.at > letter.at);
  const addresses = new Map(
    letters.filter((it) => !isMistyped(it)).map(({ email }) => [addressKey(email), email]),
  );
  const moving = person.credentials.filter(
    ({ recovery, status, verdict }) => recovery && status !== 'voided' && verdict !== 'erased',
  );
  for (const alike of Map.groupBy(moving, ({ recovery }) => JSON.stringify(recovery)).values()) {
    const { id, recovery } = alike[0]!;
    const dueAt = recoveryDueAt(recovery!);
    const details =
      dueAt === null
        ? 'It takes effect 7 days after it is approved.'
        : `It has been approved, and takes effect on ${formatDate(dueAt)}.`;
    const key = messageKey('recovery', studentKey(person.serial), recovery);
    if (addresses.size === 0) news.untold.push(key);
    for (const [same, address] of addresses) {
      const kinds = alike.map(({ kind }) => kind);
      news.due.push({
        keys: [messageKey(key, same)],
        about: 'recovery',
        id,
        to: { person, address },
        kinds,
        details,
      });
    }
  }
}

function addLetters(
  news: News,
  { reports, agent, now }: Known,
  person: Person,
  letters: Letter[],
): void {
  for (const letter of lastLetters(letters).values()) {
    const credential = person.credentials.find(({ id }) => id === letter.id);
    if (credential?.status !== 'active' || letter.agent !== agent.number) continue;
    const message = {
      id: letter.id,
      to: { person, address: letter.email },
      kinds: [credential.kind],
      details: '',
    };
    if (letter.about === 'ready') news.due.push({ ...message, keys: [letter.key], about: 'ready' });
    if (letter.about !== 'link' || credential.claimed) continue;
    const first = reports.get(letter.key);
    if (first?.status !== 'sent')
      news.due.push({ ...message, keys: [letter.key], about: 'claim', letter });
    else if (now >= first.at + REMIND_AFTER_MS)
      news.due.push({ ...message, keys: [reminderKey(letter)], about: 'reminder', letter });
    else news.nextAt = Math.min(news.nextAt, first.at + REMIND_AFTER_MS);
  }
}

interface Event {
  about: MessageKind;
  id: string;
  kind: string;
  at: number;
  details: string;
}

function eventsOf(
  { id, kind, issuedAt, amendedAt, status, claimed, verdict, facts }: Summary,
  hasLetter: boolean,
): Event[] {
  const events: Event[] = [];
  const add = (about: MessageKind, at: number, details = ''): number =>
    events.push({ about, id, kind, at, details });
  if (verdict === 'valid' && facts.isDirect && !hasLetter) add('ready', issuedAt);
  if (verdict === 'valid' && claimed && amendedAt) add('correction', amendedAt);
  // One that is voided before it is claimed was never theirs.
  if (facts.changedAt && (claimed || status !== 'voided'))
    add('sanction', facts.changedAt, status === 'active' ? 'reinstated' : status);
  return events;
}

function refundOf({ id, settledAt, fee, bill }: Order): Event {
  const details = fee
    ? `The fee of ${fee.display} is back in your account.`
    : bill?.state === 'paid'
      ? `The cashier will refund the ${bill.price} that you paid.`
      : 'You owe nothing for it.';
  return { about: 'refund', id, kind: 'transcript', at: settledAt!, details };
}

export function kindsInWords(kinds: string[]): string {
  return new Intl.ListFormat('en').format(new Set(kinds.map(kindInWords)));
}

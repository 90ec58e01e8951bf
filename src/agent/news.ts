// What graduates are due to hear. It is worked out afresh from the office's records, and each message has
// a key by which it is sent once.
import { DAY_MS } from '../base/time.ts';
import { formatDate, kindInWords } from '../formats/wording.ts';
import { messageKey, type Letter } from '../office/mail/letters.ts';
import { heldIn } from '../office/records/account.ts';
import { isDirect, type Summary } from '../office/records/listed.ts';
import type { Person } from '../office/records/person.ts';
import type { Register } from '../office/records/register.ts';
import type { Order } from '../orders/model.ts';
import { addressKey } from '../roster/email.ts';
import { studentKey } from '../roster/serials.ts';
import { recoveryDueAt } from '../sui/recoveries.ts';
import type { MessageKind } from './model.ts';
import type { Report } from './reports.ts';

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
  /** The number of the agent whose links are to go. */
  agent: number | undefined;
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
  const { register, letters, declined } = known;
  const news: News = { due: [], nextAt: Infinity, untold: [] };
  const serials = new Map(register.summaries.map(({ id, serial }) => [id, serial]));
  const byStudent = Map.groupBy(
    letters.filter(({ id }) => serials.get(id)),
    ({ id }) => register.get(serials.get(id)!),
  );
  const recovering = register.summaries.filter(({ recovery, serial }) => recovery && serial);
  for (const person of new Set(recovering.map(({ serial }) => register.get(serial!))))
    addRecoveries(news, person, byStudent.get(person) ?? []);

  const refunds = Map.groupBy(declined, ({ student }) => student);
  for (const [person, all] of byStudent) {
    const theirs = all.filter(({ at }) => at > (person.erasedAt ?? -1));
    const accounts = new Set([
      person.account.address,
      ...heldIn(person.credentials).map(({ holder }) => holder),
    ]);
    addLetters(news, known, person, theirs);
    addEvents(
      news,
      known,
      person,
      theirs,
      [...accounts].flatMap((it) => refunds.get(it ?? '') ?? []),
    );
  }
  return news;
}

/** Whether its credential was later found to have reached the wrong person. */
function isStrangers({ id, at }: Letter, { credentials, erased }: Person): boolean {
  const voided = [...credentials, ...erased].find((it) => it.id === id)?.facts.voided;
  return voided?.reason === 'wrong_recipient' && at <= voided.at;
}

/** Nothing is told of the time before the office gave an address. */
function addEvents(
  news: News,
  { reports }: Known,
  person: Person,
  letters: Letter[],
  declined: Order[],
): void {
  const lettered = new Set(letters.flatMap(({ id, about }) => (about === 'address' ? [] : id)));
  const events = [
    ...person.credentials.flatMap((it) => eventsOf(it, lettered.has(it.id))),
    ...declined.map(refundOf),
  ].filter(({ at }) => at >= (letters[0]?.at ?? Infinity));
  // What one transaction did to several credentials is one piece of news.
  for (const alike of Map.groupBy(events, ({ about, at, details }) =>
    [about, at, details].join(),
  ).values()) {
    const { about, id, at, details } = alike[0]!;
    // If it was a thief who voided it, the graduate must hear of that.
    const usable = letters.filter((it) => it.id === id || !isStrangers(it, person));
    if (usable.length === 0) continue;
    let key = messageKey(about, studentKey(person.serial), at);
    // One that was refused is tried again when the office gives an address.
    for (const letter of usable)
      if (reports.get(key)?.status === 'refused' && reports.get(key)!.at < letter.at)
        key = messageKey(key, letter.key);
    const to = { person, address: usable.at(-1)!.email };
    news.due.push({ keys: [key], about, id, to, kinds: alike.map(({ kind }) => kind), details });
  }
}

/** A thief who can start a recovery can also change the address or erase the record, so neither stops this. */
function addRecoveries(news: News, person: Person, letters: Letter[]): void {
  const credentials = [...person.erased, ...person.credentials];
  const isMistyped = ({ id, about, at }: Letter): boolean => {
    const claimedAt = credentials.find((it) => it.id === id)?.facts.claimedAt;
    return (
      about === 'link' &&
      letters.some(
        (it) => it.id === id && it.about === 'link' && it.at > at && it.at <= (claimedAt ?? -1),
      )
    );
  };
  const addresses = new Map(
    letters
      .filter((it) => !isMistyped(it) && !isStrangers(it, person))
      .map(({ email }) => [addressKey(email), email]),
  );
  const moving = credentials.filter(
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
    if (credential?.status !== 'active') continue;
    const message = {
      id: letter.id,
      to: { person, address: letter.email },
      kinds: [credential.kind],
      details: '',
    };
    if (letter.about === 'ready') news.due.push({ ...message, keys: [letter.key], about: 'ready' });
    if (letter.about !== 'link' || credential.claimed || letter.agent !== agent) continue;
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

function eventsOf(summary: Summary, hasLetter: boolean): Event[] {
  const { id, kind, issuedAt, amendedAt = -1, status, claimed, verdict, facts } = summary;
  const events: Event[] = [];
  const add = (about: MessageKind, at: number, details = ''): number =>
    events.push({ about, id, kind, at, details });
  if (verdict === 'valid' && isDirect(summary) && !hasLetter) add('ready', issuedAt);
  if (verdict === 'valid' && claimed && amendedAt > (facts.claimedAt ?? 0))
    add('correction', amendedAt);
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

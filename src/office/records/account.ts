// The account that an office has confirmed as a student's. Its word is issuing to an address, a claim
// link that was used, a recovery that has finished, or a note. The latest counts, until the student's
// credentials say something else.
import { sha256 } from '@noble/hashes/sha2.js';
import type { Summary } from './listed.ts';
import type { StudentNote } from './notes.ts';
import { utf8 } from '../../base/bytes.ts';
import { shortDigest } from '../../formats/record.ts';

/** Where a student's next credential goes. Only a `confirmed` one is used. */
export type Account =
  | { state: 'none'; address: null }
  /** Of the last two, `address` is where a credential has gone, or is about to. */
  | { state: 'confirmed' | 'moved' | 'recovering'; address: string };

/** Those that say something of whose they are. A voided one may have gone to the wrong person. */
export function heldIn(credentials: Summary[]): Summary[] {
  return credentials.filter(
    ({ claimed, status, verdict }) =>
      claimed && status !== 'voided' && verdict !== 'issuer_compromised',
  );
}

export function seatOf({ id, holder }: Summary): string {
  return shortDigest(sha256(utf8(id + holder)));
}

/** `notes` are oldest first. */
export function accountOf(credentials: Summary[], notes: StudentNote[]): Account {
  const held = heldIn(credentials);
  const noted = notes
    .flatMap(({ at, deed }) => (deed.act === 'confirm_account' ? { at, ...deed } : []))
    .at(-1);
  const recovery = held.find(
    (it) => it.recovery && it.recovery.startedAt > (noted?.at ?? 0),
  )?.recovery;
  if (recovery) return { state: 'recovering', address: recovery.to };

  // Voiding one as stolen, or as sent to the wrong person, takes back all that was said of its accounts.
  const isTakenBack = ({ account, at }: { account: string; at: number }): boolean =>
    credentials.some(
      ({ facts: { voided } }) =>
        (voided?.reason === 'stolen' || voided?.reason === 'wrong_recipient') &&
        voided.accounts.includes(account) &&
        at <= voided.at,
    );
  const words = [
    ...held.flatMap(({ holder, facts: { seated } }) =>
      seated && !seated.isByAgent ? { ...seated, account: holder } : [],
    ),
    ...(noted ? [{ ...noted, isByLink: false }] : []),
  ]
    .filter((it) => !isTakenBack(it))
    .sort((a, b) => a.at - b.at);
  const address = words.at(-1)?.account;
  // Whoever uses a claim link picks the account, so that outweighs no other.
  const chosenAt = words.findLast((it) => it.account === address && !it.isByLink)?.at ?? -1;
  const isKnown = (it: Summary): boolean =>
    it.holder === address ||
    (it.facts.seated ? it.facts.seated.at <= chosenAt : !!noted?.seen.includes(seatOf(it)));
  const stray = held.findLast((it) => !isKnown(it));
  if (stray) return { state: 'moved', address: (stray.facts.seated && address) || stray.holder };
  return address ? { state: 'confirmed', address } : { state: 'none', address: null };
}

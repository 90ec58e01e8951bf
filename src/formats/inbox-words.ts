// What a graduate is told of a request, and a receiver of an answer.

import type { Verdict } from '../base/model.ts';
import { DAY_MS, HOUR_MS } from '../base/time.ts';
import type { Asked } from './inbox-request.ts';
import { VERDICT_TITLES, kindInWords, type Tone } from './wording.ts';

/** Beside the verdicts on a credential, what an inbox can say of an answer. */
export const ANSWER_STATES = {
  unchecked: [
    'caution',
    'Not checked yet',
    'The document has not been opened, so nothing is known of what it says.',
  ],
  unreadable: [
    'bad',
    'Unreadable',
    'This is no answer that can be read. Sheepskin did not make it, or a newer release did.',
  ],
  ordered: [
    'neutral',
    'Transcript ordered',
    'The graduate has ordered a transcript, which arrives here when it is issued.',
  ],
  not_sent: [
    'neutral',
    'Transcript not sent',
    'The order was declined, or the graduate’s consent ended before the transcript was issued.',
  ],
} satisfies Record<string, [Tone, title: string, explanation: string]>;

export type AnswerVerdict = Verdict | keyof typeof ANSWER_STATES;

export const ANSWER_NOTES = {
  corrected: 'The institution has corrected it since it was sent.',
  recovered:
    'The institution has since moved it from the account that sent it, which may have been lost or stolen. Ask the graduate to answer again.',
  other_kind: 'It is not of a kind that was asked for.',
  too_old: 'It was older than was asked for when it was sent.',
  pages_only: 'It was sent as pages, and not as the original that was asked for.',
};

export const FORGED_ANSWER =
  'The student did not share this for that request and that reference. Someone else may have passed it on.';
export const REQUEST_CLOSED = 'The receiver has closed this request, so it takes no more answers.';
export const OWN_WORD =
  'The name is the receiver’s own word, and nobody has checked it. Answer only if you got this link from them.';

export function titleOfAnswer(verdict: AnswerVerdict): [Tone, string] {
  const [tone, title] = { ...VERDICT_TITLES, ...ANSWER_STATES }[verdict];
  return [tone, title];
}

/** "a diploma and a transcript (at most 14 days old)". */
export function askedInWords({ kinds, maxAgeMs }: Pick<Asked, 'kinds' | 'maxAgeMs'>): string {
  const age = maxAgeMs === null ? '' : ` at most ${durationInWords(maxAgeMs)} old`;
  if (kinds.length === 0) return `any credential${age && `, with any transcript${age}`}`;
  const named = kinds.map(
    (kind) =>
      `${/^[aeiou]/.test(kind) ? 'an' : 'a'} ${kindInWords(kind)}${kind === 'transcript' ? age : ''}`,
  );
  return new Intl.ListFormat('en').format(named);
}

/** What a graduate hands over by answering. */
export function handedOver({ originals }: Pick<Asked, 'originals'>): string {
  return originals
    ? 'The receiver gets the original files and all that the institution stated with them, such as grades, and can keep them. Ending the share stops only what they have not fetched yet.'
    : 'The receiver sees watermarked pages and all that the institution stated with them, such as grades, until the share ends. They do not get the files.';
}

/** In the largest unit that it is a whole number of. */
export function durationInWords(ms: number): string {
  const units = Object.entries({ day: DAY_MS, hour: HOUR_MS, minute: 60_000 });
  const [unit, size] = units.find(([, size]) => ms % size === 0) ?? ['second', 1000];
  return new Intl.NumberFormat('en', { style: 'unit', unit, unitDisplay: 'long' }).format(
    ms / size,
  );
}

/** What a receiver knows a document by: "12.2" is the second of answer 12. */
export function numberOfReceived({
  answer,
  document,
}: {
  answer: number;
  document: number;
}): string {
  return `${answer}.${document}`;
}

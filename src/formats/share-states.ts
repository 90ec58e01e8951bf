// The states of a share, and what its student is told of each.
import type { Verdict } from '../base/model.ts';
import { formatTime, VERDICT_TITLES, type Tone } from './wording.ts';

/** From the most final to the least. */
export const SHARE_STATES = [
  'withdrawn',
  'expired',
  'moved',
  'blocked',
  'undelivered',
  'used_up',
  'locked',
  'paused',
  'unchecked',
  'active',
] as const;

export type ShareState = (typeof SHARE_STATES)[number];

export interface SharedDocument {
  id: string;
  /** The share's number on this credential. Null if the credential has lost it, as by a move. */
  grant: string | null;
  state: ShareState;
  /** Null if the account does not hold it. */
  verdict: Verdict | null;
}

const TITLES: Record<ShareState, [Tone, string]> = {
  withdrawn: ['neutral', 'Ended'],
  expired: ['neutral', 'Expired'],
  moved: ['neutral', 'Ended by a move'],
  blocked: ['bad', 'Blocked'],
  undelivered: ['bad', 'Not delivered'],
  used_up: ['neutral', 'Visits used up'],
  locked: ['bad', 'Locked by wrong PINs'],
  paused: ['caution', 'Paused by wrong PINs'],
  unchecked: ['caution', 'Could not check'],
  active: ['good', 'Active'],
};

export function documentTitleOf({ state, verdict }: SharedDocument): string {
  const [, title] = TITLES[state];
  return state === 'blocked' ? `${title}: ${VERDICT_TITLES[verdict!][1].toLowerCase()}` : title;
}

/** A student must not take a share for closed while some of it may still open. */
export function shareTitleOf(share: {
  state: ShareState;
  documents: SharedDocument[];
}): [Tone, string] {
  const { state, documents } = share;
  const alike = documents.filter((it) => it.state === state);
  const title = documentTitleOf(alike[0]!);
  return alike.length === documents.length
    ? [TITLES[state][0], title]
    : ['caution', `${title} (${alike.length} of ${documents.length} documents)`];
}

export function noRoomToShare({ time }: { time: number }): string {
  return `A credential has at most 40 live shares. End one first, or wait until one runs out on ${formatTime(time)}.`;
}

/** Why a share gets no more time, by the reason in the error's details. */
export const EXTENSION_REFUSALS = {
  share_withdrawn: () => 'You ended that share, so it gets no more time. Make a new one.',
  share_incomplete: () =>
    'One of its documents has lost that share, by a move, an erasure or 40 newer shares. Make a new one.',
  share_lasts_longer: ({ time }: { time: number }) =>
    `That share already lasts until ${formatTime(time)}. The new time counts from now, so choose a longer one.`,
};

export function stillClosed({ subject }: { subject: string }): string {
  return `The link has more time, but opens nothing: ${subject}. Make a new one.`;
}

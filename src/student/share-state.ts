// What a share does for its recipient at this moment. Nothing else decides that.
import { endOfGrant } from '../base/grants.ts';
import type { Credential, Grant, Verdict } from '../base/model.ts';
import type { Note } from '../formats/note.ts';
import { SHARE_STATES, type SharedDocument, type ShareState } from '../formats/share-states.ts';
import type { Terms } from '../formats/terms.ts';
import type { LinkLog } from '../worker-api/links.ts';

/** What is known of a share as a whole. */
export interface Known {
  /** Any of its grants. They begin and end together. */
  grant: Grant;
  note: Note | undefined;
  terms: Terms | null;
  log: LinkLog | null;
  /** False for an answer that its inbox does not have, and null if the worker did not say. */
  delivered: boolean | null;
  now: number;
}

/** `credential` is undefined if the student does not hold it, and `grant` if it has lost the share. */
export function stateOfDocument(
  known: Known,
  credential: Credential | undefined,
  grant: Grant | undefined,
  verdict: Verdict | null,
): ShareState {
  const end = endOfGrant(grant ?? known.grant, known.now);
  if (end) return end;
  if (!credential) return 'moved';
  // The policy knows nothing of which federations a site trusts, so that stops only a link.
  const isValid =
    verdict === 'untrusted_federation' && known.note?.link === null
      ? credential.status === 'active'
      : verdict === 'valid';
  if (!isValid) return 'blocked';
  if (!grant) return credential.hasMoved ? 'moved' : 'withdrawn';
  if (!known.delivered) return known.delivered === null ? 'unchecked' : 'undelivered';
  return known.note?.link === null ? 'active' : stateAtWorker(known);
}

/** In the order in which the worker asks. */
export function stateAtWorker({
  terms,
  log,
  now,
}: Pick<Known, 'terms' | 'log' | 'now'>): ShareState {
  if (!terms || !log) return 'unchecked';
  if (terms.visits !== null && log.visits >= terms.visits) return 'used_up';
  if (log.locked) return 'locked';
  return now < (log.pausedUntil ?? 0) ? 'paused' : 'active';
}

/** Like a link's verdict, a share is no better than its worst document. */
export function stateOfShare(documents: SharedDocument[]): ShareState {
  return SHARE_STATES.find((state) => documents.some((it) => it.state === state))!;
}

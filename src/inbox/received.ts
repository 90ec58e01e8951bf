// From what the chain says and what was once opened, to what the receiver is told.

import { SheepskinError, type ErrorDetails } from '../base/errors.ts';
import { endOfGrant } from '../base/grants.ts';
import type { Credential, Verdict } from '../base/model.ts';
import { misfitOf } from '../formats/inbox-request.ts';
import {
  ANSWER_NOTES,
  ANSWER_STATES,
  FORGED_ANSWER,
  type AnswerVerdict,
} from '../formats/inbox-words.ts';
import { EXPLANATIONS, formatTime } from '../formats/wording.ts';
import type { Received } from './model.ts';
import type { Entry } from './survey.ts';

export function isOpen({ standing, grant, now }: Entry): boolean {
  return standing === 'valid' && now < (grant?.expiresAt ?? 0);
}

/** Whether the document has been opened as it is now, and found sound. */
export function isKnown({ learned, credential }: Entry): boolean {
  return learned !== undefined && learned.revision === credential?.current.number && !learned.fault;
}

function answeredAtOf({ grant, learned }: Entry): number | null {
  return grant?.createdAt ?? learned?.answeredAt ?? null;
}

export function recoveredAtOf({ givenTo }: Credential): number | undefined {
  return givenTo?.at(-1)?.approvedAt ?? undefined;
}

function isOriginal({ row: { answer } }: Entry): boolean {
  return answer !== null && !answer.workerKey;
}

/** Sentences on the answer, which the credential's own verification does not have. */
export function remarksOn(entry: Entry): string[] {
  const { credential, addressee, learned } = entry;
  const answeredAt = answeredAtOf(entry);
  if (!credential || answeredAt === null) return [];
  const { kind, revisions, current } = credential;
  const misfit = misfitOf(
    addressee.request,
    { kind, issuedAt: revisions[0]!.issuedAt },
    answeredAt,
  );
  return [
    revisions.length > 1 && current.issuedAt > answeredAt && ANSWER_NOTES.corrected,
    // The chain keeps no time at which a recovery was finished, and the old account answers until then.
    learned && learned.recoveredAt !== recoveredAtOf(credential) && ANSWER_NOTES.recovered,
    misfit && ANSWER_NOTES[misfit],
    addressee.request.originals && !isOriginal(entry) && ANSWER_NOTES.pages_only,
  ].filter((it) => typeof it === 'string');
}

/** `failure` says why it could not be opened just now. */
export function receivedOf(entry: Entry, failure?: string): Received {
  const { row, credential, grant, learned } = entry;
  const verdict = verdictOfEntry(entry);
  const remarks = remarksOn(entry);
  return {
    answer: row.number,
    document: entry.document,
    request: row.request,
    reference: row.answer?.reference ?? null,
    name: learned?.name ?? null,
    verdict,
    explanation: verdict === 'unchecked' && failure ? failure : explain(entry, verdict),
    notes: [...(isKnown(entry) ? learned!.notes : []), ...remarks],
    corrected: remarks.includes(ANSWER_NOTES.corrected),
    id: entry.id,
    kind: credential?.kind ?? null,
    issuer: entry.issuer,
    issuedAt: credential?.revisions[0]!.issuedAt ?? null,
    revision: credential?.current.number ?? null,
    isOriginal: isOriginal(entry),
    answeredAt: answeredAtOf(entry),
    expiresAt: grant?.expiresAt ?? null,
    isOpen: isOpen(entry),
  };
}

/** Anyone can name a stranger's credential, so one that never opened is never `valid`. */
function verdictOfEntry(entry: Entry): AnswerVerdict {
  const { standing, learned, credential } = entry;
  if (standing !== 'valid') return standing;
  if (learned && learned.revision === credential!.current.number) return learned.fault ?? 'valid';
  if (isOpen(entry)) return 'unchecked';
  return learned ? 'superseded' : 'link_ended';
}

function explain(entry: Entry, verdict: AnswerVerdict): string {
  if (verdict in ANSWER_STATES) return ANSWER_STATES[verdict as keyof typeof ANSWER_STATES][2];
  if (verdict === 'tampered' && !entry.credential) return FORGED_ANSWER;
  return verdict === 'link_ended' ? accessEnded(entry).message : EXPLANATIONS[verdict as Verdict];
}

export function accessEnded({ grant, learned, now }: Entry): SheepskinError {
  const hasExpired = grant && endOfGrant(grant, now) === 'expired';
  const how = hasExpired
    ? `Access expired on ${formatTime(grant.expiresAt)}.`
    : `The graduate does not share this any more${(grant ?? learned) ? '' : ', or never did'}.`;
  const details: ErrorDetails = {
    reason: hasExpired ? 'link_expired' : 'link_withdrawn',
    time: grant?.expiresAt,
  };
  return new SheepskinError('link_ended', `${how} Ask them to answer again.`, { details });
}

// From what the chain says and what was once opened, to what the receiver is told.

import { SheepskinError, type ErrorDetails } from '../base/errors.ts';
import { endOfGrant } from '../base/grants.ts';
import type { Verdict, Grant } from '../base/model.ts';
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

/** `failure` says why it could not be opened just now. */
export function receivedOf(entry: Entry, failure?: string): Received {
  const { row, credential, grant, learned, addressee } = entry;
  const verdict = verdictOfEntry(entry);
  const isOriginal = row.answer !== null && !row.answer.workerKey;
  const issuedAt = credential?.revisions[0]!.issuedAt ?? null;
  const answeredAt = grant?.createdAt ?? learned?.answeredAt ?? null;
  const isAnswer = credential !== undefined && answeredAt !== null;
  const corrected =
    isAnswer && credential.revisions.length > 1 && credential.current.issuedAt > answeredAt;
  const flags = [
    corrected && ('corrected' as const),
    isAnswer &&
      credential.givenTo?.some(({ approvedAt }) => (approvedAt ?? 0) > answeredAt) &&
      ('recovered' as const),
    isAnswer &&
      misfitOf(addressee.request, { kind: credential.kind, issuedAt: issuedAt! }, answeredAt),
    isAnswer && addressee.request.originals && !isOriginal && ('pages_only' as const),
  ];
  return {
    answer: row.number,
    document: entry.document,
    request: row.request,
    reference: row.answer?.reference ?? null,
    name: learned?.name ?? null,
    verdict,
    explanation: [explain(entry, verdict), failure].filter(Boolean).join(' '),
    notes: [
      ...(isKnown(entry) ? learned!.notes : []),
      ...flags.flatMap((it) => (it ? ANSWER_NOTES[it] : [])),
    ],
    corrected,
    id: entry.id,
    kind: credential?.kind ?? null,
    issuer: entry.issuer,
    issuedAt,
    revision: credential?.current.number ?? null,
    isOriginal,
    answeredAt,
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

function explain({ credential, grant, now }: Entry, verdict: AnswerVerdict): string {
  if (verdict in ANSWER_STATES) return ANSWER_STATES[verdict as keyof typeof ANSWER_STATES][2];
  if (verdict === 'tampered' && !credential) return FORGED_ANSWER;
  return verdict === 'link_ended'
    ? accessEnded(grant, now).message
    : EXPLANATIONS[verdict as Verdict];
}

export function accessEnded(grant: Grant | undefined, now: number): SheepskinError {
  const hasExpired = grant && endOfGrant(grant, now) === 'expired';
  const how = hasExpired
    ? `Access expired on ${formatTime(grant.expiresAt)}.`
    : 'The graduate does not share this any more, or never did.';
  const details: ErrorDetails = {
    reason: hasExpired ? 'link_expired' : 'link_withdrawn',
    time: grant?.expiresAt,
  };
  return new SheepskinError('link_ended', `${how} Ask them to answer again.`, { details });
}

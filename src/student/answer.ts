// Answers a receiver's request. It is a share like any other, whose secret goes to the inbox.

import type { Signer } from '@mysten/sui/cryptography';
import { fromBase64 } from '@mysten/sui/utils';
import type { Credential } from '../base/model.ts';
import { randomBytes } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { parseGrantDuration } from '../base/grants.ts';
import { parseLabel, type Duration } from '../base/input.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import { REQUEST_LIMITS, misfitOf, type Asked } from '../formats/inbox-request.ts';
import { REQUEST_CLOSED, durationInWords, askedInWords } from '../formats/inbox-words.ts';
import { newLinkSecret, granteeOf } from '../formats/link.ts';
import type { Note } from '../formats/note.ts';
import type { Terms } from '../formats/terms.ts';
import { EXPLANATIONS, kindInWords } from '../formats/wording.ts';
import { atMostOnce } from '../sui/at-most-once.ts';
import { readClock } from '../sui/objects.ts';
import { readVerdicts } from '../sui/views.ts';
import { workerOf } from '../worker-api/inboxes.ts';
import { deliverAnswer, readAddressee, type InboxRequest } from './delivery.ts';
import { noteReader } from './shares.ts';
import {
  idsOf,
  credentialsOf,
  findGrant,
  authorize,
  type GrantMade,
  type Consented,
} from './sharing.ts';

export interface Answering {
  /** The request's link. */
  request: string;
  /** What the receiver knows the graduate by, such as an application's number. */
  reference: string;
  /** Defaults to what the request asks for. */
  duration?: Duration;
}

export interface AnswerOptions extends Answering {
  signer: Signer;
  /** One credential, or up to eight. */
  id: string | string[];
}

export interface Answered extends GrantMade {
  /** The first credential, on which its number is `grant`. */
  id: string;
  request: InboxRequest;
}

/** An answer that is ready to be signed for. */
export interface Prepared {
  request: InboxRequest;
  consented: Omit<Consented, 'id'> & Required<Pick<Terms, 'answer'>>;
  note: Note;
  grantee: string;
  warnings: Warning[];
}

export async function answer(context: Context, options: AnswerOptions): Promise<Answered> {
  const { signer } = options;
  const ids = idsOf({ id: options.id });
  const [prepared, credentials, now] = await Promise.all([
    prepareAnswer(context, signer, options, ids),
    credentialsOf(context, { id: ids }),
    readClock(context),
  ]);
  const { request, consented } = prepared;
  for (const { kind, revisions } of credentials)
    checkFits(request, { kind, issuedAt: revisions[0]!.issuedAt }, now);
  const verdict = (await readVerdicts(context, credentials)).find((it) => it !== 'valid');
  if (verdict) {
    const message = `Only a valid credential answers a request. ${EXPLANATIONS[verdict]}`;
    throw new SheepskinError('not_valid', message, { details: { verdict } });
  }

  const share = { ...consented, id: ids };
  const meaning = ['answer', share.answer, ids, parseGrantDuration(share.duration)];
  return atMostOnce(context, signer, meaning, async ({ earlier, execute }) => {
    const found = earlier && (await findGrant(context, share, earlier));
    const note = found ? await noteReader(context, signer)(found.note) : prepared.note;
    const made = found?.made ?? (await authorize(context, execute, share, prepared.grantee, note));
    await deliverAnswer(context, share.answer, note, { ids });
    const warnings = [
      ...prepared.warnings,
      ...ifKindsLeftOut(request, credentials),
      ...made.warnings,
    ];
    return { ...made, warnings, id: ids[0]!, request };
  });
}

/** `ids` is empty for a transcript that is being ordered. */
export async function prepareAnswer(
  context: Context,
  signer: Signer,
  options: Answering,
  ids: string[],
): Promise<Prepared> {
  // A paste from a table brings tabs, which look like spaces.
  const typed = options.reference.replaceAll('\t', ' ');
  const reference = parseLabel('reference', typed, REQUEST_LIMITS.reference);
  const { request, address } = await readAddressee(context, options.request);
  if (request.isClosed) {
    throw new SheepskinError('wrong_state', REQUEST_CLOSED, {
      details: { reason: 'request_closed' },
    });
  }
  const duration = parseGrantDuration(options.duration ?? request.durationMs);
  const workerKey = fromBase64(workerOf(context).publicKey);
  const link = request.originals ? null : { workerKey, logKey: randomBytes(32), ids, pin: null };
  const secret = newLinkSecret(ids.length || 1);
  const message = `The receiver asked for ${durationInWords(request.durationMs)} of access, and gets ${durationInWords(duration)}.`;
  return {
    request,
    consented: {
      signer,
      duration,
      recipient: request.name,
      purpose: request.purpose,
      download: request.originals,
      answer: { request: address, reference },
    },
    note: { secret, link },
    grantee: granteeOf({ secret, workerKey: link?.workerKey }),
    warnings: duration < request.durationMs ? [{ code: 'less_than_asked', message }] : [],
  };
}

export function checkFits(
  request: InboxRequest,
  offered: { kind: string; issuedAt: number },
  now: number,
): void {
  const reason = misfitOf(request, offered, now);
  if (!reason) return;
  const message = `The request is for ${askedInWords(request)}, and this ${kindInWords(offered.kind)} is ${reason === 'too_old' ? 'older. Order a fresh one' : 'not that'}.`;
  throw new SheepskinError('invalid_input', message, {
    details: { reason, subject: offered.kind },
  });
}

function ifKindsLeftOut({ kinds }: Asked, credentials: Credential[]): Warning[] {
  const missing = kinds.filter((kind) => !credentials.some((it) => it.kind === kind));
  const message = `The receiver also asks for ${askedInWords({ kinds: missing, maxAgeMs: null })}. Answer again to send that.`;
  return missing.length > 0 ? [{ code: 'less_than_asked', message }] : [];
}

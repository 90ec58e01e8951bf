// Gives a share more time, or ends it. A share of several credentials changes for all of them.
import { SheepskinError, type ErrorCode } from '../base/errors.ts';
import { parseGrantDuration } from '../base/grants.ts';
import { quote, type Duration } from '../base/input.ts';
import type { CredentialOptions, Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import { EXTENSION_REFUSALS, stillClosed, type ShareState } from '../formats/share-states.ts';
import { executeOnce } from '../sui/at-most-once.ts';
import { readBookmarked, readClock, readCredential } from '../sui/objects.ts';
import { followUpgrades, needUpgrade } from '../sui/upgrades.ts';
import { deliverAnswer } from './delivery.ts';
import { stateAtWorker } from './share-state.ts';
import { heldBy, listShares, noteReader, sharesIn, type Share } from './shares.ts';
import { describeGrant, storageOf, type GrantMade } from './sharing.ts';

export interface ExtendOptions extends CredentialOptions {
  grant: string | number;
  /** Counted from the chain's clock, and not from the share's present end. At most five years. */
  duration: Duration;
}

export interface UnshareOptions extends CredentialOptions {
  grant: string | number;
  /** Leaves it listed with its terms and its log, like one that has run out. */
  keepLog?: boolean;
}

const CLOSED_FOR_GOOD: Partial<Record<ShareState, string>> = {
  used_up: 'its visits are used up',
  locked: 'wrong PINs have locked it',
};

export async function extend(context: Context, options: ExtendOptions): Promise<GrantMade> {
  const number = parseGrantNumber(options.grant);
  const durationMs = parseGrantDuration(options.duration);
  await needUpgrade(context, 'A share can be given more time');
  const [[share], now] = await Promise.all([
    listShares(context, options, number),
    readClock(context),
  ]);
  if (!share) {
    const message = `The credential has no grant ${number}. One that was removed gets no more time.`;
    throw new SheepskinError('not_found', message, { details: { abort: 'EUnknownGrant' } });
  }
  const refusal = (code: ErrorCode, reason: keyof typeof EXTENSION_REFUSALS): SheepskinError => {
    const details = { reason, time: share.expiresAt };
    return new SheepskinError(code, EXTENSION_REFUSALS[reason](details), { details });
  };
  if (share.state === 'withdrawn') throw refusal('wrong_state', 'share_withdrawn');
  if (share.documents.some((it) => !it.grant)) throw refusal('wrong_state', 'share_incomplete');
  if (now + durationMs < share.expiresAt) throw refusal('invalid_duration', 'share_lasts_longer');

  const credentials = await Promise.all(share.ids.map((id) => readCredential(context, id)));
  const storage = await storageOf(context, credentials);
  const meaning = ['extend', share.id, number, durationMs];
  const executed = await executeOnce(context, options.signer, meaning, (tx) => {
    for (const { id, grant } of share.documents) {
      tx.add(context.call.extendGrant({ id, grant: Number(grant), durationMs }));
    }
  });
  const { expiresAt, warnings } = describeGrant(context, executed, storage, durationMs);
  return { grant: share.grant, expiresAt, warnings: [...warnings, ...ifClosed(share, now)] };
}

function ifClosed(share: Share, now: number): Warning[] {
  const subject = CLOSED_FOR_GOOD[stateAtWorker({ ...share, now })];
  if (!subject) return [];
  return [{ code: 'still_closed', message: stillClosed({ subject }), details: { subject } }];
}

/** It opens no note, so that a share can be ended while the key servers are down. */
export async function unshare(context: Context, options: UnshareOptions): Promise<void> {
  const number = parseGrantNumber(options.grant);
  const credential = await readCredential(context, options.id);
  const { id, holder } = credential;
  const parts = sharesIn(heldBy(holder, await readBookmarked(context, holder), credential)).find(
    (share) => share.some((it) => it.credential === credential && it.grant.number === number),
  );
  const others = parts?.filter((it) => it.credential !== credential) ?? [];
  const grants = [
    { id, grant: number },
    ...others.map((it) => ({ id: it.credential.id, grant: it.grant.number })),
  ];
  if (options.keepLog) await followUpgrades(context);
  const end = options.keepLog ? context.call.expireGrant : context.call.unshare;
  const meaning = ['unshare', grants[0], options.keepLog ?? false];
  await executeOnce(context, options.signer, meaning, (tx) => {
    for (const each of grants) tx.add(end(each));
  });
}

function parseGrantNumber(grant: string | number): number {
  const text = String(grant).trim();
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new SheepskinError('invalid_input', `${quote(text)} is not a grant's number.`);
}

/** For an answer whose grant is on chain, and which did not reach its inbox. */
export async function redeliverShare(
  context: Context,
  options: Omit<UnshareOptions, 'keepLog'>,
): Promise<void> {
  const number = parseGrantNumber(options.grant);
  const [[share], credential] = await Promise.all([
    listShares(context, options, number),
    readCredential(context, options.id),
  ]);
  const sealed = credential.grants.find((it) => it.number === number)?.note;
  if (!sealed || !share?.terms?.answer || share.expired) throw notAnAnswer();
  const note = await noteReader(context, options.signer)(sealed);
  await deliverAnswer(context, share.terms.answer, note, { ids: share.ids });
}

export function notAnAnswer(): SheepskinError {
  return new SheepskinError('not_found', 'That answers no request, or it has ended.', {
    details: { abort: 'EUnknownGrant' },
  });
}

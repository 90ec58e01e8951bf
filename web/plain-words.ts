// The SDK's sentences are written for operators. Students and employers get these in their place.
import {
  ASK_TO_BE_CONFIRMED,
  BADGE_DOUBTS,
  EXPLANATIONS,
  EXTENSION_REFUSALS,
  kindInWords,
  LINK_DOCUMENT_BYTES,
  linkEndOf,
  messageOf,
  MISCOPIED,
  noRoomToShare,
  REQUEST_CLOSED,
  SheepskinError,
  sponsorLimitOf,
  stillClosed,
  storageEnded,
  type ErrorCode,
  type ErrorDetails,
  type ErrorKind,
  type ErrorReason,
} from '../src/common.ts';
import type { Warning } from '../src/index.ts';
import { formatDate, formatTime } from './format.ts';

/** An error or a warning. Some of a roster's warnings have no code. */
export type Said = Omit<Warning, 'code'> & { code?: string };

/** Each reason always comes with the details that its words use. */
type Words = string | ((details: Required<ErrorDetails>) => string);

const ASK = 'If it goes on, send the technical details to the university.';
const LOCKED = 'Too many wrong PINs were tried.';
const FEE_CHANGED = 'The fee has changed. Nothing was paid. Reload the page to see the new one.';
const NOT_TAKING_ORDERS = 'This office is not taking orders.';

const BY_REASON: Record<ErrorReason, Words> = {
  // Forms
  empty: ({ subject }) => `The ${subject} is empty.`,
  too_long: ({ subject, count }) => `The ${subject} is over ${count} characters.`,
  control_character: ({ subject }) => `The ${subject} contains a control character.`,
  bad_pin: 'A PIN has 4 to 12 digits.',
  bad_visits: 'A limit on visits is a whole number, 1 or more.',
  too_many_documents: ({ count }) => `Choose from 1 to ${count} credentials to share together.`,
  outcome_unknown:
    'No answer came, so it is not known whether that was done. Trying again is safe.',
  // Links
  link_expired: linkEndOf,
  link_withdrawn: linkEndOf,
  ...EXTENSION_REFUSALS,
  other_site: ({ subject }) => `That link belongs to another site, ${subject}.`,
  scripts_blocked: 'This site’s firewall turned the request away. Tell the university.',
  other_worker: linkEndOf,
  visits_used: linkEndOf,
  visit_over: 'This visit is over. Open the link again.',
  pin_mistaken: ({ count }) =>
    `That PIN is wrong. ${count} ${count === 1 ? 'try is' : 'tries are'} left.`,
  locked_for_now: ({ count }) => `${LOCKED} Try again in ${count} min.`,
  queued: 'Many large documents are being opened just now. Try again in a few minutes.',
  damaged_download: 'The download was damaged on its way. Try again.',
  // Checking
  ...MISCOPIED,
  file_too_large: ({ subject }) => `${subject} is too large. The limit is 32 MiB.`,
  not_a_badge: 'That is not a badge that this service issued, or it is incomplete.',
  request_too_large: 'That is too long to be a proof or a badge. Copy only what you were sent.',
  login_ended: 'The proof has lapsed: the login that signed it has ended. Ask for a new one.',
  holder_moved:
    'The proof has lapsed: the credential has moved to another account, and that one did not sign it. Ask for a new one.',
  correction_undone:
    'The proof has lapsed: it is of a correction that the institution has since taken back. Ask for a new one.',
  stale_node: ({ count }) =>
    `The network’s time is ${count} minutes behind this device’s, so its answer may be out of date. Check this device’s clock, or try again later.`,
  // Key servers
  aliases_enabled:
    'This account has address aliases enabled, so it can never open anything here. Move your credentials, or your work, to another account.',
  policy_too_costly:
    'This office has changed hands too often for its keys to be given out. Ask whoever appointed your office to appoint it as the direct successor.',
  // A student's own copies
  holder_unconfirmed: ASK_TO_BE_CONFIRMED,
  not_a_backup: 'That is not a backup of a credential, or it is damaged.',
  altered_backup: 'The backup is not what the institution issued. It was altered or damaged.',
  other_backup: 'That is the backup of another credential.',
  old_backup: 'That backup is from before the credential was amended. Use a later one.',
  damaged_note: 'The record of one of your shares is damaged.',
  no_badge: 'This credential has no badge. Ask your registrar to amend it with one.',
  revoked_before:
    'This student has one of this kind that is revoked. If this is not that one over again, a registrar has to say so.',
  on_hold: 'This student’s record has a hold. The order waits until a registrar releases it.',
  not_sanctioned: 'Nothing was changed: only what is suspended or revoked can be reinstated.',
  keys_behind:
    'That is done, and verdicts follow it, but who can open each credential does not yet. Check your balance, reload, and finish under “Settle”.',
  no_grade: 'This credential has no grade to include.',
  storage_ended: ({ subject, time }) =>
    `The ${subject}’s storage ran out on ${formatDate(time)}, so this share shows no document until it is restored.`,
  // Orders
  not_taking_orders: NOT_TAKING_ORDERS,
  fee_changed: ({ subject }) =>
    `An order is ${subject} now. Nothing was paid. Reload the page to order at that fee.`,
  open_order: 'You have an open order with this office. Wait for it to be answered first.',
  // Inboxes
  no_inbox: 'This account has no inbox. Make a request first.',
  request_closed: REQUEST_CLOSED,
  other_kind: ({ subject }) => `The request does not ask for a ${kindInWords(subject)}.`,
  too_old: 'That transcript is older than the receiver accepts. Order a fresh one.',
  no_postage:
    'Your answer was not delivered, since this site does not see its share. Find it under your shares, and send it again.',
  too_many_answers: ({ count }) =>
    `A credential answers at most ${count} requests in a year. Send a link instead.`,
  too_many_requests: ({ count }) =>
    `An inbox has at most ${count} requests. Delete one that is over.`,
  inbox_needs_key: 'A wallet that uses a login cannot keep an inbox. Sign out, and use a passkey.',
  undelivered: 'Your answer was not delivered. Try again: nothing is shared or paid twice.',
  // The sponsor
  unsettled: sponsorLimitOf,
  credential_today: sponsorLimitOf,
  credential_total: sponsorLimitOf,
  strangers: sponsorLimitOf,
  day_total: sponsorLimitOf,
  untrusted:
    'The university will not pay for this: it is from an institution that this site does not serve.',
};

const BY_ABORT: Record<string, Words> = {
  EAlreadyClaimed:
    'This link has been used. If that was not you, tell the registrar, who can void and reissue it.',
  ENotClaimKey: 'The registrar has replaced this link. Use the newest one that you were sent.',
  EClaimKeyTainted: 'This claim link came from an office whose key was stolen. Ask for a new one.',
  ENotActive: 'A suspended or revoked credential cannot be shared.',
  EClosed: 'The credential is voided or erased.',
  ETooManyGrants: noRoomToShare,
  ETermsTooLong: 'The recipient, purpose and details are too long together. Shorten them.',
  EUnknownGrant: 'That share has already been removed.',
  EGrantOver: 'That share has already ended.',
  ENoRecovery: 'That recovery is no longer under way.',
  ERecoveryNotDue: 'A recovery takes effect 7 days after it is approved.',
  ERecoveryTainted:
    'A stolen key started or approved this recovery. Ask the registrar to start it again.',
  ENotTakingOrders: NOT_TAKING_ORDERS,
  ENoCashier: 'This office takes its fee only in coins.',
  EWrongAmount: FEE_CHANGED,
  EWrongCoin: FEE_CHANGED,
  EAlreadyOrdered: 'You have already placed this order.',
};

const BY_CODE: Record<string, Words> = {
  invalid_address:
    'That is not a whole address, which is 0x and 64 more characters. Copy it again, with nothing left out.',
  invalid_duration: 'Choose a length of time of up to five years.',
  invalid_claim: 'The credential no longer has one of those details. Reload the page.',
  invalid_link: 'That is not a whole link. Copy all of it, including the part after #.',
  invalid_proof: 'That is not a Sheepskin proof, or it is cut short.',
  invalid_config: 'This site is not set up for that. Send the technical details to the university.',
  unsupported_format:
    'That was made by a newer version of this service, which this site cannot read.',
  empty_document: ({ subject = 'That file' }) => `${subject} is empty.`,
  document_too_large: `This document is over ${LINK_DOCUMENT_BYTES / 2 ** 20} MiB, which is too large to open through a link. Ask the student to send you the file.`,
  not_found: 'That could not be found. Check that you copied all of it.',
  access_denied: 'This account cannot open that. Its access may have ended.',
  not_authorized:
    'Only the student who holds the credential can do that. Check which account you signed in with.',
  insufficient_funds: 'This account does not have enough to pay for that.',
  sponsorship_refused: `The university’s service would not pay for that just now. Try again later. ${ASK}`,
  link_ended: linkEndOf,
  not_valid: ({ verdict }) => EXPLANATIONS[verdict] ?? 'The credential is not valid.',
  download_not_allowed: 'This link is view-only: the student has not allowed downloads.',
  pin_required: 'This link needs the PIN that the student set.',
  pin_locked: `${LOCKED} The link is locked for good: ask the student for a new one.`,
  proof_expired: ({ time }) => `The proof expired on ${formatTime(time)}. Ask for a new one.`,
  proof_misdirected: 'The proof was made for someone else, or in answer to another request.',
  tampered: 'What was stored is not what the institution issued. Do not rely on it.',
  storage_expired: storageEnded,
  rate_limited: 'The service is busy, or has had too many requests. Wait a minute, and try again.',
  session_expired: 'Your session has ended, or this device’s clock is wrong. Reload the page.',
  package_outdated: 'This site needs an update. Send the technical details to the university.',
  // Warnings
  ...BADGE_DOUBTS,
  outlasts_storage: ({ subject, time }) =>
    `The ${subject} is stored until ${formatDate(time)}, which is before this share ends. Unless its storage is renewed by then, the share will stop showing the document.`,
  still_closed: stillClosed,
  outlasts_login: ({ time }) =>
    `This proof stops working when your login ends, at about ${formatTime(time)}, which is sooner than you asked. A link lasts as long as you choose.`,
  claims_unconfirmed: ({ subject }) =>
    `The office that last amended this credential is not accredited for ${subject}, and no earlier version that is still stored confirms it. This proof will not verify: make one without it.`,
  preview_unchecked:
    'What the link shows could not be checked. Open it yourself before you send it.',
  not_in_good_standing: ({ verdict }) =>
    `${EXPLANATIONS[verdict]} Those who check the badge will see it as revoked.`,
} satisfies Partial<Record<ErrorCode | Warning['code'], Words>>;

const BY_KIND: Record<ErrorKind, string> = {
  input: `That could not be used as it was given. Check it, and try again. ${ASK}`,
  refused: `That was refused. Reload the page to see how things stand. ${ASK}`,
  unavailable: `A service did not answer. Try again in a few minutes. ${ASK}`,
};

/** These are written for a graduate or a document's reader, as when the renderer says what it cannot draw. */
const PLAIN_AS_WRITTEN = ['no_preview', 'partial_preview', 'less_than_asked'];

/** An error that is not the SDK's is the page's own or a wallet's, and is shown as it is. */
export function errorInPlainWords(error: unknown): string {
  if (!(error instanceof SheepskinError)) return messageOf(error);
  return wordsFor(error) ?? BY_KIND[error.kind];
}

export function warningInPlainWords(warning: Said): string {
  return wordsFor(warning) ?? 'There is a warning, which the details explain.';
}

function wordsFor({ code = '', message, details = {} }: Said): string | undefined {
  if (PLAIN_AS_WRITTEN.includes(code)) return message;
  const { reason, abort } = details;
  const words = (reason && BY_REASON[reason]) ?? (abort && BY_ABORT[abort]) ?? BY_CODE[code];
  return typeof words === 'function' ? words(details as Required<ErrorDetails>) : words;
}

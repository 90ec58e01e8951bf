import type { Verdict } from './model.ts';

/**
 * Every code, with what it means for the caller: `input` is a mistake in the request, `refused` is
 * a definite no, and `unavailable` means that nothing is known and trying again may help.
 */
const ERROR_KINDS = {
  invalid_input: 'input',
  invalid_config: 'input',
  invalid_address: 'input',
  invalid_duration: 'input',
  invalid_claim: 'input',
  invalid_link: 'input',
  invalid_proof: 'input',
  invalid_roster: 'input',
  wrong_document: 'input',
  empty_document: 'input',
  document_too_large: 'input',
  not_found: 'input',
  unsupported_format: 'input',
  sui_refused: 'input',
  unreadable_transcript: 'input',

  access_denied: 'refused',
  not_authorized: 'refused',
  out_of_scope: 'refused',
  already_issued: 'refused',
  wrong_state: 'refused',
  insufficient_funds: 'refused',
  link_ended: 'refused',
  not_valid: 'refused',
  download_not_allowed: 'refused',
  pin_required: 'refused',
  pin_locked: 'refused',
  sponsorship_refused: 'refused',
  identity_unconfirmed: 'refused',
  no_preview: 'refused',
  proof_expired: 'refused',
  proof_misdirected: 'refused',
  tampered: 'refused',
  transaction_failed: 'refused',
  transaction_too_large: 'refused',

  sui_unavailable: 'unavailable',
  key_servers_unavailable: 'unavailable',
  storage_unavailable: 'unavailable',
  storage_corrupt: 'unavailable',
  storage_expired: 'unavailable',
  worker_unavailable: 'unavailable',
  mail_unavailable: 'unavailable',
  rate_limited: 'unavailable',
  sources_unavailable: 'unavailable',
  session_expired: 'unavailable',
  package_outdated: 'unavailable',
} as const;

export type ErrorCode = keyof typeof ERROR_KINDS;
export type ErrorKind = (typeof ERROR_KINDS)[ErrorCode];

/** Tells apart the causes under one code. More may be added, so fall back on the code. */
export type ErrorReason =
  | 'empty'
  | 'too_long'
  | 'control_character'
  | 'bad_pin'
  | 'bad_visits'
  | 'too_many_documents'
  | 'link_cut_short'
  | 'link_expired'
  | 'link_withdrawn'
  | 'share_withdrawn'
  | 'share_incomplete'
  | 'share_lasts_longer'
  | 'proof_cut_short'
  | 'proof_runs_on'
  | 'holder_unconfirmed'
  | 'aliases_enabled'
  | 'policy_too_costly'
  | 'other_site'
  | 'other_worker'
  | 'scripts_blocked'
  | 'visits_used'
  | 'visit_over'
  | 'pin_mistaken'
  | 'locked_for_now'
  | 'damaged_download'
  | 'queued'
  | 'unrecognised'
  | 'file_too_large'
  | 'not_a_badge'
  | 'request_too_large'
  | 'login_ended'
  | 'holder_moved'
  | 'correction_undone'
  | 'stale_node'
  | 'outcome_unknown'
  | 'not_a_backup'
  | 'altered_backup'
  | 'other_backup'
  | 'old_backup'
  | 'damaged_note'
  | 'no_badge'
  | 'no_grade'
  | 'storage_ended'
  | 'not_taking_orders'
  | 'fee_changed'
  | 'open_order'
  | 'unsettled'
  | 'keys_behind'
  | 'not_sanctioned'
  | 'revoked_before'
  | 'on_hold'
  | 'no_inbox'
  | 'request_closed'
  | 'other_kind'
  | 'too_old'
  | 'no_postage'
  | 'too_many_answers'
  | 'too_many_requests'
  | 'inbox_needs_key'
  | 'undelivered'
  | 'credential_today'
  | 'credential_total'
  | 'strangers'
  | 'day_total'
  | 'untrusted';

/** What a message says, as values, for a program that words errors and warnings in its own way. */
export interface ErrorDetails {
  reason?: ErrorReason;
  /** The name of the Move error constant. */
  abort?: string;
  /** What it concerns, such as a field, a kind of credential or a fee. */
  subject?: string;
  /** A limit, the tries that are left, or a number of minutes. */
  count?: number;
  time?: number;
  verdict?: Verdict;
}

export class SheepskinError extends Error {
  override readonly name = 'SheepskinError';
  readonly code: ErrorCode;
  readonly kind: ErrorKind;
  readonly retryable: boolean;
  readonly details?: ErrorDetails;

  constructor(
    code: ErrorCode,
    message: string,
    options?: ErrorOptions & { details?: ErrorDetails },
  ) {
    super(message, options);
    this.code = code;
    this.details = options?.details;
    this.kind = ERROR_KINDS[code];
    this.retryable =
      this.kind === 'unavailable' && code !== 'package_outdated' && code !== 'storage_expired';
  }
}

export function isErrorCode(code: unknown): code is ErrorCode {
  return typeof code === 'string' && Object.hasOwn(ERROR_KINDS, code);
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is SheepskinError {
  return error instanceof SheepskinError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

import type { Signer } from '@mysten/sui/cryptography';
import type { ErrorDetails } from './errors.ts';

export interface CredentialOptions {
  signer: Signer;
  id: string;
}

export interface Warned {
  /** Hears of any warnings before anything is paid for, and may throw to stop there. */
  onWarnings?: (warnings: Warning[]) => void | Promise<void>;
}

export interface Warning {
  code:
    | 'password_protected'
    | 'no_preview'
    | 'partial_preview'
    | 'preview_unchecked'
    | 'differs_from_first'
    | 'issued_before'
    | 'same_holder'
    | 'another_award'
    | 'other_account'
    | 'account_unconfirmed'
    | 'amends_latest'
    | 'form_not_kept'
    | 'student_not_told'
    | 'left_behind'
    | 'wrong_document'
    | 'student_not_named'
    | 'student_unchecked'
    | 'former_serial'
    | 'not_imported'
    | 'import_in_doubt'
    | 'badge_ended'
    | 'badge_exposed'
    | 'badge_unlisted'
    | 'badge_unconfirmed'
    | 'unread_transcript'
    | 'several_students'
    | 'guessed_encoding'
    | 'replaces_voided'
    | 'address_in_recovery'
    | 'claims_unconfirmed'
    | 'not_in_good_standing'
    | 'outlasts_storage'
    | 'outlasts_login'
    | 'still_closed'
    | 'less_than_asked'
    | 'archive_unreported'
    | 'not_cached'
    | 'serial_only'
    | 'left_office'
    | 'till_in_doubt'
    | 'secret_lost'
    | 'secret_not_resealed';
  message: string;
  details?: ErrorDetails;
}

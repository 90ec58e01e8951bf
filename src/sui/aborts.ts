import type { SuiClientTypes } from '@mysten/sui/client';
import { SheepskinError, type ErrorCode } from '../base/errors.ts';

/** The packages' error constants by the code that they map to. Their sentences come from Move. */
const ABORTS = {
  package_outdated: ['EWrongVersion'],
  access_denied: ['ENoAccess', 'EWrongIdentity'],
  link_ended: ['EClaimKeyTainted'],
  already_issued: ['EAlreadyIssued'],
  invalid_duration: ['EBadDuration'],
  not_found: ['EUnknownAccreditation', 'EUnknownGrant', 'EUnknownRevision'],
  out_of_scope: [
    'EOutOfScope',
    'EPropertyClosed',
    'EScopeTooWide',
    'ESpanTooLong',
    'ETooDeep',
    'EUnknownProperty',
    'EWrongVisibility',
  ],
  not_authorized: [
    'EForeignFederation',
    'EForeignOffice',
    'ENoRightToAccredit',
    'ENoRightToAttest',
    'EHigherAppointment',
    'ELeft',
    'ENotAncestor',
    'ENotClaimKey',
    'ENameAlone',
    'ENotHolder',
    'ENotInForce',
    'ENotKeeper',
    'ENotOrderer',
    'ENotOwnOffice',
    'ENotPermitted',
    'ENotStudent',
    'EOtherClearance',
    'EOtherCounter',
    'EOtherOffice',
    'EOutranked',
    'EWrongCap',
    'EWrongFederation',
    'EWrongOffice',
  ],
  wrong_state: [
    'EAlreadyApproved',
    'EAlreadyClaimed',
    'EAlreadyRevoked',
    'EAlreadyStaff',
    'EBadTransition',
    'EClosed',
    'EEpochOver',
    'EGrantOver',
    'EHolderInDoubt',
    'EKeyringChanged',
    'ENoRecovery',
    'ENoRequest',
    'ENoRoom',
    'ENotActive',
    'ENotInDoubt',
    'ENotLonger',
    'ENotNewer',
    'ENotRevoked',
    'ENothingToUndo',
    'EOfficeClosed',
    'EOfficeExists',
    'EOtherCopy',
    'EPropertyExists',
    'EPropertyRetired',
    'ERecoveryNotDue',
    'ERecoveryTainted',
    'EStillInForce',
    'EStolenAccount',
    'ETaintedRevision',
    'ETooManyAppointments',
    'ETooManyChanges',
    'ETooManyGrants',
    'ETooManyKeys',
    'ETooManyLocations',
    'ETooManyPeople',
    'ETooManyRecoveries',
    'ETooManySecrets',
    'ETooManyStandingChanges',
    'ETooManyThefts',
    'EUnclaimed',
    'EUnfitSuccessor',
    'EWrongRevision',
    // Orders
    'EAlreadyEnrolled',
    'EAlreadyOrdered',
    'ECounterExists',
    'EFeeDue',
    'ENoCashier',
    'ENotFreshTranscript',
    'ENothingDue',
    'ENothingEarned',
    'ENotTakingOrders',
    'EOtherIssuer',
    'EOtherStudent',
    'EPaidOut',
    'ESettled',
    'EStillAttended',
    'EWrongAmount',
    'EWrongCoin',
    // Payment Kit
    'EPaymentAlreadyExists',
    'EPaymentRecordDoesNotExist',
    'EPaymentRecordHasNotExpired',
    'ERegistryBalanceDoesNotExist',
  ],
  invalid_input: [
    'EBadDigest',
    'EBadInstitutionName',
    'EBadKeyServers',
    'EBadName',
    'EBlobDeletable',
    'EBlobNotCertified',
    'EDescriptionTooLong',
    'EEmptyPatch',
    'EEmptyRule',
    'EEmptyScope',
    'EEmptySpan',
    'EFutureCompromise',
    'ELabelTooLong',
    'ENotAnOffice',
    'ENotAPerson',
    'ENotItsReplacement',
    'ERecordTooLong',
    'ERepeatedClaim',
    'ERepeatedProperty',
    'ERequestTooLong',
    'ESecretTooLong',
    'EStaffScope',
    'ETermsTooLong',
    'ETooManyClaims',
    'ETooManyDecimals',
    'EUnknownRole',
    'EWrongReplacement',
    // Orders
    'EBadCashierTerms',
    'EExpiryTooLong',
    'EOtherCoin',
    'ESealedTooLong',
    'EWrongRefund',
    'EWrongRegistry',
    // Payment Kit
    'ERegistryAlreadyExists',
    'ERegistryNameContainsInvalidCharacters',
    'ERegistryNameLengthIsNotAllowed',
  ],
} satisfies Partial<Record<ErrorCode, string[]>>;

export const ABORT_CODES: ReadonlyMap<string, ErrorCode> = new Map(
  Object.entries(ABORTS).flatMap(([code, names]) => names.map((name) => [name, code as ErrorCode])),
);

export const OUT_OF_GAS = /insufficient ?gas/i;
export const TOO_LARGE = 'The transaction is larger than Sui allows, or needs more computation:';

/** A transaction that ran and failed, for real or in a simulation. */
export class ExecutionFailure extends SheepskinError {
  /** The name of the Move error constant, if it had one. */
  readonly abort: string | undefined;
  /** The position of the failing command. */
  readonly command: number | undefined;

  constructor(failure: SuiClientTypes.ExecutionError) {
    const clever = failure.MoveAbort?.cleverError;
    const code = ABORT_CODES.get(clever?.constantName ?? '');
    if (code) {
      const details = { abort: clever?.constantName };
      super(code, clever?.value ?? failure.message, { cause: failure, details });
    } else if (failure.CongestedObjects) {
      const message = 'Sui cancelled the transaction, as too many want the same object.';
      super('rate_limited', message, { cause: failure });
    } else if (/invalid ?linkage/i.test(failure.message)) {
      // Sui finds this before any gate can say that one of the two packages is outdated.
      const message =
        'The transaction needs two versions of one package. The deployment needs `sheepskin upgrade`.';
      super('package_outdated', message, { cause: failure });
    } else if (failure.SizeError || OUT_OF_GAS.test(failure.message)) {
      // An account that cannot cover the budget is refused earlier, so this is never want of money.
      super('transaction_too_large', `${TOO_LARGE} ${failure.message}`, { cause: failure });
    } else if (/insufficient ?(funds|(coin ?)?balance)/i.test(failure.message)) {
      super('insufficient_funds', `The account has too few coins: ${failure.message}`, {
        cause: failure,
      });
    } else {
      super('transaction_failed', `The transaction failed: ${failure.message}`, { cause: failure });
    }
    this.abort = clever?.constantName;
    this.command = failure.command;
  }
}

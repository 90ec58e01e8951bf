export { sheepskin, SheepskinClient } from './client.ts';
export * from './administration/index.ts';
export * from './office/batch/index.ts';
export * from './renewal/index.ts';
export { parseClaimLink, type ClaimLink } from './formats/claim-link.ts';
export { MAX_BACKUP_BYTES } from './formats/backup.ts';
export * from './worker-api/index.ts';
export * from './orders/index.ts';
export * from './requests/index.ts';
export * from './agent/index.ts';
export * from './staff/index.ts';
export * from './student-records/index.ts';
export { parseNetworkConfig, suiClientFor, type NetworkConfig } from './base/network.ts';
export {
  SheepskinError,
  type ErrorCode,
  type ErrorDetails,
  type ErrorKind,
  type ErrorReason,
} from './base/errors.ts';
export { MAX_DOCUMENT_BYTES, type Duration } from './base/input.ts';
export * from './base/model.ts';
export type { Examiner, PreviewCheck, PreviewFault } from './documents/previews.ts';

export type { Amended, AmendOptions } from './office/amend.ts';
export type {
  CreateFederationOptions,
  FederationTree,
  GovernOptions,
  PropertyInput,
} from './institution/federation.ts';
export type {
  AccreditOptions,
  MemberChange,
  MemberOptions,
  RevokeAccreditationOptions,
  Settled,
  SettleOptions,
} from './institution/hierarchy.ts';
export type { DelegateOptions } from './institution/delegation.ts';
export { formatCoins } from './walrus/funds.ts';
export type { AwardOptions, OneDocument } from './office/pipeline/index.ts';
export { DEFAULT_KIND, type IssuerOptions } from './office/choosing.ts';
export type { Issued, IssueOptions } from './office/issue.ts';
export type {
  Confirmed,
  ConfirmOptions,
  StatusOptions,
  StatusResult,
} from './institution/lifecycle.ts';
export type { CredentialOptions } from './base/options.ts';
export type { ListOptions } from './reader/list.ts';
export { recordsCsv } from './reader/records-csv.ts';
export { matching, matchingText } from './reader/search.ts';
export type { Listed, Role } from './office/records/listed.ts';
export type { Opened, OpenOptions } from './reader/open.ts';
export type { ClaimLinkOptions, ClaimLinksOptions } from './office/claim-links.ts';
export type { Claimed, ClaimOptions } from './student/claim.ts';
export type { Copied, ResealOptions, RestoreOptions } from './student/preserve.ts';
export type { Proved, ProveOptions } from './student/prove.ts';
export type { DocumentInput } from './office/revisions.ts';
export type { Warning } from './base/options.ts';
export type { GrantMade, GrantOptions, LinkMade, ShareOptions } from './student/sharing.ts';
export type { Share, SharesOptions } from './student/shares.ts';
export type { ExtendOptions, UnshareOptions } from './student/share-changes.ts';
export type { SharedDocument, ShareState } from './formats/share-states.ts';
export type { Actor, Draft } from './sui/calls/arguments.ts';
export type { Calls, Transactions } from './sui/calls/index.ts';
export type { Claims, ClaimValue } from './claims/statements.ts';
export type { SheepskinConfig } from './base/config.ts';
export type { SheepskinOptions } from './context.ts';
export type { Migrated, MigrateOptions } from './institution/migration.ts';
export type { Held, Memberships } from './sui/members.ts';
export type { Terms } from './formats/terms.ts';
export type { Step } from './base/progress.ts';
export type { LinkedVerification, Verification } from './formats/verification.ts';
export type { VerifyOptions } from './verifier/verify.ts';

export type { Award, Course, StudentRecord, Transcript } from './transcripts/model.ts';
export { IMPORTED_CLAIMS, type ImportOptions } from './transcripts/import.ts';
export { readTranscript } from './transcripts/read.ts';
export { BADGE_NOTICE, type BadgeOptions, type ExportedBadge } from './student/badge.ts';
export * from './inbox/index.ts';
export type { Answered, Answering, AnswerOptions } from './student/answer.ts';
export type { InboxRequest } from './student/delivery.ts';
export type { RedeliverOptions } from './orders/consent.ts';
export { handedOver, OWN_WORD, type AnswerVerdict } from './formats/inbox-words.ts';
export type { Folder, WholeFolder } from './base/folder.ts';
export * from './archive/index.ts';

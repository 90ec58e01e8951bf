export { sheepskin, SheepskinClient } from './client.ts';
export * from './batch/index.ts';
export * from './storage/index.ts';
export { parseClaimLink, type ClaimLink } from './formats/claim-link.ts';
export * from './links/index.ts';
export * from './orders/index.ts';
export { parseNetworkConfig, suiClientFor, type NetworkConfig } from './network.ts';
export { SheepskinError, type ErrorCode, type ErrorKind } from './errors.ts';
export { MAX_DOCUMENT_BYTES, type Duration } from './input.ts';
export * from './model.ts';

export type { Amended, AmendOptions } from './actions/amend.ts';
export type {
  CreateFederationOptions,
  FederationTree,
  GovernOptions,
  PropertyInput,
} from './actions/federation.ts';
export type {
  AccreditOptions,
  MemberOptions,
  RevokeAccreditationOptions,
} from './actions/hierarchy.ts';
export type { Issued, IssueOptions } from './actions/issue.ts';
export type { CredentialOptions, StatusOptions, StatusResult } from './actions/lifecycle.ts';
export type { Listed, ListOptions, Role } from './actions/list.ts';
export type { Opened, OpenOptions } from './actions/open.ts';
export type { ClaimLinkOptions, ClaimOptions } from './actions/claim.ts';
export type { Copied, ResealOptions, RestoreOptions } from './actions/preserve.ts';
export type { ProveOptions } from './actions/prove.ts';
export type { DocumentInput, Warning } from './actions/revisions.ts';
export type { GrantMade, GrantOptions, Share, ShareOptions } from './actions/sharing.ts';
export type { Actor, Draft } from './chain/calls/arguments.ts';
export type { Calls, Transactions } from './chain/calls/index.ts';
export type { Claims, ClaimValue } from './claims/statements.ts';
export type { SheepskinConfig } from './config.ts';
export type { SheepskinOptions } from './context.ts';
export type { Terms } from './formats/terms.ts';
export type { Step } from './progress.ts';
export type { Verification } from './verification/report.ts';
export type { VerifyOptions } from './verification/verify.ts';

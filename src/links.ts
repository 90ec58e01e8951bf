// Links, claim links and proofs, and what a viewer and the worker say to each other.
// They need no Sui client, and are not part of the published API.
export { parseClaimLink } from './formats/claim-link.ts';
export {
  addressOfKeys,
  formatLink,
  linkGrantee,
  looksLikeLink,
  MAX_LINK_DOCUMENTS,
  parseLink,
  type Link,
} from './formats/link.ts';
export {
  formatRequestLink,
  misfitOf,
  parseRequestLink,
  REQUEST_LIMITS,
} from './formats/inbox-request.ts';
export { identifySubject, type Subject } from './formats/subject.ts';
export { termsSchema, unlockTerms, type Terms } from './formats/terms.ts';
export {
  challengeRequestSchema,
  challengeSchema,
  errorSchema,
  linkLogSchema,
  linkLogsSchema,
  logRequestSchema,
  logsRequestSchema,
  utcOffsetSchema,
  verifyAnswerSchema,
  verifyRequestSchema,
  viewSchema,
  visitRequestSchema,
  visitSchema,
  type Digests,
  type LinkEvent,
  type LinkLog,
  type VerifyAnswer,
  type View,
} from './worker-api/links.ts';
export { visit, type Visit } from './worker-api/visit.ts';

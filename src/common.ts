// Errors, bytes and text, for the pages, the worker and the renderer. Every page loads these,
// so they need no Sui client. They are not part of the published API.
export {
  concat,
  equalBytes,
  fromBase64Url,
  fromUtf8,
  randomBytes,
  sha256,
  toBase64Url,
  unshared,
  utf8,
} from './base/bytes.ts';
export { parseSettings, type SheepskinConfig } from './base/config.ts';
export {
  hasCode,
  messageOf,
  SheepskinError,
  type ErrorCode,
  type ErrorDetails,
  type ErrorKind,
  type ErrorReason,
} from './base/errors.ts';
export { chainOf, lapseOf, type Lapse } from './base/force.ts';
export { endOfGrant } from './base/grants.ts';
export { checkDocumentSize, parseAddress, parseId, quote } from './base/input.ts';
export type { Credential, Grant, Location, Revision, Verdict } from './base/model.ts';
export { sleep } from './base/retry.ts';
export { deriveKey, lock, unlock } from './base/symmetric.ts';
export { DAY_MS, HOUR_MS } from './base/time.ts';
export { checkVersion } from './base/version.ts';
export { oneOf } from './claims/rules.ts';
export {
  decimalsOf,
  describeRule,
  displayValue,
  type Claims,
  type ClaimValue,
} from './claims/statements.ts';
export { contains, hasAt, indexOf } from './documents/bytes.ts';
export { decodeText, isReadable } from './documents/encoding.ts';
export { detectMediaType } from './documents/media-type.ts';
export {
  formatOf,
  LINK_DOCUMENT_BYTES,
  previewWarnings,
  type PreviewFault,
} from './documents/previews.ts';
export { ACT_WORDS } from './formats/acts.ts';
export { asEnded, combine, headlineOfAll, placeOf, severalIn } from './formats/linked.ts';
export {
  documentTitleOf,
  EXTENSION_REFUSALS,
  noRoomToShare,
  shareTitleOf,
  stillClosed,
} from './formats/share-states.ts';
export { isOrderId } from './formats/schemas.ts';
export { formatStatusAddress, parseStatusAddress } from './formats/status-address.ts';
export {
  findCopy,
  NAME_CLAIM,
  type ChainMember,
  type CredentialDetails,
  type LinkedVerification,
  type ReportedClaim,
  type Verification,
} from './formats/verification.ts';
export {
  ASK_TO_BE_CONFIRMED,
  BADGE_DOUBTS,
  badgeToShow,
  CLAIM_SOURCES,
  claimText,
  claimWarning,
  COPIES,
  detailsToShow,
  EXPLANATIONS,
  formatDate,
  formatTime,
  headlineOf,
  humanize,
  isSound,
  kindInWords,
  linkEndOf,
  MISCOPIED,
  NEWER,
  notesOf,
  sponsorLimitOf,
  STANDINGS,
  statusChangeOf,
  storageEnded,
  studentOf,
  VERDICT_TITLES,
  type Tone,
} from './formats/wording.ts';
export { fold } from './base/fold.ts';
export { MAX_LOGO_KIB, settingsSchema, type Brand } from './worker-api/settings.ts';
export { asJson, askWorker } from './worker-api/request.ts';
export { passkeyOrigin, sandboxAccountsSchema, siteSchema, type Site } from './worker-api/site.ts';
export { isOneAddress } from './roster/email.ts';
export { linkRows } from './office/batch/link-rows.ts';
export { ALERTS, LEFT_REASONS } from './formats/agent-words.ts';
export * from './formats/inbox-words.ts';

// The steps beneath the client's methods, from which the worker builds its own.
// They are not part of the published API.
export { openStatusToken, STATUS_PATH, statusList, statusListSchema } from './badges/status.ts';
export { exclusively, journaled } from './base/journal.ts';
export { parseNetworkConfig, type NetworkConfig } from './base/network.ts';
export type { Pace } from './base/pace.ts';
export { sleep } from './base/retry.ts';
export { withoutSecrets } from './base/secrets.ts';
export { PacedClient } from './base/sui-client.ts';
export { readSdJwt } from './claims/sd-jwt.ts';
export { picks, present } from './claims/selection.ts';
export { createContext, type Context } from './context.ts';
export { opensPin } from './formats/pin.ts';
export { parseProof } from './formats/proof.ts';
export { readBadgeIssuers } from './institution/badge-issuers.ts';
export { capacitiesOf } from './institution/capacities.ts';
export { findCounters, findOrders } from './orders/chain.ts';
export { awaitedBy } from './orders/consent.ts';
export { checkAccess, openRevision, type MemoryHooks, type Opened } from './reader/open.ts';
export { BLOBS_PER_TRANSACTION, payFor, shareWhatThereIs } from './renewal/paying.ts';
export { explore, type Task } from './renewal/search.ts';
export {
  NOTICE_EPOCHS,
  readWorkerTerms,
  shareOut,
  type Priced,
  type Terms,
} from './renewal/terms.ts';
export { suiForSeal } from './seal/seal-reads.ts';
export type { KeyServerSet } from './seal/seal.ts';
export { createSession } from './seal/sessions.ts';
export { ExecutionFailure } from './sui/aborts.ts';
export { readAdmission } from './sui/admission.ts';
export { readSui } from './sui/build.ts';
export { send, transactionOf, type Commands } from './sui/execute.ts';
export { COIN_STORAGE, gasPrice } from './sui/fees.ts';
export { checkFresh, MAX_LAG_TO_DENY_MS } from './sui/freshness.ts';
export {
  findCredentials,
  findOffices,
  readAccreditations,
  readBookmarked,
  readClock,
  readCredential,
  readFederation,
  readObjects,
} from './sui/objects.ts';
export {
  isRecovering,
  readListedRecoveries,
  recoveryDueAt,
  recoveryStep,
} from './sui/recoveries.ts';
export { readCopyRequest } from './sui/requests.ts';
export { groupsOf } from './sui/parts.ts';
export { rpc } from './sui/rpc.ts';
export { prepare } from './sui/sponsor.ts';
export { isSignedBy } from './sui/signatures.ts';
export { followUpgrades } from './sui/upgrades.ts';
export { isApproved, readVerdict } from './sui/views.ts';
export { readBadgeStatus, verifyBadge, type BadgeStatus } from './verifier/badges.ts';
export { digestsOf } from './verifier/digests.ts';
export { judge, readBackground } from './verifier/judge.ts';
export { verify } from './verifier/verify.ts';
export type { Room } from './walrus/aggregators.ts';
export { againIfStale } from './walrus/funds.ts';
export { SharedBlob } from './walrus/layouts.ts';
export { MAX_COPY_BYTES } from './worker-api/copies.ts';
export { readLeases, readMarket, readStoredUntil } from './walrus/leases.ts';
export { writePageParts, writeVisitParts, type PageParts } from './worker-api/visit-parts.ts';
export * from './worker-api/archives.ts';
export * from './worker-api/inboxes.ts';
export * from './worker-api/invitations.ts';
export * from './worker-api/settings.ts';
export { logName } from './worker-api/log.ts';
export {
  renewalHealthSchema,
  renewalRunSchema,
  type RenewalHealth,
  type RenewalRun,
} from './worker-api/renewal.ts';
export {
  gasOfferSchema,
  sponsorAnswerSchema,
  sponsoredAs,
  sponsorRequestSchema,
  type GasOffer,
  type SponsorAnswer,
  sponsorPoolSchema,
} from './worker-api/sponsorship.ts';
export { hasNewer } from './verifier/newer.ts';
export { openOriginal } from './inbox/opening.ts';
export { keySchema } from './formats/schemas.ts';

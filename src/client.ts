import type { ClientWithCoreApi, SuiClientRegistration } from '@mysten/sui/client';
import type { Signer } from '@mysten/sui/cryptography';
import { Administration } from './administration/index.ts';
import { Agent } from './agent/index.ts';
import { Archive } from './archive/index.ts';
import type { SheepskinConfig } from './base/config.ts';
import { parseAddress } from './base/input.ts';
import type { Accreditation, Credential, Verdict } from './base/model.ts';
import type { CredentialOptions, Warning } from './base/options.ts';
import { createContext, type Context, type SheepskinOptions } from './context.ts';
import type { Verification } from './formats/verification.ts';
import { Inbox } from './inbox/index.ts';
import { federationOf, type InFederation } from './institution/capacities.ts';
import { delegateProperty, type DelegateOptions } from './institution/delegation.ts';
import type { StatusOptions, StatusResult } from './institution/lifecycle.ts';
import { migrateFederation, type Migrated, type MigrateOptions } from './institution/migration.ts';
import { undo } from './institution/undo.ts';
import { amend, planAmend, type Amended, type AmendOptions } from './office/amend.ts';
import { Batch, type BatchPlan } from './office/batch/index.ts';
import {
  claimLink,
  claimLinks,
  type ClaimLinkOptions,
  type ClaimLinksOptions,
} from './office/claim-links.ts';
import { issue, planIssue, type Issued, type IssueOptions } from './office/issue.ts';
import type { Listed } from './office/records/listed.ts';
import { resealOffices } from './office/registrar.ts';
import { redeliver, type RedeliverOptions } from './orders/consent.ts';
import { Orders } from './orders/index.ts';
import { list, type ListOptions } from './reader/list.ts';
import { open, revisionOf, type Opened, type OpenOptions } from './reader/open.ts';
import { Storage } from './renewal/index.ts';
import { Recoveries, Requests } from './requests/index.ts';
import { approveRecoveries, startRecoveries } from './requests/recovering.ts';
import { readHistory, type HistoryEvent, type HistoryOptions } from './staff/history.ts';
import { Staff } from './staff/index.ts';
import { Students } from './student-records/index.ts';
import { answer, type AnswerOptions, type Answered } from './student/answer.ts';
import { exportBadge, type BadgeOptions, type ExportedBadge } from './student/badge.ts';
import { claim, type Claimed, type ClaimOptions } from './student/claim.ts';
import { callOn, move, type RecoveryOptions } from './student/custody.ts';
import { readAddressee, type InboxRequest } from './student/delivery.ts';
import { prove, type Proved, type ProveOptions } from './student/prove.ts';
import {
  extend,
  unshare,
  type ExtendOptions,
  type UnshareOptions,
} from './student/share-changes.ts';
import { listShares, type Share, type SharesOptions } from './student/shares.ts';
import { transactionsFor, type Calls, type Transactions } from './sui/calls/index.ts';
import { readChain, readMemberships, type Memberships } from './sui/members.ts';
import { readClock, readCredential } from './sui/objects.ts';
import { isApproved, readVerdict } from './sui/views.ts';
import { verify, type VerifyOptions } from './verifier/verify.ts';
import * as federation from './institution/federation.ts';
import * as hierarchy from './institution/hierarchy.ts';
import * as lifecycle from './institution/lifecycle.ts';
import * as preserve from './student/preserve.ts';
import * as sharing from './student/sharing.ts';
import * as layouts from './sui/bcs.ts';

/** `client.$extend(sheepskin(options))` adds `client.sheepskin`. */
export function sheepskin(
  options: SheepskinOptions,
): SuiClientRegistration<ClientWithCoreApi, 'sheepskin', SheepskinClient> {
  return { name: 'sheepskin', register: (client) => new SheepskinClient(client, options) };
}

/** Top-level methods do things, with any Sui signer. Each fails with a `SheepskinError`. */
export class SheepskinClient {
  readonly #context: Context;
  readonly config: SheepskinConfig;
  /** Thunks to compose into a transaction of your own. */
  readonly call: Calls;
  /** Unsigned transactions. */
  readonly tx: Transactions;
  readonly bcs = layouts;
  /** A whole class at once. */
  readonly batch: Batch;
  /** How long documents are stored, and their renewal. */
  readonly storage: Storage;
  /** A copy of the ciphertext, which outlasts a missed payment. */
  readonly archive: Archive;
  /** Transcript orders and their fees, for offices that take them. */
  readonly orders: Orders;
  /** A lost key, from the graduate's request to the approval. */
  readonly recoveries: Recoveries;
  /** What students ask of an office. */
  readonly requests: Requests;
  /** Requests for credentials, and the answers to them. */
  readonly inbox: Inbox;
  /** An office's record of each student: names, account, holds, credentials and orders. */
  readonly students: Students;
  /** The people who work in an office, and what they did. */
  readonly staff: Staff;
  /** The office's routine: mail, and orders that are answered from the student system. */
  readonly agent: Agent;
  /** Setting up, invitations, budgets, and what an act on a member would do. */
  readonly admin: Administration;

  /** Reads and simulations, which need no key and no gas. */
  readonly view = {
    now: (): Promise<number> => readClock(this.#context),
    credential: (id: string): Promise<Credential> => readCredential(this.#context, id),
    federation: (options: InFederation = {}): Promise<federation.FederationTree> =>
      federation.readTree(this.#context, options),
    chain: (federation: string, accreditation: number): Promise<Accreditation[]> =>
      readChain(this.#context, federation, accreditation),
    /** The accreditations that an address holds, without reading the whole federation. */
    memberships: (options: InFederation & { address: string }): Promise<Memberships> =>
      readMemberships(
        this.#context,
        federationOf(this.#context, options),
        parseAddress(options.address),
      ),
    history: (
      options: InFederation & { accreditation: number },
    ): Promise<hierarchy.MemberChange[]> => hierarchy.readHistory(this.#context, options),
    verdict: async (id: string): Promise<Verdict> =>
      readVerdict(this.#context, await this.view.credential(id)),
    /** Whether the policy would release the document's key to that address now. */
    canOpen: async (options: {
      id: string;
      address: string;
      revision?: number;
    }): Promise<boolean> => {
      const credential = await this.view.credential(options.id);
      const revision = revisionOf(credential, options.revision);
      const approval = this.call.approveDocument({ id: credential.id, revision });
      return isApproved(this.#context, approval, parseAddress(options.address));
    },
  };

  constructor(client: ClientWithCoreApi, options: SheepskinOptions) {
    this.#context = createContext(client, options);
    this.config = this.#context.config;
    this.batch = new Batch(this.#context);
    this.storage = new Storage(this.#context);
    this.archive = new Archive(this.#context);
    this.orders = new Orders(this.#context);
    this.recoveries = new Recoveries(this.#context);
    this.requests = new Requests(this.#context);
    this.inbox = new Inbox(this.#context);
    this.students = new Students(this.#context);
    this.staff = new Staff(this.#context);
    this.agent = new Agent(this.#context);
    this.admin = new Administration(this.#context);
    this.call = this.#context.call;
    this.tx = transactionsFor(this.config);
  }

  // Federations

  /** Add the new ID to `federations` to trust it. */
  createFederation(
    options: federation.CreateFederationOptions,
  ): Promise<{ id: string; cap: string }> {
    return federation.createFederation(this.#context, options);
  }

  addProperty(options: federation.GovernOptions & federation.PropertyInput): Promise<void> {
    return federation.addProperty(this.#context, options);
  }

  /** Gives a property to a member and all below it, or to everyone below the signer. Safe to repeat. */
  delegateProperty(options: DelegateOptions): Promise<{ delegated: number[] }> {
    return delegateProperty(this.#context, options);
  }

  retireProperty(options: federation.GovernOptions & { name: string }): Promise<void> {
    return federation.retireProperty(this.#context, options);
  }

  /** For new documents only. */
  setKeyServers(
    options: federation.GovernOptions & { keyServers: string[]; threshold: number },
  ): Promise<void> {
    return federation.setKeyServers(this.#context, options);
  }

  /** Returns the new accreditation's number. */
  accredit(options: hierarchy.AccreditOptions): Promise<number> {
    return hierarchy.accredit(this.#context, options);
  }

  /** With `compromisedSince`, it also settles every credential that the theft touches. */
  revokeAccreditation(options: hierarchy.RevokeAccreditationOptions): Promise<hierarchy.Settled> {
    return hierarchy.revokeAccreditation(this.#context, options);
  }

  /** Clears a theft as a false alarm or, if there is none, a retirement. */
  reinstateAccreditation(options: hierarchy.SettleOptions): Promise<hierarchy.Settled> {
    return hierarchy.reinstateAccreditation(this.#context, options);
  }

  /** Finishes what dating or clearing that member's theft left undone. Anyone may pay for it. */
  settle(options: hierarchy.SettleOptions): Promise<hierarchy.Settled> {
    return hierarchy.settleMember(this.#context, options);
  }

  appointSuccessor(options: hierarchy.MemberOptions & { successor: number }): Promise<void> {
    return hierarchy.appointSuccessor(this.#context, options);
  }

  /** For a federation that the first release made. `sheepskin upgrade` does this for those that it trusts. */
  migrateFederation(options: MigrateOptions): Promise<Migrated> {
    return migrateFederation(this.#context, options);
  }

  // Offices

  /** Moves the secrets of the signer's offices to the federation's present key servers, as any action of theirs does. */
  resealOffices(options: { signer: Signer }): Promise<{ resealed: string[]; warnings: Warning[] }> {
    return resealOffices(this.#context, options.signer);
  }

  /** Safe to repeat. For a serial whose credential is voided, it issues the linked replacement. */
  issue(options: IssueOptions): Promise<Issued> {
    return issue(this.#context, options);
  }

  amend(options: AmendOptions): Promise<Amended> {
    return amend(this.#context, options);
  }

  /** What `issue` would do and cost. It pays nothing, and `batch.run` carries it out. */
  planIssue(options: IssueOptions): Promise<BatchPlan> {
    return planIssue(this.#context, options);
  }

  /** The same, for `amend`. */
  planAmend(options: AmendOptions): Promise<BatchPlan> {
    return planAmend(this.#context, options);
  }

  /** Only while the credential is unclaimed. */
  claimLink(options: ClaimLinkOptions): Promise<{ id: string; link: string }> {
    return claimLink(this.#context, options);
  }

  /** The links of those that are unclaimed. One that a theft has ended is replaced. */
  claimLinks(options: ClaimLinksOptions): Promise<{ id: string; link: string }[]> {
    return claimLinks(this.#context, options);
  }

  /** Who did what to a credential, and when. */
  history(options: HistoryOptions): Promise<{ id: string; events: HistoryEvent[] }> {
    return readHistory(this.#context, options);
  }

  suspend(options: StatusOptions): Promise<StatusResult> {
    return lifecycle.changeStatus(this.#context, 'suspend', options);
  }

  revoke(options: StatusOptions): Promise<StatusResult> {
    return lifecycle.changeStatus(this.#context, 'revoke', options);
  }

  reinstate(options: StatusOptions): Promise<StatusResult> {
    return lifecycle.changeStatus(this.#context, 'reinstate', options);
  }

  /** No key is released again, even to the holder, unless the key that voided it proves stolen. */
  void(options: StatusOptions): Promise<StatusResult> {
    return lifecycle.changeStatus(this.#context, 'void', options);
  }

  /** The office's word that those who hold these credentials, and are in doubt, are the graduates. */
  confirmHolders(options: lifecycle.ConfirmOptions): Promise<lifecycle.Confirmed> {
    return lifecycle.confirmHolders(this.#context, options);
  }

  undoCompromised(options: CredentialOptions): Promise<void> {
    return undo(this.#context, { signer: options.signer, ids: [options.id] });
  }

  /** `recoveries.start`, for that credential alone. */
  async startRecovery(options: CredentialOptions & { to: string }): Promise<void> {
    await startRecoveries(this.#context, options, { isAlone: true });
  }

  /** `recoveries.approve`, for that credential alone. */
  approveRecovery(options: CredentialOptions & { to: string }): Promise<void> {
    const { signer, id, to } = options;
    return approveRecoveries(this.#context, { signer, recovery: { to, credentials: [{ id }] } });
  }

  /** Anyone may, 7 days after the approval. */
  finishRecovery(options: RecoveryOptions): Promise<void> {
    return callOn(this.#context, 'finishRecovery', options);
  }

  // Students and readers

  /** The link is dead afterwards. */
  claim(options: ClaimOptions): Promise<Claimed> {
    return claim(this.#context, options);
  }

  list(options: ListOptions): Promise<Listed[]> {
    return list(this.#context, options);
  }

  open(options: OpenOptions): Promise<Opened & { storedUntil: number | null }> {
    return open(this.#context, options);
  }

  /** Ending a grant stops new keys. A key or a file that was already fetched stays usable. */
  grant(options: sharing.GrantOptions): Promise<sharing.GrantMade> {
    return sharing.grant(this.#context, options);
  }

  share(options: sharing.ShareOptions): Promise<sharing.LinkMade> {
    return sharing.share(this.#context, options);
  }

  /** What a receiver asks for, from the link on their form. It needs no account. */
  async readRequest(link: string): Promise<InboxRequest> {
    return (await readAddressee(this.#context, link)).request;
  }

  /** Shares credentials with the receiver who made a request. Show `OWN_WORD` and `handedOver` first. */
  answer(options: AnswerOptions): Promise<Answered> {
    return answer(this.#context, options);
  }

  /** For an answer that is `undelivered`: a share's, or with no `grant`, an order's. */
  redeliver(options: RedeliverOptions): Promise<void> {
    return redeliver(this.#context, options);
  }

  /** Everything that the account has shared, oldest first, each with its state. */
  shares(options: SharesOptions): Promise<Share[]> {
    return listShares(this.#context, options);
  }

  /** More time for a link or a grant, from now. A link keeps its address, PIN, visits and log. */
  extend(options: ExtendOptions): Promise<sharing.GrantMade> {
    return extend(this.#context, options);
  }

  unshare(options: UnshareOptions): Promise<void> {
    return unshare(this.#context, options);
  }

  prove(options: ProveOptions): Promise<Proved> {
    return prove(this.#context, options);
  }

  /** The Open Badge that the office signed. Show the student `BADGE_NOTICE` first. */
  badge(options: BadgeOptions): Promise<ExportedBadge> {
    return exportBadge(this.#context, options);
  }

  /** A zip of the document and its claims. It is not encrypted. */
  export(options: CredentialOptions & { revision?: number }): Promise<Uint8Array> {
    return preserve.exportBackup(this.#context, options);
  }

  /** Stores a backup again under the same attestation, as after its storage has expired. */
  restore(options: preserve.RestoreOptions): Promise<preserve.Copied> {
    return preserve.restore(this.#context, options);
  }

  /** Adds a copy for other key servers. The old ones can still open the old copy while it lasts. */
  reseal(options: preserve.ResealOptions): Promise<preserve.Copied> {
    return preserve.reseal(this.#context, options);
  }

  /** Ends all grants. */
  move(options: CredentialOptions & { to: string }): Promise<void> {
    return move(this.#context, options);
  }

  vetoRecovery(options: RecoveryOptions): Promise<void> {
    return callOn(this.#context, 'vetoRecovery', options);
  }

  /** Final: no key is released again, even to the student. */
  erase(options: CredentialOptions): Promise<void> {
    return callOn(this.#context, 'erase', options);
  }

  verify(options: VerifyOptions): Promise<Verification> {
    return verify(this.#context, options);
  }
}

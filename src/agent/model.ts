// What an agent is given, and what it reports, as plain data.
import type { SheepskinError } from '../base/errors.ts';
import type { LEFT_REASONS, ALERTS } from '../formats/agent-words.ts';
import type { DocumentInput } from '../office/revisions.ts';

export type MessageKind =
  // To a graduate
  | 'claim'
  | 'reminder'
  | 'ready'
  | 'refund'
  | 'correction'
  | 'sanction'
  | 'recovery'
  // To the office
  | 'waiting'
  | 'funds'
  | 'storage';

export interface Message {
  about: MessageKind;
  /** Null for the office's own mailbox. */
  to: { name: string | null; address: string } | null;
  /** For a template: `name`, `serial`, `kind`, `institution`, `link` and `details`. */
  values: Record<string, string>;
}

export interface Delivery {
  /** After `deferred` it can be tried again. After `uncertain` it may have arrived. */
  status: 'sent' | 'refused' | 'deferred' | 'uncertain';
  message?: string;
}

export interface Mailer {
  /** How many messages one round may send, so that orders do not wait behind a class. */
  readonly mostInRound: number;
  /** Throws if the server takes no mail now. */
  open(): Promise<unknown>;
  /** Throws only where the message has not left, and no other would fare better. */
  send(message: Message): Promise<Delivery>;
}

export type LeftReason = keyof typeof LEFT_REASONS;

/** The student system: a student's transcript as it stands, or why there is none to send. */
export type TranscriptSource = (serial: string) => Promise<DocumentInput | LeftReason>;

export type Alert = keyof typeof ALERTS;

export interface Round {
  /** Whether nothing had changed since the last round, so that nothing more was read. */
  isIdle: boolean;
  /** The messages to graduates that were sent. `id` is the credential's, or the order's. */
  mailed: { id: string; about: MessageKind }[];
  /** Those that were refused, or of which it is not known whether they went. Neither is tried again. */
  failed: { id: string | null; about: MessageKind; status: 'refused' | 'uncertain' }[];
  toldOffice: MessageKind[];
  fulfilled: { id: string; transcript: string; blobId: string }[];
  left: { id: string; reason: LeftReason }[];
  alerts: Alert[];
  /** How many blobs a program that also keeps an archive fetched afterwards. */
  archived?: number;
  /** What stopped a part of the round. The next one tries again. */
  problems: SheepskinError[];
}

export interface AgentSign {
  person: number;
  account: string;
  /** Its last sign of life, which it gives at least once an hour. Null if it has never run. */
  seenAt: number | null;
  /** Whether that is so long ago that it seems to have stopped. */
  isSilent: boolean;
}

export interface AgentStatus extends AgentSign {
  alerts: Alert[];
  /** Why it left an order for a person. Undefined for one that it has not seen, or has no room to report. */
  reasonFor: (order: string) => LeftReason | undefined;
}

/** The last message that was left for one credential. */
export interface Mail {
  id: string;
  kind: string;
  serial: string;
  name: string | null;
  email: string;
  /** `kept` is an address with nothing to send, and `withheld` a link of a credential that is not in good standing. */
  state: 'waiting' | 'sent' | 'failed' | 'uncertain' | 'claimed' | 'withheld' | 'kept';
  /** Whether it is unclaimed, so that sending again mails a claim link. */
  hasLink: boolean;
  leftAt: number;
  sentAt: number | null;
  remindedAt: number | null;
  /** Why it failed, or why a later message to that address did. */
  problem: string | null;
}

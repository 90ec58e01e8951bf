// An inbox as plain data. Times are the chain's.

import type { Signer } from '@mysten/sui/cryptography';
import type { Credential, Verdict } from '../base/model.ts';
import type { Bulk } from '../context.ts';
import type { AnswerContents } from '../formats/answer.ts';
import type { AnswerVerdict } from '../formats/inbox-words.ts';
import type { Opened } from '../reader/open.ts';

/** One document of one answer. */
export interface Received {
  /** The answer's number in the inbox, and the document's place in it. Both count from 1. */
  answer: number;
  document: number;
  /** The ID of the request that it answers. */
  request: string;
  /** Null if the answer is unreadable. It is proven to be the student's word once the document has opened. */
  reference: string | null;
  /** As the institution stated it. Null until the document has opened, or if it names nobody. */
  name: string | null;
  verdict: AnswerVerdict;
  explanation: string;
  /** Sentences on what a receiver should not overlook, such as a correction or a degree that was not awarded. */
  notes: string[];
  /** Whether the institution has corrected it since it was sent. */
  corrected: boolean;
  id: string | null;
  /** Null, like `issuedAt` and `revision`, unless it is a credential of a trusted federation. */
  kind: string | null;
  /** From the root authority down to the office. */
  issuer: string[];
  issuedAt: number | null;
  revision: number | null;
  /** Whether it came as the file itself, and not as pages. */
  isOriginal: boolean;
  answeredAt: number | null;
  /** When access ends or ended. Null if there is no share on chain. */
  expiresAt: number | null;
  /** Whether it can be opened now. */
  isOpen: boolean;
}

/** What opening a document showed. It is kept, since access ends and decrypting is slow. */
export interface Learned {
  revision: number;
  name: string | null;
  answeredAt: number;
  /** When the recovery that gave it to the sender was approved, if one did. Any other is a later one. */
  recoveredAt?: number;
  /** A verdict that only the contents give, such as a claim outside the issuer's scope. */
  fault: Verdict | null;
  notes: string[];
}

/** An answer as this machine keeps it. */
export interface Row {
  number: number;
  request: string;
  /** Null if it is unreadable. */
  answer: AnswerContents | null;
  /** By credential. */
  learned: Record<string, Learned>;
  /** When one of its documents last failed to open. */
  failedAt?: number;
}

/** Decrypts originals somewhere else, such as on threads. */
export interface Opener {
  /** How many it takes at once. */
  capacity: number;
  open(job: OpeningJob): Promise<Opened>;
}

export interface OpeningJob {
  credential: Credential;
  secret: Uint8Array;
  /** Set when it is one of many. */
  bulk?: Bulk;
}

export interface InboxOptions {
  signer: Signer;
  /** Only the answers to this request: its ID or its link. */
  request?: string;
  /** Asked once, with the number of originals that are to be decrypted. */
  openerFor?: (count: number) => Opener | undefined;
  /** Called before the first document is opened, and after each, with the list as it stands. */
  onProgress?: (progress: { done: number; total: number; documents: Received[] }) => void;
  signal?: AbortSignal;
}

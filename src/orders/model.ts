// Orders and counters as plain data that survives JSON. Times are the chain's.

import type { Hold } from '../office/records/person.ts';

export const ORDERED_KIND = 'transcript';

export interface Money {
  coinType: string;
  /** In the coin's smallest unit. */
  amount: string;
  /** `0.05 SUI`, `free`, or smallest units where the coin's metadata cannot be read. */
  display: string;
}

/** How an office takes its fee by its own means. Both are public, and in its own words. */
export interface Cashier {
  /** Such as `€10`. */
  price: string;
  instructions: string;
}

/** What an order owes to a cashier. The office says when that is settled. */
export interface Bill {
  price: string;
  state: 'due' | 'paid' | 'waived';
}

/** Where one office takes orders. */
export interface Counter {
  id: string;
  office: string;
  federation: string;
  /** The address of the office's founder. */
  registrar: string;
  /** The office's chain by name, from the root authority down. */
  issuer: string[];
  /** Null while the counter is closed. */
  fee: Money | null;
  /** With one, any order that is not paid in coins is billed, even where `fee` is 0. */
  cashier: Cashier | null;
  /** False once it is closed, or its office is no longer in force. */
  takingOrders: boolean;
  /** Only if a stolen key set its fee, cashier or payee. It takes no orders until they are set again. */
  hasStolenTerms?: true;
  openOrders: number;
  /** The office's Payment Kit registry. */
  registry: string;
  /** Who gets each fee at once. With none, the registry manages the funds. */
  payee: string | null;
  /** Sui epochs until a payment's record may be cleared. */
  recordEpochs: number;
}

/** A reason's code on chain is its position here, so the list only grows at its end. */
export const DECLINE_REASONS = [
  'unspecified',
  'office_closed',
  'identity_unconfirmed',
  'no_record',
  'account_hold',
  'duplicate',
  'student_request',
] as const;

export type DeclineReason = (typeof DECLINE_REASONS)[number];

/** An open order is `due` while a cashier waits for its fee, and otherwise `paid`. */
export type OrderStatus = 'due' | 'paid' | 'fulfilled' | 'declined';

/** What Payment Kit recorded of a payment. */
export interface PaymentReceipt {
  registry: string;
  nonce: string;
  receiver: string;
  /** The paying transaction's digest. Only the student's own listing has it. */
  transaction: string | null;
}

export interface Order {
  id: string;
  status: OrderStatus;
  student: string;
  office: string;
  issuer: string[];
  placedAt: number;
  settledAt: number | null;
  /** What was paid, and what a declined order was refunded. Null unless it was paid in coins. */
  fee: Money | null;
  bill: Bill | null;
  receipt: PaymentReceipt | null;
  /** The credential that fulfilled it. */
  transcript: string | null;
  reason: DeclineReason | null;
}

/** A valid credential of the office's own institution, held by whoever ordered. */
export interface HeldCredential {
  id: string;
  kind: string;
  /** From the office's record, so null for what another office issued. */
  serial: string | null;
  name: string | null;
}

/**
 * - `holds_credential`: the office has confirmed this address as the account of the student in `known`.
 * - `unconfirmed`: it holds a credential, but after a move or during a recovery the office must confirm it.
 * - `unknown`: the office does not know it, so the registrar must confirm who ordered.
 * - `quotes_another`: the reference is the serial of a credential that another address holds.
 */
export type Identity = 'holds_credential' | 'unconfirmed' | 'unknown' | 'quotes_another';

export interface QueuedOrder extends Order {
  /** The student's own word. Null if what they sent cannot be read, or their record has been erased since. */
  reference: string | null;
  holds: HeldCredential[];
  identity: Identity;
  /** The student whom the office's records give for that address, whether or not it is confirmed. */
  known: { serial: string; name: string | null } | null;
  /** The holds on their record, which stop the order. */
  onHold: Hold[];
}

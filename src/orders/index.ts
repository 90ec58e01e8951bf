import type { Signer } from '@mysten/sui/cryptography';
import type { Warning } from '../base/options.ts';
import type { Claims } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import type { BatchPlan } from '../office/pipeline/index.ts';
import { readConsents, withdrawConsent, type Consent } from './consent.ts';
import type { CounterOptions, KeeperOptions } from './counters.ts';
import { fulfil, planFulfil, type FulfilOptions } from './fulfilling.ts';
import type { Counter, Money, Order, QueuedOrder } from './model.ts';
import { readQueue, type QueueOptions } from './queue.ts';
import { clearBill, decline, type DeclineOptions } from './settling.ts';
import type { Placed, PlaceOptions } from './student.ts';
import * as counters from './counters.ts';
import * as student from './student.ts';

export * from './model.ts';
export { CASHIER_LIMITS } from './counters.ts';
export type { Price } from './money.ts';
export type { CounterOptions, DeclineOptions, FulfilOptions, KeeperOptions };
export type { Consent, Placed, PlaceOptions, QueueOptions };

/** `client.orders`. Each method fails with `invalid_config` on a deployment without orders. */
export class Orders {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  // Students

  /** The counters of the trusted federations, with their fees. */
  counters(): Promise<Counter[]> {
    return student.listCounters(this.#context);
  }

  /** Orders and pays in one transaction. Safe to repeat: a reference is charged once. */
  place(options: PlaceOptions): Promise<Placed> {
    return student.place(this.#context, options);
  }

  /** The orders that an address has placed, oldest first. */
  list({ address }: { address: string }): Promise<Order[]> {
    return student.listOrders(this.#context, address);
  }

  get(id: string): Promise<Order> {
    return student.getOrder(this.#context, id);
  }

  /** The requests that the account's open orders will answer. */
  async consents({ signer }: { signer: Signer }): Promise<Consent[]> {
    return (await readConsents(this.#context, signer)).map(({ consent }) => consent);
  }

  /** The order goes on, and its transcript is shared with nobody. */
  withdrawConsent(options: { signer: Signer; id: string }): Promise<void> {
    return withdrawConsent(this.#context, options);
  }

  /** Takes the fee back from an office that is retired and has no successor. */
  reclaim(options: { signer: Signer; id: string }): Promise<Order> {
    return student.reclaim(this.#context, options);
  }

  // Registrars

  /** Opens, changes or closes the signer's counter. */
  setUp(options: CounterOptions): Promise<Counter> {
    return counters.setUp(this.#context, options);
  }

  /** Empty for an account that keeps no counter. */
  queue(options: QueueOptions): Promise<QueuedOrder[]> {
    return readQueue(this.#context, options);
  }

  /** Fails with `identity_unconfirmed` unless the institution knows the address or you vouch for it. */
  fulfil(options: FulfilOptions): Promise<Order & { imported?: Claims; warnings: Warning[] }> {
    return fulfil(this.#context, options);
  }

  /** What `fulfil` would do and cost. It pays nothing, and `batch.run` carries it out. */
  planFulfil(options: FulfilOptions): Promise<BatchPlan> {
    return planFulfil(this.#context, options);
  }

  /** Records that the office's cashier has the fee. */
  markPaid(options: { signer: Signer; id: string }): Promise<Order> {
    return clearBill(this.#context, options, 'paid');
  }

  /** Lets an order that is due go ahead unpaid. */
  waive(options: { signer: Signer; id: string }): Promise<Order> {
    return clearBill(this.#context, options, 'waived');
  }

  decline(options: DeclineOptions): Promise<Order> {
    return decline(this.#context, options);
  }

  /** All of one coin but the fees of open orders, which stay for refunds. */
  withdraw(options: KeeperOptions & { coin?: string; to?: string }): Promise<Money> {
    return counters.withdraw(this.#context, options);
  }

  /** Deletes the registry's expired payment records, and returns their number. */
  clearExpired(options: KeeperOptions): Promise<number> {
    return counters.clearExpired(this.#context, options);
  }
}

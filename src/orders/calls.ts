// The orders package's operations as commands for a transaction.
import type { Transaction, TransactionArgument, TransactionResult } from '@mysten/sui/transactions';
import type { Context } from '../context.ts';
import { Arguments, type Actor } from '../sui/calls/arguments.ts';
import type { Issuance } from '../sui/calls/institution.ts';
import type { StoredCounter, StoredOrder } from './bcs.ts';
import { ordersConfig, ordersType } from './chain.ts';
import type { Cashier } from './model.ts';
import { coinTypeOf, SUI, type Price } from './money.ts';

/** A counter and its registry: on chain, or made earlier in the same transaction. */
export interface Site {
  counter: TransactionArgument;
  registry: TransactionArgument;
}

export interface ConsentInput {
  grantee: string;
  durationMs: number;
  terms: Uint8Array;
  note: Uint8Array;
}

export interface RegistrySettings {
  payee: string | null;
  recordEpochs: number;
}

/** One transaction's way to one office's counter. */
export class CounterCalls {
  readonly #context: Context;
  readonly #tx: Transaction;
  readonly #core: Arguments;
  readonly #place: Pick<StoredCounter, 'federation' | 'office'>;

  constructor(
    context: Context,
    tx: Transaction,
    place: Pick<StoredCounter, 'federation' | 'office'>,
  ) {
    this.#context = context;
    this.#tx = tx;
    this.#core = new Arguments(context.config, tx);
    this.#place = place;
  }

  /** Pass the result to `share` once it is set up. */
  create(actor: Actor, registryName: string): Site {
    const { namespaceId } = ordersConfig(this.#context).paymentKit;
    const made = this.#call('counter::new', [
      this.#gate,
      this.#tx.object(namespaceId),
      ...this.#office,
      this.#core.authority(actor),
      this.#tx.pure.string(registryName),
    ]);
    return { counter: made[0]!, registry: made[1]! };
  }

  share({ counter, registry }: Site): void {
    this.#call('counter::share', [counter]);
    this.#tx.moveCall({ target: paymentKit(this.#context, 'share'), arguments: [registry] });
  }

  site({ id, till }: StoredCounter): Site {
    return { counter: this.#tx.object(id), registry: this.#tx.object(till.registry) };
  }

  setFee({ counter }: Site, actor: Actor, price: Price | null): void {
    const tx = this.#tx;
    const value = price && this.#call('counter::fee', [tx.pure.u64(price.amount)], price);
    const fee = tx.object.option({ type: ordersType(this.#context, 'counter::Fee'), value });
    this.#call('counter::set_fee', [counter, ...this.#keeper(actor), tx.add(fee)]);
  }

  setCashier({ counter }: Site, actor: Actor, cashier: Cashier | null): void {
    const { pure } = this.#tx;
    const terms = [pure.option('string', cashier?.price), pure.string(cashier?.instructions ?? '')];
    this.#call('counter::set_cashier', [counter, ...this.#keeper(actor), ...terms]);
  }

  configure({ counter, registry }: Site, actor: Actor, settings: RegistrySettings): void {
    const { pure } = this.#tx;
    const values = [pure.option('address', settings.payee), pure.u64(settings.recordEpochs)];
    this.#call('counter::configure', [counter, ...this.#keeper(actor), registry, ...values]);
  }

  withdraw({ counter, registry }: Site, actor: Actor, coinType: string): TransactionResult {
    const args = [counter, ...this.#keeper(actor), registry];
    return this.#call('counter::withdraw', args, { coinType });
  }

  isTakingOrders(counter: string): void {
    const { object } = this.#tx;
    this.#call('counter::is_taking_orders', [object(counter), ...this.#office, object.clock()]);
  }

  hasStolenTerms(counter: string): void {
    this.#call('counter::has_stolen_terms', [this.#tx.object(counter), this.#office[0]!]);
  }

  enrol(
    counter: string,
    { sealed, previous }: { sealed: Uint8Array; previous?: Uint8Array },
  ): void {
    const keys = (previous ? [previous, sealed] : [sealed]).map((key) => this.#core.bytes(key));
    this.#call(previous ? 'counter::reseal_order_key' : 'counter::enrol', [
      this.#tx.object(counter),
      this.#gate,
      ...keys,
    ]);
  }

  place(site: Site, order: { key: Uint8Array; reference: Uint8Array; price: Price }): void {
    const { key, reference, price } = order;
    const args = [site.counter, this.#gate, ...this.#office, site.registry];
    const values = [this.#core.bytes(key), this.#core.bytes(reference), this.#coin(price)];
    this.#call('order::place', [...args, ...values, this.#tx.object.clock()], price);
  }

  /** It takes no `Site`, since a sponsor refuses an input that no call uses. */
  placeUnpaid(counter: string, order: { key: Uint8Array; reference: Uint8Array }): void {
    const { object } = this.#tx;
    const values = [this.#core.bytes(order.key), this.#core.bytes(order.reference)];
    const args = [object(counter), this.#gate, ...this.#office, ...values, object.clock()];
    this.#call('order::place_unpaid', args);
  }

  /** Before the order with that key is placed. */
  leaveConsent(
    counter: string,
    key: Uint8Array,
    { grantee, durationMs, terms, note }: ConsentInput,
  ): void {
    const { object, pure } = this.#tx;
    const core = this.#core;
    const values = [
      pure.address(grantee),
      pure.u64(durationMs),
      core.bytes(terms),
      core.bytes(note),
    ];
    const consent = core.call('sharing::consent', ...values);
    this.#call('order::leave_consent', [
      object(counter),
      this.#gate,
      core.bytes(key),
      consent,
      object.clock(),
    ]);
  }

  withdrawConsent(order: StoredOrder): void {
    const { object } = this.#tx;
    this.#call('order::withdraw_consent', [object(order.counter), this.#gate, object(order.id)]);
  }

  clearBill(actor: Actor, order: StoredOrder, isWaived: boolean): void {
    const { object, pure } = this.#tx;
    const args = [object(order.id), object(order.counter), ...this.#keeper(actor)];
    this.#call('order::clear_bill', [...args, pure.bool(isWaived)]);
  }

  checkFulfillable(actor: Actor, order: StoredOrder): TransactionResult {
    const { object } = this.#tx;
    const args = [object(order.id), object(order.counter), ...this.#keeper(actor)];
    return this.#call('order::check_fulfillable', args);
  }

  issueAndFulfil(
    order: StoredOrder,
    { actor, office, key, draft }: Issuance,
    file: string,
  ): TransactionResult {
    const { object, pure } = this.#tx;
    const core = this.#core;
    const objects = [
      object(order.id),
      object(order.counter),
      this.#gate,
      object(office),
      core.version,
      object(actor.federation),
    ];
    const rights = [core.authority(actor), this.checkFulfillable(actor, order)];
    const values = [core.bytes(key), pure.address(file), core.draft(draft), object.clock()];
    return this.#call('order::issue_and_fulfil', [...objects, ...rights, ...values], paid(order));
  }

  /** With a transcript that is already issued. */
  fulfil({ counter }: Site, actor: Actor, order: StoredOrder, transcript: string): void {
    const { object } = this.#tx;
    const args = [object(order.id), counter, this.#gate, this.#core.version, ...this.#office];
    const rest = [this.#core.authority(actor), object(transcript), object.clock()];
    this.#call('order::fulfil', [...args, ...rest], paid(order));
  }

  decline({ counter, registry }: Site, actor: Actor, order: StoredOrder, reason: number): void {
    const { object, pure } = this.#tx;
    const price = paid(order);
    const repayment = this.#coin(order.payment?.held ? { ...price, amount: 0n } : price);
    const args = [object(order.id), counter, ...this.#keeper(actor), registry];
    this.#call('order::decline', [...args, repayment, pure.u8(reason), object.clock()], price);
  }

  reclaim({ counter, registry }: Site, order: StoredOrder): void {
    const { object } = this.#tx;
    const args = [object(order.id), counter, this.#gate, ...this.#office, registry, object.clock()];
    this.#call('order::reclaim', args, paid(order));
  }

  get #gate(): TransactionArgument {
    return this.#tx.object(ordersConfig(this.#context).versionId);
  }

  get #office(): TransactionArgument[] {
    return [this.#tx.object(this.#place.federation), this.#tx.object(this.#place.office)];
  }

  #keeper(actor: Actor): TransactionArgument[] {
    return [this.#gate, ...this.#office, this.#core.authority(actor)];
  }

  /** An empty coin is made from nothing, so that whoever pays for the gas risks no more than that. */
  #coin(price: Price): TransactionArgument {
    const [type, balance] = [coinTypeOf(price), BigInt(price.amount)];
    return balance === 0n
      ? this.#tx.moveCall({ target: '0x2::coin::zero', typeArguments: [type] })
      : this.#tx.coin({ type, balance });
  }

  #call(
    name: `${string}::${string}`,
    args: TransactionArgument[],
    coin?: Pick<Price, 'coinType'>,
  ): TransactionResult {
    const { packageId, latestPackageId = packageId } = ordersConfig(this.#context);
    const typeArguments = coin ? [coinTypeOf(coin)] : [];
    return this.#tx.moveCall({
      target: `${latestPackageId}::${name}`,
      arguments: args,
      typeArguments,
    });
  }
}

/** Anyone may, once the record has expired. The order that it paid for stays paid. */
export function deletePaymentRecord(
  context: Context,
  tx: Transaction,
  registry: string,
  record: Price & { nonce: string; receiver: string },
): void {
  const typeArguments = [coinTypeOf(record)];
  const { pure } = tx;
  const key = tx.moveCall({
    target: paymentKit(context, 'create_payment_key'),
    arguments: [pure.string(record.nonce), pure.u64(record.amount), pure.address(record.receiver)],
    typeArguments,
  });
  const target = paymentKit(context, 'delete_payment_record');
  tx.moveCall({ target, arguments: [tx.object(registry), key], typeArguments });
}

function paymentKit(context: Context, name: string): string {
  return `${ordersConfig(context).paymentKit.packageId}::payment_kit::${name}`;
}

function paid({ payment }: StoredOrder): Price {
  return payment ?? { coinType: SUI, amount: 0n };
}

// Turns what a transaction did into new object versions, a gas bill and a record.
import type { Owner } from '../../vm/runtime.ts';
import { STORE } from '../../vm/types.ts';
import { ExecutionError, type Failure } from '../errors.ts';
import { LIMITS } from '../protocol.ts';
import type { GasUsed, Ledger, ObjectState, TransactionRecord } from '../state/ledger.ts';
import {
  billableSize,
  coinBalance,
  coinContents,
  coinTypeOf,
  totalBalance,
  withDigest,
  type SuiObject,
} from '../state/objects.ts';
import { storedPackage } from '../state/packages.ts';
import { gasUsed, netCost, storageFee } from './gas.ts';
import { MOCK_GAS_ID, type Inputs } from './inputs.ts';
import type { Writes } from './session.ts';
import type { Transaction } from './transaction.ts';

export interface Settled {
  record: TransactionRecord;
  written: SuiObject[];
  /** Objects that no longer stand on their own: deleted, or wrapped in another. */
  deleted: string[];
}

type Draft = Pick<SuiObject, 'id' | 'type' | 'contents' | 'owner' | 'hasPublicTransfer'>;

const sum = (amounts: bigint[]): bigint => amounts.reduce((a, b) => a + b, 0n);
const feeFor = (draft: Draft): bigint => storageFee(billableSize(draft));

export class Settlement {
  readonly #ledger: Ledger;
  readonly #transaction: Transaction;
  readonly #inputs: Inputs;
  readonly #timestampMs: number;
  readonly #mutableInputs: SuiObject[];

  constructor(ledger: Ledger, transaction: Transaction, inputs: Inputs, timestampMs: number) {
    this.#ledger = ledger;
    this.#transaction = transaction;
    this.#inputs = inputs;
    this.#timestampMs = timestampMs;
    this.#mutableInputs = inputs.objects.filter((i) => i.mutable).map((i) => i.object);
  }

  /** Throws an `ExecutionError` if the writes break a limit, or cost more than the budget. */
  succeed(writes: Writes, units: bigint): Settled {
    const drafts: Draft[] = [...writes.objects].map(([id, { type, contents, owner }]) => {
      const hasPublicTransfer = (type.abilities & STORE) !== 0;
      return { id, type: type.name, contents, owner, hasPublicTransfer };
    });
    for (const [id, contents] of writes.packages) {
      const owner: Owner = { kind: 'immutable' };
      drafts.push({ id, type: 'package', contents, owner, hasPublicTransfer: false });
    }
    const children = writes.changedChildren.map((id) => this.#ledger.object(id)!);
    const replaced = [...this.#inputs.gasCoins, ...this.#mutableInputs, ...children];
    checkSizes(drafts, replaced.length);

    const bill = this.#bill(units, drafts, replaced);
    const { budget } = this.#transaction.gas;
    if (netCost(bill) > budget) {
      const detail = `it costs ${netCost(bill)}, and the budget is ${budget}`;
      throw new ExecutionError({ InsufficientGas: true }, detail);
    }
    return this.#settle(drafts, replaced, bill, writes);
  }

  /** A failed transaction still pays, and still gives its mutable inputs a new version. */
  fail(failure: Failure, units: bigint): Settled {
    const { gasCoins } = this.#inputs;
    const { budget } = this.#transaction.gas;
    const contents = coinContents(gasCoins[0].id, totalBalance(gasCoins) - budget);
    const drafts = [{ ...gasCoins[0], contents }, ...this.#mutableInputs];
    const replaced = [...gasCoins, ...this.#mutableInputs];

    let bill = this.#bill(units, drafts, replaced);
    // When even that is too much, the whole budget goes to computation and storage is free.
    if (netCost(bill) > budget) bill = { ...bill, computationCost: budget, storageCost: 0n };
    const settled = this.#settle(drafts, replaced, bill);
    settled.record.failure = failure;
    return settled;
  }

  #bill(units: bigint, drafts: Draft[], replaced: SuiObject[]): GasUsed {
    const { price, budget } = this.#transaction.gas;
    return gasUsed(
      units * price < budget ? units * price : budget,
      sum(drafts.map(feeFor)),
      sum(replaced.map((object) => object.storageRebate)),
    );
  }

  #settle(drafts: Draft[], replaced: SuiObject[], bill: GasUsed, writes?: Writes): Settled {
    const { digest, bytes, gas } = this.#transaction;
    const { objects, packages, gasCoins } = this.#inputs;
    const read = [...replaced, ...objects.map((input) => input.object), ...packages];
    const version = read.reduce((max, o) => (o.version > max ? o.version : max), 0n) + 1n;
    const before = new Map(replaced.map((object) => [object.id, object]));

    const written = drafts.map((draft) => {
      const { id, type, owner, hasPublicTransfer } = draft;
      const former = before.get(id)?.owner;
      const shared: Owner =
        former?.kind === 'shared' ? former : { kind: 'shared', initialVersion: version };
      return withDigest({
        id,
        type,
        hasPublicTransfer,
        version: type === 'package' ? BigInt(storedPackage(draft).version) : version,
        owner: owner.kind === 'shared' ? shared : owner,
        contents:
          id === gasCoins[0].id
            ? coinContents(id, coinBalance(draft) + gas.budget - netCost(bill))
            : draft.contents,
        previousTransaction: digest,
        storageRebate: bill.storageCost === 0n ? 0n : feeFor(draft),
      });
    });

    const after = new Map(written.map((object) => [object.id, object]));
    const created = new Set([...(writes?.created ?? []), ...(writes?.packages.keys() ?? [])]);
    const deleted = new Set([...(writes?.deleted ?? []), ...gasCoins.slice(1).map((c) => c.id)]);
    const touched = new Set([...before.keys(), ...after.keys(), ...created, ...deleted]);
    const record: TransactionRecord = {
      digest,
      bytes,
      signatures: [],
      checkpoint: this.#ledger.checkpoint + 1n,
      timestampMs: this.#timestampMs,
      epoch: this.#ledger.epoch(this.#timestampMs).epoch,
      gasUsed: bill,
      gasCoin: gasCoins[0].id,
      lamportVersion: version,
      dependencies: [...new Set(read.map((object) => object.previousTransaction))],
      changes: [...touched].sort().map((objectId) => ({
        objectId,
        id: created.has(objectId) ? 'Created' : deleted.has(objectId) ? 'Deleted' : 'None',
        before: stateOf(before.get(objectId)),
        after: stateOf(after.get(objectId)),
      })),
      readOnlyShared: objects
        .filter(({ object, mutable }) => !mutable && object.owner.kind === 'shared')
        .map(({ object }) => ({ objectId: object.id, ...stateOf(object)! })),
      events: writes?.events ?? [],
      balanceChanges: balanceChanges(replaced, written),
    };
    return {
      record,
      written: written.filter((object) => object.id !== MOCK_GAS_ID),
      deleted: [...before.keys()].filter((id) => !after.has(id)),
    };
  }
}

function stateOf(object: SuiObject | undefined): ObjectState | undefined {
  if (!object) return undefined;
  return { version: object.version, digest: object.digest, owner: object.owner, type: object.type };
}

function checkSizes(drafts: Draft[], replaced: number): void {
  for (const { id, contents } of drafts) {
    if (contents.length <= LIMITS.objectBytes) continue;
    const size = { objectSize: contents.length, maxObjectSize: LIMITS.objectBytes };
    throw new ExecutionError({ MoveObjectTooBig: size }, `${id} has ${contents.length} bytes`);
  }
  const written = drafts.reduce((total, draft) => total + billableSize(draft), 0);
  if (written > LIMITS.writtenBytes) {
    const size = { currentSize: written, maxSize: LIMITS.writtenBytes };
    throw new ExecutionError({ WrittenObjectsTooLarge: size }, `${written} bytes`);
  }
  // Sui also goes by an upper bound here: 128 bytes for each version read or written.
  const effects = 2400 + 128 * (drafts.length + replaced);
  if (effects > LIMITS.effectsBytes) {
    const size = { currentSize: effects, maxSize: LIMITS.effectsBytes };
    throw new ExecutionError({ EffectsTooLarge: size }, `about ${effects} bytes`);
  }
}

function balanceChanges(
  replaced: SuiObject[],
  written: SuiObject[],
): TransactionRecord['balanceChanges'] {
  const changes = new Map<string, TransactionRecord['balanceChanges'][number]>();
  const count = (object: SuiObject, sign: bigint): void => {
    const coinType = coinTypeOf(object.type);
    if (!coinType || !('address' in object.owner)) return;
    const { address } = object.owner;
    const change = changes.get(address + coinType) ?? { address, coinType, amount: 0n };
    change.amount += sign * coinBalance(object);
    changes.set(address + coinType, change);
  };
  for (const object of replaced) count(object, -1n);
  for (const object of written) count(object, 1n);
  return [...changes.keys()]
    .sort()
    .map((key) => changes.get(key)!)
    .filter((change) => change.amount !== 0n);
}

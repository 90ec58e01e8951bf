// The layouts of the orders package's structs, and of the few of Payment Kit's that are read.
import { bcs } from '@mysten/sui/bcs';

const Table = bcs.struct('Table', { id: bcs.Address, size: bcs.u64() });

export const Counter = bcs.struct('Counter', {
  id: bcs.Address,
  federation: bcs.Address,
  office: bcs.Address,
  fee: bcs.option(bcs.struct('Fee', { coinType: bcs.string(), amount: bcs.u64() })),
  till: bcs.struct('Till', {
    id: bcs.Address,
    registry: bcs.Address,
    cap: bcs.struct('RegistryAdminCap', { id: bcs.Address, registry: bcs.Address }),
    payee: bcs.option(bcs.Address),
    recordEpochs: bcs.u64(),
  }),
  queue: Table,
  orderKeys: Table,
});

const PaymentReceipt = bcs.struct('PaymentReceipt', {
  paymentType: bcs.enum('PaymentType', { Ephemeral: null, Registry: bcs.Address }),
  nonce: bcs.string(),
  amount: bcs.u64(),
  receiver: bcs.Address,
  coinType: bcs.string(),
  timestampMs: bcs.u64(),
});

export const Order = bcs.struct('Order', {
  id: bcs.Address,
  counter: bcs.Address,
  student: bcs.Address,
  reference: bcs.byteVector(),
  placedMs: bcs.u64(),
  payment: bcs.option(
    bcs.struct('Payment', {
      coinType: bcs.string(),
      amount: bcs.u64(),
      held: bcs.bool(),
      receipt: PaymentReceipt,
    }),
  ),
  state: bcs.enum('State', {
    Paid: null,
    Fulfilled: bcs.struct('Fulfilled', { attestation: bcs.Address, atMs: bcs.u64() }),
    Declined: bcs.struct('Declined', { reason: bcs.u8(), atMs: bcs.u64() }),
  }),
});

export const Receipt = bcs.struct('Receipt', { id: bcs.Address, order: bcs.Address });

export const OrderKey = bcs.struct('OrderKey', { student: bcs.Address, key: bcs.byteVector() });

export const OrderKeyField = bcs.struct('Field', {
  id: bcs.Address,
  student: bcs.Address,
  sealed: bcs.byteVector(),
});

export const Withdrawn = bcs.struct('Withdrawn', {
  counter: bcs.Address,
  coinType: bcs.string(),
  amount: bcs.u64(),
});

export const PaymentRecordField = bcs.struct('Field', {
  id: bcs.Address,
  key: bcs.struct('PaymentKey', { nonce: bcs.string(), amount: bcs.u64(), receiver: bcs.Address }),
  epoch: bcs.u64(),
});

export type StoredCounter = typeof Counter.$inferType;
export type StoredOrder = typeof Order.$inferType;
